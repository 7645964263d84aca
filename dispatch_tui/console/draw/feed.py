"""A feed: a pane that takes the log's place, and stays in view under forms and panels."""

from typing import Protocol

from dispatch_tui.console.lines import Line


class Feed(Protocol):
    def least_rows(self, width: int) -> int:
        """What it needs just now, its heading included. The board gives way to that."""

    def draw(self, width: int, height: int) -> list[Line]: ...
