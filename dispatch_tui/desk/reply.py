"""The desk's answer to a command."""

from typing import Any

from msgspec import Struct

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

    @property
    def text(self) -> str:
        said = f' Say "{self.words}"' if self.words else ""
        return "\n".join([self.message + said, *self.lines])
