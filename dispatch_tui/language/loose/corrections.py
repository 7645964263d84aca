"""Words that give a call's right address."""

from dispatch_tui.core.board import Call
from dispatch_tui.core.safety.whereabouts import same_spot
from dispatch_tui.language.loose.place_words import is_place, is_suffix, split_place, without_lead
from dispatch_tui.language.loose.reading import Scene
from dispatch_tui.language.loose.vocabulary import plain

Words = list[str]

_LINKS = ("its", "it", "is", "at", "the", "to", "that", "thats", "address", "location", "", "says", "said")


def corrected_address(scene: Scene, words: Words) -> str:
    """The place, where the words can mean nothing else."""
    found = scene.words.corrections.within(words)
    place = " ".join(word for word in words[found[0] + found[1] :] if plain(word) != "is") if found else ""
    return place if is_place(scene, place) and not scene.words.negations.within(words) else ""


def likely_correction(scene: Scene, call: Call, words: Words) -> str:
    """The EDIT that the words seem to ask for, which is only ever offered. Empty if there is none."""
    place = corrected_address(scene, words) or _after_a_cue(scene, call, words) or _not_the_old_one(scene, call, words)
    return f"EDIT {call.tag}; loc={without_lead(place)}" if place and not same_spot(place, call.location) else ""


def not_changed(edit: str) -> str:
    return f"The call's address has not changed. {edit} changes it."


def _address_at(scene: Scene, words: Words) -> str:
    while words and plain(words[0]) in _LINKS:
        words = words[1:]
    place = split_place(scene, words)[0]
    return place if any(is_suffix(word) or word[0].isdigit() for word in place.split()) else ""


def _after_a_cue(scene: Scene, call: Call, words: Words) -> str:
    for start in range(len(words)):
        cue = scene.words.corrections.first(words[start:]) or scene.words.correction_cues.first(words[start:])
        denied = scene.words.negations.first(words[max(start - 1, 0) : start])
        somebodys = start and _is_a_possessive(scene, plain(words[start - 1]))
        if (
            cue
            and not denied
            and not (somebodys and plain(words[start]) in ("address", "location"))
            and (place := _address_at(scene, words[start + cue[0] :]))
        ):
            return place
    return ""


def _is_a_possessive(scene: Scene, word: str) -> bool:
    return word in ("his", "her", "their", "home") or word.removesuffix("s") in scene.words.injury.others


def _not_the_old_one(scene: Scene, call: Call, words: Words) -> str:
    """ "17 Oak St not 12 Oak St", "not 12 Oak St, its 17 Oak St" or "17 Oak St not 12"."""
    cut = next((n for n, word in enumerate(words) if plain(word) == "not"), None)
    if cut is None:
        return ""
    old, rest = split_place(scene, words[cut + 1 :])
    only_the_house = [plain(word) for word in words[cut + 1 :]] == plain(call.location).split()[:1]
    if not (only_the_house or (old and same_spot(without_lead(old), call.location))):
        return ""
    return _address_at(scene, words[:cut]) or _address_at(scene, rest.split())
