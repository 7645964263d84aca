"""Whether what was typed says the same as what was heard."""

import re
import unicodedata
from collections.abc import Iterable

from dispatch_tui.policy.mistake import most_like

# Each word is brought down to its shortest form, so "St" serves for street and for saint.
_SHORT_FORMS = """
    st street str saint, av avenue ave, rd road, ln lane, dr drive, ct court, pl place, blvd boulevard bl blv,
    pkwy parkway pky pkw, hwy highway hy, fwy freeway, expy expressway expwy, tpke turnpike, rt route rte,
    cir circle, ter terrace terr, trl trail, sq square, plz plaza, aly alley, wy way, br bridge brg, pk park,
    xing crossing, co county, mt mount, ft fort, ctr center centre, apt apartment, ste suite, bldg building,
    blk block, fl floor, rm room, i interstate, hosp hospital, sta station, mm milepost mp milemarker,
    n north, s south, e east, w west, ne northeast, nw northwest, se southeast, sw southwest,
    nb northbound, sb southbound, eb eastbound, wb westbound,
    1 first, 2 second, 3 third, 4 fourth, 5 fifth, 6 sixth, 7 seventh, 8 eighth, 9 ninth, 10 tenth
"""
_SHORT = {word: group.split()[0] for group in _SHORT_FORMS.split(",") for word in group.split()}
_STREET_KINDS = {"st", "av", "rd", "ln", "dr", "ct", "pl", "blvd", "pkwy", "cir", "ter", "trl", "wy"}
_JOINS = {"at", "and", "on", "of", "near", "by", "in"}
_PHRASES = (
    (r"\bmile\s*(?:marker|post)?(?![a-z])", "mm "),
    (r"\b([nsew])(?:orth|outh|ast|est)?[\s/-]*(?:bound|b)\b", r"\1b"),
    (r"\b([ns])(?:orth|outh)?[\s-]+([ew])(?:ast|est)?\b", r"\1\2"),
    (r"(?<=[0-9])(?:st|nd|rd|th)\b", ""),
    (r"['\u2019\u0300-\u036f]|(?<=\b[a-z])\.(?=[a-z]\b)", ""),
    (r"[/&@,\\]", " and "),
)


def same_plate(said: str, typed: str) -> bool:
    return re.sub(r"[\W_]", "", said).upper() == re.sub(r"[\W_]", "", typed).upper()


def same_place(said: str, typed: str) -> bool:
    """Cross streets may be swapped and "St" left off. Every name, number and direction must be there."""
    heard, entered = _parts(said), _parts(typed)
    if "".join(map("".join, heard)) == "".join(map("".join, entered)):
        return _numbers(heard) == _numbers(entered)
    while heard and (place := _fitting(heard[0], entered)) is not None:
        del heard[0]
        part, start, end = place
        entered[part : part + 1] = filter(None, (entered[part][:start], entered[part][end:]))
    return not heard and not _numbers(entered)


def with_remarks(typed: str, remarks: Iterable[str]) -> list[str]:
    """The place as typed, and with its last word or two, which a loosely typed line may have filed as a remark."""
    return [typed, *(" ".join([typed, *remark.split()[:count]]) for remark in remarks for count in (1, 2))]


def can_be_found(said: str, typed: str, remarks: Iterable[str] = ()) -> bool:
    """An officer gets there despite a misspelt name, or without words such as "rear of"; not with a wrong number."""
    proper = " ".join(word for word in said.split() if not word.islower() or word in _JOINS or not word.isalpha())
    names = re.findall(r"[^\W\d_]{4,}", said.casefold())

    def respelt(word: re.Match[str]) -> str:
        return word[0] if word[0] in _SHORT else next(iter(most_like(word[0], names, least=75)), word[0])

    forms = (re.sub(r"[^\W\d_]{4,}", respelt, form.casefold()) for form in with_remarks(typed, remarks))
    return any(same_place(said, form) or (proper != proper.lower() and same_place(proper, form)) for form in forms)


def _parts(place: str) -> list[list[str]]:
    text = unicodedata.normalize("NFKD", place).casefold()
    for pattern, short in _PHRASES:
        text = re.sub(pattern, short, text)
    parts: list[list[str]] = [[]]
    for word in re.findall(r"[0-9]+(?:\.[0-9]+)?|[^\W\d_]+", text):
        short = _SHORT.get(word, word)
        # A direction of travel and a mile marker may stand before the road or after it.
        if word in _JOINS or short in ("nb", "sb", "eb", "wb", "mm"):
            parts.append([])
        if word not in _JOINS and word != "the":
            parts[-1].append(short)
        if short in ("nb", "sb", "eb", "wb"):
            parts.append([])
    return [part for part in parts if part]


def _numbers(parts: list[list[str]]) -> list[str]:
    return [word for part in parts for word in part if word[0].isdigit()]


def _fitting(wanted: list[str], parts: list[list[str]]) -> tuple[int, int, int] | None:
    """The part that has these words in it, and from where to where."""
    bare = wanted[:-1] if wanted[1:] and wanted[-1] in _STREET_KINDS else wanted
    for words in (wanted, bare):
        for place, part in enumerate(parts):
            for start in range(len(part)):
                end = start + len(words)
                another_kind = words is not wanted and _STREET_KINDS.intersection(part[end : end + 1])
                if part[start:end] == words and not another_kind:
                    return place, start, end
    return None
