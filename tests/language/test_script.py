from datetime import datetime
from zoneinfo import ZoneInfo

import pytest

from dispatch_tui.core.commands import Refusal
from dispatch_tui.core.times import iso
from dispatch_tui.language.script import read_line

ZONE = ZoneInfo("America/Chicago")


def read(line, previous="2026-03-02T14:00:00-06:00"):
    before = int(datetime.fromisoformat(previous).timestamp())
    at, text = read_line(line, before, before, ZONE)
    return iso(at, ZONE), text


@pytest.mark.parametrize(
    "stamp",
    [
        *("14:30", "14:30:00", "2:30 PM", "2:30p.m.", "2026-03-02 14:30", "2026-03-02  14:30:00"),
        *("2026-03-02T14:30", "2026-03-02t20:30:00.250z", "2026-03-02T15:30:00-05:00", "2026-03-02 15:30 -0500"),
        *("20260302T143000", "2026-03-02 2:30\u202fPM", "\ufeff14:30"),
    ],
)
def test_every_form_of_time(stamp):
    assert read(f"  {stamp}\tPA 214 ") == ("2026-03-02T14:30:00-06:00", "PA 214")


def test_a_time_of_day_is_the_next_one():
    assert read("14:00 X")[0] == "2026-03-02T14:00:00-06:00"
    assert read("9:05 X")[0] == "2026-03-03T09:05:00-06:00"
    assert read("12:05 AM X")[0] == "2026-03-03T00:05:00-06:00"


def test_the_hour_that_comes_twice_is_taken_forwards():
    assert read("2026-11-01 01:10 X", "2026-11-01T01:50:00-05:00")[0] == "2026-11-01T01:10:00-06:00"


@pytest.mark.parametrize(
    "line",
    ["OK 214", "1430 X", "25:00 X", "14:30 PM X", "2026-03-02 X", "03/02/2026 14:30 X", "2026-03-08 02:30 X", "\ufeff"],
)
def test_what_is_not_a_time_is_refused(line):
    with pytest.raises(Refusal, match="time"):
        read(line)
