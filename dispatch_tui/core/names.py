"""Comparing people's names, however they are ordered or spelt."""

import re
import unicodedata
from collections.abc import Iterable
from functools import lru_cache
from itertools import pairwise

# Soundex keeps the first letter as it is, so Katherine and Catherine must first be made to begin alike.
_SAME_BEGINNINGS = {"ph": "f", "kn": "n", "wr": "r", "k": "c", "z": "s", "ge": "je", "q": "c"}
SHORTEST_NAME = 3
_NAME_WORD = re.compile(r"[^\W\d_]+(?:['\u2019](?![sS]\b)[^\W\d_]+)*")
_NAME_GAP = re.compile(r"[ ,./-]{1,3}")
# Written like names, and often just before one.
_LABELS = frozenset(
    """rp susp suspect subj subject victim witness driver passenger caller owner complainant arrested
    ms mrs miss mr""".split()  # noqa: SIM905
)


@lru_cache(maxsize=4096)
def name_words(text: str) -> tuple[str, ...]:
    """In small letters, without accents, apostrophes or initials."""
    plain = unicodedata.normalize("NFKD", re.sub("['\u2019]", "", text.casefold()))
    return tuple(re.findall(r"[^\W\d_]{2,}", "".join(each for each in plain if not unicodedata.combining(each))))


@lru_cache(maxsize=8192)
def sound_of(word: str) -> str:
    """Its Soundex code. The search index stores these, so the rule must never change."""
    if not (word.isascii() and word.isalpha()) or len(word) < SHORTEST_NAME:
        return word
    from jellyfish import soundex

    start = next((each for each in _SAME_BEGINNINGS if word.startswith(each)), "")
    return soundex(_SAME_BEGINNINGS.get(start, "") + word[len(start) :]).lower()


def named_in(name: str, text: str) -> bool | None:
    """True if the text has the name, False if it has one that sounds like it, and None if it has neither.

    A name counts only with two of its words side by side, since a surname alone matches too many people.
    """
    words, found = name_words(name), name_words(text)
    if len(words) < 2:
        return None
    pairs = [{one, other} for one, other in pairwise(found)]
    pairs += [{one, other} for one, other in zip(found, found[2:], strict=False)]  # across a middle name
    if any(len(pair) == 2 and pair <= set(words) for pair in pairs):
        return True
    sounds = set(map(sound_of, words))
    return False if any(len(heard := set(map(sound_of, pair))) == 2 and heard <= sounds for pair in pairs) else None


def phrase_pattern(phrases: Iterable[str]) -> re.Pattern[str]:
    """Finds any of these as whole words, in any case and however they are spaced. The longest wins."""
    longest_first = sorted({each for each in phrases if each.strip()}, key=len, reverse=True)
    spaced = "|".join(r"\s+".join(map(re.escape, each.split())) for each in longest_first)
    return re.compile(rf"(?<!\w)(?:{spaced})(?!\w)" if spaced else "(?!)", re.IGNORECASE)


def name_spans(name: str, text: str, alone: bool = False) -> list[tuple[int, int]]:
    """Where the text has the first and last names together, in either order, or if `alone` any part of the name.

    Not where they are part of a double-barrelled name, or the end of one person's name and the start of the next.
    """
    surname, _, given = name.partition(",")
    words = (*name_words(given), *name_words(surname))
    found = [(each, "".join(name_words(each[0]))) for each in _NAME_WORD.finditer(text)]

    def stranger(place: int, side: int, gap: str) -> bool:
        """Whether the word on that side is no part of the name, yet is written as if it went with this one."""
        if not 0 <= place + side < len(found) or found[place + side][1] in (*words, *_LABELS, ""):
            return False
        one, other = (each[0] for each in found[min(place, place + side) :][:2])
        alike = one[0].istitle() and other[0].istitle()
        if gap == "-":
            alike = alike or (one[0] + other[0]).isupper() or (one[0] + other[0]).islower()
        return alike and text[one.end() : other.start()] == gap

    def barrelled(place: int) -> bool:
        return stranger(place, -1, "-") or stranger(place, 1, "-")

    spans = []
    for place, (start, word) in enumerate(found):
        if word not in words or barrelled(place):
            continue
        if alone and len(word) >= SHORTEST_NAME:
            spans.append(start.span())
        run = [word]
        for (before, _), (end, other) in pairwise(found[place : place + len(words) + 1]):
            gap = text[before.end() : end.start()]
            # One word that the name lacks may be a middle name or an initial, if it is written like one.
            middle = len(run) == 1 and (end[0].istitle() or len(end[0]) == 1) and "," not in gap
            if not _NAME_GAP.fullmatch(gap) or not (other in words or middle) or ("," in gap and run[-1] not in words):
                break
            run.append(other)
            last = place + len(run) - 1
            two_people = gap.strip() and stranger(place, -1, " ") and stranger(last, 1, " ") and len(run) == 2
            if other in words and {words[0], words[-1]} <= set(run) and not (two_people or barrelled(last)):
                spans.append((start.start(), end.end()))
    return spans
