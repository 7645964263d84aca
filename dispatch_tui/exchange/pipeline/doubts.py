"""What a reader is unsure of, with the answers that would settle it."""

from collections.abc import Iterable, Sequence

from msgspec import Struct

from dispatch_tui.core.board import Call
from dispatch_tui.core.commands import plain_text
from dispatch_tui.exchange.pipeline.corrections import Corrections
from dispatch_tui.exchange.tables.model import TableError

SAMPLES_SHOWN = 3
CALLS_SHOWN = 8


class Answer(Struct, frozen=True):
    """One way to settle a doubt, and the correction that it comes to."""

    label: str
    means: Corrections


class Doubt(Struct, frozen=True):
    """Something that may have been read wrongly. The command line gives the advice; the screen offers the answers."""

    text: str
    advice: str = ""
    answers: tuple[Answer, ...] = ()
    in_reply: bool = False  # a call or a unit may be missing, so a take-over says it again when it is done

    def __str__(self) -> str:
        return plain_text(f"{self.text} {self.advice}".strip())


class UnreadRow(Struct, frozen=True):
    """A row that could not be read properly, and whose call may be open."""

    line: int
    text: str
    call: Call  # the best guess
    units: dict[str, str] = {}  # those that it names, as DP, ER or AR
    maybe: list[str] = []  # words that count as its units if there are such units


class Unsettled(TableError):
    """A doubt so great that the file cannot be read until it is answered."""

    def __init__(self, doubt: Doubt) -> None:
        super().__init__(str(doubt))
        self.doubt = doubt


def some_calls(calls: Sequence[str]) -> str:
    """The first few, whole, and how many more there are."""
    more = len(calls[CALLS_SHOWN:])
    return plain_text("; ".join(calls[:CALLS_SHOWN])) + f"; and {more:,} more" * bool(more)


def some_values(values: Iterable[str]) -> str:
    """The first few different ones, each cut short."""
    different = list(dict.fromkeys(filter(None, values)))
    shown = [" ".join(value.split())[:30] for value in different[:SAMPLES_SHOWN]]
    return plain_text(", ".join(shown)) + ", ..." * (len(different) > SAMPLES_SHOWN)
