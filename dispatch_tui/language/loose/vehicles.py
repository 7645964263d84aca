"""Finding the plate in what was typed for a stop (T6)."""

import re
from collections.abc import Sequence
from typing import NamedTuple

from dispatch_tui.core.plates import LONGEST_PLATE, PLATE_WORDS, plate_shaped, tidy_plate
from dispatch_tui.core.reference.addresses import DIRECTIONS, read_address
from dispatch_tui.core.verbs.units.stops import read_vehicle
from dispatch_tui.language.loose.place_words import in_a_sentence, is_place, is_suffix, split_place
from dispatch_tui.language.loose.reading import Scene
from dispatch_tui.language.loose.vocabulary import plain

Values = dict[str, str]


class Plate(NamedTuple):
    start: int  # among the words
    end: int
    state: str
    number: str
    type: str = ""


def with_vehicle(scene: Scene, values: Values) -> Values:
    """A stop's values, with the vehicle taken out of the location and the plate out of the description."""
    location, trailing = _cut_location(scene, values.get("location", "").split())
    typed = ", ".join(filter(None, (trailing, values.get("vehicle", ""))))
    values = values | {"location": location, "vehicle": typed} if trailing else values
    if values.get("plate") or not typed:
        return values
    words = typed.split()
    plate = next(filter(None, (_plate_at(scene, words, start) for start in range(len(words)))), None)
    strict = read_vehicle(scene.profile, typed)
    if plate is None:
        return values | {"vehicle": "", "description": typed} if strict[1] else values
    if (plate.state, plate.number, plate.type) == (strict[0], tidy_plate(strict[1]), strict[2]):
        return values
    rest = " ".join([*words[: plate.start], *words[plate.end :]]).strip(",; ")
    if not location and (found := split_place(scene, rest.split()))[0]:
        location, rest = found
    return values | {
        "location": location,
        "vehicle": "",
        "description": rest,
        "plate": plate.number,
        "state": values.get("state") or plate.state or scene.profile.home_state,
        "type": values.get("type") or plate.type,
    }


def as_a_further_vehicle(scene: Scene, values: Values) -> Values:
    """VEHICLE's values. Its words are required, so they stay, as the description or as the plate."""
    found = with_vehicle(
        scene, {name: text for name, text in values.items() if name != "description"} | {"location": "-"}
    )
    if found.get("vehicle") or not values.get("vehicle"):
        return values
    if not found.get("plate"):  # the strict reading would take a word for a plate, as in "on foot"
        return values | {"vehicle": f"({values['vehicle']})"}
    return (
        values
        | {name: found[name] for name in ("plate", "state", "type")}
        | {"vehicle": found["description"] or found["plate"]}
    )


def _bare(word: str) -> str:
    return word.upper().strip(",;.:#()")


def _plate_at(scene: Scene, words: Sequence[str], start: int) -> Plate | None:
    """The plate that begins at this word, with the word "plate" and its state in either order."""
    bare = [*map(_bare, words[start : start + 6]), "", "", ""]
    states, place, state, labelled = scene.profile.plate_states, 0, "", False
    for _ in range(2):
        if bare[place] in PLATE_WORDS and not labelled:
            place, labelled = place + 1, True
        elif bare[place] in states and not state and bare[place + 1] and not words[start + place].endswith(";"):
            place, state = place + 1, bare[place]
    if labelled and start and plain(words[start - 1]) in ("no", "without", "paper", "missing"):
        return None
    ordinary = state.lower() in scene.words.ordinary_states
    one, other = bare[place : place + 2]
    parted = start + place < len(words) and words[start + place].endswith((",", ";"))
    if not parted and _is_pair(scene, one, other, vouched=labelled or (bool(state) and not ordinary)):
        number, end = one + other, place + 2
    elif _is_number(
        scene,
        one,
        labelled,
        state,
        alone=len(words) == start + place + 1 or parted or other in scene.profile.plate_types,
    ):
        number, end = tidy_plate(one), place + 1
    else:
        return None
    if ordinary and start and not labelled and state in ("IN", "ON", "OR", "AS"):
        return None  # "red honda on abc123": the plate is found at the next word, with no state
    kind = bare[end] if bare[end] in scene.profile.plate_types else ""
    return Plate(start, start + end + bool(kind), state, number, kind)


def _is_pair(scene: Scene, one: str, other: str, vouched: bool) -> bool:
    """Letters and digits with a space between them."""
    letters, digits = (one, other) if one.isalpha() else (other, one)
    if not (letters.isalpha() and digits.isdigit() and plate_shaped(one + other)):
        return False
    word, words = letters.lower(), scene.words
    described = word in words.colors or word in words.vehicles or letters in scene.profile.plate_types
    if described or word in words.no_plate or word in ("at", "and", "near", "of", "in", "on"):
        return False
    ordinary = in_a_sentence(scene, word) or word in words.near_places or word in words.streets
    return len(letters) <= 4 if vouched else len(letters) == 3 and len(digits) in (3, 4) and not ordinary


def _is_number(scene: Scene, word: str, labelled: bool, state: str, alone: bool) -> bool:
    number, words = tidy_plate(word), scene.words
    if not (number.isascii() and number.isalnum() and len(number) <= LONGEST_PLATE) or (
        word.count("-") > 1 and not labelled
    ):
        return False
    if number.lower() in words.vehicles and not labelled:
        return False
    if plate_shaped(number) and not scene.unit(number):
        return True
    ordinary_state = state.lower() in words.ordinary_states
    if not number.isalpha():
        return labelled or (bool(state) and (alone or (len(number) > 4 and not ordinary_state)))
    lower = number.lower()
    if lower in words.no_plate or lower in words.colors or lower in words.vehicles or in_a_sentence(scene, lower):
        return False
    return labelled or (bool(state) and not ordinary_state and alone)


def _cut_location(scene: Scene, words: Sequence[str]) -> tuple[str, str]:
    """The location, and the vehicle that was typed on after it with no semicolon."""
    whole = " ".join(words)
    address, listed = read_address(whole), bool(words) and scene.listed(whole)
    # The street file vouches for the address alone, and not for words that trail a milepost, a comma or an apartment.
    first = len(words) - len(address.after.lstrip(" ,").split()) if listed else 1 if address.house else 0
    for start in range(first, len(words)):
        if _vehicle_begins(scene, words, start):
            place, rest = split_place(scene, words[:start])
            described = rest.split() if place and _describes(scene, rest) else []
            return " ".join(words[: start - len(described)]).rstrip(","), " ".join(words[start - len(described) :])
    place, rest = split_place(scene, words)
    if place and _describes(scene, rest):
        return place, rest
    return whole, ""


def _describes(scene: Scene, text: str) -> bool:
    """These words after a place are about the vehicle or the stop, and are no more of the location."""
    words = plain(text).split()
    if not words or text.startswith("(") or words[-1] in scene.words.places or any(map(is_suffix, words)):
        return False
    counted = words[0] in ("w", "with") and bool(words[1:])  # "w 2 subjects"
    return counted or words[0] in scene.words.colors or any(in_a_sentence(scene, word) for word in words)


def _vehicle_begins(scene: Scene, words: Sequence[str], start: int) -> bool:
    before = words[start - 1] if start else ","
    word, after = _bare(words[start]), [plain(each) for each in words[start + 1 : start + 3]]
    ended = before.endswith(",") or is_suffix(before) or is_place(scene, " ".join(words[:start]))
    if plain(before) in ("and", "at", "&", "/", "@", "of", "on", "near") or (
        after and is_suffix(after[0]) and not after[1:]
    ):
        return False
    if plate := _plate_at(scene, words, start):
        if word in PLATE_WORDS:
            return True
        if word == plate.state:
            # "Larch Ct" and "96th Ave NE" are streets, and "WI 29" is a road.
            of_the_street = (is_suffix(word) and not (is_suffix(before) or before.endswith(","))) or word in (
                *DIRECTIONS,
                "NB",
            )
            return not of_the_street and (
                plate_shaped(plate.number) or (ended and len(plate.number) > 4 and not plate.number.isalpha())
            )
        is_road = re.fullmatch(r"([A-Z]{2})[0-9]{1,3}", plate.number)
        return not (is_road and is_road[1] in scene.profile.plate_states) and (plate_shaped(word) or ended)
    vehicles = scene.words.vehicles
    described = (word.lower() in scene.words.colors and bool(vehicles.intersection(after))) or word.lower() in vehicles
    return (
        bool(start)
        and ended
        and described
        and not any(is_suffix(each) or each in scene.words.places or each == "stop" for each in after)
    )
