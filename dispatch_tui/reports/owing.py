"""What the duty engine says one unit, one call or the room owes, itemised for an audit."""

from collections.abc import Iterator

from msgspec import Struct, structs

from dispatch_tui.core.board import Unit
from dispatch_tui.core.duties import KINDS, Duty
from dispatch_tui.core.duties.duty import BESIDE_BACKUP
from dispatch_tui.core.duties.sources import duties_of_call, duties_of_room, duties_of_unit
from dispatch_tui.core.situation import Situation
from dispatch_tui.reports import first_release

Subject = tuple[str, str]  # a table of the board, and a row of it
Key = tuple[str | int | None, ...]  # the same for as long as it is the same duty

ROOM: Subject = "rooms", ""


class Owing(Struct, frozen=True):
    duty: Duty
    due: int
    allowed_s: int | None  # how long after `due` is still on time; None where no rule sets a limit
    attempt: int = 0  # of a check, from 1
    repeats: int = 0  # further repeats of a check that fell due behind this one


def owing(situation: Situation, subject: Subject, version: int) -> dict[Key, Owing]:
    """Those that are due, and a holding call's coming dispatch, as a console that wrote entries of `version` showed."""
    table, name = subject
    found: dict[Key, Owing] = {}
    if table == "units":
        unit = situation.board.units.get(name)
        if unit and version == first_release.VERSION:
            unit = first_release.unit_as_shown(unit)
        for duty in duties_of_unit(situation, unit) if unit else ():
            if unit and duty.kind == "check":
                found |= {("check", each.attempt, each.due): each for each in _attempts(situation, unit, duty)}
            else:
                found[_key(duty)] = Owing(duty, _shown_from(situation, duty), _allowed_s(situation, duty))
        return found
    if table == "calls":
        call = situation.board.calls.get(name)
        if call and version == first_release.VERSION:
            call = first_release.call_as_shown(situation, call)
        duties = duties_of_call(situation, call, scheduled=True) if call else iter(())
    else:
        duties = duties_of_room(situation, audited_only=True)
    return {_key(duty): Owing(duty, _shown_from(situation, duty), _allowed_s(situation, duty)) for duty in duties}


def _key(duty: Duty) -> Key:
    # These are worked out afresh from the call, so their due time can move while they are owed.
    if duty.source == "match":  # it passes from one unit on the call to the next
        return duty.kind, ""
    if duty.source == "rule" or KINDS[duty.kind].due_moves:
        return duty.kind, duty.ref, duty.unit, duty.call
    return duty.kind, duty.ref, duty.unit, duty.due


def moved_key(key: Key, seconds: int) -> Key:
    """A key that holds a time has it last."""
    return (*key[:-1], key[-1] + seconds) if isinstance(key[-1], int) else key


def _shown_from(situation: Situation, duty: Duty) -> int:
    """What is owed only while no unit is free was not owed before the last free one went silent."""
    rule = situation.profile.calls.get(duty.ref) if duty.source == "rule" else None
    if duty.source != BESIDE_BACKUP and not (rule and rule.when == "no-unit-free"):
        return duty.due
    idle = (unit for unit in situation.board.units.values() if unit.status == "AV" and unit.id != duty.unit)
    climbs = (situation.climb(unit) for unit in idle if not unit.emergency and situation.silent(unit))
    return max([duty.due, *(each.rungs[0].missed for each in climbs if each)])


def _allowed_s(situation: Situation, duty: Duty) -> int | None:
    return KINDS[duty.kind].allowance(situation, duty)


def _attempts(situation: Situation, unit: Unit, check: Duty) -> Iterator[Owing]:
    """Each attempt that is due and has no no-answer logged. The endless repeats after the last are one item."""
    position, now = situation.climb(unit), situation.now
    assert position
    _, ladder = situation.rules_of(unit)
    grace = _allowed_s(situation, check) or 0
    last = position.rungs[-1]
    waiting = [(n, rung.due, rung.attempt.how) for n, rung in enumerate(position.rungs, 1) if rung.called is None]
    repeat_due = last.due + ladder.repeat if waiting else position.next_due
    repeat = len(position.rungs) + (repeat_due - last.due) // ladder.repeat
    for place, (number, scheduled, how) in enumerate([*waiting, (repeat, repeat_due, last.attempt.how)]):
        due = scheduled if place else check.due
        if due > now:
            return
        # A click makes an attempt due ahead of the ladder; a turn in a takeover gives it longer.
        start = due if unit.watch and unit.watch.clicked == due else scheduled
        allowed_s = start - due + situation.grace(unit, grace, start)
        repeats = max(now - scheduled, 0) // ladder.repeat if number == repeat else 0
        text = f"Check {unit.id}" + ("" if how == "radio" else f" by {how.replace('-', ' ')}")
        yield Owing(structs.replace(check, due=due, how=how, text=text, detail=""), due, allowed_s, number, repeats)
