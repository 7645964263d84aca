"""Decides when to make a sound. Only what the dispatcher may not have seen gets one."""

from collections.abc import Iterable
from typing import Literal

from dispatch_tui.console.view import View
from dispatch_tui.core.duties import KINDS, Duty, Rank
from dispatch_tui.core.duties.duty import DutyKey

Sound = Literal["emergency", "overdue", "refused"]

EMERGENCY_EVERY_S = 1.0
BACKUP_EVERY_S = 15.0
PARKED_EVERY_S = 30


class Alarm:
    """Watches each view, and holds the sound that is due until it is taken."""

    def __init__(self) -> None:
        self._sound: Sound | None = None
        self._rang = float("-inf")
        self._known: dict[DutyKey, str] = {}  # the detail of each duty that matters
        self._unheard: set[DutyKey] = set()
        self._duties: list[Duty] = []
        self._reminded = 0

    def listen(self, view: View, elapsed: float) -> None:
        """`elapsed` is on a clock that never steps."""
        fresh = self._take_in(view) or any(key in self._known for key in self._unheard)
        self._unheard.clear()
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
        self._unheard |= {duty.key for duty in self._take_in(view) if KINDS[duty.kind].always_sounds}

    def _take_in(self, view: View) -> list[Duty]:
        """Returns the duties that matter and are new."""
        if view.duties is self._duties:
            return []
        if view.duties is view.room_duties and view.listed.before is self._duties:
            known = {duty.key: self._known.pop(duty.key) for duty in view.listed.went if duty.key in self._known}
            came = view.listed.came
        else:
            known, self._known, came = self._known, {}, view.duties
        pressing = [duty for duty in came if duty.rank <= Rank.CHECK]
        self._known.update({duty.key: duty.detail for duty in pressing})
        self._duties = view.duties
        return [duty for duty in pressing if known.get(duty.key) != duty.detail]

    def refused(self) -> None:
        """A dispatcher types without looking, and must hear that an entry did not go in."""
        self._sound = self._sound or "refused"

    def take_sound(self) -> Sound | None:
        sound, self._sound = self._sound, None
        return sound
