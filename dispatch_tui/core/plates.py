"""Finding plates in what was typed, and holding them and people's names against live BOLOs (F6)."""

import re
from functools import lru_cache
from itertools import pairwise
from typing import NamedTuple

from dispatch_tui.core.board import Bolo, Call, Unit
from dispatch_tui.core.names import named_in
from dispatch_tui.core.situation import Situation

LONGEST_PLATE = 8

_WORD = re.compile(r"[A-Z0-9]+(?:-[A-Z0-9]+)*")
PLATE_WORDS = {"PLATE", "PLATES", "TAG", "LIC", "LICENSE", "LP", "REG"}
# These mix letters and digits, and are a road, a door, a time, an age, a measure or a model.
_NOT_A_PLATE = re.compile(
    r"(I|IH|US|SR|RT|RTE|ROUTE|HWY|HY|CR|CTH|STH|USH|FM|MM|MP|EXIT|APT|UNIT|STE|SUITE|RM|ROOM|LOT|BLDG|FL|BOX|GATE|AGE)"
    r"[0-9]{1,4}[A-Z]?"
    r"|[0-9]{1,4}(ST|ND|RD|TH|S|AM|PM|HRS|YO|YOA|YOM|YOF|YRS|MPH|LBS|FT|MM|CAL|DR|DOOR|WD|CC|HD|BLK|[A-Z])"
    r"|[A-Z][0-9]{1,3}|[NSEW][0-9]{1,4}[NSEW][0-9]{2,6}|[NSEW][0-9]{4}"
    r"|(RAV|CX|MX|RX|GX|LX|ES|IS|GS|NX|QX|XC|XT|CT|GLC|GLE|ML|RAM|MAZDA|BMW|AK|AR|CODE|COVID)[0-9]{1,2}"
    r"|(RX|GX|LX|ES|IS|GS|NX|ML|GLC|GLE|CLA|CBR|GSXR)[1-9][05]0|RAM[123]500|4X4|4RUNNER|[0-9]{3}(XI|ZX)"
)
_LOOK_ALIKE = str.maketrans("OI", "01")


def tidy_plate(plate: str) -> str:
    return re.sub(r"[\s-]", "", plate).upper()


def plate_shaped(word: str) -> bool:
    """It mixes letters and digits, and is no part of an address or a model (T6)."""
    word = tidy_plate(word)
    mixed = word.isascii() and word.isalnum() and not (word.isalpha() or word.isdigit())
    return mixed and 4 <= len(word) <= LONGEST_PLATE and not _NOT_A_PLATE.fullmatch(word)


class Plates(NamedTuple):
    sure: frozenset[str]
    possible: frozenset[str]  # a plate only if the other side is sure of it, as "ABC 123" in a sentence


@lru_cache(maxsize=8192)
def plates_in(text: str) -> Plates:
    words = _WORD.findall(text.upper())
    pairs = [tidy_plate(one + other) for one, other in pairwise(words)]
    sure = {tidy_plate(word) for word in words if plate_shaped(word) and len(word) > 4}
    possible = {tidy_plate(each) for each in (*words, *pairs) if plate_shaped(each)}
    for place, word in enumerate(words):
        if word in PLATE_WORDS:
            # A state may stand between the word and the plate.
            named = [*map(tidy_plate, words[place + 1 : place + 3]), *pairs[place + 1 : place + 3]]
            possible.update(named)
            sure.update(each for each in named if plate_shaped(each) or (each.isdigit() and len(each) > 4))
    return Plates(frozenset(sure), frozenset(possible))


def plate_keys(situation: Situation, plate: str) -> set[str]:
    """What a typed plate may be, since its first word may be a state or part of the plate."""
    state, _, rest = plate.strip().partition(" ")
    without_state = [rest] if state.upper() in situation.profile.plate_states else []
    return {tidy_plate(each) for each in (plate, *without_state)} - {""}


def _gathered(situation: Situation, given: set[str], texts: list[str]) -> Plates:
    found = [plates_in(text) for text in texts if text]
    call_signs = situation.board.units
    sure = given.union(plate for each in found for plate in each.sure if plate not in call_signs)
    return Plates(frozenset(sure), frozenset().union(*(each.possible for each in found)))


def _of_call(situation: Situation, call: Call) -> Plates:
    given = plate_keys(situation, call.plate) | {tidy_plate(call.plate + call.plate_type)} - {""}
    given.update(tidy_plate(each.plate) for each in call.vehicles if each.plate)
    notes = (note.text for note in call.notes if not note.struck)
    found = _gathered(situation, given, [call.location, call.description, *notes])
    # The first release filed a plate that had no state as a description.
    words = _WORD.findall(call.description.upper())
    described = {tidy_plate(word) for word in words if len(words) == 1 or (word.isdigit() and len(word) > 4)}
    return Plates(found.sure, found.possible | described)


def _of_bolo(situation: Situation, bolo: Bolo) -> Plates:
    given = {key for plate in bolo.plates for key in plate_keys(situation, plate)}
    return _gathered(situation, given, [bolo.text, *bolo.details.values()])


def _overlap(one: Plates, other: Plates) -> bool:
    return bool(one.sure & (other.sure | other.possible) or one.possible & other.sure)


def _blurred(plates: Plates) -> Plates:
    return Plates(*(frozenset(plate.translate(_LOOK_ALIKE) for plate in each) for each in plates))


class Match(NamedTuple):
    bolo: Bolo
    exact: bool  # or else the plates differ only by characters that look alike, or the names sound alike
    what: str = "plate"  # or the person's name

    @property
    def name(self) -> str:
        """As `Call.done` holds it, once it has been passed on."""
        return f"bolo {self.bolo.number}"

    @property
    def warning(self) -> str:
        return f"{'MATCHES' if self.exact else 'MAY MATCH'} BOLO {self.bolo.number}."


def matches(situation: Situation, call: Call) -> list[Match]:
    if not situation.board.bolos:
        return []
    seen = _of_call(situation, call)
    if not (any(seen) or call.persons):
        return []
    found, blurred = [], _blurred(seen)
    for bolo in situation.live_bolos():
        plates, text = _of_bolo(situation, bolo), f"{bolo.text}; {bolo.details.get('person', '')}"
        named = {person.name: exact for person in call.persons if (exact := named_in(person.name, text)) is not None}
        if _overlap(blurred, _blurred(plates)):
            found.append(Match(bolo, _overlap(seen, plates)))
        elif named:
            found.append(Match(bolo, any(named.values()), next(iter(named))))
    return found


def match_to_tell(situation: Situation, call: Call) -> tuple[Unit | None, list[Match]]:
    """The matches that have not been passed on, and the unit that is owed them."""
    untold = [match for match in matches(situation, call) if match.name not in call.done]
    names = (call.units or [job.unit for job in call.assignments if not job.freed]) if untold else []
    return next((unit for name in names if (unit := situation.board.units.get(name)) and unit.on_duty), None), untold
