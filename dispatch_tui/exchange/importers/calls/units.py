"""The units that another system names on a call, and how far along they are."""

import re
from collections.abc import Iterable
from functools import lru_cache

_NOT_OF_A_CALL_SIGN = re.compile(r"\*|(?<=[0-9A-Z]) ?\([A-Z ]*\)|^(UNASSIGNED|NOT ASSIGNED|NO UNITS?)$")
# Adam 12, or K-9 101, or 1A 12, or any one word with a digit in it.
_CALL_SIGN = re.compile(r"(?:[^\s\d]+ \d\S*|K-?9 \d+|\d+[A-Z]+ \d\d?|\S*\d\S*)(?!\S)")
_SPOKEN_SIGN = re.compile(r"\d\d? [A-Z]+ \d+")  # 1 Adam 12


@lru_cache(maxsize=4096)
def units_in(text: str) -> tuple[str, ...]:
    """Two units in "1A12, 1A14", "*E17 L9(ER)" and "Adam 12 Adam 14"; one in "Engine 5" and "K-9 1"."""
    names: list[str] = []
    for part in filter(str.strip, re.split(r"[,;|&+]| AND ", _NOT_OF_A_CALL_SIGN.sub(" ", text.upper()))):
        spoken = " ".join(part.replace("/", " ").split())
        several = _CALL_SIGN.findall(spoken)
        names += several if " ".join(several) == spoken and not _SPOKEN_SIGN.fullmatch(spoken) else [spoken]
    # Between two digits the space counts: K-9 1 is not K-91.
    return tuple(dict.fromkeys(re.sub(r"(?<=\d) (?=\d)", "-", name).replace(" ", "") for name in names))


def status_by_times(en_route: int | None, arrived: int | None) -> str:
    return "AR" if arrived else "ER" if en_route else "DP"


def call_in_brief(number: str, kind: str, place: str, units: Iterable[str]) -> str:
    """Enough to enter it by hand."""
    return f"{number} {kind}, {place or 'no location'} ({' '.join(units) or 'no unit'})".strip()
