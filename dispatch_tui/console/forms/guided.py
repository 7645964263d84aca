"""A form for someone who has never seen it: Enter goes box by box, and Tab completes a file's name."""

import os
from collections.abc import Callable, Mapping

from dispatch_tui.console.editing.form import Box, Form, FormHost, Values
from dispatch_tui.core.commands import Verb, plain_text
from dispatch_tui.desk import Reply
from dispatch_tui.language.completion import Choice

FILES_LISTED = 200


def files_like(typed: str) -> list[Choice]:
    """The names that could end this path. A folder's ends in a separator."""
    folder, start = os.path.split(typed)
    try:
        with os.scandir(os.path.expanduser(folder) or ".") as entries:
            found = [each for each in entries if each.name.casefold().startswith(start.casefold())]
        names = sorted(each.name + os.sep * each.is_dir() for each in found if start or not each.name.startswith("."))
    except (OSError, ValueError):
        return []
    return [Choice(name) for name in names[:FILES_LISTED] if plain_text(name) == name]


class GuidedForm(Form):
    """A form that goes box by box, and checks each as it is left."""

    def __init__(
        self,
        verb: Verb,
        title: str,
        boxes: list[Box],
        send: Callable[[Values], Reply],
        checks: Mapping[str, Callable[[str], object]],
        files: tuple[str, ...] = (),
        sends_from: str = "",
    ) -> None:
        """A check raises `Refusal` to keep the cursor in its box. Enter sends from the last box, or `sends_from` on."""
        super().__init__(verb, title, boxes, send)
        self.checks, self.files = checks, files
        names = [each.field.name for each in boxes]
        self._last = names.index(sends_from or names[-1])
        self._listed: tuple[str, list[Choice]] | None = None

    @property
    def hint(self) -> str:
        enter = "Enter sends" if self.place >= self._last else "Enter next"
        return f"{enter} · {'Tab completes' if self.box.field.name in self.files else 'Shift+Tab back'} · Esc closes"

    def choices(self, station: FormHost) -> tuple[int, list[Choice]]:
        typed = self.box.editor.text
        if self.box.field.name not in self.files:
            return super().choices(station)
        # Kept, because the form is drawn ten times a second and a shared folder can be slow.
        if self._listed is None or self._listed[0] != typed:
            self._listed = typed, files_like(typed)
        others = self.box.choices(typed) if self.box.choices else []
        return len(typed) - len(os.path.basename(typed)), others + self._listed[1]

    def press(self, key: str, station: FormHost) -> None:
        if not (key == "tab" and self._complete(station)):
            super().press(key, station)

    def _complete(self, station: FormHost) -> bool:
        """True if the cursor should stay, because there is more of the path to give."""
        editor = self.box.editor
        if self.box.field.name not in self.files or not (editor.text or self.picked is not None):
            return False
        start, choices = self.choices(station)
        names = [choice.text for choice in choices]
        if (place := self.highlighted(choices)) is not None:
            names = [names[place]]
        elif not names or editor.text[start:] in names:
            return False
        if len(shared := os.path.commonprefix(names)) >= len(editor.text) - start:  # noqa: RUF071  (letters, as meant)
            editor.replace(start, len(editor.text), shared)
        self.picked, self.box.offered, self.touched = None, False, True
        return True

    def ready(self, station: FormHost) -> bool:
        self._take_choice(station)
        if self.box.field.name in self.files and self.box.editor.text.endswith(os.sep):
            return False
        place = self.place
        for checked in range(len(self.boxes)) if place >= self._last else [place]:
            self.place, name = checked, self.boxes[checked].field.name
            if name in self.checks and self.values[name]:
                self.checks[name](self.values[name])
        self.place = place
        if place >= self._last:
            return super().ready(station)
        if self.box.editor.text.strip() or not self.box.field.required:
            self.place += 1
            station.say(Reply(True, ""))
        return False
