"""An entry with at= must not undo what was logged as happening after it."""

from dispatch_tui.core.board import Unit
from dispatch_tui.core.commands import Refusal
from dispatch_tui.core.draft import Draft
from dispatch_tui.core.times import clock

_ENTRIES_SEARCHED = 50


def _present_since(unit: Unit) -> int:
    """0 for a status that says nothing of the officer: being sent and signing on are often typed to catch up."""
    if unit.status in ("DP", "ER", "OFF") or (unit.status == "AV" and unit.status_at == unit.on_at):
        return 0
    return max(unit.status_at, unit.located_at) if unit.status == "TR" else unit.status_at


def overtaken(draft: Draft, unit: Unit) -> bool:
    """The unit's present status began after this entry's time."""
    return draft.now < _present_since(unit)


def dated_before_status(draft: Draft, unit: Unit) -> bool:
    """By at= itself, so that a difference between two consoles' clocks never counts."""
    return draft.now < draft.recorded and overtaken(draft, unit)


def status_since(draft: Draft, unit: Unit) -> str:
    on = f" on {draft.board.tag(unit.call)}" if unit.call else ""
    return f"{unit.id} has been {unit.status}{on} since {clock(_present_since(unit), draft.profile.tz)}"


def refuse_if_overtaken(draft: Draft, unit: Unit) -> None:
    if dated_before_status(draft, unit):
        raise Refusal(f"{status_since(draft, unit)}, which is later. Leave out at=, or record this with NOTE.")


def logged_since(draft: Draft, call_sign: str, *verbs: str) -> bool:
    """One of these verbs was logged for the unit as happening after this late entry."""
    entries = draft.records.entries_about(call_sign, _ENTRIES_SEARCHED) if draft.now < draft.recorded else []
    return any(entry.verb in verbs and entry.at > draft.now for entry in entries)
