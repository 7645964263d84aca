"""Whether an officer is being helped, worked out from the board as it now stands (G2)."""

from dispatch_tui.core.board import Call, Owed, Unit
from dispatch_tui.core.safety.escalation import EMERGENCY, LADDER
from dispatch_tui.core.safety.whereabouts import finds, heading
from dispatch_tui.core.situation import Situation


def lasts(owed: Owed) -> bool:
    """Backup for an emergency or a silence is needed until that ends. Any other is needed until it arrives."""
    return owed.source in (LADDER, EMERGENCY)


def is_fit(situation: Situation, unit: Unit) -> bool:
    """It is in no trouble of its own."""
    return not (unit.emergency or situation.silent(unit))


def still_on_the_job(situation: Situation, holder: Unit | Call, owed: Owed, helper: Unit) -> bool:
    """It has not left, begun a transport, or been left behind by an officer in danger."""
    place = heading(situation, helper)
    if place is None or helper.status in ("TR", "TA"):
        return False
    return not (lasts(owed) and isinstance(holder, Unit)) or finds(situation, place, holder)


def helpers(situation: Situation, holder: Unit | Call, owed: Owed) -> list[Unit]:
    """The units that count as this backup now."""
    return [unit for unit in _on_the_job(situation, holder, owed) if is_fit(situation, unit)]


def due_since(situation: Situation, holder: Unit | Call, owed: Owed) -> int | None:
    """Since when this item on the holder's list has been due. None if it is not, or help is under way."""
    if not situation.has_come(owed.due) or owed.aided_at is not None:
        return None
    sent = _on_the_job(situation, holder, owed)
    if any(is_fit(situation, unit) for unit in sent):
        return None
    return max([owed.due, *(situation.or_now(_in_trouble_since(situation, unit)) for unit in sent)])


def _on_the_job(situation: Situation, holder: Unit | Call, owed: Owed) -> list[Unit]:
    sent = filter(None, map(situation.board.units.get, owed.sent))
    return [unit for unit in sent if still_on_the_job(situation, holder, owed, unit)]


def _in_trouble_since(situation: Situation, unit: Unit) -> int:
    position = situation.climb(unit)
    times = [position.rungs[0].missed] if position and position.missed else []
    return min([*times, unit.emergency.at] if unit.emergency else times)
