"""The row that is picked on the board. It is held by name, so it stays with its unit or call when rows re-sort."""

from collections.abc import Hashable, Sequence
from typing import Literal

from msgspec import Struct

from dispatch_tui.console.view import View
from dispatch_tui.core.duties import Duty

Pane = Literal["duties", "units", "calls"]
STEPS = {"up": -1, "down": 1, "pageup": -8, "pagedown": 8}


class Subject(Struct, frozen=True):
    """The unit and call that a key is about."""

    unit: str = ""
    call: str = ""  # its whole number


def step(keys: Sequence[Hashable], current: Hashable, by: int) -> Hashable:
    if not keys:
        return None
    return keys[min(max(keys.index(current) + by, 0), len(keys) - 1)] if current in keys else keys[0]


class Selection(Struct, frozen=True):
    """A pane of the board, and the key of the row picked in it."""

    pane: Pane | None = None
    key: Hashable = None

    def next_pane(self, view: View, by: int) -> "Selection":
        panes: list[Pane | None] = [None, "units", "calls", "duties"]
        panes = [pane for pane in panes if pane in (None, self.pane) or _keys(view, pane)]
        pane = panes[(panes.index(self.pane) + by) % len(panes)]
        return Selection(pane, step(_keys(view, pane), None, 0))

    def moved(self, view: View, by: int) -> "Selection":
        return Selection(self.pane, step(_keys(view, self.pane), self.key, by))

    def duty(self, view: View) -> Duty | None:
        return next((duty for duty in view.duties if duty.key == self.key), None) if self.pane == "duties" else None

    def subject(self, view: View) -> Subject | None:
        """None if nothing is picked, or what was picked has gone."""
        if duty := self.duty(view):
            return Subject(duty.unit or "", duty.call or "")
        if self.pane == "units" and (unit := view.board.units.get(str(self.key))) and unit.on_duty:
            return Subject(unit.id, unit.call or "")
        if self.pane == "calls" and (call := view.board.calls.get(str(self.key))):
            return Subject(next(iter(call.units), ""), call.number)
        return None


def _keys(view: View, pane: Pane | None) -> Sequence[Hashable]:
    if pane == "units":
        return [unit.id for unit in view.own_units]
    if pane == "calls":
        return [call.number for call in view.own_calls]
    return [duty.key for duty in view.duties] if pane else []
