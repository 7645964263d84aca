from datetime import datetime
from zoneinfo import ZoneInfo

import pytest
from msgspec.structs import replace

from dispatch_tui.core.board import Assignment, Call
from dispatch_tui.exchange.importers.calls.own_format import RECORD, record_of
from dispatch_tui.exchange.importers.calls.read import STILL_OPEN, Corrections, read_calls
from dispatch_tui.exchange.tables import TableError
from dispatch_tui.policy.loader import load_profile


def at(text, zone="America/Chicago"):
    return int(datetime.fromisoformat(f"2026-{text}").replace(tzinfo=ZoneInfo(zone)).timestamp())


@pytest.fixture
def read(tmp_path):
    def read(*lines, name="export.csv", **corrections):
        (tmp_path / name).write_text("\n".join(lines) + "\n", encoding="utf-8")
        found = read_calls(tmp_path / name, load_profile("wisconsin"), Corrections(**corrections))
        assert found.rows == len(found.calls) + found.merged + len(found.skipped)
        return found

    return read


def test_day_and_month_are_never_guessed(read):
    lines = ("Call No,Received", "71,03/04/2026 14:00")
    with pytest.raises(TableError, match="--dates mdy or --dates dmy"):
        read(*lines)
    assert read(*lines, dates="dmy").calls[0].received == at("04-03 14:00")


@pytest.mark.parametrize(
    ("name", "value"),
    [
        ("Last Updated", "25/04/2026 09:00"),
        ("Exported", "2026-04-03"),
        ("Call No", "260930012"),
        ("Ref", "P2604030012"),
    ],
)
def test_another_column_can_prove_the_order(read, name, value):
    assert read(f"{name},Received", f"{value},03/04/2026 14:00").calls[0].received == at("04-03 14:00")


def test_a_lost_am_or_pm_is_never_guessed_and_loses_to_an_epoch(read):
    lines = ("Date,Time", "03/14/2026,8:31:55", "03/14/2026,11:02:00 AM")
    with pytest.raises(TableError, match="--24-hour"):
        read(*lines)
    assert read(*lines, clock24=True).calls[0].received == at("03-14 08:31:55")
    times = [at("03-14 20:31:55"), at("03-14 11:02")]
    found = read(f"{lines[0]},ResponseDate", f"{lines[1]},{times[0]}000", f"{lines[2]},{times[1]}000")
    assert [call.received for call in found.calls] == sorted(times)


def test_an_afternoon_in_a_like_column_shows_a_24_hour_clock(read):
    (call,) = read("Received,Closed", "3/14/2026 9:05,3/14/2026 13:10").calls
    assert (call.received, call.closed) == (at("03-14 09:05"), at("03-14 13:10"))


def test_a_file_with_no_received_time_is_refused(read):
    with pytest.raises(TableError, match="None of these holds times: Call No, Nature"):
        read("Call No,Nature", "71,Fight")


def test_times_of_day_run_past_midnight_and_lengths_are_not_times(read):
    (call,) = read("Date,Received,Dispatched,Arrived", "03/14/2026,23:55,23:58,00:04").calls
    assert (call.dispatched, call.arrived) == (at("03-14 23:58"), at("03-15 00:04"))
    assert read("Received,Time On Scene", "03/14/2026 14:00,00:25:00").calls[0].assignments == ()


def test_the_zone_can_be_given(read):
    assert read("Received,Nature", "2026-03-14 14:00,Fight", zone="utc").calls[0].received == at("03-14 14:00", "UTC")


def test_the_latest_of_repeated_rows_wins(read):
    rows = ["Call No,Received,Nature,Status", "71,2026-03-14 14:00,Noise,In Progress"]
    assert read(*rows).calls[0].outcome == STILL_OPEN
    found = read(*rows, "71,2026-03-14 14:00,Fight,Open Investigation")
    (call,) = found.calls
    assert (call.type, call.outcome, call.dispositions, found.merged) == ("Fight", "", ("Open Investigation",), 1)


def test_a_time_of_update_says_which_row_is_latest(read):
    found = read(
        "Call No,Received,Status,Updated",
        "71,2026-03-14 14:00,Closed,2026-03-14 15:00",
        "71,2026-03-14 14:00,Active,2026-03-14 14:10",
    )
    assert (found.calls[0].outcome, found.calls[0].dispositions) == ("", ())


def test_a_call_is_open_until_its_last_unit_clears(read):
    rows = [
        "Call No,Unit,Received,Dispatched,Available",
        "71,E1,2026-03-14 14:00,2026-03-14 14:01,2026-03-14 14:20",
        "71,M2,,2026-03-14 14:02,",
    ]
    assert read(*rows).unit_status == {"71": {"M2": "DP"}}
    (call,) = read(*rows[:2], rows[2] + "2026-03-14 14:50").calls
    assert (call.outcome, call.closed) == ("", at("03-14 14:50"))


def test_a_file_of_active_calls_may_say_so_only_in_its_name(read):
    lines = ("Call No,Received,Units", '71,2026-03-14 14:00,"1a12, Engine 5"')
    assert read(*lines, name="Active calls.csv").unit_status == {"71": {"1A12": "DP", "ENGINE5": "DP"}}
    assert read(*lines, name="inactive.csv").calls[0].outcome == ""


def test_calls_with_no_id_get_the_same_number_in_a_later_export(read):
    head, fight, noise = "Received,Nature,Address", "2026-03-14 14:00,Fight,4 Elm St", "2026-03-14 14:00,Noise,9 Oak St"
    (first,) = read(head, fight).calls
    later = {call.type: call for call in read(head, noise, fight).calls}
    assert (first.number, first.external_id) == (later["Fight"].number, "")
    assert later["Noise"].number != first.number


@pytest.mark.parametrize("number", ["71", "2.026E+12"])
def test_a_reused_or_rounded_id_does_not_fold_two_calls_into_one(read, number):
    found = read("Call No,Received,Nature", f"{number},2026-03-14 14:00,Fight", f"{number},2026-03-15 14:00,Noise")
    assert len({call.number for call in found.calls}) == 2
    assert "first on line" in found.lesser_warnings[0]


def test_bad_rows_are_reported_and_odd_times_kept(read):
    found = read(
        "Call No,Received,Closed,Nature",
        "71,2026-03-14 14:00,2026-03-14 13:00,Fight\x1b[2J",
        "72,soon,2026-03-14 15:00,Noise",
        "73,,2026-03-14 15:00,Noise",
        "74,2026-03-14 14:30,later,Theft",
    )
    assert [line for line, _ in found.skipped] == [3, 4]
    assert "soon" in found.skipped[0][1]
    assert [(call.type, call.closed, call.outcome) for call in found.calls] == [
        ("Fight␛[2J", at("03-14 13:00"), ""),
        ("Theft", None, ""),
    ]
    assert "Calls whose times are out of order, kept as written: 1 (first on line 2)." in found.warnings


def test_a_blank_final_priority_falls_back_on_the_original(read):
    found = read("Received,Original Priority,Final Priority", "2026-03-14 14:00,B,A", "2026-03-14 14:10,C,")
    assert [call.priority for call in found.calls] == ["A", "C"]


def test_numbers_are_read_through_a_spreadsheet_s_formats(read):
    (call,) = read(
        "Call No,Received,Priority,Block,Street,Lat,Lon",
        '2.60730012E+08,2026-03-14 14:00,3.0,"1,200",Elm St,43.1,(89.4)',
    ).calls
    assert (call.number, call.priority, call.location, call.longitude) == ("260730012", "3", "1200 Elm St", -89.4)


def test_one_unit_s_strange_status_does_not_close_the_call(read):
    found = read("Call No,Received,Unit,Status", "71,2026-03-14 14:00,A1,On Scene", "71,2026-03-14 14:00,A2,Perimeter")
    assert found.unit_status == {"71": {"A1": "AR", "A2": "DP"}}
    assert ("status", "Status", "open: On Scene") in found.mapping


def test_our_own_export_comes_back_whole(read):
    job = Assignment(unit="1A12", dispatched=at("03-14 14:01"), en_route=at("03-14 14:02"))
    call = Call(number="26-1", type="FIGHT", priority="1", location="4 Elm St", received=at("03-14 14:00"))
    call = replace(call, state="active", weapon=True, assignments=(job,))
    found = read(f"number,{RECORD}", '26-1,"{}"'.format(record_of(call).replace('"', '""')))
    assert found.calls == [replace(call, state="closed", outcome=STILL_OPEN)]
    assert found.unit_status == {"26-1": {"1A12": "ER"}}
