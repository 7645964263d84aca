"""Lays held commands over a confirmed board, one at a time, to show them or to record them."""

import sqlite3
from contextlib import suppress

from msgspec import structs

from dispatch_tui.core.board import Board, call_tag, provisional_number
from dispatch_tui.core.cars import NO_CARS, Cars
from dispatch_tui.core.commands import Command, Field, Refusal
from dispatch_tui.core.decide import Outcome, decide
from dispatch_tui.core.draft import Draft, find_call, names_a_call
from dispatch_tui.core.entries import Entry, apply
from dispatch_tui.core.late import Late, alarms, to_settle
from dispatch_tui.core.registry import DECISIONS, Decision, recorded_verb
from dispatch_tui.core.safety.escalation import settled
from dispatch_tui.core.situation import Situation
from dispatch_tui.core.traits import DESK_WORK
from dispatch_tui.desk.offline.held import AsTyped, HeldCommand
from dispatch_tui.desk.offline.held_records import HeldRecords

OVERTAKEN = recorded_verb(
    "OVERTAKEN", "Record", "A held command that no longer applied", Field("command"), traits=DESK_WORK
)

_SPARE_SERIALS = 9000  # for a command that opens a call only when it is decided again


def made(entry: Entry | None, table: str) -> str | None:
    """The key of the row that the entry added."""
    changes = entry.changes if entry else ()
    return next((change.key for change in changes if change.table == table and change.before is None), None)


class Overlay:
    """A confirmed board with held commands applied on top of it."""

    def __init__(
        self, board: Board, connection: sqlite3.Connection, provisional: bool = False, cars: Cars = NO_CARS
    ) -> None:
        self.board, self.provisional, self.cars = board, provisional, cars
        self.records = HeldRecords(connection, board.seq)
        self._makers: dict[tuple[str, str], str] = {}

    def first(self, typed: HeldCommand) -> tuple[HeldCommand, Outcome]:
        """Decide a command as it is typed, and note what it meant. Changes nothing. Raises `Refusal`."""
        order, records, board = typed.order, self.records, self.board
        records.sealed, records.matched = "", None
        outcome = decide(board, order, typed.at, typed.seat, records, self._numbering(typed), self.cars)
        entry = structs.replace(outcome.entry, ticket=typed.ticket)
        situation, after = Situation(board, typed.at), apply(board, entry)
        units = [after.units[name] for name in entry.about if name in after.units]
        before = {unit.id: board.units.get(unit.id, unit) for unit in units}
        values = order.public_values
        if order.verb.traits.emergency == "acknowledges":  # never another emergency, which nobody here has seen
            values = {"unit": units[0].id} | values
        undone = (ticket for ticket, each in reversed(records.entries.items()) if each.seq == entry.undoes)
        tow = next(
            (after.tows[each.key] for each in entry.changes if each.table == "tows" and each.key in after.tows), None
        )
        as_typed = AsTyped(
            about=entry.about,
            names=self._names(situation, order),
            calls={
                unit.id: tuple(call and self._name("calls", call) for call in (before[unit.id].call, unit.call))
                for unit in units
            },
            alarms={
                name: tuple({alarm.name for alarm in alarms(unit) | alarms(settled(situation, unit))})
                for name, unit in before.items()
            },
            undoes=next(undone, entry.undoes) if entry.undoes else 0,
            sealed=records.sealed,
            matched=records.matched,
            duress=order.verb.traits.emergency == "ends" and units[0].emergency is not None,
            tow=self._name("tows", tow.key)
            if tow and any(each.name == "vehicle" for each in order.verb.fields)
            else "",
            wrecker=tow.company if tow else "",
        )
        serial = typed.serial if made(entry, "calls") == provisional_number(typed.serial) else 0
        held = structs.replace(typed, order=Command(order.verb, values), serial=serial, as_typed=as_typed)
        return held, structs.replace(outcome, entry=entry)

    def add(self, entry: Entry) -> None:
        self.records.add(self.board, entry)
        self.board = apply(self.board, entry)
        for table in {change.table for change in entry.changes}:
            if key := made(entry, table):
                self._makers[table, key] = entry.ticket

    def again(self, held: HeldCommand, now: int) -> Entry:
        """Decide it over this board, at its own time and under its own operator, and add it."""
        held = structs.replace(held, at=min(held.at, now)) if not self.provisional else held
        self.records.again = held.as_typed
        try:
            held = structs.replace(held, order=self._renumbered(held))
            if held.order.verb.name not in DECISIONS:
                raise Refusal("This version has no such command.")
            calls = {unit: [self._key("calls", call) for call in both] for unit, both in held.as_typed.calls.items()}
            late = Late(calls, held.as_typed.alarms, held.as_typed.duress, held.as_typed.wrecker)
            decision = self._numbering(held, late.decision)
            entry = decide(self.board, held.order, held.at, held.seat, self.records, decision, self.cars).entry
        except Refusal as refusal:
            entry = self._overtaken(held, refusal)
        finally:
            self.records.again = None
        message = entry.message
        if held.serial and not self.provisional and made(entry, "calls"):
            message += f" (Was {call_tag(provisional_number(held.serial))}.)"
        entry = structs.replace(entry, recorded=max(now, entry.recorded), ticket=held.ticket, message=message)
        self.add(entry)
        return entry

    def _numbering(self, held: HeldCommand, decision: Decision | None = None) -> Decision:
        def numbered(draft: Draft, order: Command) -> str:
            if self.provisional:
                draft.provisional = held.serial or _SPARE_SERIALS + len(self.records.entries)
            return (decision or DECISIONS[order.verb.name])(draft, order)

        return numbered

    def _overtaken(self, held: HeldCommand, why: Refusal) -> Entry:
        """What the dispatcher typed still belongs in the record."""
        unit = self.board.units.get(held.order["unit"].upper())
        unanswered = unit and unit.emergency and unit.emergency.acknowledged is None

        def note(draft: Draft, order: Command) -> str:
            draft.undoable = False
            # A second acknowledgement leaves nothing to do.
            if held.order.verb.traits.emergency != "acknowledges" or unanswered:
                to_settle(draft, order["command"], str(why))
            return f"Held, and not carried out: {order['command']}. {why}"

        order = Command(OVERTAKEN, {"command": held.order.text})
        entry = decide(self.board, order, held.at, held.seat, self.records, note).entry
        calls = (self._key("calls", name) for field, name in held.as_typed.names.items() if field != "number")
        units = (name for name in held.as_typed.about if name in self.board.units)
        return structs.replace(entry, about=(*units, *filter(None, calls)))

    # A short tag or a number may mean another row by the time a command is recorded, so each is tied to its row.

    def _names(self, situation: Situation, order: Command) -> dict[str, str]:
        names = {}
        for each in order.verb.fields:
            typed = order[each.name]
            if typed and each.name == "number" and (table := order.verb.traits.number_in):
                names[each.name] = self._name(table, str(int(typed)))
            elif typed and (
                each.kind == "call" or (each.kind == "target" and names_a_call(situation, self.records, typed))
            ):
                with suppress(Refusal):
                    names[each.name] = self._name("calls", find_call(situation, self.records, typed).number)
        return names

    def _name(self, table: str, key: str) -> str:
        return f"@{self._makers[table, key]}" if (table, key) in self._makers else key

    def _key(self, table: str, name: str | None) -> str | None:
        """Empty if the command that was to make the row was not carried out."""
        return (made(self.records.ticketed(name[1:]), table) or "") if name and name.startswith("@") else name

    def _renumbered(self, held: HeldCommand) -> Command:
        values = dict(held.order.values)
        for field, name in held.as_typed.names.items():
            table = held.order.verb.traits.number_in if field == "number" else "calls"
            if not (key := self._key(table, name)):
                raise Refusal(f"The command that made {values[field]} was not carried out.")
            values[field] = self._typeable(key, held.at) if table == "calls" else key
        if held.as_typed.tow:  # another console may have towed a vehicle from the same call
            if not (key := self._key("tows", held.as_typed.tow)):
                raise Refusal("The TOW that it follows was not carried out.")
            values["vehicle"] = key.rpartition("/")[2]
        return Command(held.order.verb, values)

    def _typeable(self, number: str, at: int) -> str:
        with suppress(Refusal):
            if find_call(Situation(self.board, at), self.records, tag := self.board.tag(number)).number == number:
                return tag
        return number
