"""The command line: its text, its history and Tab completion."""

from collections import deque
from collections.abc import Callable

from dispatch_tui.core.commands import mask_pins
from dispatch_tui.language.completion import Choice
from dispatch_tui.language.line_editor import LineEditor

HISTORY_KEPT = 200

Completer = Callable[[str], tuple[int, list[Choice]]]


class CommandLine:
    def __init__(self) -> None:
        self.editor = LineEditor()
        self.history: deque[str] = deque(maxlen=HISTORY_KEPT)
        self.refused = ""  # the text of a refused entry that is still on the line
        self.cycle: tuple[int, list[Choice], int] | None = None  # while Tab is going through choices
        self._back = 0
        self._unsent = ""

    @property
    def text(self) -> str:
        return self.editor.text

    def set(self, text: str, cursor: int | None = None) -> None:
        self.editor.set(text, cursor)
        self.refused, self.cycle, self._back = "", None, 0

    def remember(self, text: str) -> None:
        # The PIN is left out rather than masked, so that a recalled line cannot send asterisks as a wrong PIN.
        text = mask_pins(text).replace("****", "") if mask_pins(text) != text else text
        if text.strip() and (not self.history or self.history[-1] != text):
            self.history.append(text)

    def recall(self, by: int) -> None:
        if not self._back:
            self._unsent = self.text
        self._back = min(max(self._back + by, 0), len(self.history))
        self.editor.set(self.history[-self._back] if self._back else self._unsent)

    def complete(self, completer: Completer, by: int) -> None:
        editor = self.editor
        if self.cycle:
            start, choices, place = self.cycle
            place = (place + by) % len(choices)
        else:
            (start, choices), place = completer(editor.text[: editor.cursor]), 0
        if not choices:
            return
        word = choices[place].text
        settled = len(choices) == 1
        editor.replace(start, editor.cursor, word + (" " if settled and not word.endswith("=") else ""))
        self.cycle = None if settled else (start, choices, place)
