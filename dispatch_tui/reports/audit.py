"""What became of every duty.

No rule is stated here. For each entry the duty engine is asked what was owed just before it and just
after: what has gone was met or withdrawn by that entry. Only the rows that the entry could affect are
asked about, since a duty that comes due by the clock stays due until something touches it.

    audit = Audit()
    for entry in entries:
        after = apply(board, entry)
        audit.feed(board, entry, after)
        board = after
    audit.outcomes(now)
"""

from collections.abc import Callable, Iterable, Iterator
from itertools import islice
from typing import Literal

from msgspec import Struct, structs

from dispatch_tui.core.board import Board
from dispatch_tui.core.clock_steps import CLOCK, Step
from dispatch_tui.core.duties import KINDS, Duty
from dispatch_tui.core.duties.duty import AT_ONCE_S, Ending, kind_order
from dispatch_tui.core.duties.sources import SOURCES
from dispatch_tui.core.entries import Entry
from dispatch_tui.core.situation import Situation
from dispatch_tui.reports.owing import ROOM, Key, Owing, Subject, moved_key, owing

Result = Literal["met", "withdrawn", "lapsed", "owed"]


class AuditedDuty(Struct, frozen=True):
    duty: Duty
    due: int  # never before the entry that gave rise to it
    allowed_s: int | None
    attempt: int
    repeats: int
    result: Result
    at: int  # when it was met, withdrawn or lapsed; if still owed, the time of asking
    seq: int = 0  # the entry that met or withdrew it, and then its operator, command and time of typing
    by: str = ""
    command: str = ""
    recorded: int = 0

    @property
    def after_s(self) -> int:
        """How long it stood due."""
        return max(self.at - self.due, 0)

    @property
    def late(self) -> bool:
        """It stood longer than allowed, however it ended."""
        return self.allowed_s is not None and self.after_s > self.allowed_s


class _Ended(Struct, frozen=True):
    subject: Subject
    key: Key
    owing: Owing
    outcome: AuditedDuty


class Audit:
    """It may begin at any entry, and then knows nothing of duties that ended earlier."""

    def __init__(self) -> None:
        self._board: Board | None = None
        self._open: dict[Subject, dict[Key, Owing]] = {}
        self._ended: dict[int, list[_Ended]] = {}  # by the entry that ended them; 0 for the clock
        self._expiries: list[int] = []
        self._free = 0
        # Nobody knows when between two entries a console was upgraded, so the earlier one's holds until the later.
        self._version = 0
        self._followed: dict[Subject, None] | None = None  # None: all of them

    def feed(self, before: Board, entry: Entry, after: Board) -> list[AuditedDuty]:
        """Returns what this entry met or withdrew. A later UNDO takes those back out of `outcomes`."""
        self._version = self._version or entry.version
        if entry.verb == CLOCK.name and (moved := Step.of(entry).moved):
            self._move(before, entry.recorded - moved, moved, after)
            return []
        if self._board is None:
            self._note_expiries(before, entry.recorded)
        self._expire(before, entry.recorded)
        # Judged as the screen stood when it was typed, even if it reports something earlier.
        now = entry.recorded
        was, becomes = Situation(before, now), Situation(after, now)
        subjects = self._affected(was, entry, becomes)
        struck = self._ended.pop(entry.undoes, []) if entry.undoes else []
        subjects |= dict.fromkeys(each.subject for each in struck)
        subjects = dict.fromkeys(self._among(subjects))
        coming = {subject: self._catch_up(was, subject) for subject in subjects if before.procedures}
        self._version = entry.version
        for each in struck:
            if each.owing.due <= now:
                self._open.setdefault(each.subject, {})[each.key] = each.owing
        for subject in subjects:
            self._settle(subject, coming.get(subject, {}), before, entry, becomes)
        self._board = after
        if after.bolos is not before.bolos:
            self._note_expiries(after, now)
        return [each.outcome for each in self._ended.get(entry.seq, ())]

    def outcomes(self, now: int) -> list[AuditedDuty]:
        """Every duty so far, those still owed too, in the order they came due. Feeding may go on afterwards."""
        if self._board is None:
            return []
        self._expire(self._board, now)
        self._catch_up_all(self._board, now)
        found = [each.outcome for ended in self._ended.values() for each in ended]
        found += [_outcome(each, "owed", now) for held in self._open.values() for each in held.values()]
        place = kind_order()
        return sorted(found, key=lambda each: (each.due, place[each.duty.kind], each.duty.target, each.at))

    def follow_only(self, wanted: Callable[[AuditedDuty], bool], now: int) -> bool:
        """From here on, audit only the units and calls that now owe a wanted duty. False if there are none."""
        assert self._board
        situation, followed = Situation(self._board, now), []
        for subject in self._among(dict.fromkeys([*_subjects(self._board), *self._open])):
            owed = [*owing(situation, subject, self._version).values(), *self._open.get(subject, {}).values()]
            if any(wanted(_outcome(each, "owed", now)) for each in owed):
                followed.append(subject)
        self._followed = dict.fromkeys(followed)
        self._open = {subject: held for subject, held in self._open.items() if subject in self._followed}
        return bool(followed)

    def _among(self, subjects: Iterable[Subject]) -> Iterator[Subject]:
        return (subject for subject in subjects if self._followed is None or subject in self._followed)

    def _move(self, before: Board, then: int, moved: int, after: Board) -> None:
        """The clock stepped and the board's times went with it, so no duty has stood any longer or shorter."""
        self._expire(before, then)
        self._catch_up_all(before, then)
        for subject, held in self._open.items():
            self._open[subject] = {moved_key(k, moved): structs.replace(e, due=e.due + moved) for k, e in held.items()}
        self._board = after
        self._note_expiries(after, then + moved)

    def _affected(self, was: Situation, entry: Entry, becomes: Situation) -> dict[Subject, None]:
        before, after = was.board, becomes.board
        free = (self._free, _free_units(was), _free_units(becomes))
        self._free = free[-1]
        tables = {change.table for change in entry.changes}
        room_wide = tables & {"rooms", "bolos", "premises", "procedures"} or before.tally.holds != after.tally.holds
        afresh = self._board is None or entry.version != self._version
        if afresh or room_wide or any(source.reads_other_rows for source in SOURCES):
            return dict.fromkeys([*_subjects(before), *_subjects(after)])
        units = [change.key for change in entry.changes if change.table == "units"]
        calls = [change.key for change in entry.changes if change.table == "calls"]
        if _on_duty(before, units) != _on_duty(after, units):
            calls += [call.number for call in before.calls.values() if call.owed or call.plate]
        if any(free) and not all(free):  # some of a call's duties depend on whether any unit is free
            calls += before.calls
        if min(free) < 2 and len(set(free)) > 1:  # mutual aid is owed only while no other unit is
            units += before.units
        elif min(free) < 2 and any(
            row.units[name].status == "AV" for row in (before, after) for name in units if name in row.units
        ):
            # An idle unit that is silent is not free, but it sets the time from which none was.
            units, calls = [*units, *before.units], [*calls, *before.calls]
        # Backup is owed again when whoever was sent is in trouble, and met again when they are heard.
        units += [unit.id for unit in before.units.values() if any(owed.sent for owed in unit.owed)]
        calls += [call.number for call in before.calls.values() if any(owed.sent for owed in call.owed)]
        found = [("units", name) for name in units]
        found += [("calls", number) for number in calls if number in before.calls or number in after.calls]
        return dict.fromkeys([*found, ROOM] if after.room.roll or not all(free) else found)

    def _catch_up(self, situation: Situation, subject: Subject) -> dict[Key, Owing]:
        """Take in what the clock alone has done. Returns what is not yet due."""
        found, held = owing(situation, subject, self._version), self._open.pop(subject, {})
        due = {key: each for key, each in found.items() if each.due <= situation.now}
        for key in held.keys() - due.keys():
            if held[key].due <= situation.now:  # or else the clock was set back, and it will come due again
                self._end(subject, key, held[key], _outcome(held[key], "lapsed", situation.now))
        if due:
            self._open[subject] = {key: _carried(held.get(key), each) for key, each in due.items()}
        return {key: each for key, each in found.items() if key not in due}

    def _settle(
        self, subject: Subject, coming: dict[Key, Owing], before: Board, entry: Entry, becomes: Situation
    ) -> None:
        held = self._open.pop(subject, {})
        found = owing(becomes, subject, self._version)
        due = {key: each for key, each in found.items() if each.due <= becomes.now}
        for key, each in (coming | held).items():
            if key not in due:
                met = KINDS[each.duty.kind].is_met(Ending(each.duty, each.due, before, entry, becomes.board))
                if met or key in held:
                    self._end(subject, key, each, _outcome(each, "met" if met else "withdrawn", entry.at, entry))
        if due:
            # What came due while a struck entry hid it keeps its own time.
            since = None if entry.undoes else entry.at
            self._open[subject] = {key: _carried(held.get(key), each, since) for key, each in due.items()}

    def _end(self, subject: Subject, key: Key, each: Owing, outcome: AuditedDuty) -> None:
        self._ended.setdefault(outcome.seq, []).append(_Ended(subject, key, each, outcome))

    def _note_expiries(self, board: Board, now: int) -> None:
        self._expiries = sorted({bolo.expires for bolo in board.bolos.values() if bolo.expires > now})

    def _expire(self, board: Board, now: int) -> None:
        """A BOLO that runs out takes its duties with it, with no entry."""
        while self._expiries and self._expiries[0] <= now:
            expires = self._expiries.pop(0)
            self._catch_up_all(board, expires - 1)
            self._catch_up_all(board, expires)

    def _catch_up_all(self, board: Board, now: int) -> None:
        situation = Situation(board, now)
        for subject in self._among(_subjects(board)):
            self._catch_up(situation, subject)


def _subjects(board: Board) -> Iterator[Subject]:
    yield from (("units", name) for name in board.units)
    yield from (("calls", number) for number in board.calls)
    yield ROOM


def _on_duty(board: Board, names: Iterable[str]) -> list[str]:
    return [name for name in names if name in board.units and board.units[name].on_duty]


def _free_units(situation: Situation) -> int:
    """How many could be sent, counting no further than two."""
    free = filter(situation.can_be_sent, situation.board.units.values())
    return len(list(islice(free, 2)))


def _carried(old: Owing | None, new: Owing, since: int | None = None) -> Owing:
    """A duty keeps the time it first came due. One that an entry makes overdue at a stroke runs from that entry."""
    if old:
        return structs.replace(new, due=old.due, allowed_s=old.allowed_s)
    if since is None or since <= new.due:
        return new
    return structs.replace(new, due=since, allowed_s=None if new.allowed_s is None else max(new.allowed_s, AT_ONCE_S))


def _outcome(each: Owing, result: Result, at: int, entry: Entry | None = None) -> AuditedDuty:
    signed = (entry.seq, entry.operator, entry.text, entry.recorded) if entry else (0, "", "", 0)
    return AuditedDuty(each.duty, each.due, each.allowed_s, each.attempt, each.repeats, result, at, *signed)
