"""One thing the dispatcher owes, what defines its kind, and the order duties are shown in."""

from collections.abc import Callable, Iterable
from enum import IntEnum
from typing import Any, Literal, cast, get_args

from msgspec import Struct, structs

from dispatch_tui.core.board import Board, call_tag, natural
from dispatch_tui.core.entries import Entry
from dispatch_tui.core.situation import Situation
from dispatch_tui.policy.profile import URGENCIES

# Nothing can be done in no time, so "at once" is judged as within this long.
AT_ONCE_S = 60
# Stands in a suggested command for the unit to send, which is chosen when it is asked for.
FREE_UNIT = "{free}"
# An `order` that puts a duty behind every check of its rank.
AFTER_CHECKS = 10**9
# The source of a `mutual-aid` that stands beside a backup, and is met by meeting that.
BESIDE_BACKUP = "beside backup"


class Rank(IntEnum):
    ACKNOWLEDGE = 0
    URGENT_BACKUP = 1
    MUTUAL_AID = 2
    DANGER = 3
    URGENT_CALL = 4
    CHECK = 5
    ROLL = 6
    CALL = 7
    PAPERWORK = 8


DutyKey = tuple[str, str, str]

_RANK_OF_KIND = cast(Rank, None)


class Duty(Struct, frozen=True, kw_only=True):
    kind: str
    due: int
    rank: Rank = _RANK_OF_KIND  # given only where this one is more or less pressing than its kind
    text: str
    rule: str
    command: str  # the command that meets it
    say: str = ""
    unit: str | None = None
    call: str | None = None
    how: str | None = None
    detail: str = ""
    source: str = ""
    ref: str = ""  # which rule or BOLO, where there may be several
    order: int = 0  # within its rank, ahead of the due time
    whom: tuple[str, ...] = ()  # to be told
    phones: tuple[str, ...] = ()  # their names and numbers, which the detail also begins with

    def __post_init__(self) -> None:
        kind = kind_named(self.kind)
        if self.rank is _RANK_OF_KIND:
            structs.force_setattr(self, "rank", kind.rank)

    @property
    def target(self) -> str:
        return self.unit or (call_tag(self.call) if self.call else "")

    @property
    def key(self) -> DutyKey:
        """The same from one moment to the next, for as long as it is the same duty."""
        subject = self.unit or self.call or ""
        return self.kind, subject, "" if subject else self.ref


class Ending(Struct, frozen=True):
    """A duty, and the entry after which it was no longer owed."""

    duty: Duty
    due: int
    before: Board
    entry: Entry
    after: Board


DutyCategory = Literal["emergencies", "backup", "checks", "hits", "dispatch", "telling"]


class _Named(Struct, frozen=True):
    name: str


class DutyKind(_Named, frozen=True, kw_only=True):
    """What holds for every duty of one kind. When one comes due is told by its source (see `sources.py`)."""

    rank: Rank
    text: str = "{kind} {target}"  # how an `Owed` of this kind reads, where its list has no words for it
    noun: str = ""  # what a dispatcher calls one, if its name will not do in a sentence
    always_sounds: bool = False  # even at the console whose own entry gave rise to it
    whom: tuple[str, ...] = ()  # whose numbers the directory gives with it

    # What meets it. DONE does, unless `instead_of_done` says what to type instead.
    instead_of_done: str = ""
    met_by: tuple[str, ...] = ()  # other verbs that carry it out, and do not just do away with the need
    carried_out: Callable[[Ending], bool] | None = None  # for when the verb alone does not tell
    in_place_of: str = ""  # the kind that DONE meets when this one is named
    once_for_all: bool = False  # one DONE covers every reason for it, and not only the one shown
    done_words: str = "Done: {text}"

    # How the audit times it.
    allowance: Callable[[Situation, Duty], int | None]  # seconds after it is due that are on time; None for no limit
    due_moves: bool = False  # it stays the same duty when its due time changes

    # How a practice shift scores it.
    category: DutyCategory
    weight: int  # a duty ranked as paperwork weighs 1, whatever its kind
    by_calling: bool = False  # it counts as done when the unit is called, ahead of the answer
    by_timer: bool = False  # it comes due some time after an entry, and not with it

    def __post_init__(self) -> None:
        if self.name != self.name.lower():
            raise ValueError(f"Write the duty {self.name} in lower case, or DONE cannot name it.")
        if self.category not in get_args(DutyCategory):
            raise ValueError(f"The category of {self.name} is one of {get_args(DutyCategory)}, not {self.category!r}.")
        if self.instead_of_done and not (self.met_by or self.carried_out):
            raise ValueError(f"Nothing meets the duty {self.name}. Give it met_by or carried_out.")

    @property
    def called(self) -> str:
        return self.noun or self.name

    def is_met(self, ending: Ending) -> bool:
        """Whether the entry that ended a duty carried it out, or only did away with the need."""
        entry = ending.entry
        if entry.undoes:
            return False
        if entry.verb == "DONE":
            done = KINDS.get(entry.values.get("kind", "").lower())
            return done is not None and self.name in (done.name, done.in_place_of)
        return entry.verb in self.met_by or (self.carried_out is not None and self.carried_out(ending))


class UndefinedKind(LookupError):
    """The code has used a kind of duty that it never defined."""


KINDS: dict[str, DutyKind] = {}
_DEFINED_AS: dict[str, int] = {}


def define(*kinds: DutyKind) -> None:
    for kind in kinds:
        if KINDS.setdefault(kind.name, kind) is not kind:
            raise ValueError(f"The duty {kind.name} is defined twice.")
        _DEFINED_AS.setdefault(kind.name, len(_DEFINED_AS))


def kind_named(name: str) -> DutyKind:
    if name not in KINDS:
        raise UndefinedKind(f"The duty {name} has no definition. Pass a DutyKind to define() in core/duties.")
    return KINDS[name]


def kind_order() -> dict[str, int]:
    """Each kind's place in the order of definition."""
    return _DEFINED_AS


def place_in_list(situation: Situation, duty: Duty) -> tuple[Any, ...]:
    """Sorts the most pressing first, and those still to come last. Duties with different keys never tie."""
    kind, ties = _DEFINED_AS[duty.kind], (duty.call or "", natural(duty.ref), duty.ref)
    if situation.has_come(duty.due):
        return 0, duty.rank, duty.order, duty.due, kind, duty.target, ties
    return 1, duty.due, duty.target, _urgency(duty), kind, ties


def _urgency(duty: Duty) -> tuple[int, int, int, int]:
    how = URGENCIES.index(duty.how) if duty.how in URGENCIES else 0
    return how, duty.rank, duty.order, duty.due


def one_each(duties: Iterable[Duty]) -> list[Duty]:
    """A unit or call shows one duty of a kind at a time: the most urgent, then the oldest."""
    first: dict[DutyKey, Duty] = {}
    for duty in sorted(duties, key=_urgency):
        first.setdefault(duty.key, duty)
    return list(first.values())
