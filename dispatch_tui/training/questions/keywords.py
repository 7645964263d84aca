"""The topic of a trainee's question, by its keywords. The words and the examples are in data/field/questions.toml."""

import re
import tomllib
import unicodedata
from collections.abc import Callable
from functools import cache

import msgspec
from msgspec import Struct

from dispatch_tui.policy.bundled import DATA

OTHER = "other"  # nothing that a call-taker needs to know


class Topic(Struct, frozen=True):
    about: str  # as it is shown: "Understood as: weapons"
    keywords: tuple[str, ...]  # patterns that settle it
    examples: tuple[str, ...]  # the first is the plainest way to ask
    hints: tuple[str, ...] = ()  # patterns that only suggest it
    aside: bool = False  # often said on the way to a question, which then counts for more


class Understanding(Struct, frozen=True):
    """One line may ask several things. The chief of them is first."""

    topics: tuple[str, ...] = (OTHER,)
    sure: bool = False
    offers: tuple[str, ...] = ()  # when it is not sure: the topics that may have been meant, likeliest first
    too_many: tuple[str, ...] = ()  # asked as well, but more than a caller takes in at once

    @property
    def topic(self) -> str:
        return self.topics[0]


Understand = Callable[[str], Understanding]


@cache
def topics() -> dict[str, Topic]:
    return msgspec.convert(tomllib.loads((DATA / "field" / "questions.toml").read_text("utf-8")), dict[str, Topic])


def understand(words: str) -> Understanding:
    text, known = plain(words), topics()
    if text in known:
        return Understanding((text,), sure=True)
    text = _respelt(text)
    if found := _found(text, hints=False):
        asked = tuple(name for name in found if name != OTHER)
        return Understanding(asked or (OTHER,), sure=True)
    hinted = _found(text, hints=True)
    offers = tuple(dict.fromkeys([*hinted, *(name for name in known if name != OTHER)]))
    return Understanding(hinted if len(hinted) == 1 else (OTHER,), offers=offers)


def plain(words: str) -> str:
    """Small letters and single spaces, with no apostrophes or accents. A full stop ends each sentence but the last."""
    text = re.sub("['\u2019\u0300-\u036f]", "", unicodedata.normalize("NFKD", words).casefold())
    sentences = (" ".join(re.findall(r"[^\W_]+", each)) for each in re.split(r"[?!.;]", text))
    return " . ".join(filter(None, sentences))


def _found(text: str, hints: bool) -> tuple[str, ...]:
    """Of two phrases that overlap the longer counts, so "where did he go" does not ask for the address."""
    matches = [(match, name) for name, pattern in _patterns(hints) for match in pattern.finditer(text)]
    taken: set[int] = set()
    starts: dict[str, int] = {}
    for match, name in sorted(matches, key=lambda each: -len(each[0][0])):
        if taken.isdisjoint(span := range(*match.span())):
            taken.update(span)
            starts[name] = min(match.start(), starts.get(name, len(text)))
    return tuple(sorted(starts, key=lambda name: (topics()[name].aside, starts[name])))


@cache
def _patterns(hints: bool) -> list[tuple[str, re.Pattern[str]]]:
    return [
        (name, re.compile(rf"\b(?:{pattern})\b"))
        for name, topic in topics().items()
        for pattern in (topic.hints if hints else topic.keywords)
    ]


def _respelt(text: str) -> str:
    """Two letters swapped, or one left out of a long word, as in "wepaon" and "adress"."""
    return " ".join(_slips().get(word, word) for word in text.split())


@cache
def _slips() -> dict[str, str]:
    known = {word for topic in topics().values() for each in topic.examples for word in plain(each).split()}
    slips = {}
    for word in sorted(word for word in known if len(word) >= 4):
        for cut in range(1, len(word) - 1):
            slips[word[:cut] + word[cut + 1] + word[cut] + word[cut + 2 :]] = word
            if len(word) >= 6:
                slips[word[:cut] + word[cut + 1 :]] = word
    return {slip: word for slip, word in slips.items() if slip not in known}
