"""The kinds of hit in a return's words. Only a stolen vehicle is aired as one."""

from dispatch_tui.language.loose.place_words import in_a_sentence, split_place
from dispatch_tui.language.loose.reading import Scene
from dispatch_tui.language.loose.vocabulary import plain

Words = list[str]

VEHICLE, CAUTION = "V", "C"
_LINKS = ("is", "was", "are", "comes", "came", "back", "returns", "as", "reported", "confirmed", "a", "an", "the")


def split_flags(scene: Scene, words: Words) -> tuple[Words, Words]:
    """The flags, and the words that they do not stand for in full."""
    known, vocabulary = scene.profile.hit_flags, scene.words
    flags: Words = []
    rest: Words = []
    place, leading, stolen_thing = 0, True, names_stolen_property(scene, words)
    while place < len(words):
        word = words[place].upper().strip(",")
        count, flag = vocabulary.hits.first(words[place:]) or (1, word if word in known and leading else "")
        said = words[place : place + count]
        if vocabulary.negations.within(words[max(place - 2, 0) : place]):
            flag = ""
        elif flag == VEHICLE and _is_property(scene, words, place):
            flag = CAUTION if CAUTION in known else ""
        elif plain(word) == "vehicle" and (stolen_thing or not (leading or _is_stolen(words))):
            flag = ""  # as in "felony warrant, driver of the vehicle"
        # "Use caution" does not say whether the person is armed or violent.
        says_why = (
            flag == CAUTION and word != CAUTION and not {"caution", "10"}.intersection(plain(" ".join(said)).split())
        )
        leading = leading and bool(flag)
        flags += [flag] if flag else []
        rest += said if says_why or not leading else []
        place += count
    return list(dict.fromkeys(flags)), rest


def _is_stolen(words: Words) -> bool:
    return "stolen" in map(plain, words)


def names_stolen_property(scene: Scene, words: Words) -> bool:
    """Something is said to be stolen that is not known to be a vehicle."""
    return any(
        _is_property(scene, words, place) and not scene.words.negations.within(words[max(place - 2, 0) : place])
        for place in range(len(words))
    )


def _is_property(scene: Scene, words: Words, place: int) -> bool:
    if plain(words[place]) != "stolen":
        return False
    after = [] if words[place].endswith(",") else words[place + 1 :]
    before = [word for word in reversed(words[:place]) if plain(word) not in _LINKS]
    kinds = (_kind_of_thing(scene, after), _kind_of_thing(scene, before[:1]))
    if kinds[1] == "vehicle" and kinds[0] == "unknown":
        return False  # "plate stolen Fableton"
    return next(filter(None, kinds), "vehicle") != "vehicle"


def _kind_of_thing(scene: Scene, words: Words) -> str:
    """One of "vehicle", "property" and "unknown". Empty if the words begin with no thing, as in "out of town"."""
    vocabulary = scene.words
    said = [plain(word) for word in words[:4] if plain(word) not in (*vocabulary.colors, "the", "a")]
    if not said:
        return ""
    word = said[0]
    of_a_vehicle = word in vocabulary.vehicles or word in vocabulary.stolen_vehicles
    if word in vocabulary.stolen_property or (word != "armed" and vocabulary.weapons.first(said)):
        return "property"
    if of_a_vehicle:
        return "property" if said[1:2] and said[1] in vocabulary.vehicle_parts else "vehicle"
    if any(map(str.isdigit, word)):  # a year, a plate or a caliber
        return _kind_of_thing(scene, said[1:]) if _kind_of_thing(scene, said[1:2]) == "property" else ""
    no_thing = in_a_sentence(scene, word) or word in vocabulary.after_stolen or word in vocabulary.near_places
    if (
        no_thing
        or len(word) < 3
        or vocabulary.hits.first(said)
        or vocabulary.past.first(said)
        or split_place(scene, words)[0]
    ):
        return ""
    return _kind_of_thing(scene, said[1:2]) or "unknown"  # "stolen rental car"
