import random

import pytest

from dispatch_tui.core.duties import duties
from dispatch_tui.core.times import clock
from dispatch_tui.policy.bundled import profile_names
from dispatch_tui.reports import audit
from dispatch_tui.reports.audit import Audit
from dispatch_tui.reports.stretch import steps
from tests.core.test_state_machine import CONTACT, DISPATCHER, EMERGENCY, UNITS


def audited(worked, auditor=Audit):
    made = auditor()
    for step in steps(worked.desk):
        made.feed(*step)
    return made.outcomes(worked.desk.now())


def fates(worked, kind):
    """Each as (due, result, seconds it stood due, late)."""
    zone = worked.desk.profile.tz
    return [(clock(o.due, zone), o.result, o.after_s, o.late) for o in audited(worked) if o.duty.kind == kind]


def test_each_attempt_of_a_check_is_a_duty_and_contact_withdraws_the_escalation(shift):
    worked = shift()
    worked.do("ON 214,221", "TS 214 Hwy 0")
    worked.at("14:10:20", "NA 214")
    worked.at("14:17", "NA 214")
    worked.at("14:20:30", "NA 214")
    worked.at("14:20:50", "BK 221 214")
    worked.at("14:22", "OK 214")
    assert fates(worked, "check") == [
        ("14:10:00", "met", 20, False),
        ("14:15:00", "met", 120, True),
        ("14:20:00", "met", 30, False),
    ]
    assert fates(worked, "backup") == [("14:20:30", "met", 20, False)]
    assert fates(worked, "supervisor") == [("14:20:30", "withdrawn", 90, True)]
    first = audited(worked)[0]
    assert (first.by, first.command, first.duty.rule.split()[0]) == ("D12", "NA 214", "wisconsin")


def test_repeats_that_nobody_made_are_one_item(shift):
    worked = shift()
    worked.do("TS 214 Hwy 0")
    worked.at("15:00")
    checks = [(o.attempt, o.repeats, o.result) for o in audited(worked) if o.duty.kind == "check"]
    assert checks == [(1, 0, "owed"), (2, 0, "owed"), (3, 0, "owed"), (4, 7, "owed")]


def test_a_struck_entry_met_nothing(shift):
    worked = shift()
    worked.do("TS 214 Hwy 0")
    worked.at("14:10:10", "OK 214")
    worked.at("14:11", "UNDO")
    assert fates(worked, "check") == [("14:10:00", "owed", 60, False)]
    worked.at("14:13", "OK 214")
    assert fates(worked, "check") == [("14:10:00", "met", 180, True)]


def test_a_dispatch_ahead_of_its_target_counts_once_even_if_struck_and_made_again(shift):
    worked = shift("standard")
    worked.do("ON 1", "NEW THEFT 9 Larch St")
    worked.at("14:02", "DP 1 #1", "UNDO")
    assert fates(worked, "dispatch") == []
    worked.at("14:03", "DP 1 #1")
    assert fates(worked, "dispatch") == [("14:15:00", "met", 0, False)]


@pytest.mark.parametrize(("at", "fate"), [("14:10:30", ("met", 30, False)), ("14:08", ("withdrawn", 0, False))])
def test_a_late_entry_counts_from_when_it_happened(shift, at, fate):
    worked = shift()
    worked.do("TS 214 Hwy 0")
    worked.at("14:14", f"OK 214; at={at}")
    assert fates(worked, "check") == [("14:10:00", *fate)]


def test_a_duty_can_come_due_and_lapse_with_no_entry(shift):
    worked = shift("standard")
    worked.do("BOLO Grey van")
    worked.now += 30 * 3600
    worked.do("ON 1")
    assert fates(worked, "broadcast") == [("14:00:00", "lapsed", 24 * 3600, True)]


def test_raising_a_priority_does_not_make_the_dispatcher_late_in_the_past(shift):
    worked = shift("standard")
    worked.do("ON 1", "NEW NOISE 9 Larch St")
    worked.at("14:20", "PRI #1 1")
    worked.at("14:20:30", "DP 1 #1")
    assert fates(worked, "dispatch") == [("14:20:00", "met", 30, False)]


def test_a_change_of_profile_neither_ends_nor_doubles_a_duty(shift):
    worked = shift()
    worked.do("TS 214 Hwy 0; WI XMPL1")
    worked.at("14:10:10", "PROFILE milwaukee")
    worked.at("14:10:40", "OK 214", "NOHIT 214")
    assert fates(worked, "check") == [("14:10:00", "met", 40, False)]
    assert fates(worked, "inquiry") == [("14:00:00", "met", 640, True)]


def test_a_partner_at_the_scene_meets_the_shared_check(shift):
    worked = shift()
    worked.do("ON 221", "TS 214 Hwy 0", "BK 221 214", "AR 221")
    worked.at("14:10:15", "OK 221")
    assert fates(worked, "check") == [("14:10:00", "met", 15, False)]


def test_a_clock_that_is_set_back_brings_nothing_due_early_or_twice(shift):
    worked = shift()
    worked.do("TS 214 Hwy 0")
    worked.at("18:00", "NOTE 214 the clock is wrong")
    worked.at("14:10:20", "OK 214")
    assert [(o.duty.kind, o.result, o.after_s) for o in audited(worked)] == [("check", "met", 20)]


def test_each_unit_is_owed_its_own_update(shift):
    worked = shift()
    worked.do("ON 1,2", "NEW NOISE 5 Oak St", "DP 1,2 #1", "EDIT #1; weapon=yes")
    worked.at("14:00:20", "DONE update 1")
    worked.at("14:02", "DONE update 2")
    assert fates(worked, "update") == [("14:00:00", "met", 20, False), ("14:00:00", "met", 120, True)]


def test_each_dropped_call_with_no_unit_free_is_a_duty_of_its_own(shift):
    worked = shift("florida")
    worked.do("NEW HANGUP 5 Oak St; phone=555-0101", "NEW HANGUP 9 Elm St; phone=555-0102")
    worked.at("14:01:10", "DONE mutual-aid #2")
    assert sorted(fates(worked, "mutual-aid")) == [("14:01:00", "met", 10, False), ("14:01:00", "owed", 10, False)]


def test_backup_is_owed_again_from_when_the_unit_sent_went_silent(shift):
    worked = shift()
    worked.do("ON 1,2,3", "HELP 1 5 Oak St", "BK 2 1")
    worked.at("14:08:30", "BK 3 1")  # its check came due on a held channel
    assert fates(worked, "backup") == [("14:00:00", "met", 0, False), ("14:08:00", "met", 30, False)]


def test_mutual_aid_is_owed_from_when_the_last_free_unit_went_silent(shift):
    worked = shift()
    worked.do("ON 1,2", "HELP 1 5 Oak St")
    worked.at("15:05:20", "DONE mutual-aid 1")
    assert fates(worked, "mutual-aid") == [("15:05:00", "met", 20, False)]


class Thorough(Audit):
    def _affected(self, was, entry, becomes):
        return dict.fromkeys([*audit._subjects(was.board), *audit._subjects(becomes.board)])


def random_shift(worked, seed):
    chance, profile = random.Random(seed), worked.desk.profile
    lines = [*CONTACT, *DISPATCHER, *DISPATCHER[:4] * 3, *EMERGENCY, *["UNDO", "SAFE {unit}"] * 5]
    worked.do(f"ON {','.join(UNITS)}")
    for _ in range(160):
        worked.now += chance.choice([0, 5, 45, 200, 700])
        unit, other, _ = chance.sample(UNITS, 3)
        call, into = (f"#{max(worked.desk.board.tally.calls - chance.randrange(3), 1)}" for _ in "ab")
        kind, code = chance.choice(["FIGHT", "NOISE", "THEFT", "SHOOTING"]), next(iter(profile.dispositions))
        line = chance.choice(lines).format(unit=unit, other=other, call=call, into=into, type=kind, code=code)
        late = f"; at={clock(worked.desk.now() - 240, profile.tz)}" if chance.random() < 0.1 else ""
        worked.desk.submit(line + late)


def essence(outcomes):
    return sorted(
        (o.due, o.duty.kind, o.duty.ref, o.attempt, o.result, o.at, o.seq, o.allowed_s or 0) for o in outcomes
    )


@pytest.mark.parametrize("profile", profile_names())
def test_looking_only_at_what_an_entry_could_affect_misses_nothing(shift, profile):
    worked = shift(profile)
    random_shift(worked, profile)
    outcomes = audited(worked)
    assert essence(outcomes) == essence(audited(worked, Thorough))
    owed = {each.duty.key for each in outcomes if each.result == "owed"}
    assert owed == {duty.key for duty in duties(worked.desk.situation())}
    assert not {each.seq for each in outcomes} & {entry.undoes for entry in worked.desk.records.entries_after(0)}
