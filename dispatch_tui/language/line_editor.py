"""One line of text and its cursor. Pure, so that keys take effect strictly in the order they came."""

import re

from msgspec import Struct

from dispatch_tui.core.commands import plain_text


class LineEditor(Struct):
    text: str = ""
    cursor: int = 0

    def set(self, text: str, cursor: int | None = None) -> None:
        self.text, self.cursor = text, len(text) if cursor is None else cursor

    def insert(self, typed: str) -> None:
        self.replace(self.cursor, self.cursor, plain_text(typed))

    def replace(self, start: int, end: int, new: str) -> None:
        self.text, self.cursor = self.text[:start] + new + self.text[end:], start + len(new)

    def edit(self, key: str) -> bool:
        """False if this is not an editing key."""
        match key:
            case "left":
                self.cursor = max(self.cursor - 1, 0)
            case "right":
                self.cursor = min(self.cursor + 1, len(self.text))
            case "home" | "ctrl+a":
                self.cursor = 0
            case "end":
                self.cursor = len(self.text)
            case "ctrl+left":
                self.cursor = self._word_start()
            case "ctrl+right":
                self.cursor = len(self.text) - len(re.sub(r"^\s*\S*", "", self.text[self.cursor :]))
            case "backspace":
                self.replace(max(self.cursor - 1, 0), self.cursor, "")
            case "delete":
                self.replace(self.cursor, self.cursor + 1, "")
            case "ctrl+w":
                self.replace(self._word_start(), self.cursor, "")
            case "ctrl+u":
                self.replace(0, self.cursor, "")
            case "ctrl+k":
                self.replace(self.cursor, len(self.text), "")
            case _:
                return False
        return True

    def _word_start(self) -> int:
        return self.text[: self.cursor].rstrip().rfind(" ") + 1
