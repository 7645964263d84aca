"""Lines that lower an officer's protection, which are taken only when every word is accounted for.

"Safe", "clear" and "no backup" are ordinary words too, and the words after them can turn their meaning round.
"""

import re
from collections.abc import Sequence

from dispatch_tui.core.board import Unit
from dispatch_tui.core.commands import Verb, find_pin
from dispatch_tui.core.safety.whereabouts import same_spot
from dispatch_tui.language.loose.fields import split_codes
from dispatch_tui.language.loose.opening import Opening
from dispatch_tui.language.loose.place_words import split_place, without_lead
from dispatch_tui.language.loose.reading import Asked, Scene
from dispatch_tui.language.loose.vocabulary import plain

# With those that end an emergency. An arrival lowers protection only when somebody is waiting for that unit.
_LOWERS = ("CODE4", "WAIVE", "NOHIT", "CLR", "AV", "PA", "OS", "OFF", "OFFAIR", "TIMER", "FREE", "TA")
# The others take no remark, or have rules of their own in by_status.py.
_WITH_A_REMARK = ("CODE4", "WAIVE", "NOHIT", "CLR", "AV", "AR")
_CALM = ("OK", "CODE4", "SAFE", "FALSE", "WAIVE", "NOHIT")
_CODE = re.compile(r".*[0-9]|code four|clr|av|ar|nohit|waive")  # no sentence begins with one of these by chance


def in_need(scene: Scene, unit: Unit) -> bool:
    wants_backup = any(owed.kind == "backup" for owed in unit.owed)
    return bool(unit.emergency or unit.danger or unit.hit or wants_backup or scene.situation.silent(unit))


def is_awaited(scene: Scene, unit: Unit) -> bool:
    """It is on its way to a call where another officer is in need."""
    call = scene.situation.call_of(unit) if unit.status in ("DP", "ER") else None
    return bool(call and any(in_need(scene, scene.board.units[name]) for name in call.units if name != unit.id))


def lowers_protection(scene: Scene, verb: Verb, unit: Unit) -> bool:
    if verb.name == "AR":
        return is_awaited(scene, unit)
    return verb.traits.emergency == "ends" or verb.name in _LOWERS or (verb.name == "OK" and in_need(scene, unit))


def says_more(scene: Scene, opening: Opening, unit: Unit, words: Sequence[str]) -> bool:
    """The line would lower this unit's protection, and has words that may mean something else."""
    verb = opening.verb
    if not words:
        return False
    if verb.traits.emergency == "ends":
        unsure = not accounted_for(scene, unit, words) or _may_be_a_way_in(scene, unit, words)
        return carries_on(scene, words) or (opening.loose and unsure)
    if not (opening.loose and verb.name in _WITH_A_REMARK and lowers_protection(scene, verb, unit)):
        return False
    if verb.name in ("CLR", "AV") and (split_codes(scene, words)[0] or scene.words.dispositions.first(words)):
        return False  # with a disposition it can only be a clear
    set_apart = _CODE.fullmatch(plain(opening.phrase)) or opening.phrase.endswith(",")
    if set_apart and not (in_need(scene, unit) or is_awaited(scene, unit)):
        return False
    if verb.name == "NOHIT":
        usual = scene.words.of_a_return | scene.words.colors | scene.words.vehicles
        words = [word for word in words if not (plain(word) in usual or word.isdigit())]
    return not accounted_for(scene, unit, words)


def _may_be_a_way_in(scene: Scene, unit: Unit, words: Sequence[str]) -> bool:
    """From an officer who has called for help, "safe by the garage" may tell backup where to come."""
    place = without_lead(split_place(scene, words)[0])
    vague = place and not (place[0].isdigit() or same_spot(place, unit.location))
    return bool(vague and unit.emergency and unit.emergency.confirmed)


def carries_on(scene: Scene, words: Sequence[str]) -> bool:
    """As in "safe route is Main St", the words finish a sentence about something else."""
    return bool(words and scene.words.carries_on.first(words))


def accounted_for(scene: Scene, unit: Unit, words: Sequence[str]) -> bool:
    """Each word is part of a place, a disposition, a name on the board, or a phrase that says all is well."""
    vocabulary, said = scene.words, " ".join(words)
    rest = (said.replace(pin[0], "") if (pin := find_pin(said)) else said).split()
    names = _names_on_its_call(scene, unit)
    while rest:
        radio = (count for count, meaning in vocabulary.phrases_at(rest) if meaning.command.split()[0] in _CALM)
        word = plain(rest[0])
        taken = max(
            next(radio, 0),
            (vocabulary.all_well.first(rest) or (0,))[0],
            (vocabulary.dispositions.first(rest) or (0,))[0],
            len(split_place(scene, rest)[0].split()),
            bool(not word or word in names or word.upper() in scene.profile.dispositions),
            bool(scene.unit(rest[0]) or scene.open_call(rest[0])),
        )
        if not taken:
            return False
        rest = rest[taken:]
    return True


def _names_on_its_call(scene: Scene, unit: Unit) -> set[str]:
    call = scene.situation.call_of(unit)
    names = [*(each.name for each in call.persons), *(each.plate for each in call.all_vehicles)] if call else []
    return set(plain(" ".join(names)).split())


def not_taken(opening: Opening, names: str, words: Sequence[str]) -> Asked:
    """What is offered keeps the words and changes nothing, since it may be taken without a look."""
    verb, said = opening.verb, " ".join([opening.phrase, *words])
    if any(each.kind == "secret" for each in verb.fields) and any(map(str.isdigit, "".join(words))):
        return Asked(f"{verb.name} did not expect the last words. Type {verb.usage}.")  # they may be a PIN
    remark = ", and any remark after a semicolon" if verb.slot("remark") else ""
    return Asked(
        f'"{said[:60]}" may not mean {verb.name} {names}. If it does, type that{remark}.',
        f"NOTE {names.split(',')[0]} {said}",
    )
