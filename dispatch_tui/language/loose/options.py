"""Options by their plain names, and things that look like options and are not (T7)."""

import re
from typing import NamedTuple

from msgspec import structs

from dispatch_tui.core.commands import Field, Verb, optional, remark
from dispatch_tui.language.grammar import OPTION, read_fields
from dispatch_tui.language.loose.reading import Scene
from dispatch_tui.policy.mistake import most_like

WORDS = "words"  # what stands between the verb and the first ; or option
_NOT_YES_OR_NO = re.compile(r"(?!(yes|y|true|no|n|false|none|unk|unknown|neg|negative)$)[a-z]", re.IGNORECASE)


class Parts(NamedTuple):
    words: list[str]
    values: dict[str, str]  # the options and the remark, and any other field that was given by name
    send: str  # the units to dispatch to a new call
    warnings: list[str]


def _field_meant(scene: Scene, verb: Verb, key: str) -> str:
    """The field that an option stands for, if the verb has no option of that name."""
    fields = {each.name: each for each in verb.all_fields}
    name = scene.words.options.get(key, key)
    if name == "unit" and verb.traits.effect == "opens call":
        return name
    places = [each.name for each in verb.slot("word") if each.kind == "place"]
    meant = {"loc": ["loc", *places], "note": [each.name for each in verb.slot("remark")]}.get(name, [name])
    by_name = (each for each in meant if each in fields)
    return next((each for each in by_name if fields[each].slot != "word" or fields[each].takes_many_words), "")


def read_parts(scene: Scene, verb: Verb, rest: str) -> Parts:
    known = {each.name for each in verb.slot("option")}
    strange = dict.fromkeys(key for found in OPTION.finditer(rest) if (key := found[1].lower()) not in known)
    meant = {key: name for key in strange if (name := _field_meant(scene, verb, key))}
    unknown = [key for key in strange if key not in meant]
    takes_remark = verb.slot("remark")
    if unknown and takes_remark and "pin" not in known:
        rest = _set_apart(rest, unknown)
    # The same verb, but with its words left whole and the synonyms as options of their own.
    others = [each for each in verb.fields if each.slot != "word"]
    lenient = structs.replace(verb, fields=(optional(WORDS), *others, *(Field(key, slot="option") for key in meant)))
    values = read_fields(
        lenient if takes_remark else structs.replace(lenient, fields=(*lenient.fields, remark())), rest
    )
    if not takes_remark and "note" in values and "note" not in known:
        read_fields(verb, rest)  # which says what is wrong
    named = {key: values.pop(key) for key in meant if key in values}
    for key, value in named.items():
        values[meant[key]] = "; ".join(filter(None, (values.get(meant[key]), value)))
    if takes_remark and _NOT_YES_OR_NO.match(weapon := values.get("weapon", "")):
        name = takes_remark[0].name
        values |= {"weapon": "yes", name: "; ".join(filter(None, (values.get(name), f"weapon: {weapon}")))}
    warnings = [_unknown_option(verb, key) for key in unknown]
    send = values.pop("unit", "") if "unit" in meant.values() else ""
    return Parts(values.pop(WORDS, "").split(), values, send, warnings)


def _unknown_option(verb: Verb, key: str) -> str:
    meant = most_like(key, [each.name for each in verb.slot("option")], least=75)
    return f"{key}= was kept as text." + "".join(f" Did you mean {name}=?" for name in meant)


def _set_apart(rest: str, unknown: list[str]) -> str:
    """An unknown option starts a remark, so that it cannot become part of a location or a phone number."""
    parts = []
    for place, part in enumerate(rest.split(";")):
        starts = [found.start() for found in OPTION.finditer(part) if found[1].lower() in unknown]
        in_a_remark = place and not OPTION.match(part.strip())
        parts.append(f"{part[: starts[0]]};{part[starts[0] :]}" if starts and not in_a_remark else part)
    return ";".join(parts)
