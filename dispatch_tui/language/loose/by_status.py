"""Phrases whose command depends on what the unit is doing: "214 at the jail" ends a transport, or moves a car."""

import re

from dispatch_tui.core.board import Unit
from dispatch_tui.core.reference.addresses import on_a_street
from dispatch_tui.core.safety.whereabouts import same_spot
from dispatch_tui.language.loose.call_types import read_call, type_at_start
from dispatch_tui.language.loose.fields import call_described, calls_at, split_codes
from dispatch_tui.language.loose.lowering import accounted_for, in_need, is_awaited, not_taken
from dispatch_tui.language.loose.off_the_road import is_at_work, is_own_place, needs_a_timer, place_among
from dispatch_tui.language.loose.opening import Opening, said_by_unit
from dispatch_tui.language.loose.place_words import in_a_sentence, is_place, split_place
from dispatch_tui.language.loose.reading import Asked, Scene
from dispatch_tui.language.loose.vocabulary import KEEPS_WORDS, plain

Words = list[str]
_SENDS = ("disp", "dispatch", "send", "d")  # with no call named, these mean the one that was just entered
_PASSENGER = re.compile(r"\b(with|w/?) ?(one|two|[12]|an? |the |male|female|prisoner|subj|susp|juv)|in custody")
_ACTIVITY = re.compile(
    r"\b(checking|talking|speaking|searching|walking|interviewing|investigating|contact|with|detained|custody)\b"
)
# After "sm" or "ending mileage", or else a figure too long to be a house's at the very end.
_MILEAGE = re.compile(
    r"\b(?:[sbe]m|(?:start|begin|end)\w*(?: mileage| miles)?|mileage|miles|odometer|odo)(?: is| of)? ?([0-9][0-9,.]*)"
    r"|(?<= )([0-9]{5,6}(?:\.[0-9])?)$",
    re.IGNORECASE,
)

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
    """ER and AR, which may name the call, its place, or the unit that is being backed up."""
    name, own = opening.verb.name, scene.situation.call_of(unit)
    named = _past(words, "to", "at", "on", "of", "for", "call", "the", "with", "w", "w/")
    if own and words and plain(words[0]) == "from":
        return None
    seen = _past(named, "a", "an")
    if name == "AR" and opening.phrase in ("out", "out with") and not own and type_at_start(scene, seen, exact=True):
        if not (tag := call_described(scene, seen)):
            return [("ONVIEW", seen)]
        return [("AR", [tag])]
    if (other := _other_unit(scene, named)) and opening.loose and not scene.open_call(other.id):
        return _to_a_unit(opening, unit, other)
    if moving := _with_a_passenger(scene, opening, unit, words):
        return moving
    place, rest = split_place(scene, named)
    tag, after = _call_named(scene, unit, named)
    if not tag and place:
        if own and (same_spot(place, own.location) or same_spot(place, own.destination_of(unit.id))):
            return _arrival(scene, unit, place, rest) if name == "AR" else [(name, rest.split())]
        tags = calls_at(scene, place) or list(filter(None, [call_described(scene, place.split())]))
        if len(tags) != 1:
            raise _somewhere_else(scene, name, unit, place)
        tag, after = tags[0], rest.split()
    elif not (tag or own) and opening.loose:
        tag, after = _call_implied(scene, opening, unit, named), []
    if not tag or (own and own.tag == tag):
        return [(name, after if tag else words)]
    if own:
        raise Asked(f"{unit.id} is on {own.tag}, and not {tag}.", f"FREE {unit.id}")
    return [("AR", [tag, *after])] if name == "AR" else [("DP", [tag]), (name, after)]


def _arrival(scene: Scene, unit: Unit, place: str, rest: str) -> list[Step]:
    """At its own call's address. AR takes no place, so it will not do where that is news."""
    own, on_its_way = scene.situation.call_of(unit), unit.status in ("DP", "ER")
    if own and on_its_way and not same_spot(place, sent_to := own.destination_of(unit.id)):
        raise Asked(f"{unit.id} was sent to {sent_to}.", f"OK {unit.id} {place} {rest}")
    if same_spot(place, unit.location) or (on_its_way and not unit.emergency):
        return [("AR", rest.split())]
    located: Step = ("OK", f"; {rest}; loc={place}".split())
    return [("AR", []), located] if on_its_way or (unit.status == "CL" and not unit.emergency) else [located]


def _to_a_unit(opening: Opening, unit: Unit, other: Unit) -> list[Step]:
    name = opening.verb.name
    if not (unit.call and unit.call == other.call):
        return [("BK", [other.id]), (name, [])]
    # It may be on its way to the call while the officer is somewhere else.
    return [("BK", [other.id]), (name, [])] if other.emergency and name == "ER" else [(name, ["with", other.id])]


def _with_a_passenger(scene: Scene, opening: Opening, unit: Unit, words: Words) -> list[Step] | None:
    """A unit that sets out from its scene is transporting, and one that is transporting arrives at the far end."""
    named = _past(words, "to", "at", "the")
    place, rest = split_place(scene, named)
    if opening.verb.name == "AR" and unit.status == "TR" and opening.loose:
        if arrival := _at_the_far_end(unit, named):
            return arrival
        if (place and _is_destination(unit, place)) or (not place and opening.phrase.startswith("arr")):
            return _arrived_with(rest.split())
        if not place:
            raise Asked(f"{unit.id} is transporting.", f"TA {unit.id}")
    if opening.verb.name == "ER" and unit.status in ("AR", "CL", "TR") and words and not words[0].startswith("#"):
        if _takes_somebody(scene, unit, place) or _PASSENGER.search(plain(" ".join(words))):
            return _transporting(scene, opening, unit, named)
        if opening.loose and not place:
            raise Asked(f"{unit.id} is already on scene.", f"CL {unit.id} {' '.join(named)}")
    return None


def _at_the_far_end(unit: Unit, words: Words) -> list[Step] | None:
    """The words are its transport's destination, and perhaps the mileage."""
    said, miles = _without_mileage(words)
    return [("TA", [miles] if miles else [])] if said and _is_destination(unit, said) else None


def _call_implied(scene: Scene, opening: Opening, unit: Unit, words: Words) -> str:
    """For a unit with no call: the one that it describes, or else the only one that is waiting."""
    same = opening.same_call or opening.phrase.endswith("that way") or opening.phrase in scene.words.same_call.meanings
    if tag := call_described(scene, words or ["it"] * same):
        return tag
    waiting = scene.situation.queue()
    just_entered = (
        next((call for call in waiting if call.tag == scene.last_call()), None) if opening.phrase in _SENDS else None
    )
    if not (words or same) and opening.verb.name == "ER" and (just_entered or len(waiting) == 1):
        return (just_entered or waiting[0]).tag
    raise Asked(f"{unit.id} is not on a call.", f"DP {unit.id} {waiting[0].tag}" if waiting else "")


def _call_named(scene: Scene, unit: Unit, words: Words) -> tuple[str, Words]:
    if not words or not (words[0].startswith("#") or (words[0].isdigit() and not words[1:])):
        return "", words
    call = scene.open_call(words[0])
    if call is None or (scene.unit(words[0]) and unit.call != call.number):
        raise Asked(f"{words[0]} is {'a unit and a call' if call else 'no open call'}. Write a call with its #.")
    return call.tag, words[1:]


def _somewhere_else(scene: Scene, name: str, unit: Unit, place: str) -> Asked:
    own = scene.situation.call_of(unit)
    why = (
        f"{unit.id}'s call is at {own.location}, and not {place}."
        if own
        else f"{place} does not match exactly one call."
    )
    return Asked(why, f"{'TR' if name == 'ER' and unit.status == 'AR' else 'CL'} {unit.id} {place}")


def _at(scene: Scene, opening: Opening, unit: Unit, words: Words) -> list[Step] | None:
    if opening.said != "short" or not words:
        return None
    if arrival := _at_the_far_end(unit, words):
        return arrival
    place, rest = split_place(scene, words)
    if not place:
        raise Asked(f"{unit.id} is transporting to {unit.location}.", f"TA {unit.id}")
    if _is_destination(unit, place):
        return _arrived_with(rest.split())
    own = scene.situation.call_of(unit)
    if own and same_spot(place, own.destination_of(unit.id)):
        if is_awaited(scene, unit) and not accounted_for(scene, unit, rest.split()):
            raise not_taken(opening._replace(verb=scene.language.verbs["AR"]), unit.id, words)
        return _arrival(scene, unit, place, rest)
    if own and unit.status in ("DP", "ER"):
        raise Asked(f"{unit.id} was sent to {own.destination_of(unit.id)}.", f"OK {unit.id} {place} {rest}")
    if own or unit.emergency:
        return [("OK", words)] if rest or not own else None
    if (is_own_place(scene, place) or plain(rest).startswith("for ")) and (rest or opening.phrase != "at"):
        return _out_of_service(scene, opening, unit, [*rest.split(), "at", *place.split()])
    at_work = _ACTIVITY.search(plain(rest)) or not accounted_for(scene, unit, rest.split())
    if opening.phrase not in ("at", "@") or (at_work and not scene.words.breaks.first(_past(rest.split(), "on"))):
        raise needs_a_timer(scene, unit, place, rest.split())
    return [("OK", words)]


def _at_work(scene: Scene, opening: Opening, unit: Unit, words: Words) -> list[Step] | None:
    """From a unit with no call, "checking an open door at 9 Elm St" is more than an answer."""
    if opening.given and _ACTIVITY.match(opening.phrase) and not (unit.call or in_need(scene, unit)):
        place, rest = place_among(scene, words[len(opening.given) :])
        if place and not is_own_place(scene, place):
            raise needs_a_timer(scene, unit, place, [*opening.given, *rest])
    return None


def _transporting(scene: Scene, opening: Opening, unit: Unit, words: Words) -> list[Step] | None:
    """In "one male to county jail", the destination is the jail."""
    lower = [plain(word) for word in words]
    who, going = [], words
    if "to" in lower[:-1] and all(in_a_sentence(scene, each) or each.isdigit() for each in lower[: lower.index("to")]):
        who, going = words[: lower.index("to")], words[lower.index("to") + 1 :]
    said, miles = _without_mileage(going)
    place, rest = split_place(scene, said.split())
    if not (place and re.match(r"(with|w\b|for|1|one|2|two)", plain(rest))):
        cut = passenger.start() if (passenger := _PASSENGER.search(said.lower(), 1)) else len(said)
        place, rest = said[:cut].strip(), said[cut:]
    fields = (place, " ".join(filter(None, (*who, rest))), miles and f"miles={miles}")
    return [("TR", "; ".join([place, *filter(None, fields[1:])]).split())]


def _without_mileage(words: Words) -> tuple[str, str]:
    said = " ".join(words)
    found = _MILEAGE.search(said)
    return (
        (f"{said[: found.start()]}{said[found.end() :]}".strip(" ,"), (found[1] or found[2]).rstrip(",."))
        if found
        else (said, "")
    )


def _arrived_with(words: Words) -> list[Step]:
    said, miles = _without_mileage(["", *words])
    return [("TA", [miles, *said.split()] if miles else words)]


def _clear(scene: Scene, opening: Opening, unit: Unit, words: Words) -> list[Step] | None:
    named = _past(words, "of", "from", "on", "call")
    if named and named[0].startswith("#"):
        tag, words = _call_named(scene, unit, named)
        if scene.open_call(tag) is not scene.situation.call_of(unit):
            raise Asked(f"{unit.id} is not on {tag}.")
    words = (
        words[1:]
        if words[1:] and plain(words[0]) in ("with", "w/", "w") and split_codes(scene, words[1:])[0]
        else words
    )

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
    """After AV a lone word such as "warning" is a note (T5), and only a code or its whole name is a disposition."""
    codes = split_codes(scene, words)[0] if unit.call and not is_place(scene, " ".join(words)) else []
    return [("CLR", words)] if codes and (words[1:] or words[0].upper() in codes) else None


def _out_of_service(scene: Scene, opening: Opening, unit: Unit, words: Words) -> list[Step] | None:
    if not opening.loose:
        return None
    if opening.phrase == "os" and unit.status in ("DP", "ER"):
        # It cannot go out of service, so this is "on scene", unless it gives a reason for not getting there.
        if not accounted_for(scene, unit, words) or scene.words.breaks.within(place_among(scene, words)[1]):
            why = f'"os" may mean on scene or out of service. Type AR {unit.id}, or FREE {unit.id} if it is not going.'
            raise Asked(why, f"NOTE {unit.id} os {' '.join(words)}")
        return _on_its_way(scene, opening._replace(verb=scene.language.verbs["AR"]), unit, words)
    given = len(opening.given) or (
        0 if plain("".join(words[:1])) == "at" else (scene.words.breaks.first(words) or (0,))[0]
    )
    place, reason = place_among(scene, words[given:])
    reason = _past([*words[:given], *reason], "for")
    if not unit.call and is_at_work(scene, place, reason):
        raise needs_a_timer(scene, unit, place, reason)
    if place:
        return [("OS", f"{' '.join(reason) or f'at {place}'}; loc={place}".split())]
    return [("OS", reason or ["no", "reason", "given"])]


def _on_view(scene: Scene, opening: Opening, unit: Unit, words: Words) -> list[Step] | None:
    """In "flagged down at 3 Elm St" the officer does not yet know what the call is."""
    seen = _past(words, "a", "an", "of", "for", "with")
    if opening.said == "phrase" and not read_call(scene, seen, exact=True):
        place, rest = place_among(scene, words)
        raise needs_a_timer(scene, unit, place, [opening.phrase, *rest])
    return [("ONVIEW", seen)]


def _copies(scene: Scene, opening: Opening, unit: Unit, words: Words) -> list[Step] | None:
    return [("OK", words)] if opening.loose and not unit.hit else None


def _free(scene: Scene, opening: Opening, unit: Unit, words: Words) -> list[Step] | None:
    if opening.said == "short" and unit.status not in ("DP", "ER"):
        raise Asked(f"{unit.id} is not on its way to a call.", f"FREE {unit.id}" if unit.call else "")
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
        raise Asked(f"{other.id} is a unit, not a reason for cover.", f"BK {other.id} {unit.id}")
    if opening.given and opening.phrase.endswith(" stop") and not unit.call:  # "felony stop" opens the stop too
        return [("TS", words[len(opening.given) :]), ("COVER", opening.given)]
    armed = scene.words.emergencies.within(words[1:]) if opening.said == "emergency" else None
    if armed and armed[2].command.endswith(KEEPS_WORDS):
        end = 1 + armed[0] + armed[1]
        place, rest = split_place(scene, words[end:])
        if not rest or plain(rest) == "now":
            first = [] if opening.phrase in plain(" ".join(words)) else opening.phrase.split()  # "shots fired"
            return [("HELP", [*place.split(), ";", *first, *words[1:end], *rest.split()])]
    if opening.said == "emergency" and not unit.call and (place := _address_at_the_end(scene, words[1:])):
        return [("COVER", [words[0], ";", *words[1:], f"; loc={place}"])]
    return None


def _address_at_the_end(scene: Scene, words: Words) -> str:
    """As in "man down at 9 Elm St". For a unit on no call, that is the best place there is to send help."""
    for start in range(1, len(words) - 1):
        place, rest = split_place(scene, words[start + 1 :]) if plain(words[start]) == "at" else ("", "")
        if place and not rest and on_a_street(place):
            return place
    return ""


def _help(scene: Scene, opening: Opening, unit: Unit, words: Words) -> list[Step] | None:
    if opening.units and (other := _other_unit(scene, words)):
        raise Asked(f"HELP {unit.id} raises an emergency for {unit.id} itself.", f"BK {unit.id} {other.id}")
    place, rest = split_place(scene, words[len(opening.given) :])
    if opening.given and place:  # "officer down 900 River Rd"
        return [("HELP", [*place.split(), ";", *opening.given, *rest.split()])]
    if not (place or unit.call) and (place := _address_at_the_end(scene, words)):
        return [("HELP", [*place.split(), ";", *words])]
    return None


def _backs_up(scene: Scene, opening: Opening, unit: Unit, words: Words) -> list[Step] | None:
    if opening.loose and not words:
        raise Asked(f"To send a unit, type BK, that unit, then {unit.id}.", f"COVER {unit.id}")
    return None


def _sent(scene: Scene, opening: Opening, unit: Unit, words: Words) -> list[Step] | None:
    following = said_by_unit(scene, ["to", *words] if opening.phrase == "to" else words)
    if following and following.verb.name in ("BK", "COVER") and _other_unit(scene, following.words):
        return [("BK", following.words)]
    if not words and not unit.call:
        return [("DP", [_call_implied(scene, opening._replace(verb=scene.language.verbs["ER"]), unit, [])])]
    if opening.said == "verb":
        return None
    if (other := _other_unit(scene, words)) and not scene.open_call(other.id):
        return [("BK", [other.id])]
    with_somebody = unit.status in ("AR", "CL") and _PASSENGER.search(plain(" ".join(words)))
    if opening.phrase == "to" and (with_somebody or _takes_somebody(scene, unit, split_place(scene, words)[0])):
        return _transporting(scene, opening, unit, words)
    return None


def _hit(scene: Scene, opening: Opening, unit: Unit, words: Words) -> list[Step] | None:
    if opening.units and scene.words.injury.harms.first([opening.phrase, *words]):
        raise Asked(f'"{opening.phrase} {" ".join(words)[:60]}" is no wanted hit.', f"HELP {unit.id}")
    if words and scene.words.negations.first(words) and not _flagged_later(scene, words):
        raise Asked("That reads as no hit.", f"NOHIT {unit.id}")
    return None


def _flagged_later(scene: Scene, words: Words) -> bool:
    return bool(scene.words.hits.within(words[3:]))


_RULES = {
    "ER": _on_its_way,
    "AR": _on_its_way,
    "CL": _at,
    "OK": _at_work,
    "TR": _transporting,
    "ONVIEW": _on_view,
    "TA": lambda scene, opening, unit, words: _arrived_with(words),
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
