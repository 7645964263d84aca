"""Feeds that look sound but would lose a call or an officer: each is put aside, or pointed out at the take-over."""

import json

import pytest

from dispatch_tui.exchange.importers.calls.read import STILL_OPEN, read_calls
from dispatch_tui.exchange.importers.calls.takeover import take_over
from dispatch_tui.feeds.standby.taking import likeliest, offer_picture
from tests.feeds.cad import FIGHT, HEADINGS, NOISE, THEFT
from tests.feeds.test_standby import ALL, WHOLE, take


def taken(main):
    """The checklist's doubts, and the reply."""
    desk = main.shift.desk
    offered = offer_picture(desk, likeliest(main.standby.pictures()))
    main.shift.do("OUTAGE START")
    return " ".join(doubt.text for doubt in offered.doubts), take_over(desk, offered, offered.recent).text


def as_xml(units, root=""):
    calls = "".join(
        f"<Call><Number>700{serial}</Number><Received>2026-03-02T07:0{serial}:00</Received><Type>THEFT</Type>"
        f"<Priority>{serial}</Priority><Address>{serial} Sample St</Address><Status>Active</Status><Units>"
        + "".join(f'<Unit id="{name}" status="{status}"/>' for name, status in each.items())
        + "</Units></Call>"
        for serial, each in enumerate(units, 1)
    )
    return f"<ActiveCalls {root}>{calls}</ActiveCalls>"


def as_page(above, rows=WHOLE):
    cells = "".join("<tr><td>" + line.replace(",", "<td>") for line in rows.splitlines())
    return f"<html><body><p>{above}</p><table>{cells}</table></body></html>"


@pytest.mark.parametrize("cut", [HEADINGS + FIGHT + THEFT[:-11], HEADINGS + FIGHT[:-12]])
def test_a_row_cut_short_is_put_aside_though_the_feed_never_ends_its_last_line(cad, cut):
    main = cad().write(WHOLE.rstrip()).write(cut)
    assert (main.open, "half written" in main.standby.warnings()[0]) == (ALL, True)
    assert list(main.write((HEADINGS + NOISE).rstrip()).open) == ["26-503"]


@pytest.mark.parametrize("status", ["ARREST", "REPORT", "CITATION", "COMPLETE PENDING RPT"])
def test_an_outcome_with_a_unit_still_on_it_stays_open_but_not_in_a_history(cad, status):
    main = cad().write(WHOLE.replace("On Scene", status))
    assert f"Status {status} is not known" in taken(main)[0]
    assert main.shift.desk.board.calls["26-501"].units == ["214"]
    assert read_calls(main.source, main.shift.desk.profile).calls[0].outcome != STILL_OPEN


def test_json_lines_cut_in_a_record_are_put_aside(cad):
    names = HEADINGS.strip().split(",")
    rows = (dict(zip(names, row.strip().split(","), strict=True)) for row in (FIGHT, THEFT, NOISE))
    whole = "\n".join(map(json.dumps, rows))
    assert cad().write(whole).write(whole[: whole.index("26-502")]).open == ALL


def test_clr_has_closed(cad):
    assert list(cad().write(WHOLE.replace("On Scene", "CLR")).open) == ["26-502", "26-503"]


def test_units_that_go_blank_are_not_free(cad):
    blank = WHOLE.replace(",214,", ",,").replace(",215,", ",,")
    main = cad().write(WHOLE).write(blank).write(blank)
    assert main.standby.picture.free_units() == []
    assert main.standby.earlier.calls["26-501"].units == {"214": "AR"}
    doubts, reply = taken(main)
    assert "none is named: 2 calls" in doubts
    assert "214 on 26-501; 215 on 26-502" in reply
    assert [main.shift.desk.board.calls[number].state for number in ALL] == ["active", "active", "holding"]


def test_a_unit_in_an_emergency_is_doubted_and_has_the_first_turn(cad):
    main = cad().write(as_xml([{"216": "On Scene"}, {"217": "Enroute", "218": "Emergency"}, {"219": "On Scene"}]))
    offered = offer_picture(main.shift.desk, main.standby.picture)
    assert offered.units(offered.calls[0]) == "218 EMERGENCY?, 217 ER"
    doubts, reply = taken(main)
    assert "Status EMERGENCY" in doubts
    assert "218 in an EMERGENCY" in reply
    assert min(main.shift.desk.board.units.values(), key=lambda unit: unit.watch.turn_at).id == "218"


def test_a_row_with_no_readable_time_is_named(cad):
    main = cad().write(WHOLE + "26-504,########,ROBBERY,1,5 Myth Ln,216,On Scene\n")
    assert all("26-504,########,ROBBERY,1,5 Myth Ln,216,On Scene" in text for text in taken(main))
    assert main.shift.unit("216").call == "26-504"


def test_a_unit_that_a_broken_row_names_is_not_free_and_is_due_a_check(cad):
    main = cad().write(WHOLE + "26-500,2026-03-02 13:30,NOISE,4,1 Myth Ln,K9-1,Closed\n")
    assert main.standby.picture.free_units() == ["K9-1"]
    main.write(WHOLE.replace("40 Fable Ave,214", "40 Fable Ave,K9-1,214"))
    assert main.standby.picture.free_units() == []
    taken(main)
    assert main.shift.call("#501").units == ["214", "K9-1"]
    assert {"check 214", "check K9-1", "verify #501"} <= set(main.shift.due())


@pytest.mark.parametrize(("later_s", "named"), [(60, True), (600, False)])
def test_a_call_that_has_just_dropped_off_with_its_unit_is_named(cad, later_s, named):
    main = cad().write(WHOLE).write(HEADINGS + FIGHT).wait(later_s).write(HEADINGS + FIGHT)
    for text in taken(main):
        assert ("26-502 THEFT, 12 Sample St (215)" in text, "26-503" in text) == (named, False)


EARLY = WHOLE.replace(" 13:", " 07:")
STATED = {
    "xml": as_xml([{"216": "On Scene"}, {"217": "On Scene"}], 'generated="2026-03-02T08:00:00"'),
    "column": EARLY.replace("\n", ",03/02/2026 08:00:00\n").replace("03/02/2026 08:00:00", "Export Time", 1),
    "page": as_page("Last updated 03/02/2026 08:00:00", EARLY),
    "page in words": as_page("As of March 2, 2026 at 8:00 AM", EARLY),
}


@pytest.mark.parametrize("kind", STATED)
def test_an_export_is_as_old_as_it_says(cad, kind):
    main = cad().write(STATED[kind])
    assert main.shift.now - main.standby.picture.as_of == 6 * 3600 + 1


@pytest.mark.parametrize(
    "page", [as_page("Site updated 01/15/2019 08:00"), as_page("", EARLY.replace("NOISE", "updated 03/02/2026 08:00"))]
)
def test_another_time_on_a_page_is_not_its_age(cad, page):
    main = cad().write(page)
    assert main.shift.now - main.standby.picture.as_of == 1


def test_a_closed_call_that_an_old_copy_brings_back_is_pointed_out(cad):
    main = cad().write(WHOLE).write(HEADINGS + FIGHT + NOISE).wait(10).write(WHOLE)
    assert main.open == ALL
    assert all("old copy: 26-502" in text for text in (main.said[-1], main.standby.warnings()[0], *taken(main)))


@pytest.mark.parametrize("change", ["CLR 215", "AR 215", "DP 216 #502", "PRI #502 1", "EDIT #502; loc=8 Myth Ln"])
def test_a_call_changed_here_is_not_ticked_off_by_the_list_from_before(cad, change):
    main = cad().write(WHOLE)
    desk = take(main)
    main.shift.at("14:10", "ON 216", change, "OUTAGE END")
    main.wait(3).write(WHOLE)
    assert {call.number for call in desk.board.calls.values() if call.handed_back} == {"26-501", "26-503"}


def test_an_empty_file_is_reported_with_one_full_stop(cad):
    assert cad().write(WHOLE).write("").said[-1].endswith("it is empty.")


@pytest.mark.parametrize("note", ["", "was OUT26-000001"])
@pytest.mark.parametrize(
    ("kind", "units", "ticked"),
    [
        ("THEFT", "301,On Scene", True),
        ("PARKING", "301,On Scene", False),
        ("THEFT", "301,Closed", False),
        ("THEFT", ",Pending", False),
        ("THEFT", "302,On Scene", False),
    ],
)
def test_a_call_is_ticked_off_only_against_one_of_its_type_that_is_open_with_its_unit(cad, kind, units, ticked, note):
    noted = WHOLE.replace("\n", ",\n").replace("Status,", "Status,Comments")
    main = cad().write(noted)
    desk = take(main)
    main.shift.at("14:10", "ON 301", "NEW THEFT 55 Myth Ln", "DP 301 #1", "OUTAGE END")
    main.write(f"{noted}26-510,2026-03-02 14:10,{kind},3,55 Myth Ln,{units},{note}\n")
    assert desk.board.calls["OUT26-000001"].is_handed_back == ticked
    assert main.standby.likely.get("OUT26-000001") == (None if ticked else "26-510")


def test_the_standby_does_not_tick_off_again_a_call_that_has_changed_since(cad):
    main = cad().write(WHOLE)
    desk = take(main)
    main.shift.at("14:10", "NEW THEFT 55 Myth Ln", "OUTAGE END")
    listed = WHOLE + "26-510,2026-03-02 14:10,THEFT,3,55 Myth Ln,,Pending\n"
    main.write(listed).shift.do("OK 214", "OK 215", "PRI #1 1", "NOTE #503 has a rifle")
    main.wait(3).write(listed)
    assert "#1 as it is now, #503 as it is now" in main.shift.refused("STANDDOWN")
    assert desk.board.calls["OUT26-000001"].handed_back == "26-510"
