from datetime import datetime
from zoneinfo import ZoneInfo

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from dispatch_tui.exchange.tables.dates import DateDoubt, date_column

ZONE = ZoneInfo("America/Chicago")


def at(*parts, fold=0):
    return int(datetime(*parts, tzinfo=ZONE, fold=fold).timestamp())


WHEN = at(2026, 3, 20, 14, 30)


@pytest.mark.parametrize(
    "text",
    [
        "2026-03-20 14:30",
        "2026-03-20T14:30:00.250",
        "2026-03-20T19:30:00Z",
        "2026-03-20 12:30:00-07",
        "2026-03-21T01:00:00+05:30",
        "2026-03-20 19:30:00 UTC",
        "2026/03/20 02:30:00 PM",
        "3/20/26 2:30pm",
        "3/20/2026, 2:30 p.m.",
        "03/20/2026 1430",
        "03/20/2026 14:30 CDT",
        "20.03.2026 14.30",
        "20-MAR-26 02.30.00.000000 PM",
        "20MAR2026:14:30:00",
        "Friday, March 20th, 2026 at 2:30 PM",
        "Fri, 20 Mar 2026 19:30:00 +0000",
        "Mar 20 2026  2:30:00:000PM",
        "2026 Mar 20 02:30:00 PM",
        "20260320T193000Z",
        f"/Date({WHEN}000)/",
    ],
)
def test_written_times_need_no_name(text):
    column = date_column([text, ""], ZONE)
    assert (column.kind, column.doubt, column.read(text)) == ("datetime", "", WHEN)


@pytest.mark.parametrize("text", [f"{WHEN}", f"{WHEN}.5", f"{WHEN}123", "46101.604166667", "202603201430"])
def test_bare_numbers_are_times_only_under_a_times_name(text):
    assert date_column([text], ZONE, name="ResponseDate").read(text) == WHEN
    for name in ("", "incident", "Dispatch Number", "received_by", "CallTimeID"):
        assert date_column([text], ZONE, name=name) is None


@pytest.mark.parametrize("text", ["2026-03-20", "20260320", "46101", "2026-03-20T00:00:00.000", "20 March 2026"])
def test_a_date_is_local_midnight(text):
    column = date_column([text], ZONE, name="Date")
    assert (column.kind, column.read(text)) == ("date", at(2026, 3, 20))


@pytest.mark.parametrize("text", ["14:30", "2:30 PM", "1430", "143000", "0.6041666667", "1899-12-30 14:30:00"])
def test_a_time_is_seconds_since_midnight(text):
    column = date_column([text], ZONE, name="Time")
    assert (column.kind, column.read(text)) == ("time", 52200)


def test_twelve_oclock_and_dropped_zeros():
    texts = ["12:05 AM", "12:05 PM"]
    assert list(map(date_column(texts, ZONE).read, texts)) == [300, 43500]
    texts = ["5", "930", "1430"]
    assert list(map(date_column(texts, ZONE, name="time").read, texts)) == [300, 34200, 52200]


@pytest.mark.parametrize("values", [[], ["", "NULL"], ["1A", "2P"], ["26-000123"], ["10-4"], ["March"], ["41.25"]])
def test_other_columns_are_not_dates(values):
    assert date_column(values, ZONE, name="date") is None


def test_a_length_of_time_is_not_a_time_of_day():
    assert date_column(["141", "230"], ZONE, name="Response Time") is None


def test_one_value_among_thousands_settles_the_order():
    values = ["02/03/2026"] * 5000
    values[1234] = "13/03/2026"
    column = date_column(values, ZONE)
    assert (column.order, column.format, column.read(values[0])) == ("dmy", "DD/MM/YYYY", at(2026, 3, 2))


def test_day_and_month_are_never_guessed():
    column = date_column(["02/03/2026"], ZONE)
    assert (column.doubt_kind, column.order) == ("order", None)
    assert "'02/03/2026'" in column.doubt
    with pytest.raises(DateDoubt):
        column.read("02/03/2026")
    assert date_column(["02/03/2026"], ZONE, "mdy").read("02/03/2026") == at(2026, 2, 3)
    assert date_column(["02/03/2026"], ZONE, "dmy").read("02/03/2026") == at(2026, 3, 2)
    assert date_column(["03/03/2026"], ZONE).doubt == ""
    assert date_column(["13/03/2026", "03/14/2026"], ZONE).doubt_kind == "order"
    assert date_column(["26/03/01", "26/03/02"], ZONE).doubt_kind == "order"


@pytest.mark.parametrize(
    "values",
    [
        ["8:31:00", "11:20:00 AM"],
        ["8:31", "11:20"],
        [f"{hour:02}:{minute}" for hour in range(1, 13) for minute in (10, 40)],
        ["2026-03-20 2:30", "2026-03-20 11:30 PM"],
    ],
)
def test_a_lost_am_or_pm_is_a_doubt(values):
    column = date_column(values, ZONE)
    assert column.doubt_kind == "half-day"
    assert values[0] in column.doubt
    with pytest.raises(DateDoubt):
        column.read(values[0])
    assert date_column(values, ZONE, twenty_four=True).doubt == ""


@pytest.mark.parametrize("values", [["08:31", "12:10", "01:15"], ["8:31", "14:00"], ["8:31", "0:10"], ["10:15"]])
def test_a_24_hour_clock_is_not_in_doubt(values):
    assert date_column(values, ZONE).doubt == ""


def test_blanks_and_misfits():
    column = date_column(["2026-03-20 14:30"], ZONE)
    assert {column.read(text) for text in ("", " ", "NULL", "0000-00-00 00:00:00", "1900-01-01 00:00")} == {None}
    for text, reason in [("2026-02-30 10:00", "no such day"), ("2026-03-20 25:00", "no such time"), ("14:30", "fit")]:
        with pytest.raises(ValueError, match=reason):
            column.read(text)


def test_split_columns_across_clock_changes():
    days, times = date_column(["2026-03-08"], ZONE), date_column(["14:30"], ZONE)
    assert days.read_with("2026-03-08", times, "14:30") == at(2026, 3, 8, 14, 30)
    assert days.read_with("2026-11-01", times, "14:30") == at(2026, 11, 1, 14, 30)
    assert days.read_with("2026-11-01", times, "01:05", after=at(2026, 11, 1, 1, 55)) == at(2026, 11, 1, 1, 5, fold=1)
    assert days.read_with("2026-03-08", times, "") is None
    with pytest.raises(ValueError, match="no date"):
        days.read_with("", times, "14:30")


@settings(max_examples=150, deadline=None)
@given(st.lists(st.from_regex(r"[0-9]{0,4}[-/.:]?[0-9]{0,2}[-/.:]?[0-9]{0,4}[ T]?[0-9:apmZ+]{0,8}", fullmatch=True)))
def test_any_value_is_read_or_refused_with_a_reason(values):
    column = date_column(values, ZONE, name="time")
    for text in values if column else ():
        try:
            assert isinstance(column.read(text), int | None)
        except ValueError as error:
            assert repr(text.strip()) in str(error)


def test_what_dateutil_would_guess_is_refused_or_put_right():
    assert date_column(["2026-03-20 22:30 GMT+3"], ZONE).read("2026-03-20 22:30 GMT+3") == WHEN
    column = date_column(["20 Mar 2026 14:30"], ZONE)
    for text in ("20 Mon 2026 14:30", "45 Mar 12 14:30", "20 Mar 2026 14:30 XYZ", "20 Mar 2026 14:30 AM", "Mar 2026"):
        with pytest.raises(ValueError, match="does not fit"):
            column.read(text)
    with pytest.raises(ValueError, match="no such day"):
        date_column(["03/20/2026"], ZONE).read("13/03/2026")
