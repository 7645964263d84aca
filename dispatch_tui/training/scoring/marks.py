"""The marks of a shift, and the score and ratings they add up to. docs/scoring.md explains the figures."""

from collections.abc import Sequence
from fractions import Fraction

from msgspec import Struct

from dispatch_tui.training.categories import Category

_ENTRIES: tuple[Category, ...] = ("radio", "accuracy", "story", "record")
# A rating below acceptable in one of these fails the shift.
SAFETY: tuple[Category, ...] = ("emergencies", "backup", "checks", "hits", "accuracy", "phones")
# These are the job itself. Being slow at them only costs points, but a poor rating fails the shift.
THE_JOB: tuple[Category, ...] = ("dispatch", "radio")
# Entries far outnumber duties, and good typing must not make up for officers left unchecked.
_DUTIES_TO_ENTRIES = 3, 2
PASS_MARK = 80
ACCEPTABLE = 4
POOR = 2
NOT_OBSERVED = "not observed"
RATING_WORDS = ("unacceptable", "poor", "below standard", "acceptable", "good", "very good", "superior")
# The least percentage for ratings 2 to 7.
_RATING_FLOORS = (40, 60, PASS_MARK, 88, 95, 100)


class Mark(Struct, frozen=True):
    """One thing that was asked of the trainee."""

    at: int
    category: Category
    weight: int
    credit: float = 1  # the share of the weight earned
    finding: str = ""  # empty if it was right, or if another mark's finding covers it
    fails: str = ""  # why it fails the shift whatever the score


def _share(marks: Sequence[Mark]) -> Fraction:
    return Fraction(sum(mark.weight * mark.credit for mark in marks)) / sum(mark.weight for mark in marks)


def score_of(marks: Sequence[Mark]) -> int | None:
    """Rounded down, so that only a faultless shift has 100. None if nothing was asked."""
    duties = [mark for mark in marks if mark.category not in _ENTRIES]
    entries = [mark for mark in marks if mark.category in _ENTRIES]
    parts = [(weight, part) for weight, part in zip(_DUTIES_TO_ENTRIES, (duties, entries), strict=True) if part]
    if not parts:
        return None
    return int(100 * sum(weight * _share(part) for weight, part in parts) / sum(weight for weight, _ in parts))


def rating(marks: Sequence[Mark]) -> int | None:
    """From 1 to 7. None is not observed."""
    if not marks:
        return None
    earned = 100 * _share(marks)
    return 1 if any(mark.fails for mark in marks) else 1 + sum(earned >= floor for floor in _RATING_FLOORS)
