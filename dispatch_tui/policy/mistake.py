"""A mistake in a file that a person wrote."""

from collections.abc import Iterable


class Mistake(Exception):
    def __init__(self, file: str, key: str, fix: str) -> None:
        super().__init__(": ".join(part for part in (file, key, fix) if part))
        self.file, self.key, self.fix = file, key, fix
        self.others: list[Mistake] = []  # found at the same time, so that all can be mended in one go


def raise_any(mistakes: list[Mistake]) -> None:
    if mistakes:
        mistakes[0].others = mistakes[1:]
        raise mistakes[0]


def did_you_mean(word: str, choices: Iterable[str]) -> str:
    """A sentence offering the valid word most like this one, or else a list of them."""
    listed = list({choice.lower(): choice for choice in choices}.values())
    return near_miss(word, listed) or f"Use one of: {', '.join(listed[:30])}{' ...' if len(listed) > 30 else ''}."


def near_miss(word: str, choices: Iterable[str]) -> str:
    """A question offering the valid word most like this one. Empty if none is like it."""
    by_lower = {choice.lower(): choice for choice in choices}
    near = most_like(word.lower(), by_lower)
    return f"Did you mean {by_lower[near[0]]}?" if near else ""


def most_like(word: str, choices: Iterable[str], count: int = 1, least: int = 60) -> list[str]:
    """The choices that are at least `least` percent like the word, best first."""
    from rapidfuzz import fuzz, process  # only once there is a mistake, since it is slow to load

    found = process.extract(word, sorted(choices, reverse=True), scorer=fuzz.ratio, limit=count, score_cutoff=least)
    return [choice for choice, _, _ in found]
