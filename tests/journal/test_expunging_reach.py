"""An order takes all that is the person's and nothing that is another's, and its preview says which is which."""

import pytest

from dispatch_tui.core.names import name_spans
from dispatch_tui.journal.expunging.proof import MARK
from tests.journal.test_expunging import assert_sound, expunge, left_in

ORDER = "EXPUNGE person Quenby, Marisol; order=CV-1"
HAZARD = "PREMISE 88 Larkspur Ln; Marisol Quenby lives here. Victor Crane shoots at police; hazard=yes"


@pytest.fixture
def night(shift, tmp_path):
    night = shift(path=tmp_path / "live.db")
    night.do(
        "ON 214",
        "NEW THEFT 12 Sample St; a bicycle",
        "PERSON #1 Quenby, Marisol; dob=4/1/1990; phone=555-0142; address=88 Larkspur Ln; license=Q512-3344-9011",
    )
    return night


def staying(night, line=ORDER):
    shown = night.do(line)
    assert all(each in shown.text for each in shown.data["staying"])
    return "\n".join(shown.data["staying"])


@pytest.mark.parametrize("line", [ORDER, "EXPUNGE text 88 Larkspur Ln; order=1"])
def test_a_hazard_keeps_its_address(night, line):
    night.do(HAZARD)
    assert "Address note 1 keeps its address, 88 Larkspur Ln" in night.do(line).text
    expunge(night.desk, line)
    assert night.desk.board.premises["1"].note.startswith(MARK) == (line == ORDER)
    assert "Victor Crane shoots" in night.do("NEW THEFT 88 Larkspur Ln; mail").text
    assert_sound(night.desk)


def test_a_removed_address_note_can_lose_its_address(night):
    night.do(HAZARD, "UNPREMISE 1")
    expunge(night.desk, "EXPUNGE text 88 Larkspur Ln; order=1")
    assert left_in(night.desk.journal.path, ["larkspur"]) == []


@pytest.mark.parametrize(
    "line",
    ["TOW #1; owner=Marisol Quenby", "TOW #1; owner=Fable; zone=Marisol Quenby", "BOLO van; time=Marisol Quenby"],
)
def test_the_name_goes_from_fields_that_usually_hold_codes(night, line):
    night.do(line)
    assert staying(night) == ""
    expunge(night.desk, ORDER)
    assert left_in(night.desk.journal.path, ["marisol", "quenby"]) == []
    assert_sound(night.desk)


def test_a_field_that_no_order_blanks_is_listed_as_staying(night):
    night.do("ON 215; officers=Marisol Quenby")
    assert "unit 215 officers: «Marisol Quenby»" in staying(night)


def test_her_details_elsewhere_are_listed_as_staying(night):
    night.do("NEW THEFT 88 Larkspur Ln; mail; caller=Dan Pike; phone=5550142", "NOTE #2 born 4/1/90 he says")
    night.do("MSG D2 Quenby warrant confirmed, dob 4/1/1990")
    listed = staying(night)
    for words in ("#2 location: «88 Larkspur Ln»", "#2 phone: «555", "born «4/1/90» he", "«Quenby» warrant confirmed"):
        assert words in listed


def test_her_numbers_go_however_they_are_typed(night):
    typed = ("04/01/90", "040190", "April 1, 1990", "5550142", "(608) 555 0142", "Q51233449011", "q512 3344 9011")
    night.do(*(f"NOTE #1 gave {each} today" for each in typed), "NOTE #1 serial 90401901 and 4/11/90")
    expunge(night.desk, ORDER)
    notes = [note.text for note in night.call("#1").notes][-len(typed) - 1 :]
    assert notes == [f"gave {MARK} today"] * len(typed) + ["serial 90401901 and 4/11/90"]


def test_other_people_keep_what_is_theirs(night):
    night.do("PERSON #1 Quenby, Tobias; address=88 Larkspur Ln; phone=555-0142", "NOTE #1 saw Marisol leave")
    night.do("NEW THEFT 43 Elm St; witnesses are Tobias Quenby, Marisol Ortega")
    night.do("NEW THEFT 44 Oak St; noise; caller=Marisol Quenby-Hart; phone=555-0199")
    others, listed = (night.call("#1").persons[1], night.call("#2"), night.call("#3")), staying(night)
    for words in ("#1 address: «88 Larkspur Ln»", "Tobias «Quenby, Marisol» Ortega", "«Marisol Quenby»-Hart"):
        assert words in listed
    assert "#1: saw «Marisol» leave" in night.do(ORDER).text
    expunge(night.desk, ORDER)
    assert (night.call("#1").persons[1], night.call("#2"), night.call("#3")) == others
    assert (night.call("#1").persons[0].address, night.call("#1").persons[0].phone) == (MARK, MARK)
    assert_sound(night.desk)


@pytest.mark.parametrize(
    ("text", "hers"),
    [
        ("Marisol Hart-Quenby", False),
        ("HART-QUENBY, MARISOL", False),
        ("Tobias Quenby/Marisol Ortega", False),
        ("Suspect Quenby, Marisol Jane", True),
        ("RP-MARISOL QUENBY", True),
        ("Marisol Quenby-left on foot", True),
        ("Told Marisol Quenby Tuesday", True),
    ],
)
def test_a_name_is_told_from_its_neighbors(text, hers):
    assert bool(name_spans("Quenby, Marisol", text)) == hers


def test_the_preview_warns_of_live_work(night):
    night.do("CLOSE #1 NFR")
    assert "OPEN WORK" not in night.do(ORDER).text
    night.do("TS 214 Hwy 0; WI XMPL123", "PERSON 214 Marisol Quenby", "HIT 214 M; for=quenby", "BOLO Marisol Quenby")
    shown = night.do(ORDER).text
    for words in ("#2 is still open, with 214", "214 has not copied a hit", "UNBOLO 1 cancels it"):
        assert words in shown


def test_a_calls_words_are_listed_once(night):
    night.do("TS 214 Hwy 0; wi xmpl123", "NOTE 214 stopped on Hwy 0 for speed", "CLR 214 NFR", "TS 214 9 Oak St")
    lines = night.do("EXPUNGE call #2; order=1").lines
    listed = " ".join(lines[: lines.index("FROM")]).lower()
    assert (listed.count("xmpl123"), listed.count("hwy 0")) == (1, 1)


@pytest.mark.parametrize(
    ("note", "detail"),
    [
        ("victim is Marisol Quenby dob 7/9/1985", "7/9/1985"),
        ("Quenby, July 9, 1985", "July 9, 1985"),
        ("her DOB: 070985", "070985"),
        ("reach Marisol at 555-0177", "555-0177"),
    ],
)
def test_a_detail_that_was_only_typed_in_a_note_is_pointed_out(night, note, detail):
    night.do(f"NOTE #1 {note}", "NEW THEFT 3 Elm; bought on 5/6/2020")
    assert f"«{detail}»" in staying(night) and "«5/6/2020»" not in staying(night)


def test_the_preview_and_the_reply_say_that_a_standby_may_bring_it_back(night, tmp_path):
    assert "STANDBY" not in night.do(ORDER).text
    (tmp_path / "live.db-standby").touch()
    shown = night.do(ORDER)
    for reply in (shown, night.do(f"{ORDER}; confirm={shown.data['confirm']}")):
        assert "STANDBY'S PICTURE IS NOT CHANGED" in reply.text and "live.db-standby" in reply.text
