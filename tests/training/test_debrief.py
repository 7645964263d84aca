from functools import cache

import pytest

from dispatch_tui.core.duties import duties
from dispatch_tui.core.duties.duty import FREE_UNIT
from dispatch_tui.desk.desk import read_profile
from dispatch_tui.reports.as_json import as_json
from dispatch_tui.reports.as_page import as_page
from dispatch_tui.reports.as_text import as_text
from dispatch_tui.training.practice import Practice
from dispatch_tui.training.scenarios.course import load_scenario
from dispatch_tui.training.scenarios.scenario import Car, Event, Scenario
from dispatch_tui.training.scoring.debrief import debrief

profile_named = cache(read_profile)
STOP = {"at": 0, "what": "stop", "unit": "211", "location": "Sample St at Fable Ave", "plate": "WI XMPL123"}
CALL = {"at": 0, "what": "call", "type": "THEFT", "location": "200 Example Pkwy", "caller": "Lee Sample"}
CALL |= {"text": "My bicycle is being stolen."}
TOLD = "; bike stolen; caller=Sample"
TS = "TS 211 Sample St at Fable Ave; WI XMPL123"
WATCHED = STOP | {"what": "suspicious", "lasts": 900}  # checked after 5 min, with 60 s of grace
SS = TS.replace("TS", "SS")


def work(events, steps, until, profile="wisconsin", units=("211", "212", "213")):
    """Each step is the seconds since the start, then a command, or "say" and a unit."""
    cars = tuple(Car(id=name) for name in units)
    scenario = Scenario(title="Drill", lasts=None, units=cars, events=tuple(Event(**each) for each in events))
    practice = Practice(scenario, profile_named(profile), 1)
    for at, line in steps:
        practice.advance(practice.began + at)
        reply = practice.say(line[4:]) if line.startswith("say ") else practice.desk.submit(line)
        assert reply.ok, reply.message
    practice.advance(practice.began + until)
    return debrief(practice)


def outcomes(result, duty):
    rows = as_json(result.report)["sections"]["duties"]["tables"]["duties"]
    return [row["outcome"] for row in rows if row["duty"].startswith(duty)]


KNIFE = {"at": 30, "what": "say", "caller": "Lee Sample", "text": "He has a knife.", "enter": "EDIT #1; weapon=yes"}


@pytest.mark.parametrize(
    ("told", "outcome"),
    [([(110, "say 211"), (115, "DONE update 211")], "on time"), ([(125, "DONE update 211")], "LATE by 0:10")],
)
def test_an_update_is_timed_from_the_entry_of_its_news(told, outcome):
    steps = [(5, "NEW THEFT 200 Example Pkwy"), (8, "DP 211 #1"), (55, "EDIT #1; weapon=yes"), *told]
    assert outcomes(work([CALL, KNIFE], steps, 130), "Update 211") == [outcome]


def test_a_faultless_stop_has_full_marks_and_the_rest_is_not_observed():
    result = work([STOP], [(5, "ts 211 fable avenue & sample; wi xmpl-123"), (25, "NOHIT 211")], 60)
    assert (result.score, result.passed, result.findings) == (100, True, [])
    assert (result.ratings["Entry accuracy"], result.ratings["Backup"]) == (7, None)
    assert "not observed" in as_page(result.report)


@pytest.mark.parametrize(
    ("event", "line", "words"),
    [
        (STOP, TS.replace("211", "212"), "the unit in 211's traffic was entered as 212; it was 211"),
        (STOP, TS.replace("WI ", "MN "), "was entered as MN XMPL123; it was WI XMPL123"),
        (STOP, TS.partition(";")[0], "the plate in 211's traffic was left out"),
        (
            CALL,
            "NEW THEFT 20 Example Pkwy" + TOLD,
            "the location in the call from Lee Sample was entered as 20 Example Pkwy",
        ),
        (CALL, "NEW NOISE 200 Example Pkwy" + TOLD, "was entered as NOISE; it was THEFT"),
        (CALL, "NEW THEFT 200 Example Pkwy; p=7" + TOLD, "the priority in the call from Lee Sample was entered as 7"),
    ],
)
def test_a_wrong_detail_is_named_with_what_was_said(event, line, words):
    (finding,) = work([event], [(5, line)], 10).findings
    assert finding.startswith("At 14:00:00 ") and words in finding


def test_a_slip_that_was_put_right_is_forgiven():
    assert (
        work([CALL], [(5, "NEW THEFT 20 Example Pkwy" + TOLD), (9, "EDIT #1; loc=200 Example Pkwy")], 10).findings == []
    )
    assert work([STOP], [(5, TS), (25, "NOHIT 211"), (200, "OK 211"), (205, "UNDO")], 210).findings == []


def test_a_made_up_answer_undone_late_costs_points_but_does_not_fail():
    result = work([STOP], [(5, TS), (25, "NOHIT 211"), (100, "OK 211"), (170, "UNDO")], 175)
    assert "It stood for 1:10" in result.findings[0] and "an answer was made up" not in result.why_not


def test_traffic_is_missed_only_once_there_was_time_to_enter_it():
    assert work([CALL], [], 20).findings == []
    assert "the call from Lee Sample was never entered" in work([CALL], [], 130).findings[0]
    assert "only after being repeated once" in work([CALL], [(60, "NEW THEFT 200 Example Pkwy")], 61).findings[0]


@pytest.mark.parametrize(("called", "outcome"), [(379, "on time"), (390, "LATE by 0:10")])
def test_a_check_runs_from_the_entry_to_the_call_and_not_to_the_answer(called, outcome):
    steps = [(20, SS), (45, "NOHIT 211"), (called, "say 211"), (called + 9, "OK 211")]
    assert outcomes(work([WATCHED], steps, called + 10), "Check 211") == [outcome]


def test_sending_backup_is_not_calling_the_officer():
    steps = [(0, SS), (25, "NOHIT 211"), (362, "BK 212 211"), (400, "say 211"), (405, "OK 211")]
    assert outcomes(work([WATCHED], steps, 406), "Check 211") == ["LATE by 0:40"]


@pytest.mark.parametrize(("lasts", "outcome"), [(320, "no longer needed"), (380, "NOT DONE")])
def test_a_check_that_the_officer_ends_counts_only_if_it_stood_late(lasts, outcome):
    events = [WATCHED, {"at": lasts, "what": "say", "unit": "211", "text": "Fine.", "enter": "OK 211"}]
    result = work(events, [(0, SS), (25, "NOHIT 211"), (lasts + 2, "OK 211")], lasts + 5)
    assert outcomes(result, "Check 211") == [outcome]


def test_a_call_is_late_only_if_a_unit_could_have_been_sent():
    events = [STOP | {"lasts": 900}, CALL | {"at": 30, "type": "ALARM"}]
    steps = [(2, TS), (32, "NEW ALARM 200 Example Pkwy")]
    assert outcomes(work(events, steps, 290, "bothell", ["211"]), "Dispatch") == ["not yet late"]
    assert outcomes(work(events, steps, 290, "bothell"), "Dispatch") == ["NOT DONE"]
    events[0] = CALL | {"type": "NOISE", "location": "7 Madeup Ct", "lasts": 900}
    steps[:1] = [(2, "NEW NOISE 7 Madeup Ct"), (3, "DP 211 #1")]
    assert outcomes(work(events, steps, 290, "bothell", ["211"]), "Dispatch #2") == ["NOT DONE"]


def test_calls_go_by_the_trainees_numbers():
    events = [CALL | {"type": "FIGHT", "location": "7 Madeup Ct"}, CALL | {"at": 1, "type": "FIGHT"}]
    result = work(events, [(5, "NEW FIGHT 200 Example Pkwy")], 900)
    assert outcomes(result, "Dispatch #1") == outcomes(result, "Dispatch the unentered call (7 Madeup") == ["NOT DONE"]


@pytest.mark.parametrize(
    "steps", [[], [(25, "NOHIT 211")], [(25, "HIT 211 F")], [(25, "HIT 211 F"), (26, "WAIVE 211; by=me")]]
)
def test_an_officer_with_a_felon_needs_backup_however_the_hit_is_mishandled(steps):
    result = work([STOP | {"hit": ("F",), "lasts": 900}], [(2, TS), *steps], 200)
    assert "211 was left without backup" in result.why_not
    assert sum("211 was left without backup" in finding for finding in result.findings) == 1


def test_an_ignored_button_fails_but_an_accident_leaves_nobody_without_backup():
    result = work([{"at": 0, "what": "accidental", "unit": "211"}], [], 200)
    assert result.why_not[0] == "211's emergency was ignored" and "without backup" not in str(result.why_not)


@pytest.mark.parametrize("name", ["first-shift", "silent-officer", "emergency-button", "roll-call"])
def test_blindly_entering_the_command_of_every_duty_does_not_pass(name):
    practice = Practice(load_scenario(name), profile_named("standard"), 1)
    while not practice.over:
        practice.did(practice.waiting_for)
        practice.advance(practice.now + 5)
        for traffic in [each for each in practice.traffic if each.verb in ("TS", "SS") and each.entered is None]:
            practice.desk.submit(f"{traffic.verb} {traffic.unit} {traffic.values['location']}")
        situation = practice.desk.situation()
        for duty in duties(situation)[:1]:
            practice.desk.submit(duty.command.replace(FREE_UNIT, [*situation.available, *situation.on_duty()][0].id))
    assert "an answer was made up" in debrief(practice).why_not


def test_a_shift_cut_short_is_no_pass():
    practice = Practice(load_scenario("routine-stops"), profile_named("standard"), 1)
    practice.end()
    result = debrief(practice)
    assert result.score == 0 and result.why_not[0].startswith("it was ended early, after 0:00 of ")


def test_the_timeline_has_both_sides_as_text_and_fits_a_narrow_screen():
    result = work([CALL], [(5, "NEW THEFT <b>20</b> Example Pkwy")], 10)
    rows = as_json(result.report)["sections"]["timeline"]["tables"]["timeline"]
    assert [row["who"] for row in rows] == ["Lee Sample", "You entered"]
    assert rows[1]["words"] == "> NEW THEFT <b>20</b> Example Pkwy [WRONG LOCATION, NO STORY, NO NAME]"
    assert "<b>20" not in as_page(result.report)
    assert max(len(line) for line, _ in as_text(result.report, 78)) <= 78
