"""Says when the screen should be drawn again for the cars' sake."""

HALF_WAY_S = 0.45


class MovingCars:
    """The view is new every second anyway. One more, half way, shows any position within a second.

    It is left out while keys are coming, since a key that arrived during it would wait.
    """

    def __init__(self) -> None:
        self.key_at = 0.0
        self._view: object = None
        self._changes = 0
        self._since = 0.0

    def need_new(self, view: object, changes: int, elapsed: float) -> bool:
        """`changes` counts the times that any car has moved."""
        due = view is self._view and changes != self._changes and elapsed - max(self._since, self.key_at) >= HALF_WAY_S
        if due or view is not self._view:
            self._view, self._changes, self._since = view, changes, elapsed
        return due
