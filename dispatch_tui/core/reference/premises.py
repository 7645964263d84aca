"""Which address notes belong to a location (M10).

A missed hazard is worse than a neighbour's, so a direction or suffix that either side leaves out still matches.
"""

import re
from collections import defaultdict
from collections.abc import Iterable
from datetime import date, datetime, time, timedelta
from functools import cached_property, lru_cache
from typing import NamedTuple

from dispatch_tui.core.board import Board
from dispatch_tui.core.reference.addresses import SUFFIXES, name_and_address, read_address, read_street
from dispatch_tui.core.reference.lookup import has_words, name_key, searchable, words_of
from dispatch_tui.core.rows.premises import Premise
from dispatch_tui.core.situation import Situation
from dispatch_tui.core.times import Zone, instant, local

MAX_PREMISES = 5000  # they are part of the board, which is read at every start
MAX_NOTE = 1000
_LONGEST = 200  # characters of a location that are looked at

_PARTS = re.compile(r"\(repeated as |[,()]| - | (?:at|@) (?=[0-9]+ )", re.I)
_HAZARD_FIRST = re.compile(r"\W*(hazard|caution|danger|warning|officer safety)\b", re.I)


class PlaceKey(NamedTuple):
    number: float | None  # of the house or milepost
    streets: tuple[str, ...]  # their bare names
    details: tuple[str, ...]  # directions and suffixes, which may be left out

    def fits(self, other: "PlaceKey") -> bool:
        return self[:2] == other[:2] and all(
            a == b for a, b in zip(self.details, other.details, strict=True) if a and b
        )


@lru_cache(maxsize=1024)
def wordings(location: str) -> tuple[str, ...]:
    """The places that one location names: "Corner Mart 12 Elm St back door" is also 12 Elm St."""
    location = location[:_LONGEST]
    first, *rest = (part.strip() for part in _PARTS.split(location))
    # What follows a comma is as often a town or a floor as a place.
    found = [location, first, *(part for part in rest if " (repeated as " in location or _is_house(part))]
    found += filter(None, [name_and_address(part)[1] for part in (first, *rest)])
    for part in found[1:]:
        words = part.split()
        ends = [n for n in range(3, len(words)) if words[n - 1].upper().rstrip(".") in SUFFIXES]
        if ends and _is_house(part) and not read_street(" ".join(words[1:])).suffix:
            found.append(" ".join(words[: ends[-1]]))
    return tuple(dict.fromkeys(filter(None, found)))


def _is_house(text: str) -> bool:
    return bool(read_address(text).house)


@lru_cache(maxsize=2 * MAX_PREMISES)
def spots(location: str) -> tuple[PlaceKey, ...]:
    found = []
    for address in map(read_address, wordings(location)):
        streets = sorted(map(read_street, filter(None, (address.street, address.cross))), key=lambda each: each.name)
        number = address.number if address.house else address.mile
        details = [part for each in streets for part in (each.direction, each.suffix)]
        if number is None and len(streets) == 1:  # a name is all there is, so all of it must agree
            found.append(PlaceKey(None, (address.key or address.text.upper(),), ()))
        elif streets:
            side = address.travel if address.mile is not None else ""
            found.append(PlaceKey(number, tuple(each.name for each in streets), (*details, side)))
    return tuple(found)


@lru_cache(maxsize=4096)
def same_place(one: str, other: str) -> bool:
    """Quickest with the same `other` each time: `one` is not read unless it has that house's or milepost's digits."""
    likely = (spot for spot in spots(other) if str(int(spot.number or 0) or "") in one or not one.isascii())
    return any(a.fits(b) for b in likely for a in spots(one))


class PremiseFile:
    """Works out only what is asked for, so that one command does not pay for reading every address."""

    def __init__(self, rows: dict[str, Premise]) -> None:
        self.rows = rows

    @cached_property
    def _by_digits(self) -> dict[str, list[Premise]]:
        filed = defaultdict(list)
        for row in self.rows.values():
            for digits in set(re.findall("[1-9][0-9]*", row.address)):
                filed[digits].append(row)
        return filed

    @cached_property
    def _unnumbered(self) -> dict[tuple[str, ...], list[Premise]]:
        filed = defaultdict(list)
        for row in self.rows.values():
            for spot in () if _plainly_a_house(row.address) else spots(row.address):
                filed[spot.streets].append(row)
        return filed

    def near(self, spot: PlaceKey) -> list[Premise]:
        whole = int(spot.number or 0)
        return self._by_digits.get(str(whole), []) if whole else self._unnumbered.get(spot.streets, [])

    @cached_property
    def unnumbered_hazards(self) -> list[Premise]:
        """Those at a corner, or filed under a name."""
        hazards = (row for row in self.rows.values() if row.hazard and not _plainly_a_house(row.address))
        return [row for row in hazards if any(spot.number is None for spot in spots(row.address))]

    def numbered(self, location: str) -> list[Premise]:
        return [row for digits in re.findall("[1-9][0-9]*", location) for row in self._by_digits.get(digits, ())]

    @cached_property
    def searched(self) -> list[tuple[str, Premise]]:
        listed = sorted(self.rows.values(), key=lambda row: -row.number)
        return [(searchable(row.address, row.note, "hazard" * row.hazard), row) for row in listed]


def _plainly_a_house(address: str) -> bool:
    _, *street = words = address.upper().split() or [""]
    plain = words[0].isdecimal() and words[0][0] != "0" and len(street) > 1 and "".join(street).isalnum()
    return plain and street[-1] in SUFFIXES and not {"AND", "AT", "X"} & set(street)


_latest = [PremiseFile({})]


def _file(board: Board) -> PremiseFile:
    kept = _latest[0]
    if kept.rows is not board.premises:
        kept = _latest[0] = PremiseFile(board.premises)
    return kept


def notes_at(board: Board, now: int, locations: Iterable[str]) -> list[Premise]:
    """Hazards first, then the newest. `board` must be one that is no longer being changed."""
    found = {
        row.number: row
        for location in (locations if board.premises else ())
        for spot in spots(location)
        for row in _file(board).near(spot)
        if row.live(now) and same_place(row.address, location)
    }
    return sorted(found.values(), key=lambda row: (not row.hazard, -row.number))


def hazards_to_compare(board: Board, now: int, location: str) -> list[Premise]:
    """The hazards that a misspelt location could mean: those with one of its numbers, and those that need none."""
    file = _file(board)
    rows = [*file.numbered(location[:_LONGEST]), *([] if _plainly_a_house(location) else file.unnumbered_hazards)]
    return [row for row in rows if row.hazard and row.live(now)]


def find_notes(situation: Situation, words: str) -> list[Premise]:
    """Those at that place, then those with these words in them."""
    wanted = words_of(words)
    there = notes_at(situation.board, situation.now, [words])
    worded = (row for text, row in _file(situation.board).searched if has_words(text, wanted))
    return there + [row for row in worded if row.live(situation.now) and row not in there]


def identity(address: str, note: str) -> tuple[str, ...]:
    """Equal for the same note at the same door."""
    read = read_address(address)
    return read.key, name_key(read.after), name_key(note)


def reads_as_hazard(note: str) -> bool:
    return bool(_HAZARD_FIRST.match(note))


def bare_note(row: Premise) -> str:
    return re.sub(r"^hazard\s*[:-]\s*(?=\S)", "", row.note, flags=re.I)


def told(row: Premise, sure: bool = True) -> str:
    """With its own address, which may be another door of the building."""
    note = bare_note(row)
    note += "" if note[-1] in ".!?" else "."
    if not sure:
        return f"Possible hazard, if this is {row.address}: {note}"
    return f"{'HAZARD' if row.hazard else 'Note'} at {row.address}: {note}"


def end_of(day: date, zone: Zone) -> int:
    return instant(datetime.combine(day + timedelta(1), time(), zone))


def expiry_text(row: Premise, zone: Zone) -> str:
    """As it could be typed."""
    if row.expires is None:
        return ""
    last_day = local(row.expires - 1, zone).date()
    return str(last_day) if end_of(last_day, zone) == row.expires else f"{local(row.expires, zone):%Y-%m-%d %H:%M}"
