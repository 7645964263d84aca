"""The command line: its text, its history and Tab completion."""

from collections import deque
from collections.abc import Callable, Container

from dispatch_tui.core.commands import without_pins
from dispatch_tui.core.draft import is_call_sign
from dispatch_tui.desk import Reply
from dispatch_tui.language.completion import Choice
from dispatch_tui.language.grammar import Language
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

    def keep_refused(self, text: str) -> None:
        self.set(text)
        self.refused = text
        self.remember(text)

    def leave_refused(self) -> None:
        """The dispatcher has gone on to something else, so a refused entry is now only in the history."""
        if self.text == self.refused:
            self.set("")

    def offer(self, reply: Reply, prompts: bool) -> str:
        """The command that Tab puts in place of a line that was just asked about, or after one that went in.

        The second kind says what to do next, and so is not given in an exam, which has no `prompts`.
        """
        untouched = prompts and not self.text if reply.ok else self.text and self.text == self.refused
        return str(reply.data.get("offer", "")) if untouched else ""

    def _after_refusal(self) -> str:
        """What has been typed straight on from a refused entry, with no space between."""
        rest = self.text.removeprefix(self.refused)
        return rest if rest and rest != self.text and " " not in self.refused[-1] + rest[0] else ""

    def take_command(self, language: Language, known: Container[str] = ()) -> str:
        """A dispatcher who missed a refusal types the next command straight after it. That one still goes in."""
        rest = self._after_refusal()
        verb = language.verbs.get(language.split(rest)[0])
        # One short word, or one that needs more, is likelier the end of a correction.
        whole = verb and (" " in rest.strip() or (len(rest) > 2 and not any(each.required for each in verb.fields)))
        first, _, more = rest.strip().partition(" ")
        whole = bool(whole or (more and (first.upper() in known or first == "." or first.startswith("#"))))
        text = rest if whole else self.text
        self.remember(text)
        self.set("")
        return text

    def take_call_sign(self, known: Container[str], language: Language) -> str:
        """A mistyped one too, or the key that follows it would fall on the unit of the top duty."""
        rest = self._after_refusal()
        name = (rest or self.text).strip().upper()
        if rest and (self.text.split()[-1].upper() in known or (len(name) < 3 and name not in known)):
            return ""  # the end of a correction
        if name in known or (is_call_sign(name) and any(map(str.isdigit, name)) and name not in language.aliases):
            self.set("")
            return name
        return ""

    def remember(self, text: str) -> None:
        text = without_pins(text)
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
