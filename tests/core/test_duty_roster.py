import pytest

from dispatch_tui.core.duty_hours import hours_ended, tours
from dispatch_tui.desk.period import Period
from dispatch_tui.exchange.importers.line_up import load_line_up
from dispatch_tui.policy.bundled import DATA, profile_names
from dispatch_tui.reports.catalog import build


@pytest.mark.parametrize(
    ("hours", "read"),
    [
        ("0700-1500", "07:00-15:00"),
        ("700-1500", "07:00-15:00"),
        ("1000-1200", "10:00-12:00"),
        ("7-15", "07:00-15:00"),
        ("23:00:00 – 07:00:00", "23:00-07:00"),
        ("11 p.m. to 7:30am", "23:00-07:30"),
        ("12a-12p", "00:00-12:00"),
        ("Late 1600-2400", "16:00-00:00"),
        ("0700-1500 / 1100-1900", "07:00-15:00 11:00-19:00"),
        *((unsure, "") for unsure in ("11-7", "3-11pm", "7:00-3:00", "Days", "0700-2500", "0700-0700", "2026-03-02")),
    ],
)
def test_reading_duty_hours(hours, read):
    assert " ".join(f"{start:%H:%M}-{end:%H:%M}" for start, end in tours(hours)) == read


@pytest.mark.parametrize(
    ("hours", "on", "now", "ended"),
    [
        ("0700-1500", "06:40", "06:45", None),
        ("0700-1500", "06:40", "14:59", None),
        ("0700-1500", "06:40", "15:00", "15:00"),
        ("0700-1500", "15:30", "15:31", "15:00"),
        ("2300-0700", "00:10", "06:59", None),
        ("2300-0700", "00:10", "20:00", "07:00"),
        ("2300-0700", "22:30", "22:45", None),
        ("2300-0700", "22:30", "23:59", None),
        ("1500-2300", "06:45", "14:30", None),
        ("0700-1500 / 1100-1900", "07:00", "16:00", None),
    ],
)
def test_past_the_end_of_duty_hours(shift, hours, on, now, ended):
    s = shift()
    s.at(on, f"ON 1; hours={hours}")
    s.at(now)
    assert hours_ended(s.desk.situation(), s.unit("1")) == (ended and s.moment(ended))


def test_editing_the_line_up_puts_nobody_on_duty(shift):
    s = shift()
    s.do("ROSTER 1; officers=Jo Sample; traits=k9; hours=0700-1500", "ROSTER 1; traits=none")
    unit = s.unit("1")
    assert (unit.on_duty, unit.watch, unit.officers, unit.traits) == (False, None, "Jo Sample", ())
    assert s.do("ROSTER 1; hours=days").warned


def test_editing_a_silent_unit_is_no_contact(shift):
    s = shift()
    s.do("TS 1 Hwy 0")
    s.at("14:30")
    owed = s.due()
    s.do("ROSTER 1; ids=9001")
    assert s.due() == owed != []


def test_removing_from_the_line_up(shift):
    s, file = shift(), DATA / "town" / "line_up.csv"
    assert load_line_up(s.desk, file).data["added"] == 13
    s.do("ON 211")
    assert "OFF 211 first" in s.refused("UNROSTER 212,211")
    s.do("UNROSTER 212", "UNDO")
    assert s.unit("212").officers == "Bo Example"
    s.do("OFF 211", "UNROSTER 211,212")
    assert len(s.desk.board.line_up) == 11
    assert "not in the line-up" in s.refused("UNROSTER 212")
    assert build(s.desk, "summary", "", Period()).sections
    assert load_line_up(s.desk, file).data["added"] == 2
    assert len(s.desk.board.line_up) == 13


@pytest.mark.parametrize("profile", profile_names())
def test_an_off_duty_officer_is_on_scene_and_watched(shift, profile):
    s = shift(profile)
    assert s.do("OD 9014 Sample St; red jacket").words == "9014, you are OD1."
    assert (s.unit("OD1").status, s.call("#1").location) == ("AR", "Sample St")
    assert s.duty("check", "OD1")


def test_off_duty_numbers(shift):
    s = shift()
    s.do("ROSTER 5; officers=Eli Mockley / Jo Sample; ids=9015 / 9025", "ROSTER OD2")
    assert "Ask where" in s.do("OD 9025").message
    assert s.do("OD 9025 Fable Dr").message == "Off-duty employee 9025 (Jo Sample) is still OD1, on #1, Fable Dr."
    assert s.call("#1").location == "Fable Dr"
    s.do("OD 77 Hwy 0", "UNDO", "OD 78 Hwy 0", "CLR OD1", "OFF OD1")
    assert [unit.id for unit in s.desk.board.line_up] == ["5", "OD2", "OD4"]
