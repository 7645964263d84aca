"""Phrases whose command depends on what the unit is doing: "214 at the jail" ends a transport, or moves a car."""

import re

from dispatch_tui.core.board import Unit
from dispatch_tui.core.safety.whereabouts import same_spot
from dispatch_tui.language.loose.fields import calls_at, split_codes
from dispatch_tui.language.loose.opening import Opening, said_by_unit
from dispatch_tui.language.loose.place_words import in_a_sentence, is_place, split_place, without_lead
from dispatch_tui.language.loose.reading import Asked, Scene
from dispatch_tui.language.loose.vocabulary import plain

Words = list[str]
Step = tuple[str, Words]  # a verb, and its words after the unit


def steps_for(scene: Scene, opening: Opening, unit: Unit, words: Words) -> list[Step]:
    """The commands that this unit's words come to. Raises `Asked`."""
    rule = _RULES.get(opening.verb.name)
    return (rule and rule(scene, opening, unit, words)) or [(opening.verb.name, words)]


def _past(words: Words, *fillers: str) -> Words:
    while words[1:] and plain(words[0]) in fillers:
        words = words[1:]
    return words


def _takes_somebody(scene: Scene, unit: Unit, place: str) -> bool:
    return unit.status in ("AR", "CL", "TR") and bool(scene.words.custody_places.intersection(plain(place).split()))


def _is_destination(unit: Unit, place: str) -> bool:
    """The place is where its transport was going, by the whole name or a part: "jail" for "County Jail"."""
    said, going = (set(plain(each).split()) - {"the"} for each in (place, unit.location))
    return unit.status in ("TR", "TA") and (said <= going or going <= said or same_spot(place, unit.location))


def _on_its_way(scene: Scene, opening: Opening, unit: Unit, words: Words) -> list[Step] | None:
    """ER and AR, which may name the call or its place."""
    name, own = opening.verb.name, scene.situation.call_of(unit)
    named = _past(words, "to", "at", "on", "of", "for", "call", "the")
    place, rest = split_place(scene, named)
    if name == "AR" and unit.status == "TR" and opening.loose and (not words or _is_destination(unit, place or "?")):
        if words or opening.phrase.startswith("arr"):
            return [("TA", rest.split() if place else [])]
        raise Asked(f"{unit.id} is transporting.", f"TA {unit.id}")
    tag, after = _call_named(scene, unit, named)
    if not tag and place:
        if own and (same_spot(place, own.location) or same_spot(place, own.destination_of(unit.id))):
            return [(name, rest.split())]
        tags = calls_at(scene, place)
        if len(tags) != 1:
            return _somewhere_else(scene, name, unit, place, rest)
        tag, after = tags[0], rest.split()
    if not tag or (own and own.tag == tag):
        return [(name, after if tag else words)]
    if own:
        raise Asked(f"{unit.id} is on {own.tag}, and not {tag}.", f"FREE {unit.id}")
    return [("DP", [tag]), (name, after)]


def _call_named(scene: Scene, unit: Unit, words: Words) -> tuple[str, Words]:
    if not words or not (words[0].startswith("#") or (words[0].isdigit() and not words[1:])):
        return "", words
    call = scene.open_call(words[0])
    if call is None or (scene.unit(words[0]) and unit.call != call.number):
        raise Asked(f"{words[0]} is {'a unit and a call' if call else 'no open call'}. Write a call with its #.")
    return call.tag, words[1:]


def _somewhere_else(scene: Scene, name: str, unit: Unit, place: str, rest: str) -> list[Step]:
    if name == "ER" and _takes_somebody(scene, unit, place):
        return [("TR", f"{place}{'; ' * bool(rest)}{rest}".split())]
    own = scene.situation.call_of(unit)
    why = f"{unit.id}'s call is at {own.location}, and not {place}." if own else f"No one call is at {place}."
    raise Asked(why, f"{'TR' if name == 'ER' and unit.status == 'AR' else 'CL'} {unit.id} {place}")


def _at(scene: Scene, opening: Opening, unit: Unit, words: Words) -> list[Step] | None:
    if opening.said != "short" or not words:
        return None
    place, rest = split_place(scene, words)
    if _is_destination(unit, place):
        return [("TA", rest.split())]
    own = scene.situation.call_of(unit)
    if own and same_spot(place, own.destination_of(unit.id)):
        return [("AR", rest.split())]
    if own and unit.status in ("DP", "ER"):
        raise Asked(f"{unit.id} was sent to {own.destination_of(unit.id)}.", f"OK {unit.id} {place}")
    if not own and opening.phrase != "at" and opening.phrase != "@":
        raise Asked(f"If {unit.id} is out of the car at {place}, it needs a timer.", f"SS {unit.id} {place}")
    return [("OK", words)] if rest or not own else None


def _transporting(scene: Scene, opening: Opening, unit: Unit, words: Words) -> list[Step] | None:
    """In "one male to county jail", the destination is the jail."""
    lower = [plain(word) for word in words]
    who, going = [], words
    if "to" in lower[:-1] and all(in_a_sentence(scene, each) or each.isdigit() for each in lower[: lower.index("to")]):
        who, going = words[: lower.index("to")], words[lower.index("to") + 1 :]
    place, rest = split_place(scene, going)
    if not (place and re.match(r"(with|w/|for|start|begin|mile|1|one|2|two)", plain(rest))):
        place, rest = " ".join(going), ""
    note = " ".join(filter(None, (*who, rest)))
    return [("TR", f"{place}{'; ' * bool(note)}{note}".split())]


def _clear(scene: Scene, opening: Opening, unit: Unit, words: Words) -> list[Step] | None:
    named = _past(words, "of", "from", "on", "call")
    if named and named[0].startswith("#"):
        tag, words = _call_named(scene, unit, named)
        if scene.open_call(tag) is not scene.situation.call_of(unit):
            raise Asked(f"{unit.id} is not on {tag}.")
    words = words[1:] if words[1:] and plain(words[0]) in ("with", "w/") and split_codes(scene, words[1:])[0] else words
    if split_codes(scene, words)[0] or not opening.loose:
        return [("CLR", words)]
    if unit.hit and not words:
        raise Asked(f"{unit.id} has a hit waiting. CLR {unit.id} ends its call.", f"GO {unit.id}")
    own, (place, rest) = scene.situation.call_of(unit), split_place(scene, _past(words, "of", "from", "at"))
    if place and (own is None or same_spot(place, unit.location) or same_spot(place, own.location)):
        return [("CLR", rest.split())] if own else [("AV", words)]
    if place or (words and plain(words[0]) in ("to", "on", "for", "the")):
        said = " ".join([opening.phrase, *words])
        raise Asked(f'"{said[:60]}" may not mean that {unit.id} has cleared.', f"CLR {unit.id}; {' '.join(words)}")
    return [("CLR" if unit.call else "AV", words)]


def _available(scene: Scene, opening: Opening, unit: Unit, words: Words) -> list[Step] | None:
    return (
        [("CLR", words)]
        if unit.call and split_codes(scene, words)[0] and not is_place(scene, " ".join(words))
        else None
    )


def _out_of_service(scene: Scene, opening: Opening, unit: Unit, words: Words) -> list[Step] | None:
    if opening.phrase == "os" and unit.status in ("DP", "ER"):
        raise Asked(f"OS is out of service, and {unit.id} is on a call.", f"AR {unit.id}")
    if not opening.loose:
        return None
    lower = [plain(word) for word in words]
    for start in (n for n, word in enumerate(lower) if word in ("at", "@") or n == 0):
        if is_place(scene, place := without_lead(" ".join(words[start:]))) and (start or lower[0] in ("at", "@")):
            return [("OS", f"{' '.join(_past(words[:start], 'for')) or f'at {place}'}; loc={place}".split())]
    return [("OS", _past(words, "for") or ["no", "reason", "given"])]


def _copies(scene: Scene, opening: Opening, unit: Unit, words: Words) -> list[Step] | None:
    return [("OK", words)] if opening.loose and not unit.hit else None


def _free(scene: Scene, opening: Opening, unit: Unit, words: Words) -> list[Step] | None:
    if opening.units and opening.said == "verb":
        raise Asked(f"FREE {unit.id} takes it off its call and puts the call back in the queue.", f"AV {unit.id}")
    return None


def _other_unit(scene: Scene, words: Words) -> Unit | None:
    named = _past(words, "to", "for", "up", "with")
    return scene.unit(named[0]) if len(named) == 1 else None


def _cover(scene: Scene, opening: Opening, unit: Unit, words: Words) -> list[Step] | None:
    other = _other_unit(scene, words)
    if other and opening.units and opening.said == "verb":
        return [("BK", [other.id])]
    if other:
        raise Asked(f"{other.id} is a unit, and no reason for cover.", f"BK {other.id} {unit.id}")
    return None


def _help(scene: Scene, opening: Opening, unit: Unit, words: Words) -> list[Step] | None:
    if opening.units and (other := _other_unit(scene, words)):
        raise Asked(f"HELP {unit.id} raises an emergency for {unit.id} itself.", f"BK {unit.id} {other.id}")
    return None


def _backs_up(scene: Scene, opening: Opening, unit: Unit, words: Words) -> list[Step] | None:
    if opening.loose and not words:
        raise Asked(f"To send a unit, type BK, that unit, then {unit.id}.", f"COVER {unit.id}")
    return None


def _sent(scene: Scene, opening: Opening, unit: Unit, words: Words) -> list[Step] | None:
    following = said_by_unit(scene, ["to", *words] if opening.phrase == "to" else words)
    if following and following.verb.name in ("BK", "COVER") and _other_unit(scene, following.words):
        return [("BK", following.words)]
    if opening.said == "verb":
        return None
    if (other := _other_unit(scene, words)) and not scene.open_call(other.id):
        return [("BK", [other.id])]
    if opening.phrase == "to" and _takes_somebody(scene, unit, split_place(scene, words)[0]):
        return _transporting(scene, opening, unit, words)
    return None


def _hit(scene: Scene, opening: Opening, unit: Unit, words: Words) -> list[Step] | None:
    if words and scene.words.negations.first(words) and not _flagged_later(scene, words):
        raise Asked("That reads as no hit.", f"NOHIT {unit.id}")
    return None


def _flagged_later(scene: Scene, words: Words) -> bool:
    return bool(scene.words.hits.within(words[3:]))


_RULES = {
    "ER": _on_its_way,
    "AR": _on_its_way,
    "CL": _at,
    "TR": _transporting,
    "CLR": _clear,
    "AV": _available,
    "OS": _out_of_service,
    "COPY": _copies,
    "FREE": _free,
    "COVER": _cover,
    "HELP": _help,
    "BK": _backs_up,
    "DP": _sent,
    "HIT": _hit,
}
