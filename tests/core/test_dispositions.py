import pytest

from dispatch_tui.desk.desk import read_profile

COMMON = {"GOA": "Gone on arrival", "UNF": "Unfounded", "UTL": "Unable to locate"}


@pytest.mark.parametrize("code", COMMON)
def test_the_common_codes_are_standard_but_not_for_an_agency_with_its_own(shift, code):
    assert f"closed {code}" in shift("standard").do("NEW THEFT Sample St", f"CLOSE #1 {code.lower()}").message
    for profile in ("milwaukee", "wisconsin"):
        worked = shift(profile)
        worked.do("NEW THEFT Sample St")
        assert "not a disposition here" in worked.refused(f"CLOSE #1 {code}")


def test_milwaukee_inherits_only_its_c_codes():
    assert all(code[0] == "C" and code[1].isdigit() for code in read_profile("milwaukee").dispositions)


@pytest.mark.parametrize(
    ("profile", "typed", "offered"),
    [
        ("standard", "CLOSE #1", "GOA (Gone on arrival)"),
        ("standard", "CLOSE #1 ULT", "UTL (Unable to locate)"),
        ("milwaukee", "CLOSE #1 9C", "C9 (Unfounded)"),
        ("wisconsin", "CLOSE #1 GOA", "CWR (Cleared with report), NFR (No further report)."),
    ],
)
def test_a_refusal_offers_codes_with_their_meanings(shift, profile, typed, offered):
    worked = shift(profile)
    worked.do("NEW THEFT Sample St")
    assert offered in worked.refused(typed)


def test_the_hint_gives_each_codes_meaning(seat):
    screen = seat("ON 214", "TS 214 Sample St").keys("CLR 214 ").screen(120, 36)
    assert "CWR Cleared with report  NFR No further report" in screen
