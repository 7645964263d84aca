"""An entry with at= must not undo what was logged as happening after it."""

from dispatch_tui.core.board import Call, Unit
from dispatch_tui.core.commands import Refusal
from dispatch_tui.core.draft import Draft
from dispatch_tui.core.entries import Entry, standing
from dispatch_tui.core.times import clock

_ENTRIES_SEARCHED = 50
_INSTEAD = "Leave out at=, or record this with NOTE."


def _present_since(unit: Unit) -> int:
    """0 for a status that says nothing of the officer: the dispatcher's doing, or often typed to catch up."""
    signed_on = unit.status == "AV" and unit.status_at == unit.on_at
    if signed_on or unit.status in ("DP", "ER", "OFF") or unit.contact_at < unit.status_at:
        return 0
    return max(unit.status_at, unit.located_at) if unit.status in ("CL", "TR") else unit.status_at


def overtaken(draft: Draft, unit: Unit) -> bool:
    """The unit's present status began after this entry's time."""
    return draft.now < _present_since(unit)


def left_for_another_scene(draft: Draft, unit: Unit) -> bool:
    """Since this late entry, and by over the minute that at=14:05 may stand for. That scene has its own timer."""
    at_a_scene = unit.call and unit.status in ("AR", "CL", "TR")
    return bool(at_a_scene) and draft.backdated and draft.now + 60 <= _present_since(unit)


def status_since(draft: Draft, unit: Unit) -> str:
    on = f" on {draft.board.tag(unit.call)}" if unit.call else ""
    return f"{unit.id} has been {unit.status}{on} since {clock(_present_since(unit), draft.profile.tz)}"


def refuse_if_overtaken(draft: Draft, unit: Unit) -> None:
    if draft.backdated and overtaken(draft, unit):
        raise Refusal(f"{status_since(draft, unit)}, which is later. {_INSTEAD}")


def refuse_if_sent_since(draft: Draft, unit: Unit, call: Call) -> None:
    """A clear from before the unit was sent is for its last call, and must not close this one."""
    job = call.assignment(unit.id)
    if job and job.arrived is None and draft.backdated and draft.now < (job.dispatched or 0):
        sent = clock(job.dispatched or 0, draft.profile.tz)
        raise Refusal(f"{unit.id} was sent to {call.tag} at {sent}, which is later. {_INSTEAD}")


def entries_since(draft: Draft, subject: str) -> list[Entry]:
    """Those about this unit or call that happened after the entry being decided, and were not undone."""
    entries = standing(draft.records.entries_about(subject, _ENTRIES_SEARCHED))
    return [entry for entry in entries if entry.at > draft.now]


def logged_since(draft: Draft, call_sign: str, *verbs: str) -> bool:
    """One of these verbs was logged for the unit as happening after this entry's at=."""
    return draft.backdated and any(entry.verb in verbs for entry in entries_since(draft, call_sign))
