"""People and vehicles, on-view calls, mileage, later calls, corrections and messages."""

from datetime import date

import pytest

from dispatch_tui.core.outage.outages import reentry_facts
from dispatch_tui.core.times import dated


@pytest.fixture
def stop(shift):
    desk = shift()
    desk.do("ON 41,42", "TS 41 Ridge Rd; WI XMP123")
    return desk


def test_a_hit_says_whom_it_is_for_and_leaves_the_other_inquiries_owed(stop):
    stop.do("PERSON 41 Example, Pat; role=driver", "PERSON 41 Sample, Lee; role=passenger", "NOHIT 41; for=xmp123")
    assert "on Sample, Lee" in stop.do("HIT 41 F; for=sample").message
    assert "Sample, Lee" in stop.do("GO 41").words
    assert "Example, Pat" in stop.duty("inquiry", "41").text
    assert [each.result for each in stop.call("#1").persons] == ["", "HIT: felony warrant"]


@pytest.mark.parametrize(("flags", "about"), [("V", "WI XMP123"), ("F", "Example, Pat")])
def test_a_hit_that_names_nobody_is_for_the_fitting_kind(stop, flags, about):
    assert f"on {about}" in stop.do("PERSON 41 Example, Pat", f"HIT 41 {flags}").message


def test_a_hit_for_an_unknown_name_is_taken_and_answers_no_inquiry(stop):
    reply = stop.do("PERSON 41 Example, Pat", "HIT 41 F; for=Nobody")
    assert reply.warned and stop.duty("backup", "41") and len(stop.call("#1").owed) == 2


def test_the_same_person_again_adds_details_and_is_not_run_twice(stop):
    stop.do("NOHIT 41", "PERSON 41 Example, Pat; dob=4/1/90", "NOHIT 41", "PERSON #1 pat example; role=driver")
    assert [(each.born, each.role) for each in stop.call("#1").persons] == [("1990-04-01", "driver")]
    assert stop.due() == []


@pytest.mark.parametrize("born", ["13/13/1990", "2090-01-01", "soon", "1/1/1800"])
def test_a_date_of_birth_that_cannot_be_is_refused(stop, born):
    assert "dob=" in stop.refused(f"PERSON 41 Example, Pat; dob={born}")


@pytest.mark.parametrize(
    ("name", "warning"),
    [("Example, Katherine", "MATCHES BOLO 1"), ("Catherine Exampel", "MAY MATCH BOLO 1"), ("Example, Pat", None)],
)
def test_a_person_meets_the_bolos_by_name_or_by_sound(stop, name, warning):
    message = stop.do("BOLO wanted: Katherine J. Example", f"PERSON 41 {name}").message
    assert (warning in message) if warning else ("BOLO" not in message)
    assert ("bolo 41" in stop.due()) == bool(warning)


def test_a_person_meets_the_cautions_on_file_and_earlier_contacts(stop):
    stop.do("PERSON 41 Example, Pat; dob=1990-04-01", "HIT 41 C", "GO 41", "COPY 41", "WAIVE 41", "CLR 41 NFR")
    stop.do("PREMISE 9 Larch St; Pat Example threatens officers; hazard=yes", "TS 42 Mill Rd")
    message = stop.do("PERSON 42 Exampel, Patt; dob=1990-04-01").message
    assert "threatens officers" in message and "1 earlier contact" in message and "use caution" in message


def test_search_finds_a_name_as_it_sounds_and_a_plate_with_o_for_zero(stop):
    stop.do("PERSON 41 Phillips, Katherine", "VEHICLE 41 WI XM0170")
    for words in ("filips", "catherine philips", "XMO17O", "; plate=xmoi7o"):
        assert stop.do(f"FIND {words}; only=calls").data["found"][0]["number"] == "26-000001"
    assert stop.do("FIND zebedee").data["found"] == []


def test_people_and_vehicles_follow_a_merge(stop):
    stop.do("NEW CRASH Ridge Rd", "PERSON 41 Example, Pat", "DUP #1 #2")
    assert [each.name for each in stop.call("#2").persons] == ["Example, Pat"]
    assert [each.plate for each in stop.call("#2").all_vehicles] == ["XMP123"]


@pytest.mark.parametrize(
    ("line", "strict"),
    [
        ("41 run passenger example, pat dob 4/1/90 tall", "PERSON 41 example, pat; tall; dob=4/1/90; role=passenger"),
        ("41 run plate il abc 123 red van", "VEHICLE 41 red van; state=IL; plate=ABC123"),
        ("42 out with a crash oak st at 5th", "ONVIEW 42 CRASH oak st at 5th"),
        ("42 came upon an open door 9 mock rd", "ONVIEW 42 OPENDOOR 9 mock rd"),
        ("41 transporting 1 male to jail sm 45210", "TR 41 jail; 1 male; miles=45210"),
        ("41 10-76 to county with one male", "TR 41 county; with one male"),
    ],
)
def test_the_loose_spellings(stop, line, strict):
    assert stop.do(line).data["read_as"] == [strict]


def test_an_on_view_call_with_no_place_or_unit_on_the_board_still_gets_its_timer(shift):
    desk = shift("standard")
    assert "NO LOCATION" in desk.do("ONVIEW 77 FIGHT").message
    assert desk.duty("check", "77").due == desk.moment("14:05")


def test_a_free_unit_arrives_at_a_named_call_in_one_entry(stop):
    assert "weapon" in stop.do("NEW TROUBLE 9 Larch St; weapon=yes", "AR 42 #2").words
    assert (stop.unit("42").status, stop.call("#2").units) == ("AR", ["42"])
    assert "FREE 41" in stop.refused("AR 41 #2")
    stop.do("UNDO")
    assert (stop.unit("42").status, stop.call("#2").state) == ("AV", "holding")


def test_two_units_swap_calls_but_nobody_is_taken_off_a_stop(stop):
    stop.do("ON 43", "NEW NOISE 9 Larch St", "NEW ALARM 2 Pier Rd", "DP 42 #2", "DP 43 #3", "SWAP 42 43")
    assert [(stop.call(tag).state, stop.call(tag).units) for tag in ("#2", "#3")] == [
        ("active", ["43"]),
        ("active", ["42"]),
    ]
    assert "on a stop" in stop.refused("SWAP 41 42")


def test_mileage_is_read_back_with_the_time_and_kept(stop):
    assert stop.at("14:05", "TR 41 Jail; miles=45,210").words == "41, starting mileage 45210, at 1405"
    assert stop.at("14:20", "41 at jail em 45219").words == "41, ending mileage 45219, at 1420"
    assert "mileage starting 45210, ending 45219" in dict(reentry_facts(stop.call("#1"), stop.desk.profile))["Unit"]


def test_an_ending_mileage_below_the_start_is_questioned_and_the_arrival_stands(stop):
    reply = stop.do("TR 41 Jail; miles=99998", "TA 41 3")
    assert reply.warned and stop.unit("41").status == "TA" and stop.call("#1").assignments[0].miles_in == ""
    stop.do("TA 41 3")
    assert stop.call("#1").assignments[0].miles_in == "3"


def test_a_call_that_is_put_off_waits_at_the_end_of_the_queue_and_is_not_late_when_it_comes_back(shift):
    desk = shift("florida")
    desk.do("ON 41", "NEW ALARM 9 Larch St", "NEW REPORT 2 Pier Rd", "DEFER #1 90; for=41")
    assert [call.tag for call in desk.desk.situation().queue()] == ["#2", "#1"]
    desk.do("CANCEL #2")
    desk.at("15:30", "OK 41")
    assert desk.due() == ["dispatch #1"] and desk.duty("dispatch", "#1").command == "DP 41 #1"


@pytest.mark.parametrize("news", ["EDIT #1; type=SHOOTING", "PRI #1 1", "DUP #2 #1", "DEFER #1 now"])
def test_a_call_that_is_put_off_comes_back(shift, news):
    desk = shift("standard")
    desk.do("NEW REPORT 9 Larch St", "NEW SHOTS 9 Larch St", "DEFER #1 tomorrow 09:00", news)
    assert "dispatch #1" in desk.due()


def test_a_house_watch_falls_due_once_a_day_across_restarts_and_a_change_of_the_clocks(shift, tmp_path):
    path, due = tmp_path / "a.db", []
    desk = shift(path=path, day=date(2026, 3, 6))
    desk.do("ON 41", "NEW PATROL 9 Larch St; owners away", "DEFER #1 22:00; every=day; until=2026-03-09")
    while calls := list(desk.desk.board.calls.values()):
        (call,) = calls
        due.append(dated(call.deferred_until, desk.desk.profile.tz))
        desk = shift(path=path)
        desk.now = call.deferred_until
        assert "owners away" in desk.do("OK 41", f"DP 41 {call.tag}").words
        desk.do("CLR 41 NFR")
    assert due == [f"2026-03-0{day} 22:00:00" for day in (6, 7, 8, 9)]


def test_a_recurring_call_keeps_to_its_days_and_ends_when_it_is_cancelled(shift):
    desk = shift()
    desk.do("NEW PATROL 9 Larch St", "DEFER #1 15:00; every=wed,fri; until=30 days", "CLOSE #1 NFR")
    assert dated(desk.call("#2").deferred_until, desk.desk.profile.tz) == "2026-03-06 15:00:00"
    desk.do("UNDO")
    assert [call.tag for call in desk.desk.board.calls.values()] == ["#1"]
    assert "does not recur" in desk.do("CANCEL #1").message and not desk.desk.board.calls


def test_a_struck_code_is_owed_again_unless_another_is_given(stop):
    stop.do("NOHIT 41", "CLR 41 NFR", "STRIKE #1 NFR; a report was taken")
    assert stop.due() == ["disposition #1"]
    stop.do("DISP #1 NFR", "STRIKE #1 nfr; misheard; with=CWR")
    call = stop.desk.records.closed_call("26-000001")
    assert call.dispositions == ("CWR",) and "code NFR struck, CWR in its place. Reason: misheard" in str(
        reentry_facts(call, stop.desk.profile)
    )


def test_a_struck_note_stays_in_the_record_and_leaves_the_words_to_say(stop):
    stop.do("NEW NOISE 9 Larch St; dog in yard", "NOTE #2 dog is friendly")
    assert "2 notes" in stop.refused("STRIKE #2 dog; wrong call")
    assert "reason" in stop.refused("STRIKE #2 in yard")
    assert "in yard" not in stop.do("STRIKE #2 in yard; wrong call", "DP 42 #2").words
    assert stop.call("#2").notes[0].shown == "[struck: wrong call] dog in yard"


def test_a_corrected_time_shows_both_and_keeps_the_order(stop):
    stop.do("ON 43", "NEW NOISE 9 Larch St", "DP 42,43 #2")
    stop.at("14:20", "AR 42,43")
    assert "unit=" in stop.refused("FIXTIME #2 arrived 14:08; logged late")
    assert "before dispatched" in stop.refused("FIXTIME #2 arrived 13:08; logged late; unit=43")
    assert "43 arrived 14:08:00, was 14:20:00" in stop.do("FIXTIME #2 arrived 14:08; logged late; unit=43").message
    assert [job.arrived for job in stop.call("#2").assignments] == [stop.moment("14:20"), stop.moment("14:08")]


def test_a_time_that_the_clocks_show_twice_has_its_zone(shift):
    desk = shift(day=date(2026, 11, 1))
    first = desk.moment("01:30")
    shown = [dated(first + hours * 3600, desk.desk.profile.tz, first) for hours in (-1, 0, 1, 2)]
    assert shown == ["00:30:00", "01:30:00 CDT", "01:30:00 CST", "02:30:00"]


@pytest.mark.parametrize(
    ("line", "about"), [("41 bo ray has a warrant", "Bo Ray"), ("41 passenger is wanted", "Bo Ray")]
)
def test_a_hit_goes_to_the_person_that_the_line_names(stop, line, about):
    assert f"on {about}" in stop.do("PERSON 41 Al Ray; role=driver", "PERSON 41 Bo Ray; role=passenger", line).message


def test_a_time_that_may_be_this_afternoon_or_tomorrow_is_asked_about(stop):
    stop.do("NEW REPORT 9 Larch St")
    assert "16:00" in stop.refused("DEFER #2 4:00")
    assert "until 16:00" in stop.do("DEFER #2 4pm").message


def test_a_reply_ends_in_one_full_stop(shift):
    desk = shift("standard")
    assert desk.do("ON 214", "NEW THEFT 9 Sample St", "DEFER #1 30").message.count("..") == 0
    assert desk.do("TS 214 Elm St", "TR 214 County Jail", "TA 214 123").message.endswith("mileage 123.")
