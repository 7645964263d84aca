"""Putting another system's calls into the history, without touching the live board."""

import re
import time
from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from typing import Literal, TypeVar

from msgspec import Struct, structs

from dispatch_tui.core.board import Assignment, Call
from dispatch_tui.core.commands import Command, Field, command
from dispatch_tui.core.draft import Draft
from dispatch_tui.core.outage.outages import running
from dispatch_tui.core.registry import recorded_verb
from dispatch_tui.core.times import local
from dispatch_tui.core.traits import DESK_WORK
from dispatch_tui.desk import Desk
from dispatch_tui.exchange.importers.calls.read import STILL_OPEN
from dispatch_tui.journal.attachments import IMPORT
from dispatch_tui.journal.history import History
from dispatch_tui.journal.importing import staging
from dispatch_tui.journal.staging import CHUNK_CALLS, Staging

IMPORT_CALLS = recorded_verb(
    IMPORT, "Calls", "Import another system's calls", Field("file", required=False), traits=DESK_WORK
)
SAME_CALL_S = 12 * 3600
MOST_NUMBERS_SKIPPED = 1000  # by one NEW, which looks each of them up

Fate = Literal["added", "renumbered", "updated", "unchanged", "worked"]
S = TypeVar("S", bound=Struct)


class Loaded(Struct, frozen=True):
    added: int
    renumbered: int  # of those added: a different call had the number
    updated: int
    unchanged: int
    worked: int  # left alone, because they have been worked here

    @classmethod
    def of(cls, fates: Sequence[Fate]) -> "Loaded":
        n = Counter(fates)
        return cls(n["added"] + n["renumbered"], n["renumbered"], n["updated"], n["unchanged"], n["worked"])


def preview_history(desk: Desk, calls: Sequence[Call]) -> Loaded:
    """What `load_history` would do."""
    with desk.journal.reading():
        places = _Places(desk.records)
        return Loaded.of([places.find(call)[0] for call in calls])


def load_history(
    desk: Desk,
    calls: Sequence[Call],
    name: str,
    progress: Callable[[float], None] = lambda share: None,
    waiting: Callable[[], None] = lambda: None,
    rest: Callable[[float], None] = time.sleep,
) -> Loaded:
    """All of them or none. `waiting` is called while another import has the database. Raises `JournalError`."""
    with staging(desk.journal, waiting, rest) as stage:
        desk.catch_up()
        load = _Load(desk, stage, calls)
        load.stage_all(progress)
        if load.staged:
            stage.give_way()
            desk.record(command(IMPORT_CALLS, {"file": name}), load.commit)
        return Loaded.of(load.fates)


class _Load:
    def __init__(self, desk: Desk, stage: Staging, calls: Sequence[Call]) -> None:
        self.records, self.stage, self.calls = desk.records, stage, calls
        self.began_after = desk.board.seq
        self.places = _Places(desk.records)
        self.fates: list[Fate] = []
        self.staged: dict[str, int] = {}  # by number, its place in `calls`
        self.year = local(desk.now(), desk.profile.tz).strftime("%y")
        self.serials: list[int] = []  # of the numbers that this database would come to hand out
        self.last_case = 0

    def stage_all(self, progress: Callable[[float], None]) -> None:
        for start in range(0, len(self.calls), CHUNK_CALLS):
            progress(start / len(self.calls))
            self.fates += self._stage(range(start, min(start + CHUNK_CALLS, len(self.calls))))
        progress(1)

    def _stage(self, places: Sequence[int]) -> list[Fate]:
        fates, chunk = [], []
        for at in places:
            fate, call = self.places.find(self.calls[at])
            fates.append(fate)
            if call:
                chunk.append(call)
                self.staged[call.number] = at
                if ours := re.fullmatch(rf"{self.year}-([0-9]{{6}})", call.number):
                    self.serials.append(int(ours[1]))
                if ours := re.fullmatch(rf"C{self.year}-([0-9]{{5}})", call.case):
                    self.last_case = max(self.last_case, int(ours[1]))
        if chunk:
            self.stage.add(chunk)
        return fates

    def commit(self, draft: Draft, order: Command) -> str:
        # Consoles went on working meanwhile, and could not see the staged numbers.
        taken = sorted(filter(self.records.worked_call, self.records.subjects_after(self.began_after) & {*self.staged}))
        again = [self.staged.pop(number) for number in taken]
        for number in taken:
            self.stage.withdraw(number)
            self.places.claimed.discard(number)
        for at, fate in zip(again, self._stage(again), strict=True):
            self.fates[at] = fate
        order.values.update(self.stage.manifest())  # complete only now, inside the write
        self._number_on(draft)
        draft.undoable = False
        loaded = Loaded.of(self.fates)
        return f"Imported {order['file']} into the history: {loaded.added:,} added, {loaded.updated:,} updated."

    def _number_on(self, draft: Draft) -> None:
        """An outage's series counts from the tallies, so they are left alone while one runs."""
        if running(draft.board):
            return
        tally = draft.board.tally
        if sum(serial > tally.calls for serial in self.serials) > MOST_NUMBERS_SKIPPED:
            draft.tally.calls = max(self.serials)
        if self.last_case > tally.cases:
            draft.tally.cases = self.last_case


class _Places:
    """Finds each incoming call's place in the history."""

    def __init__(self, history: History) -> None:
        self.history = history
        self.claimed: set[str] = set()  # by earlier calls of the same file
        self.handed_back = {call.handed_back.upper(): call for call in history.handed_back_calls()}

    def find(self, incoming: Call) -> tuple[Fate, Call | None]:
        """What becomes of it, and the row to store if there is one."""
        call = _as_history(incoming)
        if self._worked_here(call):
            return "worked", None
        for number in _numbers(call):
            if number in self.claimed:
                continue
            known = self.history.imported_call(number)
            if known and _same(known, call):
                self.claimed.add(number)
                updated = _updated(known, call)
                return ("unchanged", None) if updated == known else ("updated", updated)
            worked = None if known else self.history.worked_call(number)
            if worked and worked.state != "struck" and _same(worked, call):
                return "worked", None
            if not known and (not worked or _same(worked, call)):  # a takeover that was undone leaves its number free
                self.claimed.add(number)
                if number == call.number:
                    return "added", call
                return "renumbered", structs.replace(call, number=number, external_id=call.external_id or call.number)
        raise AssertionError("_numbers never ends")

    def _worked_here(self, call: Call) -> bool:
        """Under another number: it was taken over from the main CAD, or handed back to it."""
        name = call.external_id or call.number
        back = self.handed_back.get(name.upper())
        if back and call.origin == "import" and _alike(back, call):
            return True
        return any(_same(worked, call) for worked in self.history.worked_calls_known_as(name))


def _as_history(call: Call) -> Call:
    """Closed, owing nothing, and with a number that can be typed."""
    number = re.sub(r"[\s;]+", "-", call.number.upper().lstrip("#")) or "X"
    outcome = call.outcome or (STILL_OPEN if call.on_board else "")
    return structs.replace(call, number=number, state="closed", outcome=outcome, stamp=0, owed=(), stacked_for="")


def _numbers(call: Call) -> Iterator[str]:
    """Made from the call itself, so that a later import of it comes to the same one."""
    yield call.number
    number = f"{call.number}-{call.received}"
    while True:
        yield number
        number += "B"


def _same(known: Call, call: Call) -> bool:
    """Of two calls that share a number."""
    if known.origin in ("import", "takeover") and call.origin in ("import", "takeover"):
        return _alike(known, call)
    # Every database of ours starts at 1, so here a shared number says little.
    return known.received == call.received


def _alike(known: Call, call: Call) -> bool:
    """Some systems use their numbers again. The same place and type far apart in time is a corrected date."""
    same_place = bool(call.location) and (known.location, known.type) == (call.location, call.type)
    return same_place or abs(known.received - call.received) <= SAME_CALL_S


def _updated(known: Call, call: Call) -> Call:
    """The later export's facts, over the earlier one's. A blank takes nothing away."""
    call = structs.replace(call, number=known.number, external_id=known.external_id or call.external_id)
    if call == known:
        return known
    if call.received != known.received:  # its times are now read differently, so the old ones go
        notes = tuple(note for note in known.notes if note.text not in {each.text for each in call.notes})
        known = structs.replace(known, closed=None, assignments=(), notes=notes, outcome=call.outcome)
    earlier, later = (call, known) if _is_behind(call, known) else (known, call)
    return structs.replace(
        _over(earlier, later),
        outcome=later.outcome or ("" if earlier.outcome == STILL_OPEN else earlier.outcome),
        notes=known.notes + tuple(note for note in call.notes if note not in known.notes),
        assignments=_assignments(earlier.assignments, later.assignments),
    )


def _is_behind(call: Call, known: Call) -> bool:
    """Exports may be imported in any order; one made while the call was open is the earlier."""
    if (call.outcome == STILL_OPEN) != (known.outcome == STILL_OPEN):
        return call.outcome == STILL_OPEN
    return call.outcome == STILL_OPEN and _last_time(call) < _last_time(known)


def _last_time(call: Call) -> int:
    times = (at for job in call.assignments for at in (job.dispatched, job.en_route, job.arrived, job.left))
    return max(filter(None, times), default=0)


def _over(earlier: S, later: S) -> S:
    facts = {name: value for name, value in structs.asdict(later).items() if value not in (None, "", (), 0)}
    return structs.replace(earlier, **facts)


def _assignments(earlier: Sequence[Assignment], later: Sequence[Assignment]) -> tuple[Assignment, ...]:
    jobs, unmatched = list(earlier), list(range(len(earlier)))
    for job in later:
        fits = [at for at in unmatched if jobs[at].unit == job.unit or not (jobs[at].unit and job.unit)]
        if fits:
            at = min(fits, key=lambda at: (jobs[at].unit != job.unit, jobs[at].dispatched != job.dispatched))
            unmatched.remove(at)
            jobs[at] = _over(jobs[at], job)
        else:
            jobs.append(job)
    return tuple(jobs)
