"""The audit of the true board, made fair to a trainee. No rule is stated here: every duty is the engine's."""

import re
from bisect import bisect_left
from collections import defaultdict
from collections.abc import Iterator, Sequence
from itertools import groupby, pairwise

from msgspec import structs

from dispatch_tui.core.duties import KINDS, Rank
from dispatch_tui.core.duties.duty import AT_ONCE_S
from dispatch_tui.core.registry import traits_of
from dispatch_tui.core.safety.escalation import EMERGENCY, LADDER
from dispatch_tui.core.times import Zone, clock
from dispatch_tui.reports.audit import AuditedDuty
from dispatch_tui.reports.compliance import at_fault, standing
from dispatch_tui.reports.model import length
from dispatch_tui.training.practice import TRAINEE, Practice
from dispatch_tui.training.scoring.judged_entries import ENTER_WITHIN_S, FAR_TOO_LATE_S
from dispatch_tui.training.scoring.logbook import Logbook, Sendable
from dispatch_tui.training.scoring.marks import Mark
from dispatch_tui.training.traffic import Peril, Traffic

# The trainee's timers start when the traffic is typed, so up to this much of the typing is not counted.
TYPING_S = 30

_ANSWER_S = 60  # an answer, or its lack, belongs to a call made up to this long before


class Timing:
    """When the trainee could first know of each duty, and when they acted on it."""

    def __init__(self, practice: Practice, desk: Logbook, truth: Logbook) -> None:
        self._sendable = truth.sendable
        self._called: dict[str, list[int]] = defaultdict(list)
        # Sending backup names the officer too, and is no call to them.
        asking = {each.at for each in practice.actions if each.what == "say" or traits_of(each.name).asks != "nobody"}
        for heard in practice.heard:
            if heard.channel == "radio" and not heard.speaker and heard.at in asking:
                for word in set(re.findall(r"[\w-]+", heard.words.upper())):
                    self._called[word].append(heard.at)
        self._typing: dict[str, list[tuple[int, int]]] = defaultdict(list)
        self._returns: dict[str, list[int]] = defaultdict(list)
        self._taken: dict[int, int] = {}  # to enter the traffic that was heard at each time
        for traffic in practice.traffic:
            traits = traits_of(traffic.verb)
            if "return" in traits.news:
                self._returns[traffic.unit].append(traffic.heard.at)
            elif traffic.verb:
                entry = desk.standing(traffic.entered)
                taken = min(max(entry.at - traffic.heard.at, 0), TYPING_S) if entry else 0
                self._taken[traffic.heard.at] = max(taken, self._taken.get(traffic.heard.at, 0))
                starts_call_duties = traits.opens_call or traffic.verb == "SUPV"
                for subject in filter(None, (traffic.unit, traffic.call if starts_call_duties else "")):
                    self._typing[subject].append((traffic.heard.at, taken))

    def fair(self, outcome: AuditedDuty) -> AuditedDuty:
        if outcome.allowed_s is None and outcome.result == "owed":
            outcome = structs.replace(outcome, allowed_s=FAR_TOO_LATE_S)
        return self._possible(structs.replace(self._credited(outcome), due=self._known(outcome)))

    def _possible(self, outcome: AuditedDuty) -> AuditedDuty:
        """A call that nobody could be sent to is timed from when somebody could."""
        if outcome.duty.kind != "dispatch" or not outcome.late:
            return outcome
        enough = Sendable.IF_URGENT if outcome.duty.rank == Rank.URGENT_CALL else Sendable.FREE
        turns = [next(group) for _, group in groupby(self._sendable, key=lambda each: each[1] >= enough)]
        for (start, sendable), (end, _) in pairwise([*turns, (outcome.at, Sendable.NOBODY)]):
            since, until = max(start, outcome.due), min(end, outcome.at)
            # A unit that went straight to other work was not there to be sent.
            if sendable >= enough and (until - since > AT_ONCE_S or since <= until == outcome.at):
                waited = start > outcome.due - AT_ONCE_S
                return structs.replace(outcome, due=since, allowed_s=AT_ONCE_S) if waited else outcome
        return structs.replace(outcome, due=outcome.at)

    def _known(self, outcome: AuditedDuty) -> int:
        duty, due = outcome.duty, outcome.due
        if duty.kind == "inquiry":
            returned = _first_from(self._returns[duty.unit or ""], due)
            if returned is not None and returned <= outcome.at:
                return returned
        if duty.kind == "update":  # the news may be of a call, an address or a plate, and names no unit
            return min(due + self._taken.get(due, 0), max(outcome.at, due))
        said = self._typing[duty.unit or duty.call or ""]
        place = bisect_left(said, (due + 1, 0))
        if not place or duty.kind == "acknowledge":
            return due
        at, taken = said[place - 1]
        timed = KINDS[duty.kind].by_timer or duty.source in (LADDER, "rule", "reminder")
        return min(due + taken if timed else max(due, at + taken), max(outcome.at, due))

    def _credited(self, outcome: AuditedDuty) -> AuditedDuty:
        if KINDS[outcome.duty.kind].by_calling:
            calls = self._called[outcome.duty.unit or ""]
            called = _first_from(calls, max(outcome.due, outcome.at - _ANSWER_S))
            if outcome.result == "met" and called is not None and called <= outcome.at:
                return structs.replace(outcome, at=called, recorded=called, by=TRAINEE)
        if outcome.result == "met" and outcome.by != TRAINEE:
            return structs.replace(outcome, result="withdrawn")  # the field saw to it
        return outcome


def as_the_trainee_knows_it(outcome: AuditedDuty, shown: dict[str, str], truth: Logbook, desk: Logbook) -> AuditedDuty:
    """A missed call puts the two boards' numbers out of step. `shown` gives the trainee's for each true one."""
    duty = outcome.duty
    if duty.call not in truth.calls:
        return outcome
    true = truth.calls[duty.call][0]
    name = desk.calls[shown[duty.call]][0].tag if duty.call in shown else f"the unentered call ({true.location})"
    return structs.replace(
        outcome, duty=structs.replace(duty, text=re.sub(rf"{re.escape(true.tag)}\b", lambda _: name, duty.text))
    )


def _first_from(times: list[int], since: int) -> int | None:
    place = bisect_left(times, since)
    return times[place] if place < len(times) else None


def duty_marks(
    outcomes: Sequence[AuditedDuty], practice: Practice, truth: Logbook
) -> Iterator[tuple[AuditedDuty, Mark]]:
    """Attempts of one check that went wrong together share a finding."""
    zone = practice.profile.tz
    told: set[tuple[str, str, str, int]] = set()
    for outcome in outcomes:
        if standing(outcome) == "excused":
            continue
        duty = outcome.duty
        kind = KINDS[duty.kind]
        mark = Mark(outcome.due, kind.category, 1 if duty.rank == Rank.PAPERWORK else kind.weight)
        if at_fault(outcome):
            lapse = duty.kind, duty.target, "" if duty.unit else duty.text, outcome.at
            fails = _fails(outcome, practice) or _supervisor_untold(outcome, practice, truth)
            finding = (
                "" if (lapse in told or _stands_in(outcome, outcomes)) and not fails else _finding(outcome, fails, zone)
            )
            told.add(lapse)
            mark = structs.replace(mark, credit=0 if _abandoned(outcome) else 0.5, finding=finding, fails=fails)
        yield outcome, mark


def _stands_in(aid: AuditedDuty, outcomes: Sequence[AuditedDuty]) -> bool:
    """Mutual aid is asked for in place of backup, so neglecting both is one mistake."""
    other = KINDS[aid.duty.kind].in_place_of
    return bool(other) and any(
        (each.duty.kind, each.duty.unit) == (other, aid.duty.unit) and each.due <= aid.at <= each.at and at_fault(each)
        for each in outcomes
    )


def peril_marks(outcomes: Sequence[AuditedDuty], practice: Practice, desk: Logbook) -> Iterator[Mark]:
    """Officers whose backup never stood overdue, only because the trainee kept it from coming due or waved it away."""
    backup = KINDS["backup"]
    for peril in practice.perils:
        if peril.helped is not None or practice.now - peril.since <= ENTER_WITHIN_S:
            continue
        lead = f"{peril.unit} was left without backup"
        at = clock(peril.since, practice.profile.tz)
        own = [each for each in outcomes if each.duty.unit == peril.unit and each.at >= peril.since]
        backups = [each for each in own if each.duty.kind == "backup"]
        if any(_fails(each, practice) for each in backups if at_fault(each)):
            continue
        if waived := [each for each in backups if each.command.startswith("WAIVE") and each.by == TRAINEE]:
            why = f"it was needed at {at} ({peril.what}), and was waived instead ({waived[0].duty.rule})"
            yield Mark(peril.since, backup.category, backup.weight, 0, f"{lead}: {why}.", lead)
        elif not backups and any(_hit_withheld(each, peril, desk) for each in practice.traffic):
            why = f"the hit that came back at {at} was never entered ({practice.profile.hit.cite})"
            yield Mark(peril.since, backup.category, backup.weight, 0, f"{lead}: {why}.", lead)


def _hit_withheld(traffic: Traffic, peril: Peril, desk: Logbook) -> bool:
    if (traffic.verb, traffic.unit, traffic.heard.at) != ("HIT", peril.unit, peril.since):
        return False
    entry = desk.standing(traffic.entered)
    return entry is None or entry.verb != "HIT"


def _abandoned(outcome: AuditedDuty) -> bool:
    return outcome.result != "met" or outcome.after_s > (outcome.allowed_s or 0) + FAR_TOO_LATE_S


def _fails(outcome: AuditedDuty, practice: Practice) -> str:
    duty = outcome.duty
    if not _abandoned(outcome):
        return ""
    if duty.kind == "acknowledge":
        return f"{duty.unit}'s emergency was ignored"
    if duty.kind == "dispatch" and duty.rank == Rank.URGENT_CALL:
        return "an urgent call was left with no unit"
    if duty.kind != "backup" or not duty.unit:
        return ""
    # Silence or a button may turn out to be nothing. A request for cover, or a wanted hit, is always real.
    in_need = duty.source not in (LADDER, EMERGENCY) or any(
        peril.unit == duty.unit and peril.since <= outcome.at and (peril.helped is None or peril.helped >= outcome.due)
        for peril in practice.perils
    )
    return f"{duty.unit} was left without backup" if in_need else ""


def _supervisor_untold(outcome: AuditedDuty, practice: Practice, truth: Logbook) -> str:
    """Only of an officer who was truly in trouble. A supervisor who was sent to them has been told."""
    name = outcome.duty.unit
    if outcome.duty.kind != "supervisor" or not _abandoned(outcome):
        return ""
    real = any(
        peril.unit == name
        and peril.since <= outcome.at
        and (peril.helped is None or peril.helped >= outcome.due - FAR_TOO_LATE_S)
        for peril in practice.perils
    )
    supervisors = {unit.id for unit in practice.truth.board.units.values() if unit.supervisor}
    calls = truth.as_it_stood(truth.calls, min(outcome.at, outcome.due + FAR_TOO_LATE_S) - 1)
    sent = any(name in call.units and supervisors.intersection(call.units) for call in calls)
    return f"the supervisor was not told that {name} was in trouble" if real and not sent else ""


def _finding(outcome: AuditedDuty, fails: str, zone: Zone) -> str:
    duty, stood = outcome.duty, length(outcome.after_s)
    if outcome.result == "met":
        limit = f"when {length(outcome.allowed_s)} is allowed" if outcome.allowed_s else "past its target"
        what = f"was done late: {stood} {'afterwards, ' if outcome.allowed_s else ''}{limit}"
    elif outcome.result == "owed":
        what = f"was never done; it was still due {stood} later, when the shift ended"
    else:
        what = f"was never done; it stood for {stood}, until the need had passed"
    lead = f"{fails[0].upper()}{fails[1:]}: at" if fails else "At"
    return f'{lead} {clock(outcome.due, zone)} "{duty.text}" came due and {what} ({duty.rule}).'
