"""Hazards at a near match or behind a name, and an address that is two places."""

import pytest

from dispatch_tui.exchange.importers.streets import load_streets

STREETS = """Landmark,Address,City
,7 Madeup Ct,Fableton
,7 Makeup Ct,Fableton
,31 Storybook Ln,Fableton
,100 E Sample St,Fableton
,100 W Sample St,Fableton
,50 N Pretend Ave,Fableton
,12 Twin Rd,Fableton
,12 Twin Rd,Mockville
Fable Cafe,9 Mock Rd,Fableton
"""


@pytest.fixture
def town(shift, tmp_path):
    made = shift(path=tmp_path / "live.db")
    (tmp_path / "streets.csv").write_text(STREETS)
    load_streets(made.desk, tmp_path / "streets.csv")
    return made


def told(s, filed, typed):
    message = s.do(f"PREMISE {filed}; shotgun; hazard=yes", f"NEW NOISE {typed}").message
    assert message.count("shotgun") < 2
    return "sure" if "HAZARD at" in message else "possible" if f"if this is {filed}: shotgun" in message else None


@pytest.mark.parametrize(
    ("filed", "typed", "found"),
    [
        ("9 Mock Rd", "Fable Cafe 9 Mock Rd", "sure"),
        ("9 Mock Rd", "fable cafe 9 mock road back door", "sure"),
        ("9 Mock Rd", "7 Eleven 9 Mock Rd", "sure"),
        ("9 Mock Rd", "Motel 6 9 Mock Rd rm 12", "sure"),
        ("9 Mock Rd", "Apt 4 9 Mock Rd", "sure"),
        ("9 Mock Rd", "Fable Place 9 Mock Rd, Fableton", "sure"),
        ("9 W 27th St", "Fable Cafe 9 W 27 St", "sure"),
        ("Fable Cafe 9 Mock Rd", "9 mock", "sure"),
        ("9 Mock Rd", "Fable Cafe 9 Mock", "possible"),
        ("9 Mock Rd", "Fable Cafe 9 Mokc Rd", "possible"),
        ("Fable Cafe", "Fable Cafe 9 Mock Rd", "possible"),
        ("Fable Cafe 9 Mock Rd", "fabel cafe", "possible"),
        ("7 Madeup Ct", "7 madup ct", "possible"),
        ("7 Madeup Ct", "7 made up ct apt 2", "possible"),
        ("7 Madeup Ct", "7 madeupct", "possible"),
        ("7 Madeup Ct", "7 madeup st", "possible"),
        ("7 Madeup Ct", "7 madeup cuort", "possible"),
        ("Sample St & Fable Ave", "fabel / sample", "possible"),
        ("Sample St & Fable Ave", "Corner Mart Sample St and Fable Ave", "possible"),
        ("7 Madeup Ct", "17 madup ct", None),
        ("7 Madeup Ct", "7 Maple Ct", None),
        ("7 Pine St", "7 Lime St", None),
        ("7 N Madeup Ct", "7 S Madeup Ct", None),
        ("7 21st St", "7 22nd St", None),
        ("7 Hwy 12", "7 Hwy 13", None),
        ("9 Mock Rd", "Fable Cafe 19 Mock Rd", None),
        ("Fable Cafe 9 Mock Rd", "Fable Cafe 50 Sample St", None),
        ("8 Mile Rd", "100 W 8 Mile Rd", None),
        ("9 Mock Rd", "Hwy 9 Mock Rd", None),
        ("Sample St & Fable Ave", "Sample St & Mock Rd", None),
    ],
)
def test_with_no_street_file(shift, filed, typed, found):
    assert told(shift(), filed, typed) == found


@pytest.mark.parametrize(
    ("filed", "typed", "found"),
    [
        ("7 Madeup Ct", "7 madup ct", "possible"),
        ("7 Madeup Ct", "7 Makeup Ct", None),
        ("31 Storybook Ln", "13 Storybook Ln", "possible"),
        ("31 Storybook Ln", "33 Storybook Ln", None),
        ("50 N Pretend Ave", "50 S Pretend Ave", "possible"),
        ("100 E Sample St", "100 W Sample St", None),
        ("100 E Sample St", "100 Sample St", "sure"),
        ("9 Mock Rd", "fabel cafe", "possible"),
    ],
)
def test_with_a_street_file(town, filed, typed, found):
    assert told(town, filed, typed) == found


def test_the_unit_is_told_unless_the_call_is_quiet(shift):
    s = shift()
    s.do("ON 1,2", "PREMISE 7 Madeup Ct; shotgun; hazard=yes", "NEW NOISE 7 madup ct")
    assert "if this is 7 Madeup Ct: shotgun" in s.do("DP 1 #1").words
    sent = s.do("NEW THEFT 7 madup ct; quiet=scanner", "DP 2 #2")
    assert "shotgun" in sent.message and "shotgun" not in sent.words and "Madeup" not in sent.words


def test_an_ordinary_note_needs_a_sure_match(shift):
    assert "key" not in shift().do("PREMISE 7 Madeup Ct; key under the mat", "NEW NOISE 7 madup ct").message


@pytest.mark.parametrize("verb", ["NEW NOISE", "TS 1", "CL 1", "EDIT #1; loc=", "WHERE"])
@pytest.mark.parametrize(
    ("typed", "both", "settled"),
    [
        ("100 sample st", ("100 E Sample St", "100 W Sample St"), "100 e sample st"),
        ("Corner Mart 12 twin rd", ("Fableton", "Mockville"), "12 twin rd, mockville"),
    ],
)
def test_an_address_that_is_two_places_names_both(town, verb, typed, both, settled):
    town.do("ON 1", "TS 1 9 Mock Rd")
    reply = town.do(f"{verb} {typed}")
    said = reply.message.partition("2 places have this address")[2]
    assert reply.warned and all(name in said for name in both)
    assert "places have" not in town.do(f"{verb} {settled}").message
