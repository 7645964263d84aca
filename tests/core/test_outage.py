import pytest

from dispatch_tui.core.board import Assignment, Call
from dispatch_tui.core.outage.outages import reentry_facts, reentry_list
from dispatch_tui.exchange.importers.calls.takeover import Export, offer, take_over


def exported(shift, number, clock, *units, days_ago=0, priority="B"):
    at = shift.moment(clock) - days_ago * 86400
    jobs = tuple(Assignment(unit=unit, dispatched=at, arrived=at) for unit in units)
    return Call(
        number=number, external_id=number, type="41/40 - Other, in progress", priority=priority, location="1 Quay St",
        received=at, state="closed", origin="import", assignments=jobs,
    )  # fmt: skip


def offered(shift, *calls):
    numbers = [call.number for call in calls]
    return offer(shift.desk, Export("cad.csv", list(calls), {}, numbers, max(call.received for call in calls), []))


def take(shift, *calls):
    return take_over(shift.desk, offered(shift, *calls), [call.number for call in calls])


def listed(shift):
    return reentry_list(shift.desk.board, shift.desk.records)


@pytest.fixture
def down(shift):
    worked = shift()
    worked.do("OUTAGE START 13:50")
    return worked


def test_numbers_carry_a_prefix_while_calls_are_still_handed_back(down):
    down.do("NEW THEFT 1 Elm", "CASE #1")
    down.at("14:10", "OUTAGE END", "NEW THEFT 2 Elm", "NEW THEFT 3 Elm; at=14:05")
    assert list(down.desk.board.calls) == ["OUT26-000001", "OUT26-000002", "OUT26-000003"]
    assert down.call("#1").case == "OUTC26-00001"
    assert [call.location for call in listed(down)] == ["1 Elm", "3 Elm", "2 Elm"]


def test_an_outage_may_begin_and_end_some_time_ago(shift):
    worked = shift()
    assert "Give the date" in worked.desk.submit("OUTAGE START 3 days ago").message
    worked.at("14:00", "OUTAGE START 1 h 10 min ago", "OUTAGE END 5m AGO")
    (outage,) = worked.desk.board.outages.values()
    assert (outage.began, outage.ended) == (worked.desk.now() - 4200, worked.desk.now() - 300)


def test_a_block_of_numbers_counts_on_and_skips_those_in_use(shift):
    worked = shift()
    worked.do("NEW NOISE 9 Elm", "OUTAGE START; calls=26-900099; cases=K0007")
    take(worked, exported(worked, "26-900100", "13:00"), exported(worked, "26-900101", "13:01"))
    worked.do("CANCEL #0101", "NEW NOISE 1 Elm", "NEW NOISE 2 Elm", "CASE #0102")
    assert list(worked.desk.board.calls)[-2:] == ["26-900099", "26-900102"]
    assert worked.call("#0102").case == "K0007"
    assert "could collide" in offered(worked, exported(worked, "26-900500", "13:55")).notes[0]


def test_the_list_has_every_call_worked_open_ones_first(shift):
    worked = shift()
    worked.at("12:00", "NEW NOISE before", "CANCEL #1", "NEW NOISE reopened", "CANCEL #2", "NEW NOISE spanning")
    worked.at("13:30", "CANCEL #3", "NEW NOISE within", "CANCEL #4", "NEW NOISE open")
    worked.at("14:00", "OUTAGE START 13:00", "REOPEN #2")
    worked.at("15:00", "OUTAGE END", "CARD NOISE paper; received=1310; cleared=1320")
    assert [call.location for call in listed(worked)] == ["reopened", "open", "spanning", "paper", "within"]


def test_calls_left_from_an_earlier_outage_stay_on_the_list(down):
    down.do("NEW NOISE left", "CANCEL #1", "NEW NOISE ticked", "CANCEL #2", "OUTAGE END", "HANDBACK #2 A2")
    down.at("18:00", "OUTAGE START", "NEW NOISE new")
    assert [call.location for call in listed(down)] == ["new", "left"]


def test_a_takeover_is_one_entry_and_a_second_adds_nothing(down):
    calls = exported(down, "25-0280079", "13:40", "T2", "T3"), exported(down, "25-0280080", "13:45")
    seq = down.desk.board.seq
    take(down, *calls)
    assert (down.unit("T2").status, down.unit("T2").call) == ("AR", "25-0280079")
    assert {"check T2", "check T3"} <= set(down.due())
    down.do("CANCEL #0080")
    assert take(down, *calls).entry is None
    assert down.desk.board.seq == seq + 2
    down.do("REOPEN #0080", "UNDO", "UNDO", "UNDO")
    assert not down.desk.board.calls
    assert not down.desk.board.units


def test_units_take_turns_before_silence_escalates_but_a_no_answer_counts_at_once(down):
    take(down, *(exported(down, f"9000{n}", "13:40", f"U{n}") for n in range(10, 40)))
    down.at("14:00:45")
    assert not any(map(down.desk.situation().silent, down.desk.board.units.values()))
    down.do("NA U39")
    assert down.desk.situation().silent(down.unit("U39"))
    down.at("14:08")
    assert down.duty("check", "U39").detail.endswith("missed")
    assert not down.desk.situation().silent(down.unit("U38"))
    assert down.duty("check", "U38").due == down.moment("14:00")
    down.at("14:12")
    assert ("backup U39" in down.due(), "backup U38" in down.due()) == (True, False)
    down.at("14:30")
    assert "backup U38" in down.due()


def test_checks_are_listed_by_turn_after_any_other(down):
    down.do("TS 214 Hwy 30; at=13:50")
    take(
        down, exported(down, "70001", "13:40", "A1", priority="7"), exported(down, "70002", "13:40", "Z9", priority="4")
    )
    assert [duty for duty in down.due() if duty.startswith("check")] == ["check 214", "check Z9", "check A1"]


def test_a_unit_listed_twice_or_busy_here_is_left_off_and_reported(down):
    down.do("TS 214 Hwy 30")
    watch = down.unit("214").watch
    reply = take(down, exported(down, "70001", "13:00", "T2"), exported(down, "70002", "13:30", "T2", "214"))
    assert "214 is on #1, so it was left off #0002." in reply.message
    assert "T2 is on #0002, so it was left off #0001." in reply.message
    assert (down.unit("214").watch, down.call("#0001").state) == (watch, "holding")


def test_a_call_with_unnamed_units_can_be_worked(down):
    assert "No timer runs on 1" in take(down, exported(down, "70001", "13:00", "")).message
    down.do("SLOW #0001", "ON 214", "DP 214 #0001", "NEW NOISE 1 Elm", "DUP #0001 #1", "CANCEL #1")
    assert list(down.desk.board.units) == ["214"]


def test_short_tags_never_clash(down):
    take(
        down, exported(down, "260150539", "13:00"), exported(down, "260160539", "13:10"), exported(down, "ab", "13:20")
    )
    tags = {call.number: call.tag for call in down.desk.board.calls.values()}
    assert (tags["260160539"], tags["260150539"]) == ("#0539", "#50539")
    for number, tag in tags.items():
        assert down.do(f"CANCEL {tag}").entry.about == (number,)


def test_another_call_with_the_same_number_is_kept(shift):
    worked = shift()
    worked.do("NEW NOISE ours", "OUTAGE START")
    take(worked, exported(worked, "26-000001", "13:00"))
    assert {call.location for call in worked.desk.board.calls.values()} == {"ours", "1 Quay St"}


def test_an_old_holding_call_asks_only_to_be_dispatched(down):
    take(down, exported(down, "70001", "09:00", priority="1"))
    assert down.due() == ["dispatch #70001"]


def test_recent_is_counted_from_an_old_exports_newest_call(down):
    calls = [("1", "13:00", 3), ("2", "08:00", 3), ("3", "08:00", 3, "T2"), ("4", "08:00", 5, "T3")]
    found = offered(down, *(exported(down, n, clock, *units, days_ago=days) for n, clock, days, *units in calls))
    assert found.recent == {"1", "3"}
    assert "3d before the outage" in found.notes[0]


def test_standing_down_waits_for_every_open_call_and_every_officer(down):
    down.do("TS 214 Hwy 30", "OUTAGE END")
    assert "#1" in down.refused("STANDDOWN")
    down.do("HANDBACK #1 26-4411", "EMER 214")
    assert "214" in down.refused("STANDDOWN")
    down.do("ACK", "SAFE 214", "HANDBACK #1 26-4411", "STANDDOWN")
    down.at("23:00")
    assert (down.due(), down.desk.board.calls, listed(down)[0].handed_back) == ([], {}, "26-4411")


def test_the_radio_has_its_own_times(down):
    down.at("14:05", "RADIO DOWN 14:02")
    assert "after 8:00" in down.at("14:10", "RADIO UP").message
    assert [each.ended for each in down.desk.board.outages.values()] == [None, down.moment("14:10")]


@pytest.mark.parametrize(
    ("line", "why"),
    [
        ("OUTAGE START", "has been down since"),
        ("OUTAGE END 13:00", "Give a later time"),
        ("OUTAGE END today 15:00", "in the future"),
        ("OUTAGE END 2026-02-30 10:00", "not a time"),
        ("RADIO UP", "not logged as down"),
    ],
)
def test_impossible_times_are_refused(down, line, why):
    assert why in down.refused(line)


@pytest.mark.parametrize("change", ["NOTE #1 has a rifle", "PRI #1 1", "DP 215 #1", "AR 214", "EDIT #1; loc=2 Elm"])
def test_a_call_that_changes_after_it_was_handed_back_goes_back_on_the_list(down, change):
    down.do("ON 214,215", "NEW THEFT 1 Elm", "DP 214 #1", "OUTAGE END", "HANDBACK #1 26-4411")
    assert "back on the re-entry list: update 26-4411" in down.do(change).message
    assert "#1 as it is now" in down.refused("STANDDOWN")
    down.do("UNDO")
    assert listed(down)[0].is_handed_back
    down.do(change, "HANDBACK #1 26-4411", "OK 214", "STANDDOWN")
    assert listed(down)[0].is_handed_back


def test_a_call_taken_before_the_stand_down_joins_the_list(down):
    down.at("14:10", "OUTAGE END", "NEW THEFT 1 Elm")
    assert [call.location for call in listed(down)] == ["1 Elm"]
    down.do("HANDBACK #1 A1", "STANDDOWN", "NEW THEFT 2 Elm")
    assert [call.location for call in listed(down)] == ["1 Elm"]
    down.do("HANDBACK #2 A2", "STANDDOWN")


def test_a_refused_stand_down_counts_the_calls_that_it_does_not_name(down):
    down.do(*(f"NEW THEFT {house} Elm" for house in range(1, 12)), "OUTAGE END")
    assert "#8 and 3 more" in down.refused("STANDDOWN")


def test_no_clearing_time_is_made_up_for_a_unit_that_was_busy_or_stood_down(down):
    down.do("TS 214 Hwy 30", "CARD THEFT 1 Elm; received=1352; units=214; dispatched=1353", "OUTAGE END")
    down.do("HANDBACK #1 A1", "HANDBACK #2 A2", "STANDDOWN")
    units = [dict(reentry_facts(call, down.desk.profile))["Unit"] for call in listed(down)]
    assert [("cleared" in text, "clearing time not known" in text) for text in units] == [(False, True)] * 2


def test_the_outage_s_numbers_last_until_the_stand_down(down):
    down.at("14:10", "OUTAGE END")
    down.at("14:11", "NEW THEFT 1 Elm")
    assert list(down.desk.board.calls) == ["OUT26-000001"]
    down.do("HANDBACK #1 A1", "STANDDOWN", "NEW THEFT 2 Elm")
    assert list(down.desk.board.calls) == ["26-000002"]


def test_a_cover_call_has_the_words_and_the_time_of_its_emergency(down):
    down.at("14:05", "ON 217,218", "HELP 217 3rd and Main; officer down")
    down.at("14:06", "BK 218 217", "SAFE 217")
    notes = [text for label, text in reentry_facts(listed(down)[0], down.desk.profile) if label == "Note"]
    assert notes[0].startswith("14:05") and "217 NEEDS HELP" in notes[0] and "officer down" in notes[0]


def test_a_call_that_was_handed_back_open_has_no_clearing_time(down):
    down.do("TS 214 Hwy 30", "NEW THEFT 1 Elm", "OUTAGE END", "HANDBACK #1 A1", "HANDBACK #2 A2", "STANDDOWN")
    assert [call.cleared for call in listed(down)] == [None, None]
