"""Naming, finding and correcting the rows of a reference list."""

import re
import unicodedata
from collections.abc import Iterable

ERASE = "-"  # as an option's value, since an empty one means "leave it"


def words_of(text: str) -> list[str]:
    """Without case, accents or punctuation: "D.O.T." is dot, and "Sheriff's" is sheriffs."""
    bare = re.sub("[\u0300-\u036f'’.]", "", unicodedata.normalize("NFKD", text).casefold())
    return re.findall(r"[^\W_]+", bare.replace("&", " and "))


def name_key(name: str) -> str:
    return " ".join(words_of(name)) or name.strip()


def searchable(*texts: str) -> str:
    """Each text also run together, so that a plate or phone number is found however it is spaced."""
    every = [words_of(text) for text in texts]
    return " ".join(f"{' '.join(words)} {''.join(words) if len(words) <= 4 else ''}" for words in every)


def has_words(searched: str, wanted: Iterable[str]) -> bool:
    return all(word in searched for word in wanted)


def names_like(typed: str, names: Iterable[str]) -> list[str]:
    """The name itself, or else those that begin with these whole words."""
    keys, key = {name: name_key(name) for name in names}, name_key(typed)
    exact = [name for name in keys if keys[name] == key]
    return exact or [name for name in keys if keys[name].startswith(f"{key} ")]


def corrected(old: str, typed: str) -> str:
    return "" if typed == ERASE else typed or old
