"""Reading a whole line: the strict form first, and then the looser ones."""

import re
from contextlib import suppress

from msgspec import structs

from dispatch_tui.core.commands import Command, Refusal, command, near_miss
from dispatch_tui.core.registry import VERBS
from dispatch_tui.language.grammar import MAX_LINE, OPTION, TEN_CODE, as_typed, read_fields
from dispatch_tui.language.loose.call_types import read_call, type_names
from dispatch_tui.language.loose.corrections import corrected_address, likely_correction, not_changed
from dispatch_tui.language.loose.cries import read_cry
from dispatch_tui.language.loose.doubts import closing_phrase, emergency_among
from dispatch_tui.language.loose.fields import split_codes
from dispatch_tui.language.loose.lowering import lowers_protection
from dispatch_tui.language.loose.opening import (
    Opening,
    leading_units,
    may_be_call_sign,
    names_units,
    said_by_unit,
    unit_first,
    verb_at,
)
from dispatch_tui.language.loose.options import read_parts
from dispatch_tui.language.loose.orders import strict_orders
from dispatch_tui.language.loose.place_words import in_a_sentence, is_place, split_place
from dispatch_tui.language.loose.reading import Asked, Reading, Scene
from dispatch_tui.language.loose.traffic import as_its_own_word, read_traffic
from dispatch_tui.language.loose.vocabulary import plain
from dispatch_tui.language.loose.welfare import read_injury, with_welfare
from dispatch_tui.policy.mistake import most_like

Words = list[str]

_LONGEST_SUBJECT = 4  # words
_REMARK = re.compile(r"(\.(?![.0-9])|#\w[\w-]*[:,]?(?=\s))\s*(.*)", re.DOTALL)


def read_line(scene: Scene, line: str) -> Reading:
    """The strict commands that a line means. Raises `Refusal`, which is an `Asked` if there is one to offer."""
    reading = _loosely(scene, line) or Reading((scene.language.parse(line),))
    if reading.loose:
        return reading
    return structs.replace(reading, orders=(scene.language.parse(line),))


def loose_meaning(scene: Scene, line: str) -> Reading | None:
    """What a line that is still being typed will mean, if that is not plain from the line. Quick enough for a hint."""
    try:
        reading = _loosely(scene, line)
    except Refusal:
        return None
    return reading if reading and reading.loose else None


def _strictly(scene: Scene, line: str) -> Command | None:
    if scene.language.split(as_typed(line))[0] not in scene.language.verbs:
        return None  # which spares looking for the verb that it is most like
    try:
        return scene.language.parse(line)
    except Refusal:
        return None


def _differs(scene: Scene, reading: Reading, line: str) -> bool:
    strict = _strictly(scene, line)
    return strict is None or [_essence(order) for order in reading.orders] != [_essence(strict)]


def _essence(order: Command) -> tuple[str, dict[str, str]]:
    """Equal for two commands that differ only in spaces, commas and letter case."""
    values = {name: " ".join(value.upper().replace(",", " ").split()) for name, value in order.values.items()}
    return order.verb.name, values


def _loosely(scene: Scene, line: str) -> Reading | None:
    """None leaves the line to the strict grammar."""
    text = as_typed(line).strip() if len(line) <= MAX_LINE else ""
    if remark := _REMARK.match(text):
        return structs.replace(_remark(scene, remark[1].rstrip(":,"), remark[2]), loose=True)
    try:
        reading = _with_a_last_look(scene, text)
    except Refusal as refusal:
        if cry := _as_a_cry(scene, text, refusal):
            return cry
        raise
    return reading or _as_a_cry(scene, text, None)


def _with_a_last_look(scene: Scene, text: str) -> Reading | None:
    reading = _by_its_words(scene, text)
    if reading is None and (strict := _strictly(scene, text)):
        reading = Reading((_with_call_tags(scene, strict),))
    return reading and with_welfare(scene, text, structs.replace(reading, loose=_differs(scene, reading, text)))


def _with_call_tags(scene: Scene, order: Command) -> Command:
    """A look-up takes an open call without its #, as in "show 1", unless a unit has that number."""
    named = (each.name for each in order.verb.slot("word") if each.kind in ("call", "target"))
    bare = (name for name in named if order[name].isdigit() and order[name] not in scene.board.units)
    tags = {name: call.tag for name in bare if (call := scene.open_call(order[name])) and call.number != order[name]}
    return Command(order.verb, order.values | tags)


def _as_a_cry(scene: Scene, text: str, refusal: Refusal | None) -> Reading | None:
    """A line that is no command may still be a call for help. What can be taken comes before what can be offered."""

    def read_again(mended: str) -> Reading | None:
        try:
            return _with_a_last_look(scene, mended)
        except Refusal:
            if hurt := read_injury(scene, mended, None):
                return hurt
            raise

    try:
        cry = read_cry(scene, text, read_again)
    except Asked:
        with suppress(Asked):
            if hurt := read_injury(scene, text, None):
                return hurt
        raise
    if cry is None:
        return read_injury(scene, text, refusal)
    return with_welfare(scene, text, structs.replace(cry, loose=True))


def _by_its_words(scene: Scene, text: str) -> Reading | None:
    cut = min((found.start() for found in (OPTION.search(text), re.search(";", text)) if found), default=len(text))
    words, tail = text[:cut].split(), f" {text[cut:]}"
    words = _with_both_named(scene, words)
    opening = verb_at(scene, words)
    is_verb = bool(words) and scene.language.split(words[0])[0] in scene.language.verbs
    changes_the_board = opening is not None and opening.verb.name in VERBS
    if opening and not changes_the_board and _strictly(scene, text):
        return None
    if not (is_verb and changes_the_board) and (turned := unit_first(scene, words)):
        return _by_verb(scene, turned, tail, text)
    if opening is None:
        return _without_a_verb(scene, words, tail)
    if not changes_the_board:
        # A verb that takes no words may also name a call type, as HANGUP does in practice.
        return None if opening.verb.fields else _call_without_new(scene, words, tail)
    opening = _by_what_follows(scene, opening)
    if names_units(opening.verb) and not (opening.units or _names_a_unit(scene, opening)):
        if call := _call_without_new(scene, words, tail, least=1 if opening.loose else 2):
            return call
        if opening.loose:
            raise Asked(f'"{opening.phrase}" needs a call sign that is on the board, before it or after it.')
    return _by_verb(scene, opening, tail, text)


def _with_both_named(scene: Scene, words: Words) -> Words:
    """In "both on scene", they are the two units on the call that was last touched."""
    call = scene.open_call(scene.last_call()) if words[1:] and words[0].lower() == "both" else None
    return [",".join(call.units), *words[1:]] if call and len(call.units) == 2 else words


def _by_what_follows(scene: Scene, opening: Opening) -> Opening:
    """A verb that cannot take these words, where the same word has another meaning that can."""
    name, words = opening.verb.name, opening.words
    units, rest = leading_units(scene, words)
    if (
        name == "HOLD"
        and len(words) == 3
        and scene.open_call(words[0])
        and words[1].lower() == "for"
        and scene.unit(words[2])
    ):
        return Opening(VERBS["STACK"], [], [words[0]], [words[2].upper()], "phrase", "hold for")
    to_a_unit = len(words) == 3 and words[1].lower() == "to" and scene.unit(words[2])
    if name == "DP" and to_a_unit and scene.open_call(words[0]) and not units:  # "give 9 to 217"
        return Opening(VERBS["DP"], [], [f"#{words[0].lstrip('#')}"], [words[2].upper()], "phrase", opening.phrase)
    if not units or any(map(scene.open_call, units)):
        return opening
    if name == "DISP" and all((unit := scene.unit(each)) and not unit.call for each in units):
        return Opening(VERBS["DP"], [], rest, units, "phrase", "disp")
    call, unit = scene.call_of(units[0]), scene.unit(units[0])
    if (
        name == "CANCEL"
        and not (rest or units[1:])
        and call
        and call.units[1:]
        and unit
        and unit.status in ("DP", "ER")
    ):
        return Opening(VERBS["FREE"], [], [], units, "phrase", "cancel")
    return opening


def _names_a_unit(scene: Scene, opening: Opening) -> bool:
    words, verb = opening.words, opening.verb
    while words[1:] and not leading_units(scene, words)[0] and scene.words.before_unit.first(words[:1]):
        words = words[1:]
    if not words:
        return not verb.slot("word")[0].required
    if leading_units(scene, words)[0] or words[0].startswith("#") or verb.slot("word")[0].kind in ("call", "target"):
        return True
    takes_strangers = verb.traits.takes_strangers or verb.name == "ON"
    return (
        takes_strangers
        and opening.said != "short"
        and may_be_call_sign(scene, words[0])
        and not split_place(scene, words)[0]
    )


def _by_verb(scene: Scene, opening: Opening, tail: str, text: str) -> Reading | None:
    verb = opening.verb
    if verb.verbatim:
        return _verbatim(scene, opening, tail, text)
    if opening.units and re.search(r"\?\s*$", text.partition(";")[0]):
        raise Asked(
            "That reads as a question, so nothing was entered.",
            " ".join([verb.name, ",".join(opening.units), *opening.given]),
        )
    if names_units(verb) and not (opening.said == "verb" and opening.given and not opening.units):
        return read_traffic(scene, opening, tail)
    return strict_orders(scene, verb, read_parts(scene, verb, " ".join([*opening.given, *opening.words]) + tail))


def _verbatim(scene: Scene, opening: Opening, tail: str, text: str) -> Reading | None:
    verb, words = opening.verb, opening.words
    by_number = bool(words) and words[0].isdigit() and not scene.unit(words[0]) and not split_place(scene, words)[0]
    call = (
        scene.open_call(words[0]) if by_number and not opening.units and verb.slot("word")[0].kind == "target" else None
    )
    if not (opening.loose or call):
        return None
    first = opening.units[:1] or ([call.tag] if call else [])
    return Reading(
        (command(verb, read_fields(verb, " ".join([*first, *words[bool(call) :]]) + tail.replace(" ;", ";", 1))),)
    )


def _remark(scene: Scene, mark: str, text: str) -> Reading:
    """T9."""
    target = scene.last_call() if mark == "." else mark
    if not target:
        raise Asked("You have no recent call to add that note to. Start the line with the call, as in #7.")
    words = text.split()
    private = verb_at(scene, words, after_unit=True)
    if private and private.verb.name == "PRIVATE" and private.words:
        return Reading((command(VERBS["PRIVATE"], {"target": target, "text": " ".join(private.words)}),))
    if mark != "." and words:
        units, rest = leading_units(scene, words)
        if units and not rest:
            raise Asked(f"That would be a note on {mark}. NOTE {mark} makes it one.", f"DP {','.join(units)} {mark}")
        opening = verb_at(scene, words)
        if opening and _is_a_command_on_a_call(scene, opening):
            ordered = [*opening.words, mark] if opening.verb.slot("word")[0].kind != "call" else [mark, *opening.words]
            raise Asked(
                f"That would be a note on {mark}. NOTE {mark} makes it one.", " ".join([opening.verb.name, *ordered])
            )
    call = scene.open_call(target)
    note = command(VERBS["NOTE"], {"target": target, "text": text})
    if call and (edit := likely_correction(scene, call, words)):
        return Reading((note,), (not_changed(edit),), offer=edit)
    return Reading((note,))


def _is_a_command_on_a_call(scene: Scene, opening: Opening) -> bool:
    """ "#3 close nfr" is one, and "#3 close to the school" is not."""
    verb, words = opening.verb, opening.words
    if "call" not in (each.kind for each in verb.slot("word")) or opening.said == "short":
        return False
    known = (*scene.profile.dispositions, *scene.profile.priorities)
    return verb.name == "CANCEL" or all(word.upper() in known or scene.unit(word) or word[0] == "#" for word in words)


def _call_without_new(scene: Scene, words: Words, tail: str, least: int = 1) -> Reading | None:
    """A type named in full and then a place, or the other way round. `least` is how many words the type must have."""
    found = read_call(scene, words, exact=True)
    if not found or scene.profile.types[found["type"]].stop or not split_place(scene, found["location"].split())[0]:
        return None
    if len(words) - len(found["location"].split()) < least or any("?" in word for word in words):
        return None
    if "text" in found and not _is_in_full(scene, words, found):
        return None
    return strict_orders(scene, VERBS["NEW"], read_parts(scene, VERBS["NEW"], " ".join(words) + tail))


def _is_in_full(scene: Scene, words: Words, found: dict[str, str]) -> bool:
    """With the place first, nothing may follow the type: "12 oak st fire is out" is no new call."""
    return not found["text"] and bool(type_names(scene).first(words[len(found["location"].split()) :]))


def _without_a_verb(scene: Scene, words: Words, tail: str) -> Reading | None:
    units, rest = leading_units(scene, words)
    if not units:
        call = _call_without_new(scene, words, tail)
        if call is None:
            _ask_about_a_stranger(scene, words)
            _ask_about_a_sentence(scene, words, tail)
        return call
    names, said = ",".join(units), " ".join(rest)
    if len(rest) == 1 and rest[0].startswith("#"):
        return read_traffic(scene, Opening(VERBS["DP"], [], rest, units), tail)
    if alarm := emergency_among(scene, rest):
        return as_its_own_word(read_traffic(scene, alarm._replace(units=units[:1]), tail), units[0])
    if opening := _phrase_further_on(scene, units, rest):
        return read_traffic(scene, opening._replace(units=units), tail)
    own = scene.call_of(units[0])
    if own and (place := corrected_address(scene, rest)):
        return Reading((command(VERBS["EDIT"], {"call": own.tag, "loc": place}),))
    if own and (edit := likely_correction(scene, own, rest)):
        raise Asked(f"That may be a new address for {own.tag}.", edit)
    if closing := closing_phrase(scene, rest):
        return read_traffic(scene, closing._replace(units=units), tail)
    if not rest or is_place(scene, said):
        raise Asked(f"Say what {names} is doing.", f"OK {names} {said}")
    if own and split_codes(scene, rest)[0]:
        raise Asked(f"That does not say that {names} has cleared.", f"CLR {names} {said}")
    if said.endswith("?"):
        raise Asked("That reads as a question, so nothing was entered.", f"NOTE {units[0]} {said}{tail.rstrip()}")
    note = f"NOTE {units[0]} {said}{tail.rstrip()}"
    if TEN_CODE.fullmatch(rest[0]):
        raise Asked(f"{rest[0]} is not a command here. If {units[0]} needs help, type HELP {units[0]}.", note)
    if (asked_for := said_by_unit(scene, rest)) and asked_for.verb.name == "HOLD" and not asked_for.words:
        raise Asked(f"If {units[0]} needs help as well, type HELP {units[0]}.", f"HOLD; for {units[0]}")
    if plain(said) in scene.words.unanswered.meanings:
        raise Asked(f'"{said}" may be about the radio or about the scene.', f"NA {names}; {said}")
    meant = _meant_phrase(scene, units, said) if scene.suggests else ""
    offer = f"{names} {meant}{tail.rstrip()}" if meant else note
    raise Asked(f'"{said[:60]}" is not a command.', offer)


def _phrase_further_on(scene: Scene, units: Words, words: Words) -> Opening | None:
    """One that follows a place, a disposition or whom it is about: "goa 10-8", "driver has a warrant"."""
    place, after = split_place(scene, words)
    following = said_by_unit(scene, after.split()) if place else None
    if following and following.verb.traits.effect == "opens stop" and following.said != "short":
        return following._replace(words=[*place.split(), *following.words])
    codes, rest = split_codes(scene, words)
    following = said_by_unit(scene, rest) if codes else None
    if following and following.verb.name in ("CLR", "AV"):
        return following._replace(verb=VERBS["CLR"], words=[*codes, *following.words], said="phrase")
    vocabulary = scene.words
    for start in range(1, min(len(words), _LONGEST_SUBJECT + 1)):
        before, following = words[:start], verb_at(scene, words[start:], after_unit=True)
        if vocabulary.negations.within(before) or vocabulary.hearsay.within(before) or vocabulary.doubts.within(before):
            break
        if any(map(scene.unit, before)):
            break
        if following and following.verb.name in ("HIT", "NOHIT") and following.phrase != "hit":
            return following._replace(words=[*following.words, *before], said="phrase")
        if following and following.verb.name == "OK" and following.given[1:]:
            return following._replace(given=[], words=words)
    return None


def _meant_phrase(scene: Scene, units: Words, typed: str) -> str:
    """The phrase that this may be a slip of the fingers for. Never a code, and never one that lowers protection."""
    if scene.words.negations.within(typed.split()) or len(typed) > 30 or any(map(str.isdigit, typed)):
        return ""
    known = {phrase: meaning.command.split()[0].upper() for phrase, meaning in scene.words.radio.meanings.items()}
    known |= {name.lower(): name for name, verb in VERBS.items() if names_units(verb)}
    meant = next(iter(most_like(plain(typed), known, least=80)), "")
    verb = VERBS.get(known.get(meant, ""))
    adds_a_word = meant.startswith(f"{plain(typed)} ")  # "status check" is not "status check ok"
    if verb is None or not names_units(verb) or adds_a_word or any(map(str.isdigit, meant)):
        return ""
    return "" if any(lowers_protection(scene, verb, unit) for name in units if (unit := scene.unit(name))) else meant


def _ask_about_a_stranger(scene: Scene, words: Words) -> None:
    """A line that begins with a call sign that is not on the board. It is never taken for the nearest one."""
    opening = said_by_unit(scene, words[1:]) if words and may_be_call_sign(scene, words[0]) else None
    if opening and names_units(opening.verb) and not (words[0].isdigit() and len(words[0]) > 5):
        near = near_miss(words[0], (unit.id for unit in scene.situation.on_duty()))
        name = words[0].upper()
        raise Asked(" ".join(filter(None, (f"{name} is not on duty.", near, f"ON {name} puts it on the board."))))


def _ask_about_a_sentence(scene: Scene, words: Words, tail: str) -> None:
    """Words with no verb and no call sign are more often a remark than a mistyped command."""
    if len(words) < 3 or any(map(scene.unit, words)) or not any(in_a_sentence(scene, plain(word)) for word in words):
        return
    if (
        scene.suggests
        and not most_like(words[0].upper(), scene.language.verbs, least=85)
        and (call := scene.open_call(scene.last_call()))
    ):
        said = " ".join(words)
        raise Asked(f'"{said[:60]}" is not a command.', f"NOTE {call.tag} {said}{tail.rstrip()}")
