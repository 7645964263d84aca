"""Decides when to make a sound. Only what the dispatcher may not have seen gets one."""

from collections.abc import Iterable
from itertools import filterfalse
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
        self._known: dict[int, Duty] = {}  # by their identity
        self._duties: list[Duty] = []
        self._reminded = 0

    def listen(self, view: View, elapsed: float) -> None:
        """`elapsed` is on a clock that never steps."""
        fresh = self._take_in(view.duties)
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
        for duty in self._take_in(view.duties):
            if KINDS[duty.kind].always_sounds:
                del self._known[id(duty)]
                self._duties = []

    def _take_in(self, duties: list[Duty]) -> list[Duty]:
        """Returns those that matter and are new. Only a duty that is not the very same object need be looked at."""
        if duties is self._duties:
            return []
        before, known = self._known, dict(zip(map(id, duties), duties, strict=True))
        self._duties, self._known = duties, known
        gone = map(before.__getitem__, filterfalse(known.__contains__, before))
        heard = {(duty.key, duty.detail) for duty in gone if duty.rank <= Rank.CHECK}
        come = map(known.__getitem__, filterfalse(before.__contains__, known))
        return [duty for duty in come if duty.rank <= Rank.CHECK and (duty.key, duty.detail) not in heard]

    def refused(self) -> None:
        """A dispatcher types without looking, and must hear that an entry did not go in."""
        self._sound = self._sound or "refused"

    def take_sound(self) -> Sound | None:
        sound, self._sound = self._sound, None
        return sound
