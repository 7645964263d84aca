"""Saves a console's held commands in its outbox file, and tracks the provisional numbers it has given out."""

from collections.abc import Callable, Iterable
from contextlib import suppress
from pathlib import Path

import msgspec
from msgspec import Struct, structs

from dispatch_tui.core.board import call_tag, provisional_number
from dispatch_tui.core.commands import Command
from dispatch_tui.core.entries import Entry
from dispatch_tui.desk.offline.held import HeldCommand, packed, unpacked
from dispatch_tui.desk.offline.overlay import made
from dispatch_tui.journal import JournalError
from dispatch_tui.journal.postgres.outbox import Outbox

LOOK_EVERY_S = 5  # for the outbox of a console that has ended


class Renumbered(Struct, frozen=True):
    """The real numbers that a call taken offline was given when it was recorded."""

    number: str
    tag: str
    case: str
    at: int = 0  # when the board first showed them


class HeldOutbox:
    """A console's outbox file, with which held commands are saved in it and which calls were renumbered."""

    def __init__(self, copy: Path) -> None:
        self.file = Outbox(copy)
        self.saved: set[str] = set()  # tickets
        self.renumbered: dict[str, Renumbered] = {}  # by provisional tag
        self._not_yet_shown: dict[str, Renumbered] = {}
        self.unreadable: list[str] = []
        self.last_serial = 0  # never given twice while this console runs
        self._garbled = False
        self._looked: int | None = None

    def save(self, commands: Iterable[HeldCommand]) -> None:
        """Write to the file those that are not in it yet. Raises `JournalError`."""
        new = [held for held in commands if held.ticket not in self.saved]
        self.file.add(map(packed, new))
        self.saved.update(held.ticket for held in new)

    def left_behind(self, now: int, link_up: bool) -> list[HeldCommand]:
        """The commands of consoles on this machine that ended before they could send them.

        With the link down only a console that is starting takes them, so that they return to their own seat,
        unless there is an alarm among them.
        """
        if self._looked is not None and abs(now - self._looked) < LOOK_EVERY_S:
            return []
        starting = self._looked is None
        self._looked, found, given = now, [], self.last_serial
        if not (starting or link_up or any(held.order.verb.traits.raises_alarm for held in self.abandoned()[0])):
            return []
        try:
            letters, self.unreadable = self.file.take_up(len(self.saved))
        except JournalError:
            return []
        for ticket, body in letters:
            if ticket in self.saved:
                continue
            self.saved.add(ticket)
            try:
                held = unpacked(ticket, body)
            except msgspec.DecodeError:
                import logging

                logging.getLogger("dispatch_tui").error("NOT RECORDED, and left in the outbox: %r", body)
                self._garbled = True
                continue
            if held.serial:
                given = max(given + 1, held.serial)
                held = structs.replace(held, serial=given)
            found.append(held)
        self.last_serial = given
        self.unreadable += ["a command (see faults.log)"] if self._garbled else []
        return found

    def abandoned(self) -> tuple[list[HeldCommand], list[str]]:
        """The commands that ended consoles left unsent, and the names of the files that cannot be read."""
        letters, unreadable = self.file.abandoned()
        found = []
        for letter in letters:
            with suppress(msgspec.DecodeError):
                found.append(unpacked(*letter))
        return found, unreadable

    def arrived(self, recorded: list[tuple[HeldCommand, Entry]]) -> None:
        for held, entry in recorded:
            if held.serial and (number := made(entry, "calls")):
                call = next(change.after or {} for change in entry.changes if change.key == number)
                tag = f"#{call['short']}" if call.get("short") else call_tag(number)
                was = call_tag(provisional_number(held.serial))
                self._not_yet_shown[was] = Renumbered(number, tag, call.get("case", ""))
        with suppress(JournalError):  # one that is left is known by its ticket, and never sent again
            self.file.remove(tickets := [held.ticket for held, _ in recorded])
            self.saved.difference_update(tickets)

    def show_new_numbers(self, clock: Callable[[], int]) -> None:
        """Call this once the board has the real numbers. Until then a provisional one must stay as it is typed."""
        if self._not_yet_shown:
            now = clock()
            self.renumbered |= {was: structs.replace(call, at=now) for was, call in self._not_yet_shown.items()}
            self._not_yet_shown = {}

    def with_real_numbers(self, order: Command) -> Command:
        """The link may come back while a provisional number is being typed."""
        fields = (each.name for each in order.verb.fields if each.kind in ("call", "target"))
        real = {name: now.number for name in fields if (now := self.renumbered.get(_as_tag(order[name])))}
        return Command(order.verb, order.values | real) if real else order


def _as_tag(typed: str) -> str:
    return typed.upper() if typed.startswith("#") else call_tag(typed.upper())
