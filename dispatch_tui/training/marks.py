"""The marks of a shift, and the score and ratings they add up to. docs/scoring.md explains the figures."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Literal

Category = Literal["emergencies", "backup", "checks", "hits", "dispatch", "telling", "radio", "accuracy", "record"]

CATEGORIES: dict[Category, str] = {
    "emergencies": "Emergency button",
    "backup": "Backup",
    "checks": "Status checks",
    "hits": "Inquiries and hits",
    "dispatch": "Dispatching",
    "telling": "Notifications",
    "radio": "Hearing traffic",
    "accuracy": "Entry accuracy",
    "record": "Honest record",
}
PASS_MARK = 80
ACCEPTABLE = 4
NOT_OBSERVED = "not observed"
RATING_WORDS = ("unacceptable", "poor", "below standard", "acceptable", "good", "very good", "superior")
# The least percentage for ratings 2 to 7.
_RATING_FLOORS = (40, 60, PASS_MARK, 88, 95, 100)


@dataclass(frozen=True, slots=True)
class Mark:
    """One thing that was asked of the trainee."""

    at: int
    category: Category
    weight: int
    credit: float = 1  # the share of the weight earned
    finding: str = ""  # empty if it was right, or if another mark's finding covers it
    fails: str = ""  # why it fails the shift whatever the score


def percentage(marks: Iterable[Mark]) -> int | None:
    """Rounded down, so that only a faultless shift has 100. None if nothing was asked."""
    listed = list(marks)
    possible = sum(mark.weight for mark in listed)
    return int(100 * sum(mark.weight * mark.credit for mark in listed) // possible) if possible else None


def rating(marks: Iterable[Mark]) -> int | None:
    """From 1 to 7. None is not observed."""
    listed = list(marks)
    if (earned := percentage(listed)) is None:
        return None
    return 1 if any(mark.fails for mark in listed) else 1 + sum(earned >= floor for floor in _RATING_FLOORS)
