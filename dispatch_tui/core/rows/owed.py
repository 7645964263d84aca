"""A duty that is written on the list of a unit, a call or the room."""

from dispatch_tui.core.rows import Fact
from dispatch_tui.policy.profile import Urgency


class Owed(Fact, frozen=True, kw_only=True):
    """A duty that something gave rise to, kept until it is met or withdrawn."""

    kind: str
    source: str  # what gave rise to it, which decides what withdraws it
    due: int
    rule: str
    how: Urgency | None = None
    reason: str = ""
    unit: str = ""  # on a call's list: the unit it is about
    sent: tuple[str, ...] = ()  # the units sent as this backup; core/safety/help.py says which of them count
    aided_at: str | None = None  # where another agency was asked to send this backup
    bolos: tuple[str, ...] = ()
    about: str = ""  # the person or vehicle that an inquiry is for, if not the stop's own
