"""What a column's name, or a status, means in other systems. The words are in data/call_columns.toml."""

import re
import tomllib
from functools import cache, lru_cache

import msgspec

from dispatch_tui.policy.bundled import DATA

_UNKNOWN_WORD_COSTS = 0.6


class _Field(msgspec.Struct):
    names: dict[str, float]
    hints: dict[str, float] = {}
    never: str = ""


class _Vocabulary(msgspec.Struct):
    plain: str
    doubtful: list[str]
    spellings: dict[str, str]
    statuses: dict[str, list[str]]
    fields: dict[str, _Field]


@cache
def _vocabulary() -> _Vocabulary:
    return msgspec.convert(tomllib.loads((DATA / "call_columns.toml").read_text(encoding="utf-8")), _Vocabulary)


@cache
def _spellings() -> dict[str, str]:
    vocabulary = _vocabulary()
    phrases = [vocabulary.plain, *vocabulary.spellings, "house hundred en"]
    for field in vocabulary.fields.values():
        phrases += [*field.names, *field.hints, field.never]
    known = {word: word for phrase in phrases for word in phrase.split()}
    return known | {other: word for word, others in vocabulary.spellings.items() for other in others.split()}


def _unglued(word: str) -> list[str]:
    """The fewest known words that spell it: "calltype" is "call type". Otherwise the word itself."""
    known = _spellings()
    ways: dict[int, list[str]] = {0: []}
    for end in range(2, len(word) + 1):
        found = [[*way, known[word[at:end]]] for at, way in ways.items() if end - at > 1 and word[at:end] in known]
        if found:
            ways[end] = min(found, key=len)
    return [known[word]] if word in known else ways.get(len(word), [word])


def name_words(name: str) -> frozenset[str]:
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z])|(?<=[A-Z])(?=[A-Z][a-z]{2})", " ", name[:100].replace("#", " number "))
    return frozenset(word for part in re.findall(r"[^\W\d_]+", spaced.lower()) for word in _unglued(part)) - {"en"}


def is_known(words: frozenset[str]) -> bool:
    return any(word in _spellings() for word in words)


def name_score(field: str, words: frozenset[str]) -> float:
    """How well a name says this field. Nought or less: it does not."""
    rule = _vocabulary().fields[field]
    matches = [(score, phrase) for phrase, score in rule.names.items() if words.issuperset(phrase.split())]
    if not matches or words.intersection(rule.never.split()):
        return 0
    score, phrase = max(matches)
    strange = words.difference(phrase.split(), rule.names, rule.hints, _vocabulary().plain.split())
    if strange and score <= 3 and field in ("id", "type", "notes"):
        return 0  # "number" or "description" of something else
    return score + sum(rule.hints.get(word, 0) for word in words) - _UNKNOWN_WORD_COSTS * len(strange)


@lru_cache(maxsize=1024)
def status_meaning(text: str) -> str:
    """One of waiting, DP, ER, AR, free and closed; empty for anything else, which is taken for a disposition."""
    letters = re.sub(r"[\W_]", "", text.lower())
    for meaning, phrases in _vocabulary().statuses.items():
        if any(letters == phrase.replace(" ", "") for phrase in phrases):
            return meaning
    # In "Active - Assigned" the second part says more.
    parts = [status_meaning(part) for part in text.split(" - ")] if " - " in text else []
    return parts[-1] if parts and parts[0] == "waiting" else ""


def is_doubtful(status: str) -> bool:
    """It may say that a call has ended, but not so surely that an officer can be left unwatched."""
    unsure = "?" in status and status_meaning(status) in ("", "free", "closed")
    return unsure or status.lower() in _vocabulary().doubtful
