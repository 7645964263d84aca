"""Whether a command typed out of touch with the room still fits the board.

Its author could not see what other consoles recorded meanwhile. So it is carried out only if its units
are where they were, and it never takes away an alarm that came after it.
"""

from collections.abc import Collection, Mapping

from msgspec import Struct, structs

from dispatch_tui.core.assignments import safety_unit
from dispatch_tui.core.board import Unit
from dispatch_tui.core.commands import Command, Refusal
from dispatch_tui.core.draft import Draft
from dispatch_tui.core.overtaken import entries_since
from dispatch_tui.core.registry import DECISIONS
from dispatch_tui.core.rows.unsettled import Unsettled
from dispatch_tui.core.safety.escalation import EMERGENCY, LADDER, UNANSWERED_HIT
from dispatch_tui.core.traits import Traits
from dispatch_tui.core.verbs.units.emergency import confirm

CLOCKS_DIFFER_S = 10  # an unseen alarm this little older than a command may really be the newer

_REVISED = {
    "calls": ("type", "priority", "location", "caller", "phone", "plate", "beat", "quiet", "stacked_for", "command"),
    "units": ("interval_s",),
}


class DangerSign(Struct, frozen=True):
    what: str
    at: int
    part: str = ""

    @property
    def name(self) -> str:
        return f"{self.what} {self.at}"


def alarms(unit: Unit) -> set[DangerSign]:
    """Those on record. One that silence alone implies is worked out again from the late entry's time."""
    if not unit.on_duty:
        return set()
    escalations = (owed for owed in unit.owed if owed.source in (LADDER, EMERGENCY, UNANSWERED_HIT))
    found = {DangerSign("escalation", owed.due, owed.kind) for owed in escalations}
    if watch := unit.watch:
        found |= {DangerSign("no-answer", at) for at in watch.no_answers}
        found |= {DangerSign("escalation", watch.due)} if watch.raised else set()
    if unit.hit:
        found.add(DangerSign("wanted hit", unit.hit.due))
    if alarm := unit.emergency:
        parts = {"": True, "unacknowledged": alarm.acknowledged is None, "channel": not alarm.channel_released}
        times = filter(None, (alarm.at, alarm.repeated))
        found |= {DangerSign("emergency", at, part) for at in times for part, stands in parts.items() if stands}
    return found


class Late(Struct, frozen=True):
    """What a command's author saw."""

    calls: Mapping[str, Collection[str | None]]  # each unit's call, before the command and after it
    seen: Mapping[str, Collection[str]]  # each unit's alarms, by name
    duress: bool = False  # a FALSE with the wrong PIN
    wrecker: str = ""  # the company it named

    def decision(self, draft: Draft, order: Command) -> str:
        """Raises `Refusal` if it no longer fits."""
        name, traits = order.verb.name, order.verb.traits
        stop = traits.effect == "opens stop"
        moved = self._moved(draft) if traits.tied_to_call else []
        # A stop needs its timer, unless the officer has been heard from somewhere else since.
        if moved and (not stop or any(unit.contact_at > draft.now for unit in moved)):
            raise Refusal(_whereabouts(draft, moved[0]))
        draft.wrecker_rung = self.wrecker
        message = (_under_duress if self.duress else DECISIONS[name])(draft, order)
        for key in draft.touched("units"):
            was, unit = draft.before.units.get(key), draft.board.units.get(key)
            if was and unit and (self.duress or traits.raises_alarm or stop):
                _keep_alarms(was, unit, self._newer(draft, was))
            elif was and unit:
                self._check(draft, name, was, unit)
        _refuse_if_outdated(draft, traits)
        if moved:
            why = f"{_whereabouts(draft, moved[0])} It was put on the stop all the same: ask where it is."
            to_settle(draft, order.text, why, carried_out=True)
            draft.warnings.append(why)
        return message

    def _moved(self, draft: Draft) -> list[Unit]:
        units = filter(None, map(draft.before.units.get, self.calls))
        return [unit for unit in units if unit.call not in self.calls[unit.id]]

    def _newer(self, draft: Draft, unit: Unit) -> set[DangerSign]:
        unseen = (alarm for alarm in alarms(unit) if alarm.name not in self.seen.get(unit.id, ()))
        return {alarm for alarm in unseen if alarm.what == "emergency" or alarm.at >= draft.recorded - CLOCKS_DIFFER_S}

    def _check(self, draft: Draft, verb: str, was: Unit, unit: Unit) -> None:
        newer = self._newer(draft, was)
        stood_down = (was.call and unit.call != was.call) or (unit.status != was.status and unit.status == "OS")
        if lost := newer if stood_down else newer - alarms(unit):
            raise Refusal(f"{unit.id} has a newer {min(alarm.what for alarm in lost)}, so that was kept.")
        if unit.id not in self.calls and unit.call != was.call:
            raise Refusal(_whereabouts(draft, was))
        if unit.id not in self.calls and verb == "DONE":
            raise Refusal(f"That is now due for {unit.id}, but it was not typed for that unit.")
        if unit.status != was.status and was.status_at > draft.recorded + CLOCKS_DIFFER_S:
            raise Refusal(f"{unit.id} has been logged {was.status} since.")


def _refuse_if_outdated(draft: Draft, traits: Traits) -> None:
    """It must not overwrite a newer word on the same thing, or end a call that has had news since."""
    revises, ends = traits.effect == "revises", traits.effect == "ends call"
    if not (revises or ends):
        return
    for table in ("calls", "units"):
        for key in draft.touched(table):
            was, row = draft.before.table(table).get(key), draft.board.table(table).get(key)
            if not (was and row):
                continue
            ended = table == "calls" and ends and row.state in ("closed", "cleared")
            altered = {name for name in _REVISED[table] if getattr(was, name) != getattr(row, name)}
            for newer in entries_since(draft, key):
                fields = (change.after or () for change in newer.changes if (change.table, change.key) == (table, key))
                if any(ended or (revises and altered.intersection(each)) for each in fields):
                    raise Refusal(f"{newer.operator} has since entered {newer.text[:60]}, so that was kept.")


def _under_duress(draft: Draft, order: Command) -> str:
    """A wrong PIN is a call for help, even if the emergency was ended meanwhile."""
    try:
        return DECISIONS[order.verb.name](draft, order)
    except Refusal:
        unit, why = safety_unit(draft, order["unit"]), "not verified as accidental; do not say so on the air"
        return confirm(draft, unit, why, draft.profile.false_alarm.cite, covert=True)


def _keep_alarms(was: Unit, unit: Unit, newer: set[DangerSign]) -> None:
    """Safety traffic is never turned away, so what it would have cleared is put back."""
    lost = newer - alarms(unit)
    if was.emergency and unit.emergency and any(alarm.part == "unacknowledged" for alarm in lost):
        unit.emergency = structs.replace(unit.emergency, acknowledged=was.emergency.acknowledged, acknowledged_by="")
    if any(alarm.what in ("no-answer", "escalation") for alarm in lost):
        unit.watch = was.watch
        unit.owed += tuple(owed for owed in was.owed if DangerSign("escalation", owed.due, owed.kind) in lost)


def _whereabouts(draft: Draft, unit: Unit) -> str:
    if unit.call:
        return f"{unit.id} was put on {draft.before.tag(unit.call)} meanwhile."
    return f"{unit.id} is not on that call now."


def to_settle(draft: Draft, text: str, why: str, carried_out: bool = False) -> None:
    row = Unsettled(number=draft.seq, at=draft.now, operator=draft.operator, text=text, why=why)
    row.carried_out = carried_out
    draft.put("unsettled", str(row.number), row)
