"""A form: a verb's fields as boxes. It makes the same command that the typed line would."""

from collections.abc import Callable
from typing import Protocol

from msgspec import Struct, structs

from dispatch_tui.console.lines import Line
from dispatch_tui.console.view import View
from dispatch_tui.core.commands import Field, Verb, plain_text
from dispatch_tui.core.decide import LATEST_LATE_ENTRY_S
from dispatch_tui.desk import Reply
from dispatch_tui.language.completion import Choice, Places, complete_field
from dispatch_tui.language.line_editor import LineEditor

Values = dict[str, str]

LEFT_OPEN_S = 120  # a form that stood empty for longer was not opened for this call

_LABELS = {"p": "priority", "loc": "location", "tg": "talk group", "at": "earlier time", "pin": "PIN"}
_LABELS |= {"quiet": "not for air", "codes": "disposition", "target": "unit or call", "text": "details"}
# A slip in one of these is harmless, because the box shows what was taken before the form is sent.
_TAKE_BEST_MATCH = ("type", "yes", "choice", "cover")


class FormHost(Protocol):
    """The little that a form needs of the station that it is open on."""

    @property
    def view(self) -> View: ...

    @property
    def places(self) -> Places: ...

    def say(self, reply: Reply) -> None: ...


class Box(Struct):
    """One field of a form, with the text typed into it."""

    field: Field
    label: str
    editor: LineEditor
    passed_over: bool = False  # Enter has stopped at it while it was empty
    offered: bool = False  # filled in for the dispatcher: typing replaces it
    choices: Callable[[str], list[Choice]] | None = None  # instead of those of the field's kind
    mend: Callable[[], bool] | None = None  # at Tab; true if it has put a slip right, and the cursor should stay


class Returned(Struct):
    """Kept from when a parked form comes back until a key shows that the dispatcher has seen it."""

    editor: LineEditor  # the box's, as it was
    offered: bool
    by_itself: bool
    typed: str = ""


def box(each: Field, label: str = "", help: str = "") -> Box:
    label = label or _LABELS.get(each.name, each.name)
    return Box(structs.replace(each, help=help) if help else each, label[0].upper() + label[1:], LineEditor())


class Form:
    """A verb's boxes, and the cursor's place among them."""

    def __init__(
        self,
        verb: Verb,
        title: str = "",
        boxes: list[Box] | None = None,
        send: Callable[[Values], Reply] | None = None,
        aside: Callable[[Values, int], list[Line]] | None = None,
    ) -> None:
        """`send` replaces submitting the verb; `aside` gives lines of a width to show beside the boxes."""
        self.verb = verb
        self.title = title or verb.summary
        self.boxes = boxes if boxes is not None else [box(each) for each in verb.all_fields]
        self.send = send
        self.aside = aside
        self.place = 0
        self.picked: int | None = None  # among the choices
        self.touched = False
        self.least_rows = 4
        self.begun = 0  # when it was opened
        self.returned: Returned | None = None

    @property
    def hint(self) -> str:
        if self.returned and self.returned.by_itself and not self.returned.typed:
            return "Your draft is back: keep typing · Esc parks it again"
        if self.box.passed_over and not self.box.editor.text.strip():
            return f"Enter again sends with no {self.box.label.lower()} · Esc closes"
        return "Enter sends · Tab next · Esc closes"

    @property
    def box(self) -> Box:
        return self.boxes[self.place]

    @property
    def values(self) -> Values:
        return {each.field.name: each.editor.text.strip() for each in self.boxes}

    def values_to_send(self, view: View) -> Values:
        """A call was received when its form was opened, unless an earlier time is given."""
        values, waited = self.values, view.now - self.begun
        # One second may be no more than the clock turning over.
        if self.verb.traits.effect == "opens call" and values.get("at") == "" and 1 < waited < LATEST_LATE_ENTRY_S:
            values["at"] = view.clock(self.begun)
        return values

    def offer(self, values: Values, start: str = "") -> "Form":
        """Fill in what is likely, and put the cursor on `start` or the first box that is still needed."""
        for each in self.boxes:
            if text := values.get(each.field.name):
                each.editor.set(text)
                each.offered = True
        names = [each.field.name for each in self.boxes]
        self.place = names.index(start) if start in names else self._first_missing() or 0
        return self

    def _first_missing(self) -> int | None:
        needed = (each.field.required or (each.field.expected and not each.passed_over) for each in self.boxes)
        return next((n for n, wanted in enumerate(needed) if wanted and not self.boxes[n].editor.text.strip()), None)

    def choices(self, station: FormHost) -> tuple[int, list[Choice]]:
        """Where the word being chosen starts, and what it could be."""
        typed = "" if self.box.offered else self.box.editor.text
        if self.box.choices:
            return 0, self.box.choices(typed)
        return complete_field(station.view, self.verb, self.box.field, typed, station.places)

    def highlighted(self, choices: list[Choice]) -> int | None:
        if self.picked is not None:
            return min(self.picked, len(choices) - 1) if choices else None
        typed = self.box.editor.text.strip() and not self.box.offered
        return 0 if choices and typed and self.box.field.kind in _TAKE_BEST_MATCH else None

    def come_back(self, by_itself: bool = True) -> None:
        self.returned = Returned(structs.replace(self.box.editor), self.box.offered, by_itself)

    @property
    def came_back_by_itself(self) -> bool:
        return bool(self.returned and self.returned.by_itself)

    def take_back_typing(self) -> str:
        """Put the box back as it was when the form came back, and give what has been typed since."""
        assert self.returned
        self.box.editor.set(self.returned.editor.text, self.returned.editor.cursor)
        self.box.offered = self.returned.offered
        return self.returned.typed

    def type(self, text: str, station: FormHost) -> None:
        if self.returned:
            self.returned.typed += plain_text(text)
        if not self.touched and station.view.now - self.begun > LEFT_OPEN_S:
            self.begun = station.view.now
        if text in (",", " ") and self.picked is not None and self.box.field.kind in ("units", "codes", "flags"):
            self._take_choice(station)
        adds_to_it = text == "," or (text in (" ", ";") and self.box.field.kind == "text")
        if self.box.offered and not adds_to_it:
            self.box.editor.set("")
        self.box.editor.insert(text)
        self.box.offered, self.picked, self.touched = False, None, True

    def press(self, key: str, station: FormHost) -> None:
        if self.returned and self.returned.typed and key == "backspace":
            self.returned.typed = self.returned.typed[:-1]
        else:
            self.returned = None
        if key in ("up", "down"):
            self._arrow(1 if key == "down" else -1, station)
        elif key == "tab" and self.box.mend and self.box.mend():
            self.picked = None
        elif key in ("tab", "shift+tab"):
            self._take_choice(station)
            self.place = (self.place + (1 if key == "tab" else -1)) % len(self.boxes)
        elif self.box.editor.edit(key):
            self.box.offered, self.picked = False, None

    def ready(self, station: FormHost) -> bool:
        """Enter: true if the form can be sent; otherwise it moves to what is missing."""
        self.returned = None
        self._take_choice(station)
        missing = self._first_missing()
        if missing is not None:
            self.place = missing
            self.box.passed_over = self.box.field.expected
        return missing is None

    def _arrow(self, by: int, station: FormHost) -> None:
        _, choices = self.choices(station)
        current = self.highlighted(choices)
        if choices and (current or by > 0):
            self.picked = 0 if current is None else min(current + by, len(choices) - 1)
        elif self.picked is not None:
            self.picked = None
        else:
            self.place = (self.place + by) % len(self.boxes)

    def _take_choice(self, station: FormHost) -> None:
        if self.picked is not None or self.box.field.kind in _TAKE_BEST_MATCH:
            start, choices = self.choices(station)
            if (place := self.highlighted(choices)) is not None:
                self.box.editor.replace(start, len(self.box.editor.text), choices[place].text)
                self.box.offered, self.touched = False, True
        self.picked = None
