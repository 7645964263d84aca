"""How a verb is defined, once: its traits, grammar, help, completion and form all come from its `Verb`."""

import re
import unicodedata
from collections.abc import Iterable, Sequence
from typing import Literal

from msgspec import Struct

from dispatch_tui.core.traits import Traits
from dispatch_tui.policy.mistake import most_like

Kind = Literal[
    "unit", "units", "call", "target", "type", "priority", "codes", "flags", "cover",
    "place", "text", "word", "number", "choice", "yes", "secret", "time",
]  # fmt: skip
# Where a field stands: among the words after the verb, as the free text after a `;`, or as `; key=value`.
Slot = Literal["word", "remark", "option"]

MAX_TEXT = 4000
MASK = "****"

_TYPED_PIN = re.compile(r"\b(pin\s*[=:]\s*|pin\s+(?=[0-9]))([^\s;]+)", re.IGNORECASE)
# Control characters, and the invisible ones that can reorder what a line appears to say.
_UNPRINTABLE = re.compile("[\x00-\x1f\x7f-\x9f\u200e\u200f\u2028-\u202e\u2066-\u2069\ufeff\ud800-\udfff]")


class Prompt(Struct, frozen=True):
    """A part of a message that gives away what is owed or what to do next."""

    text: str
    instead: str = ""  # what an exam shows in its place


class Refusal(Exception):
    """The command changes nothing. The message says why, and what to type instead."""

    def __init__(self, message: str, prompts: tuple[Prompt, ...] = ()) -> None:
        super().__init__(message)
        self.prompts = prompts


class Field(Struct, frozen=True):
    name: str
    kind: Kind = "text"
    slot: Slot = "word"
    required: bool = True
    choices: tuple[str, ...] = ()
    help: str = ""
    expected: bool = False  # not required, but a form stops at it once if it is empty

    @property
    def takes_many_words(self) -> bool:
        return self.kind in ("place", "text", "codes", "flags")


def optional(name: str, kind: Kind = "text", choices: tuple[str, ...] = (), help: str = "") -> Field:
    return Field(name, kind, "word", False, choices, help)


def remark(name: str = "note", help: str = "") -> Field:
    return Field(name, "text", "remark", False, (), help)


def option(name: str, kind: Kind = "text", choices: tuple[str, ...] = (), help: str = "") -> Field:
    return Field(name, kind, "option", False, choices, help)


UNIT, UNITS = Field("unit", "unit"), Field("units", "units")
CALL, TARGET = Field("call", "call"), Field("target", "target")
AT = option("at", "time", help="when it happened, if earlier")


class Verb(Struct, frozen=True):
    name: str
    group: str
    summary: str
    traits: Traits
    fields: tuple[Field, ...] = ()
    verbatim: bool = False  # the last field is the rest of the line, semicolons and all
    timeless: bool = False  # takes no at=

    def __post_init__(self) -> None:
        if not isinstance(self.traits, Traits):
            raise TypeError(f"{self.name} needs its traits. Start from a preset in core/traits.py.")

    @property
    def all_fields(self) -> tuple[Field, ...]:
        return self.fields if self.verbatim or self.timeless else (*self.fields, AT)

    def slot(self, slot: Slot) -> list[Field]:
        return [each for each in self.all_fields if each.slot == slot]

    @property
    def usage(self) -> str:
        parts = [self.name]
        for each in self.fields:
            name = "|".join(each.choices) if each.choices and each.slot == "word" else each.name
            if each.slot == "word":
                parts.append(name if each.required else f"[{name}]")
            elif each.required:
                parts.append(f"; {name}=")
            else:
                parts.append(f"[; {name}{'=' if each.slot == 'option' else ''}]")
        return " ".join(parts).replace("] [;", ";") if self.slot("option")[1:] else " ".join(parts)


class Command(Struct, frozen=True):
    verb: Verb
    values: dict[str, str] = {}

    def __repr__(self) -> str:
        return f"Command({self.verb.name})"  # its values may hold a PIN

    def __getitem__(self, name: str) -> str:
        return self.values.get(name, "")

    @property
    def public_values(self) -> dict[str, str]:
        secret = {each.name for each in self.verb.fields if each.kind == "secret"}
        return {name: MASK if name in secret else value for name, value in self.values.items()}

    @property
    def text(self) -> str:
        """As it could have been typed, with secrets masked."""
        values = self.public_values
        given = [each for each in self.verb.all_fields if each.name in values]
        words = [self.verb.name, *(values[each.name] for each in given if each.slot == "word")]
        rest = [
            f"{each.name}={values[each.name]}" if each.slot == "option" else values[each.name]
            for each in given
            if each.slot != "word"
        ]
        return "; ".join([" ".join(words), *rest])


def command(verb: Verb, values: dict[str, str]) -> Command:
    """The one way to make a command, from a typed line, a form or a program."""
    checked = {}
    for each in verb.all_fields:
        value = plain_text(values.get(each.name, "")).strip()
        if len(value) > MAX_TEXT:
            raise Refusal(f"The {each.name} is over {MAX_TEXT:,} characters. Split it into several notes.")
        if value:
            checked[each.name] = value if each.kind == "secret" else _checked(each, mask_pins(value))
        elif each.required:
            # "The what" would mean nothing to a dispatcher.
            needed = " or ".join(each.choices) if each.choices and each.name == "what" else f"the {each.name}"
            raise Refusal(f"{verb.name} needs {needed}. Type {verb.usage}")
    return Command(verb, checked)


def _checked(each: Field, value: str) -> str:
    if each.kind == "choice":
        if value.lower() not in each.choices:
            raise Refusal(f"There is no {each.name} {value}. {nearest(value, each.choices)}")
        return value.lower()
    if each.kind == "yes":
        if value.lower() not in ("yes", "y", "true", "no", "n", "false"):
            raise Refusal(f"Type {each.name}=yes or {each.name}=no.")
        return "yes" if value.lower()[0] in "yt" else ""
    if each.kind == "number" and not re.fullmatch(r"[0-9]{1,9}", value):
        raise Refusal(f"The {each.name} must be a whole number, not {value}.")
    return value


def plain_text(text: str) -> str:
    """Text that is safe to put on a terminal: line breaks become spaces, other controls their pictures."""

    def shown(found: re.Match[str]) -> str:
        character = found[0]
        if character.isspace():
            return " "
        return chr(0x2400 + ord(character)) if character < " " else "\ufffd"

    return unicodedata.normalize("NFC", _UNPRINTABLE.sub(shown, text.replace("\r\n", "\n")))


def find_pin(text: str) -> re.Match[str] | None:
    """A PIN, wherever on the line it was typed. Group 2 is the PIN itself."""
    return _TYPED_PIN.search(text)


def mask_pins(text: str, keep_length: bool = False) -> str:
    return _TYPED_PIN.sub(lambda found: found[1] + ("*" * len(found[2]) if keep_length else MASK), text)


def without_pins(text: str) -> str:
    """The PIN is left out rather than masked, so that the text cannot later send asterisks as a wrong PIN."""
    return _TYPED_PIN.sub(lambda found: found[1], text)


def nearest(word: str, choices: Iterable[str]) -> str:
    """A sentence offering the valid words most like this one, or else all of them if they are few."""
    by_upper = {choice.upper(): choice for choice in choices}
    listing = f"Use {', '.join(by_upper.values())}." if 0 < len(by_upper) <= 30 else ""
    return near_miss(word, by_upper.values()) or listing


def near_miss(word: str, choices: Iterable[str]) -> str:
    """A question offering the valid words most like this one. Empty if none is like it."""
    near = near_words(word, choices)
    return f"Did you mean {' or '.join(near)}?" if near else ""


def near_words(word: str, choices: Iterable[str]) -> list[str]:
    """The few valid words most like this one, best first."""
    by_upper = {choice.upper(): choice for choice in choices}
    typed = word.upper()[:40]
    # Two swapped letters are the commonest slip, and in a short word they leave little alike.
    near = [each for each in by_upper if sorted(each) == sorted(typed)][:2]
    near += most_like(typed, by_upper, count=3, least=50)
    return [by_upper[each] for each in list(dict.fromkeys(near))[:3]]


def some_of(names: Sequence[str], most: int, between: str = ", ") -> str:
    """The first few, and how many more there are."""
    more = len(names[most:])
    return between.join(names[:most]) + f" and {more:,} more" * bool(more)


def listed(value: str) -> list[str]:
    """The items of a list typed with commas or spaces, in capitals, each once."""
    return list(dict.fromkeys(value.upper().replace(",", " ").split()))
