"""One thing the dispatcher owes, and the order they are shown in."""

from collections.abc import Iterable
from enum import IntEnum

from msgspec import Struct

from dispatch_tui.core.board import call_tag
from dispatch_tui.policy.profile import URGENCIES

KINDS = (
    *("acknowledge", "backup", "mutual-aid", "clear-to-copy", "advise", "check", "supervisor"),
    *("dispatch", "broadcast", "supervisor-response", "command", "inquiry", "callback", "bolo"),
    *("roll-call", "roll-answer", "notify", "disposition"),
)
# Stands in a suggested command for the unit to send, which is chosen when it is asked for.
FREE_UNIT = "{free}"


class Rank(IntEnum):
    ACKNOWLEDGE = 0
    URGENT_BACKUP = 1
    MUTUAL_AID = 2
    DANGER = 3
    URGENT_CALL = 4
    CHECK = 5
    ROLL = 6
    CALL = 7
    PAPERWORK = 8


class Duty(Struct, frozen=True, kw_only=True):
    kind: str
    due: int
    rank: Rank
    text: str
    rule: str
    command: str  # the command that meets it
    say: str = ""
    unit: str | None = None
    call: str | None = None
    how: str | None = None
    detail: str = ""
    source: str = ""
    ref: str = ""  # which rule or BOLO, where there may be several
    order: int = 0  # within its rank, ahead of the due time
    whom: tuple[str, ...] = ()  # to be told
    phones: tuple[str, ...] = ()  # their names and numbers, which the detail also begins with

    @property
    def target(self) -> str:
        return self.unit or (call_tag(self.call) if self.call else "")

    @property
    def key(self) -> tuple[str, str, str]:
        """The same from one moment to the next, for as long as it is the same duty."""
        subject = self.unit or self.call or ""
        return self.kind, subject, "" if subject else self.ref


def one_each(duties: Iterable[Duty]) -> list[Duty]:
    """A unit or call shows one duty of a kind at a time: the most urgent, then the oldest."""

    def urgency(duty: Duty) -> tuple[int, int, int, int]:
        how = URGENCIES.index(duty.how) if duty.how in URGENCIES else 0
        return how, duty.rank, duty.order, duty.due

    first: dict[tuple[str, str, str], Duty] = {}
    for duty in sorted(duties, key=urgency):
        first.setdefault(duty.key, duty)
    return list(first.values())
