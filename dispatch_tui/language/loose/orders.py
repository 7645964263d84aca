"""From a verb and its words to strict commands, with every word put somewhere."""

from dispatch_tui.core.commands import Command, Refusal, Verb, command, near_miss
from dispatch_tui.core.registry import VERBS
from dispatch_tui.language.grammar import read_fields
from dispatch_tui.language.loose.call_types import with_story_apart
from dispatch_tui.language.loose.fields import FOR_THE_UNITS, fill_fields
from dispatch_tui.language.loose.hits import VEHICLE, names_stolen_property
from dispatch_tui.language.loose.opening import may_be_call_sign
from dispatch_tui.language.loose.options import Parts
from dispatch_tui.language.loose.people import with_details_apart
from dispatch_tui.language.loose.place_words import in_a_sentence, is_place, split_place, without_lead
from dispatch_tui.language.loose.reading import NEW_CALL, Asked, Reading, Scene
from dispatch_tui.language.loose.vehicles import as_a_further_vehicle, with_vehicle
from dispatch_tui.language.loose.vocabulary import plain

Values = dict[str, str]


class NotAUnit(Refusal):
    """A word stands where a call sign should (T8). After HELP, the console takes it for a topic."""

    def __init__(self, verb: Verb, word: str) -> None:
        super().__init__(f"{word.upper()} is not a call sign on the board. Type {verb.name} and then the unit.")
        self.word = word


def strict_orders(scene: Scene, verb: Verb, parts: Parts) -> Reading:
    """Raises `Refusal`."""
    warnings = list(parts.warnings)
    try:
        values, left = fill_fields(scene, verb, parts.words, parts.values)
    except Asked as asked:
        units = ",".join(word for word in parts.words[:-1] if scene.unit(word.split(",")[0]))
        raise Asked(asked.why, asked.offer.replace(FOR_THE_UNITS, units or FOR_THE_UNITS)) from None
    if "text" in values and "text" in parts.values:
        values["text"] = _joined(values["text"], parts.values["text"])
    values = parts.values | values
    warnings += _check_call_sign(scene, verb, values, parts.words)
    if verb.traits.effect == "opens stop":
        values = with_vehicle(scene, values | {"location": without_lead(values.get("location", ""))})
    elif verb.name == "VEHICLE":
        values = as_a_further_vehicle(scene, values)
    elif verb.name == "PERSON":
        values = with_details_apart(verb, values)
    elif verb.traits.effect == "opens call" and "location" not in parts.values:
        values = with_story_apart(scene, values)
    elif _may_take_a_place(verb) and "location" not in parts.values and not values.get("pin"):
        values, left = _with_place_apart(scene, values)
    elif verb.name == "COVER":
        values, left = _for_cover(scene, values, left, warnings)
    elif verb.name == "HIT" and left and not values.get("flags"):
        values = _for_a_vague_hit(scene, values, left, warnings)
    elif verb.name == "HIT" and names_stolen_property(scene, left) and VEHICLE not in values["flags"]:
        warnings.append(
            "What is stolen was not taken for a vehicle, so tell the officer what it is."
            f" If it is a vehicle, type HIT {values['unit']} {VEHICLE}."
        )
    orders = _with_the_rest(scene, verb, values, left)
    if parts.send:
        orders.append(command(VERBS["DP"], {"units": parts.send, "call": NEW_CALL}))
    return Reading(tuple(orders), tuple(warnings))


def _joined(*texts: str | None) -> str:
    return "; ".join(filter(None, texts))


def _check_call_sign(scene: Scene, verb: Verb, values: Values, words: list[str]) -> list[str]:
    """Safety traffic puts a stranger on the board, so a word must not pass for one (T8)."""
    name, traits = values.get("unit", ""), verb.traits
    if not name or not (traits.takes_strangers):
        return []
    if name.upper() in scene.board.units and not scene.board.units[name.upper()].removed:
        return []
    if not may_be_call_sign(scene, name):
        raise NotAUnit(verb, name)
    if name.isdigit() and split_place(scene, words)[0].split()[1:]:
        return [f"{name} was taken as a call sign. If it is a house number, find out which unit this is."]
    return []


def _may_take_a_place(verb: Verb) -> bool:
    """Its last words may be a location or may be what the officer said."""
    last = verb.slot("word")[-1:]
    return any(each.name == "location" and not (each.required or each.expected) for each in last)


def _with_place_apart(scene: Scene, values: Values) -> tuple[Values, list[str]]:
    words = values.get("location", "").split()
    place, rest = split_place(scene, words)
    unit = scene.unit(values.get("unit", ""))
    if words and not place and not (unit and (unit.location or unit.call)):
        # With nothing known, a name is better than no place at all.
        said = any(in_a_sentence(scene, plain(word)) or scene.unit(word) for word in words) or scene.words.radio.first(
            words
        )
        place, rest = (place, rest) if said else (rest, "")
    return values | {"location": without_lead(place)}, rest.split()


def _for_cover(scene: Scene, values: Values, left: list[str], warnings: list[str]) -> tuple[Values, list[str]]:
    place, rest = split_place(scene, left) if "loc" not in values else ("", " ".join(left))
    if rest and not values.get("reason") and len(left) == 1 and (hint := near_miss(rest, scene.profile.cover)):
        warnings.append(f"{rest} is not a known reason, so this was taken as routine cover. {hint}")
    elif rest and not values.get("reason"):
        warnings.append("This was taken as routine cover. If it is an emergency, type HELP and the unit.")
    return values | ({"loc": without_lead(place)} if place else {}), rest.split()


def _for_a_vague_hit(scene: Scene, values: Values, left: list[str], warnings: list[str]) -> Values:
    flags = scene.profile.hit_flags
    if "F" not in flags or not {"warrant", "warrants", "wanted", "wants"}.intersection(map(plain, left)):
        return values | {"flags": " ".join(left)}  # which HIT refuses, naming the kinds
    warnings.append(f"The kind of warrant was not given, so it was taken as a {flags['F'].plain}.")
    return values | {"flags": "F"}


def _with_the_rest(scene: Scene, verb: Verb, values: Values, left: list[str]) -> list[Command]:
    """Words that no field took are the remark."""
    text = " ".join(left).lstrip(",- ")
    if not text:
        return [command(verb, values)]
    remark = next((each.name for each in verb.all_fields if each.slot == "remark" or each.name == "note"), "")
    secret = any(each.kind == "secret" for each in verb.fields)
    if secret and any(map(str.isdigit, text)) and not is_place(scene, text):
        raise Refusal(f"{verb.name} did not expect the last words. Type {verb.usage}.")  # they may be a PIN
    another = all(word.startswith("#") or word.strip(",").isdigit() or scene.unit(word) for word in left)
    if another and not (verb.traits.raises_alarm or _may_take_a_place(verb)):
        raise Refusal(f"{verb.name} did not expect {text[:40]!r}. Type {verb.usage}, one at a time.")
    if not verb.slot("word") and left[0].lower() != "for":
        raise Asked(f"{verb.name} is for the whole channel or console, and takes a remark only after a semicolon.")
    if verb.name == "EDIT" and values.keys() == {"call"} and split_place(scene, left)[0]:
        raise Asked("An address needs loc= before it.", f"EDIT {values['call']}; loc={without_lead(text)}")
    if remark:
        return [command(verb, values | {remark: _joined(text, values.get(remark))})]
    if verb.traits.contact == "always" and (_may_take_a_place(verb) or not verb.slot("word")[1:]):
        return [command(verb, values), command(VERBS["NOTE"], {"target": values["unit"], "text": text})]
    read_fields(verb, " ".join([*(values.get(each.name, "") for each in verb.slot("word")), text]))
    raise Refusal(f"{verb.name} did not expect {text[:40]!r}. Type {verb.usage}.")
