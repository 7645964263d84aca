"""Reading a location as it was typed or exported, so that one place has one key however it is written."""

import re
import unicodedata
from functools import lru_cache
from typing import NamedTuple


def _table(text: str) -> dict[str, str]:
    """Groups between commas; each word of a group stands for the group's first."""
    return {word: group.split()[0] for group in text.split(",") for word in group.split()}


DIRECTIONS = _table("N NORTH, S SOUTH, E EAST, W WEST, NE NORTHEAST, NW NORTHWEST, SE SOUTHEAST, SW SOUTHWEST")
SUFFIXES = _table(
    "ST STREET STR, AVE AVENUE AV AVN, RD ROAD, DR DRIVE DRV, CT COURT CRT, PL PLACE, LN LANE LA, WAY WA WY,"
    "BLVD BOULEVARD BL BLV BV, PKWY PARKWAY PKY PK PW, CIR CIRCLE CR, TER TERRACE TERR TR, TRL TRAIL, SQ SQUARE,"
    "HWY HIGHWAY HY, FWY FREEWAY, EXPY EXPRESSWAY EXPWY, TPKE TURNPIKE, ALY ALLEY, PLZ PLAZA, CV COVE, LOOP LP,"
    "XING CROSSING, CRES CRESCENT, BYP BYPASS, CSWY CAUSEWAY"
)
_NAME_WORDS = _table(
    "ST SAINT, MT MOUNT, FT FORT, DR DOCTOR, JR JUNIOR, HWY HIGHWAY, RT ROUTE RTE, I INTERSTATE, COUNTY CO CNTY,"
    "RD ROAD, AVE AVENUE AV, CENTER CTR CENTRE, HEIGHTS HTS, NORTH N, SOUTH S, EAST E, WEST W"
)
KINDS = ("address", "intersection", "milepost", "landmark")
_ROUTES = {"HWY", "RT", "I", "US", "SR", "COUNTY", "CTH", "STH"}
# The number after one of these is no house's.
_NUMBERED = {"MM", "MP", "MILE", "MARKER", "EXIT", "APT", "UNIT", "SUITE", "ROOM"}
_NOWHERE = re.compile(
    r"(\W|\b(unknown|unkn?|none|no|not|n/?a|tbd|given|known|loc|location|address|cell|mobile|wireless|phone|911)\b)*",
    re.I,
)
_DOOR = re.compile(
    r"(?:#|\b(?:apt|apartment|unit|suite|ste|room|rm|lot|trlr)\b\.? ?#?) ?(\w*[0-9][\w-]*|[a-z]\b)"
    r"|\b(upper|lower|upstairs|downstairs|basement)$",
    re.I,
)
_ORDINALS = (
    "FIRST SECOND THIRD FOURTH FIFTH SIXTH SEVENTH EIGHTH NINTH TENTH ELEVENTH TWELFTH THIRTEENTH FOURTEENTH "
    "FIFTEENTH SIXTEENTH SEVENTEENTH EIGHTEENTH NINETEENTH"
)
_TENS = "TWENTY THIRTY FORTY FIFTY SIXTY SEVENTY EIGHTY NINETY"
_TENS_VALUE = {word: 20 + 10 * n for n, word in enumerate(_TENS.split())}
_ORDINAL_VALUE = {word: n for n, word in enumerate(_ORDINALS.split(), 1)}
_ORDINAL_VALUE |= {f"{word[:-1]}IETH": value for word, value in _TENS_VALUE.items()}

_BEFORE = re.compile(
    r"((in |at )?(the )?(rear|front|side|back|alley|lot) of|behind|outside( of)?|near|across from|opposite|at) ", re.I
)
_APARTMENT = re.compile(
    r",? ?(#|\b(apt|apartment|unit|suite|ste|room|rm|lot|floor|bldg|trlr)\b\.? ?#?(?=\S*\d|[a-z]\b))"
    r"|,? (upper|lower|rear|upstairs|downstairs|basement)$|,| \(",
    re.I,
)
_TRAVEL = re.compile(r"\b(?:([NSEW])/?B|(N(?=orth)|S(?=outh)|E(?=ast)|W(?=est))[a-z]{3,4} ?bound)\b", re.I)
_MILE = re.compile(r"(?:\bat |@ ?)?\b(?:MM|MP|mile ?(?:marker|post)?|marker)[ .#]*([0-9]{1,4}(?:\.[0-9]+)?)\b", re.I)
_CROSS = re.compile(r" ?[&@+\\] ?|(?<![0-9])/|/(?![0-9] )| (?:and|at|x)(?: |$)", re.I)
# The second form is a rural grid number, such as N123 or W12N345.
_HOUSE = re.compile(
    r"(?:([0-9]{1,7})(-?(?!(?:ST|ND|RD|TH) )[A-Z]{1,5}| 1/2|-[0-9]{1,7})?"
    r"|([NSEW][0-9]{1,4} ?(?=[NSEW]))?([NSEW])([0-9]{2,6}))"
    r"( (?:block|blk)(?: of)?)? (?=\S)",
    re.I,
)


class Street(NamedTuple):
    direction: str
    name: str
    suffix: str

    @property
    def key(self) -> str:
        return " ".join(filter(None, self))


class Address(NamedTuple):
    """The parts of a location, each as it was written."""

    text: str  # without `before` and `after`
    street: str  # or the route, or a landmark's name
    house: str = ""  # 12, 12A, 12 1/2
    number: int = 0  # the house's, for ordering
    block: bool = False
    cross: str | None = None
    mile: float | None = None
    travel: str = ""  # EB
    before: str = ""  # "rear of "
    after: str = ""  # an apartment, or anything after a comma

    @property
    def kind(self) -> str:
        if self.mile is not None:
            return "milepost"
        return "intersection" if self.cross else "address" if self.house else "landmark"

    @property
    def key(self) -> str:
        street = read_street(self.street).key
        if self.mile is not None:
            return " ".join(filter(None, (street, self.travel, f"MM {self.mile:g}")))
        if self.cross:
            return " & ".join(sorted((street, read_street(self.cross).key)))
        return f"{self.house} {street}".strip()


@lru_cache(maxsize=4096)
def address_key(text: str) -> str:
    """Equal for one place however it is abbreviated or cased, and with cross streets either way round.

    An apartment, or "rear of", is left out: what is known of a building matters at every door of it.
    """
    return read_address(text).key or " ".join(text.upper().split())


_NOT_A_NAME = {"", "the", "a", "an", "in", "on", "back", "rear", "side", "parking", "bike", "dirt", "access"}


@lru_cache(maxsize=4096)
def on_a_street(text: str) -> bool:
    """It has a house number, two streets, a milepost, or a street's name with its suffix."""
    address = read_address(text)
    if address.kind != "landmark":
        return True
    *name, _ = ["", *text.casefold().split()]
    # "The alley" and "back lane" end in a suffix, but name no street.
    return bool(read_street(address.street).suffix) and bool(name) and name[-1] not in _NOT_A_NAME


def listing_key(name: str) -> str:
    """As `address_key`, but it tells apart one address in two towns, which are listed as "12 Sample St, Town"."""
    address, town = read_address(name), name.partition(",")[2].upper()
    return f"{address.key},{town}" if town and address.kind != "landmark" else address.key


def read_address(text: str) -> Address:
    text = " ".join(text.split())
    before = found[0] if (found := _BEFORE.match(text)) else ""
    text = text[len(before) :]
    travel = ""
    bare = text
    if found := _TRAVEL.search(text):
        travel = f"{(found[1] or found[2]).upper()}B"
        bare = " ".join(f"{text[: found.start()]} {text[found.end() :]}".split())
    if found := _MILE.search(bare):
        route, rest = bare[: found.start()].strip(" ,"), bare[found.end() :]
        route, rest = (route, rest) if route else (rest.strip(" ,").removeprefix("on "), "")
        return Address(text.removesuffix(rest), route, mile=float(found[1]), travel=travel, before=before, after=rest)
    house = _HOUSE.match(bare)
    if house and (_CROSS.match(bare, house.end() - 1) or _is_only_suffix(bare[house.end() :])):
        house = None  # "27 and Elm", "27 St": the number is the street's
    if house:
        street, after = bare[house.end() :], ""
        if (end := _APARTMENT.search(street, 1)) or (end := _CROSS.search(street, 1)):
            street, after = street[: end.start()], street[end.start() :]
        number = int(house[1] or house[5])
        label = f"{number}{house[2] or ''}" if house[1] else f"{(house[3] or '').strip()}{house[4]}{number}"
        label = re.sub(r"-(?=[A-Z])", "", label.upper())
        return Address(
            text.removesuffix(after), street, label, number, bool(house[6]), None, None, travel, before, after
        )
    if found := _CROSS.search(bare, 1):
        cross, after = bare[found.end() :].strip(), ""
        if end := _APARTMENT.search(cross, 1):
            cross, after = cross[: end.start()], cross[end.start() :]
        street = bare[: found.start()]
        return Address(text.removesuffix(after), street, cross=cross, travel=travel, before=before, after=after)
    return Address(text, bare, travel=travel, before=before)


@lru_cache(maxsize=4096)
def name_and_address(text: str) -> tuple[str, str]:
    """Parts "Fable Cafe 9 Mock Rd" into the name and the address. Both are empty if it is not of that form."""
    words = text.split()
    for n in range(1, len(words) - 2):
        address = read_address(rest := " ".join(words[n:]))
        street = street_words(address.street)
        plain = address.house and not address.before and SUFFIXES.keys() & street[1:]
        if plain and may_precede_house(street_words(" ".join(words[:n]))) and not _is_number_and_street(street):
            return " ".join(words[:n]).rstrip(",:-@ "), rest
    return "", ""


def may_precede_house(words: tuple[str, ...]) -> bool:
    """False if a number after these words is a route's, a door's or a street's, as in "100 W 8 Mile Rd"."""
    if words and words[0].isdigit():
        begins_street = all(word in DIRECTIONS for word in words[1:])
        if begins_street or words[-1] in SUFFIXES:
            return False
    return not words or _NAME_WORDS.get(words[-1], words[-1]) not in _ROUTES | _NUMBERED


def names_no_place(text: str) -> bool:
    """True of what is typed for want of a location, such as "unknown" or "no address given"."""
    return bool(_NOWHERE.fullmatch(text))


def door_of(text: str) -> str:
    """The apartment, room or lot, however it is written: "12B" for both "Apt 12-b" and "#12B". Empty if none."""
    found = _DOOR.search(text)
    door = (found[1] or found[2]).upper().replace("-", "").lstrip("0") if found else ""
    return {"UPSTAIRS": "UPPER", "DOWNSTAIRS": "LOWER"}.get(door, door)


def without_door(text: str) -> str:
    return _DOOR.sub("", text)


def _is_number_and_street(words: tuple[str, ...]) -> bool:
    """As in "Motel 6 90 Mock Rd", where the house is 90; but in "9 27 St" it is 9."""
    return words[0].isdigit() and len(words) > 2 and words[1] not in SUFFIXES


def _is_only_suffix(text: str) -> bool:
    first = _CROSS.split(text, 1)[0].upper().strip(". ")
    return first in SUFFIXES


@lru_cache(maxsize=16384)
def street_words(text: str) -> tuple[str, ...]:
    """In capitals, without accents or punctuation, and with ordinals as plain numbers."""
    text = "".join(each for each in unicodedata.normalize("NFKD", text.upper()) if not unicodedata.combining(each))
    text = re.sub(r"\b([NS])\.([EW])\b", r"\1\2", re.sub("['\u2019]", "", text))
    text = re.sub(r"(?<=[0-9])(ST|ND|RD|TH)\b", "", text)
    words: list[str] = []
    for word in re.findall(r"[^\W\d_]+|\d+", text):
        value = _ORDINAL_VALUE.get(word)
        if value and value < 10 and words and words[-1] in _TENS_VALUE:
            value += _TENS_VALUE[words.pop()]
        words.append(str(value) if value else (word.lstrip("0") or "0"))
    return tuple(words[1:] if words[:1] == ["THE"] and words[1:] else words)


def street_name(words: tuple[str, ...]) -> str:
    return " ".join(_NAME_WORDS.get(word, word) for word in words)


@lru_cache(maxsize=16384)
def read_street(text: str) -> Street:
    """A word is a direction or a suffix only if a name is left without it: North Ave has no direction."""
    words = street_words(text)
    first = last = suffix = ""
    lettered = len(words) > 1 and _NAME_WORDS.get(words[-2], words[-2]) in _ROUTES  # Hwy N
    named = len(words) > 2 or (len(words) == 2 and words[0] not in DIRECTIONS and words[0] not in SUFFIXES)
    if named and not lettered and words[-1] in DIRECTIONS:
        last, words = DIRECTIONS[words[-1]], words[:-1]
    if len(words) > 1 and words[-1] in SUFFIXES:
        suffix, words = SUFFIXES[words[-1]], words[:-1]
    if len(words) > 1 and words[0] in DIRECTIONS:
        first, words = DIRECTIONS[words[0]], words[1:]
    return Street(first + last, street_name(words), suffix)
