"""Journals sign-ins, failures and readings. While the journal cannot be written they wait on disk, and still count."""

import copy
from contextlib import suppress
from typing import Literal, Protocol

import msgspec
from msgspec import Struct, field, structs

from dispatch_tui.core.commands import Refusal, command
from dispatch_tui.core.draft import Draft
from dispatch_tui.core.rows.operators import Operator
from dispatch_tui.core.verbs.room import operators
from dispatch_tui.desk.offline.held import new_ticket
from dispatch_tui.desk.state import DeskState
from dispatch_tui.desk.writers.writer import Writer
from dispatch_tui.journal import JournalError
from dispatch_tui.journal.waiting import Slip

_KIND = "access"
_VERBS = {"read": operators.READ, "restored": operators.RESTORED}
REPEAT_S = 600


class Event(Struct, frozen=True):
    """Something for the access log. It may be stored, so these field names must never change."""

    by: str
    what: Literal["in", "out", "failed", "read", "restored"]
    at: int
    name: str = ""  # of the account
    words: str = ""  # the purpose of a sign-in; otherwise the whole line, unless a password was wrong
    ticket: str = field(default_factory=new_ticket)

    def slip(self) -> Slip:
        return Slip(_KIND, self.ticket, msgspec.json.encode(self))

    def change(self, draft: Draft) -> str:
        if self.what == "in":
            return operators.signed_in(draft, self.name, self.words, self.at)
        return self.words or operators.failed(draft, self.name, self.at)


class Recording(Protocol):
    """What the log needs of a desk."""

    state: DeskState
    writer: Writer


class AccessLog:
    """The access events of one desk, and those that other programs on this machine left waiting."""

    def __init__(self, desk: Recording) -> None:
        self._desk, self._state = desk, desk.state
        self._folder = desk.state.waiting.folder if desk.state.waiting else None
        self._in_memory: list[Event] = []
        self._done: set[str] = set()

    def note(self, event: Event) -> Literal["recorded", "waiting", "in memory"]:
        with suppress(JournalError):
            self._record_waiting()
            self._record(event, late=False)
            return "recorded"
        if self._folder and self._folder.add(event.slip()):
            return "waiting"
        self._in_memory.append(event)
        return "in memory"

    def note_once(self, event: Event) -> None:
        """A program that does the same thing every second must not bury the log."""
        recent = [(each.by, each.words, each.at) for each in self._waiting()]
        recent += [(each.operator, each.message, each.at) for each in self._state.records.latest_entries(20)]
        if not any((by, words) == (event.by, event.words) and event.at - at < REPEAT_S for by, words, at in recent):
            self.note(event)

    def record_late(self) -> None:
        """Journal what happened while the database could not be written, if now it can."""
        with suppress(JournalError):
            self._record_waiting()

    def standing(self, row: Operator) -> Operator:
        """The account as it will be once the waiting failures are counted."""
        row = copy.copy(row)
        for event in self._waiting():
            if event.name == row.id and not self._state.records.ticketed(event.ticket):
                if event.what == "failed":
                    operators.count_failure(row, event.at)
                elif event.what == "in":
                    row.failures = 0
        return row

    def _waiting(self) -> list[Event]:
        found = []
        for slip in self._folder.slips(_KIND, known=self._done) if self._folder else ():
            with suppress(msgspec.DecodeError):
                found.append(msgspec.json.decode(slip.body, type=Event))
        return sorted([*found, *self._in_memory], key=lambda event: event.at)

    def _record_waiting(self) -> None:
        for event in self._waiting():
            with suppress(Refusal):  # another program recorded it first, or its account has gone
                self._record(event, late=True)
            self._done.add(event.ticket)
            self._in_memory = [each for each in self._in_memory if each is not event]
            if self._folder:
                self._folder.remove([event.ticket])

    def _record(self, event: Event, late: bool) -> None:
        state = self._state

        def change(draft: Draft) -> str:
            if state.records.ticketed(event.ticket):
                raise Refusal("It is already recorded.")
            return event.change(draft) + (f" Entered {max(draft.now - event.at, 0)} s late." if late else "")

        order = command(_VERBS.get(event.what, operators.SIGN), {"what": event.what, "id": event.name})
        seated, state.seat = state.seat, structs.replace(state.seat, operator=event.by)
        try:
            self._desk.writer.record(order, operators.for_good(change), event.ticket)
        finally:
            state.seat = seated
