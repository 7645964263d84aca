import pytest

from dispatch_tui.training.likeness import same_place, same_plate


@pytest.mark.parametrize(
    ("said", "typed"),
    [
        ("Sample St at Fable Ave", "sample street & fable av."),
        ("Sample St at Fable Ave", "FABLE/SAMPLE"),
        ("Sample St at Fable Ave", "fable sample"),
        ("200 Example Pkwy", "200 example parkway, front door"),
        ("Hwy 0 EB MM 31", "eastbound highway 0 at mile marker 31"),
        ("Hwy 0 EB MM 31", "hwy0 e/b mm31"),
        ("I-0 WB MM 2.5", "i0 wb mp 2.5"),
        ("12 N 3rd St", "12 North Third"),
        ("St. Fable's Café", "saint fables cafe"),
        ("Makebelieve Ave", "make believe ave"),
        ("Pretend Quarry gate on Placeholder Rd", "placeholder rd, pretend quarry gate"),
    ],
)
def test_the_same_place_may_be_written_many_ways(said, typed):
    assert same_place(said, typed)


@pytest.mark.parametrize(
    ("said", "typed"),
    [
        ("200 Example Pkwy", "20 Example Pkwy"),
        ("200 Example Pkwy", "Example Pkwy"),
        ("200 Example Pkwy", "200 Example Ct"),
        ("Hwy 0 EB MM 31", "Hwy 0 WB MM 31"),
        ("Hwy 0 EB MM 31", "Hwy 31 EB MM 0"),
        ("Hwy 0 EB MM 31", "Hwy 0 MM 31"),
        ("Hwy 0 EB MM 2.5", "Hwy 0 EB MM 25"),
        ("12 N 3rd St", "12 S 3rd St"),
        ("12 3rd St", "1 23rd St"),
        ("Sample St at Fable Ave", "Sample St"),
        ("Sample St at Fable Ave", "40 Sample St at Fable Ave"),
        ("Sample St", ""),
    ],
)
def test_a_wrong_digit_direction_or_street_is_another_place(said, typed):
    assert not same_place(said, typed)


def test_a_plate_forgives_only_case_and_spacing():
    assert same_plate("WI XMPL123", "wi xmpl-123")
    assert not same_plate("WI XMPL123", "WI XMPL132")
    assert not same_plate("WI XMPL123", "MI XMPL123")
