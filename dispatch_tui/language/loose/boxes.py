"""Reading a form's boxes by the same rules as a line. Words never move from one box into the next."""

from dispatch_tui.core.commands import Verb, command, plain_text
from dispatch_tui.core.registry import VERBS
from dispatch_tui.language.loose.call_types import type_at_start
from dispatch_tui.language.loose.fields import fill_fields
from dispatch_tui.language.loose.opening import Opening
from dispatch_tui.language.loose.options import Parts
from dispatch_tui.language.loose.orders import strict_orders
from dispatch_tui.language.loose.reading import Reading, Scene
from dispatch_tui.language.loose.traffic import read_traffic
from dispatch_tui.language.loose.welfare import with_welfare

# The kinds of box in which a unit's own words may be typed.
_SPOKEN = ("place", "codes", "flags", "cover")


def read_boxes(scene: Scene, verb: Verb, values: dict[str, str]) -> Reading:
    """Raises `Refusal`."""
    known = {each.name for each in verb.all_fields}
    values = {name: plain_text(text).strip() for name, text in values.items() if text.strip() and name in known}
    if verb.name not in VERBS or verb.verbatim:
        return Reading((command(verb, values),))
    values |= _each_alone(scene, verb, values)
    strict = command(verb, values)
    fields = verb.slot("word")
    if [each.kind for each in fields[:1]] not in (["unit"], ["units"]) or not values.get(fields[0].name):
        return Reading((strict,))
    words = [word for each in fields for word in values.get(each.name, "").split()]
    rest = {name: text for name, text in values.items() if name not in (each.name for each in fields)}
    if verb.traits.effect == "opens stop" or (rest and fields[-1].kind in _SPOKEN):
        reading = strict_orders(scene, verb, Parts(words, rest, "", []))
    elif (
        fields[-1].kind in _SPOKEN
        and not any(mark in word for word in words for mark in ";=")
        and not fields[-1].required
    ):
        reading = read_traffic(scene, Opening(verb, [], words, phrase=verb.name.lower()), "")
    elif fields[-1].kind in ("flags", "cover"):
        reading = strict_orders(scene, verb, Parts(words, rest, "", []))
    else:
        reading = Reading((strict,))
    return with_welfare(
        scene, strict.text, Reading(reading.orders, reading.warnings, loose=reading.orders != (strict,))
    )


def _each_alone(scene: Scene, verb: Verb, values: dict[str, str]) -> dict[str, str]:
    """A type by what people call it, and a call without its #."""
    found = {}
    for each in verb.all_fields:
        words = values.get(each.name, "").split()
        if each.kind == "type" and (named := type_at_start(scene, words)) and named[0] == len(words):
            found[each.name] = named[1]
        elif each.kind == "call" and each.slot == "word" and len(words) == 1:
            others = {other.name: "" for other in verb.slot("word") if other is not each}
            found |= fill_fields(scene, verb, words, others)[0]
    return found
