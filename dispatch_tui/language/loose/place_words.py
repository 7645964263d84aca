"""Telling a place from other words (T5).

Taking a sentence for a place sends backup to the wrong address. Taking a place for a sentence only has it said beside
the old one. So whatever is doubtful here is a sentence.
"""

import re
from collections.abc import Sequence

from dispatch_tui.core.reference.addresses import DIRECTIONS, SUFFIXES
from dispatch_tui.core.registry import VERBS
from dispatch_tui.language.loose.reading import Scene
from dispatch_tui.language.loose.vocabulary import plain

LONGEST_PLACE = 16  # words
_LONGEST_NAME = 4

_LEAD = re.compile(
    r"((now|at|on|in|near|by|behind|outside|inside|opposite|across from|@|the|corner of|area of"
    r"|((back|front|side) ?)?yard of|(driveway|garage|basement|porch) of"
    r"|(rear|front|side|back|alley|lot|north|south|east|west|outside) of|[nsew]/?b|(north|south|east|west) ?bound) )*"
)
_JOIN = re.compile(r" ?[&/@+] ?| (?:and|at|x|near|by|between|(?:just )?(?:north|south|east|west|[nsew]) of) ")
_HOUSE = re.compile(r"([0-9]{1,6}(?!st|nd|rd|th)[a-z]?|[nsew][0-9]{1,4}[nsew]?[0-9]{2,6})( 1/2)?( (block|blk)( of)?)? ")
_ORDINAL = re.compile(r"[0-9]{1,3}(st|nd|rd|th)|first|second|third|fourth|fifth|sixth|seventh|eighth|ninth|tenth")
_ROUTE = re.compile(
    r"\b(i|ih|us|sr|rt|rte|route|hwy|highway|interstate|cr|cth|sth|ush|fm|exit|mm|mp|milepost|mile ?marker|mile)"
    r" ?[0-9]{1,4}(\.[0-9]+)?[a-z]?\b|\b(county|co) (rd|road|hwy|highway) \w{1,4}\b|\b(hwy|highway|cth) [a-z]{1,2}\b"
)
# Suffixes that are ordinary words too, as in "blocking lane" or "running this way".
_EVERYDAY_SUFFIXES = {"way", "road", "street", "lane", "drive", "place", "court", "alley", "circle", "trail", "highway"}
_AFTER_A_PLACE = ("with", "w/", "w", "for", "", "sm", "em", "starting", "ending", "mileage", "miles")
_LINKS = {"is", "was", "are", "were", "has", "had", "looks", "appears", "seems", "will", "checks", "closed", "blocked"}


def is_suffix(word: str) -> bool:
    return plain(word).upper() in SUFFIXES


def in_a_sentence(scene: Scene, word: str) -> bool:
    """It is a word that people say of what is going on, and not of where."""
    words = scene.words
    named = word in words.places or word in words.streets or word in words.near_places or is_suffix(word)
    return word in words.sentence or (not named and len(word) > 5 and word.endswith(("ing", "ed")))


def is_place(scene: Scene, text: str) -> bool:
    """The whole of it is a place: listed in the street file, or shaped like one."""
    if not 0 < len(text.split()) <= LONGEST_PLACE:
        return False
    if scene.listed(text):
        return True
    if before_other_traffic(scene, text.split()) < len(text.split()):
        return False
    first, *rest = (plain(part) for part in re.split(r",|\(| - ", text))
    return _is_place(scene, first) and all(
        _is_place(scene, part) or _is_name(scene, part.split()) for part in rest if part
    )


def before_other_traffic(scene: Scene, words: Sequence[str]) -> int:
    """How many words come before a call sign with its own status, as in "215 er". It may be all of them."""
    for start, word in enumerate(words[: min(len(words) - 1, LONGEST_PLACE)]):
        after = words[start + 1 :]
        if scene.unit(word) and _is_a_status(scene, after):
            # "215 Clear Lake Rd" is an address, and "215 er Main St" is not.
            in_a_name = len(after[0]) > 3 and after[0].isalpha() and any(map(is_suffix, after[1:_LONGEST_NAME]))
            if not in_a_name:
                return start
    return len(words)


def _is_a_status(scene: Scene, words: Sequence[str]) -> bool:
    verb, phrase = VERBS.get(plain(words[0]).upper()), scene.words.radio.first(words)
    of_a_unit = verb and any(each.kind in ("unit", "units") for each in verb.fields[:1]) and verb.name != "ON"
    return bool(of_a_unit or (phrase and phrase[1].kind != "short" and len(words[0]) > 1))


def _is_place(scene: Scene, text: str) -> bool:
    lead = _LEAD.match(text)
    text = text[lead.end() :] if lead else text
    if not text:
        return False
    if _is_one_place(scene, text):
        return True
    for join in _JOIN.finditer(text):
        one, other = text[: join.start()], text[join.end() :]
        if _is_corner(scene, one, other, by_sign=not join[0].strip()[0].isalpha()):
            return True
    # A business and then its address.
    words = text.split()
    numbered = (n for n, word in enumerate(words[1 : _LONGEST_NAME + 1], 1) if word.isdigit())
    return any(
        _is_name(scene, words[:n]) and is_suffix(words[-1]) and _is_one_place(scene, " ".join(words[n:]))
        for n in numbered
    )


def _is_corner(scene: Scene, one: str, other: str, by_sign: bool) -> bool:
    sure = [_is_place(scene, side) for side in (one, other)]
    named = [_is_name(scene, side.split()) and (len(side) > 2 or side.isdigit()) for side in (one, other)]
    return all(map(max, sure, named)) and (any(sure) or (by_sign and not (one + other).isdigit()))


def _is_name(scene: Scene, words: Sequence[str]) -> bool:
    filler = {"in", "on", "to", "the", "of", "at", "and", "by", "off"}
    odd = (
        any(in_a_sentence(scene, word) for word in words)
        or set(words) <= filler
        or _ends_in_a_vehicle(scene, words[1:])
    )
    return 0 < len(words) <= _LONGEST_NAME and not odd and words[0] not in filler and words[-1] not in filler


def _ends_in_a_vehicle(scene: Scene, words: Sequence[str]) -> bool:
    """ "Red Mill Rd" and "Honda Center" are places, and "Mill Rd red Honda" is not."""
    vocabulary = scene.words
    last = max((n for n, word in enumerate(words) if is_suffix(word) or word in vocabulary.places), default=0)
    return bool(
        (vocabulary.colors | vocabulary.vehicles).intersection(words[last:])
        - vocabulary.streets
        - vocabulary.near_places
    )


def _is_one_place(scene: Scene, text: str) -> bool:
    """A house, a street, a route or a named place, and then perhaps a part of it, such as a floor."""
    if route := _ROUTE.search(text):
        around = f"{text[: route.start()]} {text[route.end() :]}".split()
        if not (
            _ends_in_a_vehicle(scene, around)
            or any(in_a_sentence(scene, word) for word in around if word not in ("a", "i", "us", "mile"))
        ):
            return True
    house = _HOUSE.match(text)
    words = text[house.end() :].split() if house else text.split()
    for end in range(len(words), 0, -1):
        if _is_part(scene, words[end:]) and _is_street_or_landmark(scene, words[:end], house[1] if house else ""):
            return True
    return False


def _is_part(scene: Scene, words: Sequence[str]) -> bool:
    """Words such as "apt 4b" or "north side", which only narrow a place down."""
    near, places = scene.words.near_places, scene.words.places
    if words and (words[-1] in ("in", "on", "to", "the", "of", "by", "off") or (words[0].isdigit() and words[1:])):
        return False
    if words[1:] and words[-1] == "a" and words[-2] in ("by", "in", "on", "of", "to", "behind", "near"):
        return False  # "by a female"
    return all(
        word in near or word in places or re.fullmatch(r"#?\w?[0-9]{1,4}\w{0,2}|#?[a-h]|#", word) for word in words
    )


def _is_street_or_landmark(scene: Scene, words: Sequence[str], house: str) -> bool:
    vocabulary = scene.words
    if len(words) > 1 and words[0].upper() in DIRECTIONS and not (len(words) == 2 and is_suffix(words[1])):
        return _is_street_or_landmark(scene, words[1:], house) or (bool(house) and _is_name(scene, words[1:]))
    *name, last = words
    if name and is_suffix(last) and len(name) <= _LONGEST_NAME:
        # "40 Custody Rd" and "Reading Ave" are streets. "2 on her way" and "blocking lane" are not.
        unmistakable = last not in _EVERYDAY_SUFFIXES and not {"in", "on", "at", "and", "to", "the"}.intersection(name)
        one_word = len(name) == 1 and (unmistakable or len(house) > 1) and name[0] not in ("the", "her", "his", "my")
        others = [word for word in name if word not in vocabulary.in_street_names] if unmistakable else name
        return one_word or not others or _is_name(scene, others)
    if not _is_name(scene, words):
        return False
    known = (word in vocabulary.streets or _ORDINAL.fullmatch(word) or word in scene.street_names for word in words)
    if last in vocabulary.places or all(known):
        return not (last in ("first", "second") and not (house or name))
    if scene.unit(house) or _is_a_status(scene, words):
        return False  # with no suffix and no known street, "215 close" is likelier to be about that unit
    number = int(house) if house.isdigit() else 100 * bool(house)
    return len(words) <= 2 and last.isalpha() and (number >= 100 or (number >= 10 and not last.endswith("s")))


def split_place(scene: Scene, words: Sequence[str]) -> tuple[str, str]:
    """The place that the words begin with, if they do, and the words after it."""
    for end in range(min(before_other_traffic(scene, words), LONGEST_PLACE), 0, -1):
        place, rest = " ".join(words[:end]), words[end:]
        # In "jail w one" the w is "with", and not west.
        # In "main and 5th 2 cars" the 2 is a count.
        last, before = plain(words[end - 1]), plain(words[end - 2])
        count = last.isdigit() and len(last) < 3 and end > 2 and is_place(scene, " ".join(words[: end - 1]))
        count = (
            count
            and before not in scene.words.near_places
            and before not in scene.words.places
            and not _ROUTE.search(f"{before} {last}")
        )
        count = count or (last.isdigit() and before == "w" and end > 3)  # "oak st w 2 subjects"
        count = count or (end > 1 and _is_a_head_count(scene, words, end - 1))
        if is_place(scene, place) and not (rest and (last == "w" or count)):
            # In "main st is closed" the street is what is being talked about. In "park ranger here" there is none.
            alone = end == 1 and not place.endswith(",") and rest and plain(rest[0]) not in _AFTER_A_PLACE
            if (alone and not _is_a_head_count(scene, words, end)) or (rest and plain(rest[0]) in _LINKS):
                break
            return place.rstrip(",") if rest else place, " ".join(rest)
    return "", " ".join(words)


def _is_a_head_count(scene: Scene, words: Sequence[str], place: int) -> bool:
    """The 10 in "joes bar 10 people" is one, and the 4 in "apt 4 people fighting" is not."""
    vocabulary, said = scene.words, plain(" ".join(words[place : place + 4]))
    found = re.match(r"[0-9]{1,3}\+?(?: (?:or |to )?(?:[0-9]+|more|so))? (\w+)(?: (\w+))?", said)
    before = plain(words[place - 1])
    numbered = before in vocabulary.numbered_places or (before in vocabulary.near_places and len(before) > 1)
    counted = found and vocabulary.counted.intersection(found.groups()[: 2 if found[1] in ("drunk", "young") else 1])
    return bool(counted and not numbered and not _ROUTE.search(f"{before} {plain(words[place])}"))


def without_lead(place: str, *leads: str) -> str:
    """It is "9 Mock Rd", and not "at 9 Mock Rd" or "now at 9 Mock Rd"."""
    first, _, rest = place.partition(" ")
    if rest and first.lower() == "now":
        return without_lead(rest, *leads)
    return rest if rest and first.lower() in ("at", "@", *leads) else place
