"""What a trainer types to make something happen now: "emergency 214", "call FIGHT 12 Sample St"."""

import re
from typing import Any, get_args

from dispatch_tui.core.commands import (
    Field,
    Refusal,
    Verb,
    command,
    listed,
    nearest,
    option,
    optional,
    plain_text,
    remark,
)
from dispatch_tui.core.traits import READS_ONLY
from dispatch_tui.language.grammar import read_fields
from dispatch_tui.policy.durations import read_duration
from dispatch_tui.training.scenarios.scenario import Event

_UNIT, _PLACE, _WORDS = optional("unit", "unit"), optional("location", "place"), Field("text")
_LASTS = option("lasts")
_MANNER = option("manner", "choice", tuple(filter(None, get_args(Event.__annotations__["manner"]))))
_STOP = (_UNIT, _PLACE, remark("text"), option("plate"), option("hit"), option("silent_after"), _LASTS)
_CALL = (optional("type", "type"), _PLACE, remark("text"), *map(option, ("caller", "phone", "priority", "beat")))
_FIELDS: dict[str, tuple[Field, ...]] = {
    "call": (*_CALL, option("weapon", "yes"), option("dropped", "yes"), _LASTS, _MANNER),
    "stop": _STOP,
    "suspicious": _STOP,
    "silent": (_UNIT, optional("lasts")),
    "emergency": (_UNIT, _PLACE, remark("text")),
    "accidental": (_UNIT,),
    "duress": (_UNIT,),
    "help": (_UNIT, _PLACE, remark("text")),
    "cover": (Field("unit", "unit"), optional("text")),
    "click": (_UNIT,),
    "off-air": (_UNIT, optional("lasts"), option("location")),
    "bolo": (_WORDS, option("plate")),
    "cad-down": (),
    "cad-up": (),
    "say": (Field("unit", "unit"), _WORDS, option("enter")),
    "coach": (_WORDS,),
}
INJECTIONS = {
    what: Verb(what, "", "", READS_ONLY, fields, what == "coach", timeless=True) for what, fields in _FIELDS.items()
}
# A trainer is a dispatcher, and reaches for the console's own verbs.
_ALSO = {"f11": "emergency", "emer": "emergency", "new": "call", "ts": "stop", "ss": "suspicious"}
_ALSO |= {"offair": "off-air", "false": "accidental"}


def read_event(text: str) -> Event:
    """Raises `Refusal`."""
    line = re.sub(r"(?i)^(cad|off)[\s_]+(?=down|up|air)", r"\1-", plain_text(text).strip())
    word, rest = re.split(r"(?=[\s;]|$)", line, maxsplit=1)
    what = _ALSO.get(word.lower(), word.lower())
    if what not in INJECTIONS:
        hint = nearest(word, INJECTIONS)
        raise Refusal(f"There is no event {word[:40]}. {hint}" if word else f"Type what is to happen. {hint}")
    enter = ""
    if what == "say" and (found := re.search(r"(?i)\benter\s*=(.*)", rest)):
        rest, enter = rest[: found.start()], found[1].strip()  # a command, with semicolons of its own
    given = command(INJECTIONS[what], read_fields(INJECTIONS[what], rest)).values
    values: dict[str, Any] = {name: _value(name, value) for name, value in given.items()}
    return Event(at=0, what=what, enter=enter, **values)  # type: ignore[arg-type]


def _value(name: str, text: str) -> object:
    if name in ("lasts", "silent_after"):
        seconds = read_duration(f"{text} min" if text.isdecimal() else text)  # minutes, as in OFFAIR and TIMER
        if seconds is None:
            raise Refusal(f"{text[:40]} is not a length of time. Type one such as 5 min or 90 s.")
        return seconds
    if name == "hit":
        return tuple(listed(text))
    if name in ("weapon", "dropped"):
        return bool(text)
    if name == "unit" and text.lower() == "any":
        return ""
    return text.upper() if name in ("unit", "type", "priority", "plate") else text
