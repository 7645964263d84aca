"""The entry that records a step of the machine's clock, and carries the running timers across it.

Every timer is worked out from moments on the board. Moving them all by as much as the clock moved
leaves each with exactly the time it had, and no other rule need know that clocks can step.
"""

from typing import Any

from msgspec import Struct, structs

from dispatch_tui.core.board import (
    Assignment,
    Bolo,
    Call,
    Emergency,
    Hit,
    IncidentCommand,
    Outage,
    Owed,
    Roll,
    Room,
    Tally,
    Unit,
    Watch,
)
from dispatch_tui.core.commands import Command, command, option
from dispatch_tui.core.draft import Draft
from dispatch_tui.core.entries import Entry
from dispatch_tui.core.registry import recorded_verb
from dispatch_tui.core.times import dated, span
from dispatch_tui.core.traits import DESK_WORK

CLOCK = recorded_verb(
    "CLOCK",
    "Console",
    "The computer's clock jumped",
    option("cause"),
    option("step"),
    option("moved"),
    traits=DESK_WORK,
)

# The moments that timers run from. A note keeps the time it was stamped with.
MOMENTS: dict[type, tuple[str, ...]] = {
    Unit: ("status_at", "on_at", "contact_at", "located_at"),
    Watch: ("since", "due", "no_answers", "clicked", "turn_at"),
    Owed: ("due",),
    Emergency: ("at", "acknowledged", "repeated", "pressed_again"),
    Hit: ("due", "asked"),
    Call: ("received", "danger_rose", "help_at"),
    Assignment: ("dispatched", "en_route", "arrived", "left", "news_at"),
    IncidentCommand: ("at",),
    Bolo: ("at", "expires"),
    Room: ("held_at",),
    Roll: ("at",),
    Tally: ("holds", "none_free_since"),
    Outage: ("began",),
}

# Measured against a monotonic clock; found behind the last entry; found behind a script's last line.
MEASURED, BEHIND, SCRIPT = "measured", "behind", "script"


class Step(Struct, frozen=True):
    cause: str
    seconds: int  # negative is back
    moved: int  # how far the board moves with it; the rest counts as time passed

    @classmethod
    def of(cls, entry: Entry) -> "Step":
        return cls(entry.values["cause"], int(entry.values["step"]), int(entry.values["moved"]))

    @property
    def command(self) -> Command:
        return command(CLOCK, {"cause": self.cause, "step": str(self.seconds), "moved": str(self.moved)})

    def decision(self, draft: Draft, _: Command) -> str:
        draft.undoable = False
        if self.moved:
            self._move(draft)
        size, was = span(self.seconds), dated(draft.now - self.seconds, draft.profile.tz, draft.now)
        if self.cause == SCRIPT:
            return f"A script ended at {was}, {size} ahead of the clock. Its timers keep running from now."
        if self.cause == BEHIND:
            return f"The clock is {size} behind the last entry, at {was}. Timers run from that entry's time."
        if self.seconds < 0:
            return f"The clock went back {size}, from {was}. Timers keep the time they had left."
        if self.moved:
            return f"The clock went forward {size}, from {was}, undoing its step back. Timers are still running."
        return f"The clock went forward {size}, from {was}, or the machine slept. It counts as time passed."

    def _move(self, draft: Draft) -> None:
        # What a script never touched is on the real clock already.
        since = draft.before.scripted_since if self.cause == SCRIPT else 0
        for table in ("units", "calls", "bolos", "rooms", "tallies", "outages"):
            for key, row in draft.before.table(table).items():
                if row.stamp >= since and not (isinstance(row, Outage) and row.ended):
                    draft.put(table, key, _moved(row, self.moved))
        draft.tally.clock_moved = draft.seq


def _moved(value: Any, seconds: int, moment: bool = False) -> Any:
    if isinstance(value, tuple):
        return tuple(_moved(each, seconds, moment) for each in value)
    if isinstance(value, Struct) and (moments := MOMENTS.get(type(value))):
        fields = structs.asdict(value).items()
        return structs.replace(value, **{name: _moved(each, seconds, name in moments) for name, each in fields})
    return value + seconds if moment and value else value  # 0 and None are "never"
