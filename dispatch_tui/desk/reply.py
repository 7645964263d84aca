"""The desk's answer to a command."""

from typing import Any, Literal

from msgspec import Struct

from dispatch_tui.core.commands import Prompt
from dispatch_tui.core.entries import Entry


class Reply(Struct, frozen=True):
    """Whether a command was taken, and what to tell whoever gave it."""

    ok: bool
    message: str
    words: str = ""  # to say on the radio
    warned: bool = False
    lines: tuple[str, ...] = ()  # a longer answer, under the message
    data: dict[str, Any] = {}  # further JSON fields
    entry: Entry | None = None
    prompts: tuple[Prompt, ...] = ()  # the parts of the message that an exam hides
    # Why a command that was taken is not in the journal yet: it is held in memory, or is in the outbox.
    delayed: Literal["", "held", "unsent"] = ""

    @property
    def text(self) -> str:
        said = f' Say "{self.words}"' if self.words else ""
        return "\n".join([self.message + said, *self.lines])
