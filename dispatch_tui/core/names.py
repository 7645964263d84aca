"""Comparing people's names, however they are ordered or spelt."""

import re
import unicodedata
from functools import lru_cache
from itertools import pairwise

# Soundex keeps the first letter as it is, so Katherine and Catherine must first be made to begin alike.
_SAME_BEGINNINGS = {"ph": "f", "kn": "n", "wr": "r", "k": "c", "z": "s", "ge": "je", "q": "c"}
SHORTEST_NAME = 3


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
