"""What the core may ask about patrol cars' positions. The desk answers, since the core reads no file."""

import re

from dispatch_tui.core.rows.fixes import Fix

FRESH_S = 120  # an older fix is marked as old, and one that arrives older than this is not taken
AHEAD_S = 30  # how far a receiver's clock may be ahead of this machine's
TRAIL_KEPT_S = 2 * 3600
LAST_KEPT_S = 24 * 3600  # a car's last position outlasts its trail
LONGEST_DEVICE = 48  # room for an IPv6 address


class Cars:
    """The positions of the cars. This one knows of none, which is right for a replay or an audit."""

    def latest(self, device: str) -> Fix | None:
        return None

    def trouble(self, device: str) -> str:
        """Why its latest report was rejected. Empty if it was not."""
        return ""

    def earlier(self, device: str, at: int) -> Fix | None:
        """The last fix at or before that time."""
        return None

    def place(self, fix: Fix) -> str:
        """The name of the nearest place. Empty if none is known."""
        return ""

    def miles_from(self, fix: Fix, location: str) -> float | None:
        """In a straight line. None if the location cannot be placed for sure."""
        return None


NO_CARS = Cars()


def device_id(text: str) -> str:
    """A device's id as it is stored, however a router or a person wrote it. Empty if it cannot be one."""
    name = "-".join(text.upper().split())
    return name if re.fullmatch(rf"[A-Z0-9_.:/#@+-]{{1,{LONGEST_DEVICE}}}", name) else ""


def is_fresh(fix: Fix, now: int) -> bool:
    return now - fix.at <= FRESH_S
