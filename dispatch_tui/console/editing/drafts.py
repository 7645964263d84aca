"""What is being typed, and what has been set aside for something more urgent."""

from collections import deque
from collections.abc import Callable

from msgspec import Struct

from dispatch_tui.console.editing.command_line import CommandLine
from dispatch_tui.console.editing.form import Form
from dispatch_tui.core.commands import Command, Verb

Draft = Form | str

CLOSED_FORMS_KEPT = 20


class Parked(Struct, eq=False):
    """A draft that has been set aside."""

    draft: Draft
    at: int
    returns: bool = True  # by itself, if it is a call's form
    meaning: Command | None = None  # of a line, as it read when it was parked
    looked_at: bool = False  # it was picked up, and put down unchanged

    @property
    def begun(self) -> int:
        return self.at if isinstance(self.draft, str) else self.draft.begun


class Drafts:
    """The command line, the open form and the parked drafts. Nothing typed is lost in moving between them."""

    def __init__(self, now: Callable[[], int], read: Callable[[str], Command | None]) -> None:
        self.line = CommandLine()
        self.form: Form | None = None
        self.parked: list[Parked] = []
        self._now, self._read = now, read
        self._suggested = ""  # put on the line by the console, so not worth parking
        self._closed: deque[Form] = deque(maxlen=CLOSED_FORMS_KEPT)
        self._picked_up: object = None  # what the last draft to be picked up held then

    def open(self, form: Form) -> None:
        """Open a form, and park one that was being filled in."""
        if self.form and self.form.touched:
            self._set_aside(self.form)
        form.begun = form.begun or self._now()
        self.form = form

    def close_form(self) -> bool:
        """Close the form. True if anything was typed in it, so that `pick_up` can bring it back."""
        form, self.form = self.form, None
        if form and form.touched:
            self._closed.append(form)
            return True
        return False

    def suggest(self, text: str, cursor: int | None = None) -> None:
        """Put a command on the line, ready for Enter."""
        self.park()
        self.line.set(text, cursor)
        self._suggested = text

    def park(self, returns: bool = True) -> bool:
        """Set aside whatever is being typed. False if there is nothing."""
        drafts: list[Draft] = [self.line.text] if self.line.text.strip() not in ("", self._suggested.strip()) else []
        drafts += [self.form] if self.form and self.form.touched else []
        for draft in drafts:
            self._set_aside(draft, returns)
        self.form = None
        self.line.set("")
        return bool(drafts)

    def _set_aside(self, draft: Draft, returns: bool = True) -> None:
        """One that was only looked at goes to the back, so that the same key reaches every draft in turn."""
        if isinstance(draft, Form):
            draft.returned = None
        parked = self.as_parked(draft, self._now(), returns)
        parked.looked_at = _contents(draft) == self._picked_up
        self.parked.insert(0 if parked.looked_at else len(self.parked), parked)
        self._picked_up = None

    def as_parked(self, draft: Draft, at: int, returns: bool) -> Parked:
        return Parked(draft, at, returns, self._read(draft) if isinstance(draft, str) else None)

    def pick_up(self) -> bool:
        """Bring back the last draft set aside, or else the last form closed. False if there is none."""
        if not (self.parked or self._closed):
            return False
        draft = self._next_draft()
        if isinstance(draft, str):
            self.line.set(draft)
        else:
            self.form = draft
            draft.come_back(by_itself=False)
        self._picked_up = _contents(draft)
        return True

    def _next_draft(self) -> Draft:
        """Once every parked draft has been looked at, the key goes on to the calls that were closed unsent."""
        if not self.parked:
            return self._closed.pop()
        calls = [form for form in self._closed if opens_a_call(form.verb)]
        if calls and self.parked[-1].looked_at:
            self._closed.remove(calls[-1])
            return calls[-1]
        return self.parked.pop().draft

    def bring_back(self) -> None:
        """Reopen the call's form that was last interrupted, if there is one."""
        for each in reversed(self.parked):
            if each.returns and isinstance(each.draft, Form) and opens_a_call(each.draft.verb):
                self.parked.remove(each)
                self.form = each.draft
                self.form.come_back()
                return


def opens_a_call(verb: Verb) -> bool:
    """Someone is waiting on such a draft, and the room does not know of them yet."""
    return verb.traits.effect in ("opens call", "opens stop")


def _contents(draft: Draft) -> object:
    return draft if isinstance(draft, str) else draft.values
