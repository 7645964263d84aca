"""Decides when to make a sound. Only what the dispatcher may not have seen gets one."""

from collections.abc import Iterable
from typing import Literal

from dispatch_tui.console.view import View
from dispatch_tui.core.duties import KINDS, Duty, Rank

Sound = Literal["emergency", "overdue", "refused"]

EMERGENCY_EVERY_S = 1.0
BACKUP_EVERY_S = 15.0
PARKED_EVERY_S = 30


class Alarm:
    """Watches each view, and holds the sound that is due until it is taken."""

    def __init__(self) -> None:
        self._sound: Sound | None = None
        self._rang = float("-inf")
        self._known: set[object] = set()
        self._view: View | None = None
        self._reminded = 0

    def listen(self, view: View, elapsed: float) -> None:
        """`elapsed` is on a clock that never steps."""
        fresh = self._take_in(view, view.duties)
        quiet_for = elapsed - self._rang
        if view.unacknowledged:
            if quiet_for >= EMERGENCY_EVERY_S:
                self._sound, self._rang = "emergency", elapsed
        elif fresh or (view.duties and view.duties[0].rank <= Rank.URGENT_BACKUP and quiet_for >= BACKUP_EVERY_S):
            self._sound, self._rang = "overdue", elapsed

    def remind(self, parked_at: Iterable[int], now: int) -> None:
        """A parked call has no timer on the board, and no other console knows of it."""
        if any(abs(now - max(at, self._reminded)) >= PARKED_EVERY_S for at in parked_at):
            self._sound, self._reminded = "emergency" if self._sound == "emergency" else "overdue", now

    def notice(self, view: View) -> None:
        """Take the duties that this console's own entry gave rise to as seen, but for those that always sound."""
        always = (duty for duty in view.duties if KINDS[duty.kind].always_sounds)
        unheard = [duty for duty in always if (duty.key, duty.detail) not in self._known]
        self._take_in(view, [duty for duty in view.duties if duty not in unheard])
        self._view = None if unheard else view

    def _take_in(self, view: View, duties: list[Duty]) -> bool:
        """True if any that matter are new."""
        if view is self._view:
            return False
        pressing: set[object] = {(duty.key, duty.detail) for duty in duties if duty.rank <= Rank.CHECK}
        fresh = bool(pressing - self._known)
        self._known, self._view = pressing, view
        return fresh

    def refused(self) -> None:
        """A dispatcher types without looking, and must hear that an entry did not go in."""
        self._sound = self._sound or "refused"

    def take_sound(self) -> Sound | None:
        sound, self._sound = self._sound, None
        return sound
