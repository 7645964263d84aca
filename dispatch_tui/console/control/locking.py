"""Locks the console when nobody may work at it any longer, or when it has been left idle."""

from typing import Protocol

from dispatch_tui.console.control.host import Host
from dispatch_tui.console.control.sign_in import SignIn
from dispatch_tui.console.room.position import WALL


class Lockable(Host, Protocol):
    @property
    def sign_in(self) -> SignIn | None: ...

    def lock(self, why: str, next_id: str = "", said: str = "") -> None: ...


class AutoLock:
    def __init__(self, station: Lockable) -> None:
        self._station = station
        self.key_at = station.elapsed()

    def lock_if_shut_out(self) -> None:
        station = self._station
        if station.guard.shut and (station.sign_in is None or station.sign_in.first):
            # No id is filled in, or the rest of a command being typed would count as a wrong password.
            said = "Your account was removed." if station.guard.held else "This database now has accounts."
            station.lock("the account was removed", said=f"{said} What you were typing is kept.")
            station.alarm.refused()

    def lock_if_idle(self) -> None:
        """Never during an emergency, when a sign-in would stand between the dispatcher and the next command."""
        station, limit = self._station, self._station.desk.profile.idle_lock
        if not (limit and station.role) or station.membership.position.kind == WALL or station.view.emergencies:
            self.key_at = station.elapsed()
        if limit and station.elapsed() - self.key_at >= limit:
            said = "The console locked because it was idle. What you were typing is kept."
            station.lock("the console was idle", said=said)
