"""Files whose headings mislead, and whose values show it. All are made up."""

import json
from datetime import datetime
from zoneinfo import ZoneInfo

import pytest

from dispatch_tui.core.board import Call
from dispatch_tui.core.danger import scene_timers
from dispatch_tui.core.words import gist_of
from dispatch_tui.exchange.importers import wreckers
from dispatch_tui.exchange.importers.calls.priorities import PriorityScale
from dispatch_tui.exchange.importers.calls.read import read_calls
from dispatch_tui.exchange.importers.calls.takeover import offer, read_export, read_units, take_over
from dispatch_tui.exchange.importers.line_up import read_line_up
from dispatch_tui.exchange.importers.streets import read_streets
from dispatch_tui.exchange.pipeline.corrections import Corrections
from dispatch_tui.exchange.pipeline.importer import ImportJob
from dispatch_tui.exchange.tables import TableError
from dispatch_tui.policy.loader import load_profile

PROFILE = load_profile("wisconsin")


def at(text):
    return int(datetime.fromisoformat(f"2026-{text}").replace(tzinfo=ZoneInfo("America/Chicago")).timestamp())


@pytest.fixture
def file(tmp_path):
    def file(*lines, name="file.csv"):
        (tmp_path / name).write_text("\n".join(lines) + "\n")
        return tmp_path / name

    return file


@pytest.fixture
def calls(file):
    return lambda *lines, **told: read_calls(file(*lines), PROFILE, Corrections(**told))


CODED = [f"E90{n},{602 + n % 2},2026-05-20 10:{n}0,{n}1 Quay St,Trespass" for n in range(1, 6)]


def test_a_code_that_calls_share_is_not_their_id(calls):
    found = calls("Ref,Call ID,Received,Address,Nature", *CODED)
    assert [call.number for call in found.calls] == ["E901", "E902", "E903", "E904", "E905"] and not found.doubts


def test_with_no_better_id_the_calls_stay_apart_and_the_reason_is_given(calls):
    found = calls("Call ID,Received,Address,Nature", *(row.partition(",")[2] for row in CODED))
    assert len(found.calls) == 5 and "Call ID (603, 602) does not look like one" in found.warnings[0]


def test_even_an_id_that_was_named_joins_no_rows_of_another_time_and_place(calls):
    found = calls("Ref,Call ID,Received,Address,Nature", *CODED, columns={"id": "Call ID"})
    assert len({call.number for call in found.calls}) == 5 and "kept apart: lines" in found.doubts[0].text


def test_a_corrected_address_is_the_same_call(calls):
    found = calls("Call ID,Received,Address", "7,2026-05-20 10:00,1 Quay St", "7,2026-05-20 10:00,11 Quay St")
    assert [call.location for call in found.calls] == ["11 Quay St"]


def test_a_type_is_known_by_its_words_and_the_guess_is_said_first(calls):
    rows = ("7,2026-05-20 10:00,1 Quay St,Harbor,Burglary", "8,2026-05-20 10:05,2 Quay St,Uptown,Fight")
    found = calls("Call,Received,Address,Hood,Web_Description", *rows)
    assert [call.type for call in found.calls] == ["Burglary", "Fight"]
    assert "Web_Description (Burglary, Fight)" in found.warnings[0] and "Hood" in found.unread


@pytest.mark.parametrize(("heading", "value", "read"), [("Sync Status", "K", False), ("Job Status", "Pending", True)])
def test_the_status_of_something_else_is_not_the_call_s(calls, heading, value, read):
    found = calls(f"Call,Received,{heading}", f"7,2026-05-20 10:00,{value}")
    assert (found.calls[0].dispositions, bool(found.calls[0].outcome)) == ((), read)


def test_a_map_server_s_dates_and_a_split_address(calls):
    day = "2026/05/20 00:00:00+00"
    found = calls(
        "inci_no,alm_date,alm_time,number,street,st_type,st_suffix,clr_date,clr_time,Created",
        f"7,{day},13:05:00,61,Quay,RD,SW,{day},13:50:09,2026/05/20 13:05:00+00",
    )
    (call,) = found.calls
    assert (call.location, call.received, call.closed) == ("61 Quay RD SW", at("05-20 13:05"), at("05-20 13:50:09"))
    assert any("marked UTC" in doubt.text for doubt in found.doubts)


@pytest.mark.parametrize("day", ["05202026", "5202026", "20052026", "20260520"])
def test_a_date_with_no_marks(calls, day):
    assert calls("Date,Time", f"{day},000912").calls[0].received == at("05-20 00:09:12")


def test_records_inside_snapshots_are_all_read_and_a_call_s_own_list_is_not_taken_for_them(file):
    def call(n):
        return {"id": f"Q-{n}", "type": "Theft", "received": f"2026-05-20T10:0{n}:00"}

    pages = [{"taken": "2026-05-20T11:00:00", "incidents": list(map(call, ns))} for ns in ([], [1, 2], [2, 3])]
    found = read_calls(file(json.dumps({"pages": pages})), PROFILE)
    assert [(call.number, call.received) for call in found.calls] == [
        (f"Q-{n}", at(f"05-20 10:0{n}")) for n in (1, 2, 3)
    ]
    own = [call(1) | {"events": [{"what": "sent"}, {"what": "came"}]}, call(2) | {"events": []}]
    assert len(read_calls(file(json.dumps(own)), PROFILE).calls) == 2
    odd = [{"batch": 1, "jobs": [call(1), call(2)]}]
    assert "only the first is read" in " ".join(read_calls(file(json.dumps(odd)), PROFILE).warnings)


@pytest.mark.parametrize("cell", ["44.51234567", "-88.0123", "2026-05-20", "54301-1234"])
@pytest.mark.parametrize("heading", ["Spot", "Number"])
def test_another_number_is_no_phone(file, heading, cell):
    read = wreckers.IMPORTER.read(ImportJob(file(f"Company,{heading}", f"Quay Towing,{cell}")))
    assert read.records[0][1]["phone"] == "" and "No column holds phone numbers" in read.warnings[0]


@pytest.mark.parametrize("cell", ["555.0141", "920.555.0141", "(920) 555-0141 x2", "9205550141"])
def test_a_phone_is_found_however_it_is_written(file, cell):
    assert wreckers.IMPORTER.read(ImportJob(file("Company,Ring", f"Quay Towing,{cell}"))).records[0][1]["phone"] == cell


def test_a_list_with_no_phones_and_no_known_heading_is_refused(file):
    with pytest.raises(TableError, match="No column holds the phone"):
        wreckers.IMPORTER.read(ImportJob(file("Quay Towing,North", "Mill Towing,South")))


@pytest.mark.parametrize(
    ("heading", "row", "place"),
    [
        ("HSE_NBR_X,PD,ST_NAME,TY,LABEL", "7,N,QUAY,RD,7 N QUAY RD", "7 N QUAY RD"),
        ("ST_NUMBER,PD,ST_NAME,TY", "7,N,QUAY,RD", "7 N QUAY RD"),
        ("number,street,mail_to", "7,QUAY RD,90 QUAY RD", "7 QUAY RD"),
        ("deed,owner_at,site", "QUILL A & B QUILL,9 MILL RD,7 QUAY RD", "7 QUAY RD"),
        ("town,full address", "MILL TOWN,7 QUAY RD MILL TOWN WI 54000", "7 QUAY RD"),
        ("town,full address", "MILLTON,7 OLD QUAY MILLTON RD", "7 OLD QUAY MILLTON RD"),
    ],
)
def test_a_street_file_s_whole_address_is_found(file, heading, row, place):
    assert [each.name for each in read_streets(file(heading, row, row)).places] == [place]


@pytest.mark.parametrize("heading", ["Status", "Remarks", "Beat"])
def test_an_absent_officer_is_left_out(file, heading):
    rows = ("K1,Ada Quill,", "K2,Bo Reed,Sick", "K3,Cy Moss,Military leave", "K4,Di Fern,off duty")
    line_up = read_line_up(file(f"Unit,Officer,{heading}", *rows), PROFILE)
    assert [unit.id for unit in line_up.units] == ["K1"] and "3 absent" in " ".join(line_up.warnings)


def test_a_strange_duty_status_is_said(file):
    line_up = read_line_up(file("Unit,Status", "K1,On Duty", "K2,Court"), PROFILE)
    assert len(line_up.units) == 2 and line_up.warnings == ["Taken to be working, though marked COURT: K2."]


def taken_over(shift, path, began=None):
    offered = offer(shift.desk, read_export(path, shift.desk.profile, shift.desk.now(), began))
    take_over(shift.desk, offered, offered.recent)
    return shift.desk.board


@pytest.fixture
def down(shift):
    worked = shift()
    worked.do("OUTAGE START")
    return worked


@pytest.mark.parametrize(
    ("kind", "written", "marked"),
    [
        ("Noise", "P2", "2"),
        ("Noise", "Pri 03", "3"),
        ("Noise", "1 - Life", "1"),
        ("Noise", "2B", "2"),
        ("Noise", "High", "2?"),
        ("Noise", "Non-Emergency", "7?"),
        ("Person shot", "Low", "1?"),
        ("Person shot", "", "1?"),
        ("Person shot", "45", "1?"),
        ("Goat", "Q", "3?"),
    ],
)
def test_a_priority_is_put_on_the_profile_s_scale(down, file, kind, written, marked):
    call = taken_over(down, file("Call,Received,Type,Priority", f"71,2026-03-02 13:40,{kind},{written}")).calls["71"]
    assert (call.marked_priority, call.written_priority) == (marked, written)
    assert gist_of(down.desk.situation(), call) == ""  # the mark is not read out on the air


@pytest.mark.parametrize("line_up_first", [True, False])
def test_a_call_sign_with_a_space_is_one_unit(down, file, line_up_first):
    export = file("Call,Received,Units,Status", '71,2026-03-02 13:40,"Baker 3, K-9 4",On Scene')
    line_up = read_units(file("Unit", "Baker 3", "K-9 4", name="day.csv"), down.desk.profile)
    for step in [lambda: line_up(down.desk), lambda: taken_over(down, export)][:: 1 if line_up_first else -1]:
        step()
    assert [unit.status for unit in down.desk.board.units.values()] == ["AR", "AR"]


def test_the_outage_dates_an_export_that_has_only_times_across_midnight(down, file):
    export = read_export(file("Call,Time", "71,11:50 PM", "72,12:05 AM"), PROFILE, at("06-09 08:00"), at("05-21 00:10"))
    assert [call.received for call in export.open_calls] == [at("05-21 00:05"), at("05-20 23:50")]


def test_the_outage_s_own_date_settles_day_and_month(file):
    export = read_export(file("Call,Received", "71,05/06/2026 13:40"), PROFILE, at("11-20 08:00"), at("06-05 14:00"))
    assert export.newest == at("06-05 13:40")


def test_with_no_id_or_address_calls_at_two_positions_are_two(calls):
    rows = [f"Theft,2026-05-20 10:00,44.{n},-88.01" for n in (51, 62, 62, 73)]
    assert len({call.number for call in calls("Type,Time,Lat,Lon", *rows).calls}) == 3


def test_a_plain_address_is_preferred_to_one_with_coordinates(calls):
    found = calls("Time,Block_Location,BLKADDR", '2026-05-20 10:00,"1 QUAY ST Town (44.51, -88.01)",1 QUAY ST')
    assert (found.calls[0].location, found.calls[0].latitude) == ("1 QUAY ST", 44.51)


def test_when_it_happened_is_a_doubtful_time_received(calls):
    assert "when it happened" in " ".join(calls("Call,Time Occurred", "7,2026-05-20 10:00").warnings)


def test_with_no_header_a_column_of_digits_is_a_doubtful_priority(calls):
    found = calls(*(f"2605200{n},2026-05-20 10:0{n},{n} Quay St,{n},Theft" for n in (1, 2, 3)))
    assert found.doubts[0].text == "The priority is guessed to be column 4 (1, 2, 3)."


def test_a_call_taken_over_is_watched_as_the_type_that_its_own_stands_for():
    profile = load_profile("standard")
    call = PriorityScale(profile, {}).place(
        Call(number="P1", type="SHOTS FIRED", priority="3", location="", received=0)
    )
    assert call.type == "SHOTS FIRED" and "high_risk" in scene_timers(profile, call)
