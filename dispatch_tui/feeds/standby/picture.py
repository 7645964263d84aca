"""What is known of the main CAD's board, and how old that knowledge is."""

from typing import Literal

from msgspec import Struct

from dispatch_tui.core.board import Call
from dispatch_tui.core.times import Zone, dated, span
from dispatch_tui.exchange.pipeline.corrections import Corrections
from dispatch_tui.exchange.pipeline.doubts import Doubt, UnreadRow, some_calls

Each = Literal["list", "change"]

# A list is written whether or not anything has happened. A file for each change may not come for a while.
QUIET_S: dict[Each, int] = {"list": 10 * 60, "change": 60 * 60}
ON_DUTY_S = 2 * 3600
SEEN_LATELY_S = 12 * 3600
EARLIER_KEPT_S = 3600
SETTLE_IT = "Answer this once on the screen, with: dispatch drill --screen"


class FeedCall(Struct, frozen=True, omit_defaults=True):
    """A call as the main CAD last gave it."""

    call: Call
    made: int  # when the file that gave it was made
    units: dict[str, str] = {}  # those on it, as DP, ER or AR
    doubt: str = ""  # a status that may or may not mean open
    last_named: list[str] = []  # its units, if the list has stopped naming them while its status says they are on it


class Picture(Struct, frozen=True, omit_defaults=True):
    """The main CAD's open calls at one moment."""

    as_of: int
    calls: dict[str, FeedCall] = {}
    units: dict[str, int] = {}  # when each was last seen on a call
    warnings: list[str] = []  # about how its file was read
    doubts: list[Doubt] = []
    told: Corrections = Corrections()  # the answers that it was read with
    content: bytes = b""  # a whole list's file, so that a doubt can be settled after the source has gone
    dropped: list[FeedCall] = []  # off the list lately, with units on them; `made` is when
    returned: dict[str, int] = {}  # by call number: when it came back lately, in a list with nothing newer
    emptied: int = 0  # when several calls went at once, if none has come since
    unread: list[UnreadRow] = []

    def doubts_of_changes(self) -> list[Doubt]:
        """What is odd about it beside the lists before."""
        texts = []
        if unnamed := [each for each in self.calls.values() if each.last_named]:
            were = some_calls([f"{' '.join(each.last_named)} on {each.call.number}" for each in unnamed])
            texts.append(f"The list has stopped naming units that may still be out: {were}.")
        if self.returned:
            back = some_calls(list(self.returned))
            texts.append(f"Closed, and now back in a list with nothing newer, which may be an old copy: {back}.")
        return [Doubt(text, in_reply=True) for text in texts]

    def free_units(self, within_s: int = SEEN_LATELY_S) -> list[str]:
        """Those seen lately, and on no call now. The latest comes first."""
        busy = {unit for each in self.calls.values() for unit in (*each.units, *each.last_named)}
        busy.update(unit for row in self.unread for unit in (*row.units, *row.maybe))
        lately = [unit for unit, at in self.units.items() if unit not in busy and self.as_of - at <= within_s]
        return sorted(lately, key=lambda unit: (-self.units[unit], unit))


class Shape(Struct, frozen=True):
    """What the feed's files have been like."""

    kind: str
    columns: dict[str, str] = {}  # by field
    has_end: bool = False  # a last line end, or a page's closing tag
    told: Corrections = Corrections()
    calls: int = 0  # in the file that the columns were chosen by
    filled: list[str] = []  # that file's columns that had values


class Standby(Struct, omit_defaults=True):
    """All that is kept about one feed. Every field needs a default, so that an old store still opens."""

    source: str = ""  # fit to show: no password
    each: Each | None = None
    quiet_s: int = 0  # if the user named a time
    picture: Picture | None = None
    earlier: Picture | None = None  # from before the list emptied, halved or lost its units
    outage: int = 0  # the last one to begin
    at_outage: list[Picture] = []  # the pictures as that outage found them
    outage_noticed: bool = False  # what had closed before it is in the history
    shape: Shape | None = None
    made: int = 0  # when the last good list was made
    newest: int = 0  # when its newest call was received
    changed: int = 0
    troubles: dict[str, str] = {}  # by what each is about, until a good file takes its place
    troubled: int = 0  # when the last bad file was made
    unusual: str = ""  # the last file that was put aside for its shape or its age
    likely: dict[str, str] = {}  # by the number of a call to hand back: what may be its number in the main CAD

    def pictures(self, outage: int = 0) -> list[Picture]:
        """What can be taken over, the latest first. `outage` is the number of the one under way."""
        if outage and outage == self.outage:
            return self.at_outage
        return [each for each in (self.picture, self.earlier) if each]

    def is_quiet(self, now: int) -> bool:
        latest = self.picture or self.earlier
        return bool(latest and now - latest.as_of > (self.quiet_s or QUIET_S[self.each or "list"]))

    def warnings(self) -> list[str]:
        picture = self.picture or Picture(0)
        doubts = (
            f"{each.text} {SETTLE_IT}" if each.answers and picture.content else each.text
            for each in [*picture.doubts_of_changes(), *picture.doubts]
        )
        return [*reversed(self.troubles.values()), *doubts, *picture.warnings]


def age(picture: Picture, now: int, zone: Zone) -> str:
    return f"as of {dated(picture.as_of, zone, now)}, {span(max(now - picture.as_of, 0))} old"
