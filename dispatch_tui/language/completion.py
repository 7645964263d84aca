"""What could be typed next, on the command line or in a form's field."""

import re
from collections.abc import Callable, Iterable

from msgspec import Struct

from dispatch_tui.core.board import Call, Unit, natural
from dispatch_tui.core.car_words import car_location
from dispatch_tui.core.commands import Field, Verb
from dispatch_tui.core.situation import Situation
from dispatch_tui.core.verbs.calls.taking import types_like
from dispatch_tui.language.grammar import Language
from dispatch_tui.language.loose.opening import leading_units, names_units, unit_first
from dispatch_tui.language.loose.reading import Scene


class Choice(Struct, frozen=True):
    text: str
    meaning: str = ""


class CursorPlace(Struct, frozen=True):
    """Where the cursor is in a command."""

    verb: Verb | None
    field: Field | None
    start: int  # of the field's text
    on_verb: bool = False
    on_option: bool = False  # after a `;`, where an option's name could begin


# Suggests places for what has been typed of one.
Places = Callable[[str], list[Choice]]


def locate(language: Language, line: str) -> CursorPlace:
    """`line` is the text before the cursor."""
    indent = len(line) - len(line.lstrip())
    if not re.search(r"[\s;]", line[indent:]):
        return CursorPlace(language.verbs.get(language.split(line)[0]), None, indent, on_verb=True)
    name, rest = language.split(line)
    verb = language.verbs.get(name)
    if verb is None:
        return CursorPlace(None, None, len(line))
    if ";" in rest and not verb.verbatim:
        segment = rest.rpartition(";")[2].lstrip()
        key = re.match(r"(\w+)\s*=\s*", segment)
        named = next((each for each in verb.slot("option") if key and each.name == key[1].lower()), None)
        if key and named:
            return CursorPlace(verb, named, len(line) - len(segment) + key.end())
        return CursorPlace(verb, next(iter(verb.slot("remark")), None), len(line) - len(segment), on_option=True)
    for each in verb.slot("word"):
        word = re.match(r"(?:[^\s,]+\s*,\s*)*[^\s,]+\s+(?![\s,])", rest)
        if each.takes_many_words or not word:
            return CursorPlace(verb, each, max(len(line) - len(rest), 0))
        rest = rest[word.end() :]
    return CursorPlace(verb, None, len(line))


def complete_line(
    language: Language, situation: Situation, line: str, places: Places, most_units: int | None = None
) -> tuple[int, list[Choice]]:
    """Where the word to replace starts, and what could replace it. A hint has room for only the first few units."""
    if " " in line.lstrip() and language.split(line)[0] not in language.verbs:
        return _after_call_sign(Scene(language, situation), line, places)
    spot = locate(language, line)
    typed = line[spot.start :]
    if spot.on_verb:
        verbs = [Choice(verb.name, verb.summary) for verb in language.verbs.values()]
        aliases = [Choice(alias, meaning) for alias, meaning in language.aliases.items()]
        return spot.start, _starting(sorted(verbs + aliases, key=lambda each: len(each.text)), typed) if typed else []
    if spot.verb and spot.on_option:
        return spot.start, _starting((Choice(f"{o.name}=", o.help) for o in spot.verb.slot("option")), typed)
    if spot.verb is None or spot.field is None:
        return spot.start, []
    if spot.field.kind == "place" and not typed.strip():
        return spot.start, _car_place(situation, spot.verb, language.split(line)[1])
    start, choices = complete_field(situation, spot.verb, spot.field, typed, places, most_units)
    return spot.start + start, choices


def _car_place(situation: Situation, verb: Verb, rest: str) -> list[Choice]:
    """For a stop that is being typed, or one that went in with no location."""
    name = rest.replace(";", " ").upper().partition(" ")[0]
    for unit in situation.board.units.values():
        call = situation.call_of(unit) if unit.gps else None
        unplaced = call and not call.location and name in (unit.id, call.tag)
        wanted = unplaced or (unit.id == name and verb.traits.effect == "opens stop")
        if wanted and (place := car_location(situation, unit)):
            return [Choice(place, f"{unit.id}'s car, by GPS")]
    return []


def _after_call_sign(scene: Scene, line: str, places: Places) -> tuple[int, list[Choice]]:
    """With the unit first, a radio phrase comes next, and then whatever the phrase's verb takes."""
    units, words = leading_units(scene, line.split())
    if not (units and words) or ";" in line:
        return len(line), []
    opening = unit_first(scene, line.split())
    if opening and (opening.words or line.endswith(" ")):
        rest = line[_start_of_last(line, len(opening.words)) :]
        strict = f"{opening.verb.name} {','.join(opening.units)} {rest}"
        start, choices = complete_line(scene.language, scene.situation, strict, places)
        return len(line) - len(strict) + start, [] if opening.given else choices
    start = _start_of_last(line, len(words))
    typed, verbs = line[start:].lower(), scene.language.verbs
    phrases = ((phrase, each.command.split()[0]) for phrase, each in scene.words.radio.meanings.items())
    begun = [(phrase, verbs[name]) for phrase, name in phrases if phrase.startswith(typed) and name in verbs]
    # One phrase for each command is enough to choose from.
    by_verb = {verb.name: Choice(phrase, verb.summary) for phrase, verb in reversed(begun) if names_units(verb)}
    return start, [] if opening else sorted(by_verb.values(), key=lambda choice: choice.text)


def _start_of_last(line: str, count: int) -> int:
    """Where the last `count` words begin."""
    return [found.start() for found in re.finditer(r"\S+", line)][-count] if count else len(line)


def complete_field(
    situation: Situation, verb: Verb, field: Field, typed: str, places: Places, most_units: int | None = None
) -> tuple[int, list[Choice]]:
    profile = situation.profile
    if field.kind == "place":
        # Once an option has begun, as in "12 Sample St p=1", taking a place would wipe it out.
        return 0, places(typed) if typed.strip() and "=" not in typed else []
    if field.kind == "type":
        found = [(code, profile.types[code]) for code in types_like(profile, typed)]
        return 0, [Choice(code, f"P{kind.priority} {kind.name}") for code, kind in found if typed or not kind.stop]
    start = 0
    if field.kind in ("units", "codes", "flags"):
        start = max(typed.rfind(","), typed.rfind(" ")) + 1
    word = typed[start:]
    choices = list(_choices(situation, verb, field, word, most_units))
    found_by_code = _starting(choices, word) or _starting(choices, f"#{word}")
    if field.kind in ("codes", "cover") and len(word) > 1:
        found_by_code += [c for c in choices if word.lower() in c.meaning.lower() and c not in found_by_code]
    return start, found_by_code


def _starting(choices: Iterable[Choice], typed: str) -> list[Choice]:
    found = [choice for choice in choices if choice.text.upper().startswith(typed.upper())]
    return sorted(found, key=lambda choice: choice.text.upper() != typed.upper())


def _choices(situation: Situation, verb: Verb, field: Field, typed: str, most_units: int | None) -> Iterable[Choice]:
    profile = situation.profile
    match field.kind:
        case "unit" | "units":
            return _units(situation, verb, field, typed, most_units)
        case "call":
            return map(_call, situation.open_calls())
        case "target":
            return [*_units(situation, verb, field, typed, most_units), *map(_call, situation.open_calls())]
        case "priority":
            return (Choice(code, priority.name) for code, priority in profile.priorities.items())
        case "codes":
            return (Choice(code, meaning) for code, meaning in profile.dispositions.items())
        case "flags":
            return (Choice(code, flag.plain) for code, flag in profile.hit_flags.items())
        case "cover":
            return (Choice(code, reason.name) for code, reason in profile.cover.items())
        case "yes":
            return Choice("yes"), Choice("no")
    listed = {"beat": profile.beats, "tg": profile.talk_groups}
    return map(Choice, field.choices or listed.get(field.name, ()))


def _units(situation: Situation, verb: Verb, field: Field, typed: str, most: int | None) -> list[Choice]:
    """Those the verb is most likely about come first."""

    sends = field.kind == "units" and verb.traits.effect == "sends units"
    of_emergency = verb.traits.emergency not in ("none", "may confirm")

    def unlikely(unit: Unit) -> bool:
        if sends:
            return unit.status != "AV" or unit.emergency is not None or situation.silent(unit)
        if verb.name == "ON":
            return unit.on_duty
        if of_emergency:
            return unit.emergency is None
        return verb.group == "Status" and unit.call is None

    off_duty_too, typed = verb.name == "ON" or verb.traits.effect == "edits line-up", typed.upper()
    begun = (unit for name, unit in situation.board.units.items() if name.startswith(typed))
    wanted = [unit for unit in begun if (unit.in_line_up if off_duty_too else unit.on_duty)]
    units = sorted(wanted, key=lambda unit: (unit.id != typed, unlikely(unit), natural(unit.id)))[:most]
    return [Choice(unit.id, f"{unit.status} {unit.location}".strip()) for unit in units]


def _call(call: Call) -> Choice:
    return Choice(call.tag, f"{call.type} {call.location}")
