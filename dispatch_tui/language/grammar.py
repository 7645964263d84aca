"""Reading one typed line, by the verb's own definition."""

import re
from collections.abc import Iterator, Mapping
from dataclasses import dataclass

from dispatch_tui.core.commands import (
    Command,
    Refusal,
    Verb,
    command,
    find_pin,
    mask_pins,
    nearest,
    plain_text,
)

MAX_LINE = 20_000

_OPTION = re.compile(r"(?:^|(?<=\s))([A-Za-z_]+)\s*=")
_LATE_TIME = re.compile(r"(?:^|\s)at=([0-9:]+)\s*$", re.IGNORECASE)


@dataclass(frozen=True)
class Language:
    verbs: Mapping[str, Verb]
    aliases: Mapping[str, str]

    def split(self, line: str) -> tuple[str, str]:
        """The verb's name, with any alias spelt out, and the rest of the line."""
        word, rest = _first_word(line)
        if word not in self.verbs and word in self.aliases:
            word, rest = _first_word(f"{self.aliases[word]} {rest}")
        return word, rest

    def parse(self, line: str) -> Command:
        """Raises `Refusal`."""
        if len(line) > MAX_LINE:
            raise Refusal(f"The line is over {MAX_LINE:,} characters. Split it into several notes.")
        name, rest = self.split(plain_text(line))
        verb = self.verbs.get(name)
        if verb is None:
            raise Refusal(self._unknown(name, rest))
        return command(verb, read_fields(verb, rest))

    def _unknown(self, name: str, rest: str) -> str:
        if not name:
            return "Type a command. ? lists them."
        second, _ = _first_word(rest)
        if second in self.verbs or second in self.aliases:
            hint = f"The verb comes first: {second} {name}."
        else:
            hint = nearest(name, [*self.verbs, *self.aliases])
        return " ".join(filter(None, (f"There is no command {mask_pins(name)[:40]}.", hint, "? lists them all.")))

    def alias_faults(self) -> Iterator[tuple[str, str]]:
        for alias, meaning in self.aliases.items():
            if alias in self.verbs:
                yield f"aliases.{alias}", f"{alias} is already a command. Choose another word."
            if (name := _first_word(meaning)[0]) not in self.verbs:
                yield f"aliases.{alias}", f"There is no command {name}. {nearest(name, self.verbs)}"


def _first_word(line: str) -> tuple[str, str]:
    found = re.match(r"\s*([^\s;]*)\s*(.*)", line, re.DOTALL)
    assert found
    return found[1].upper(), found[2]


def read_fields(verb: Verb, rest: str) -> dict[str, str]:
    values: dict[str, str] = {}
    if verb.verbatim:
        _read_words(verb, rest, values)
        return values
    known = {each.name for each in verb.slot("option")}
    # Taken out first, so that a PIN typed without its `;` cannot end up in a location.
    if "pin" in known and (pin := find_pin(rest)):
        values["pin"], rest = pin[2], rest[: pin.start()] + rest[pin.end() :]
    head, *segments = rest.split(";")
    _read_words(verb, _take_options(head, known, values), values)
    remarks = []
    for segment in filter(None, map(str.strip, segments)):
        key = _OPTION.match(segment)
        if key and key[1].lower() in known:
            _take_options(segment, known, values)
        elif verb.slot("remark"):
            if "at" in known and (late := _LATE_TIME.search(segment)):
                values["at"], segment = late[1], segment[: late.start()]
            remarks.append(segment)
        elif key:
            raise Refusal(f"{verb.name} has no option {key[1]}=. {nearest(key[1], sorted(known))}")
        else:
            raise Refusal(f"{verb.name} takes no text after a ;. Type {verb.usage}, and use NOTE for a remark.")
    if remarks:
        values[verb.slot("remark")[0].name] = "; ".join(remarks)
    return values


def _take_options(text: str, known: set[str], values: dict[str, str]) -> str:
    """Move each known `key=value` into `values`, and return what stood before the first."""
    keys = [key for key in _OPTION.finditer(text) if key[1].lower() in known]
    ends = [key.start() for key in keys[1:]] + [len(text)]
    for key, end in zip(keys, ends, strict=False):
        name, value = key[1].lower(), text[key.end() : end].strip()
        if name in values:
            raise Refusal(f"{name}= is given twice. Keep one.")
        if not value:
            raise Refusal(f"{name}= needs a value after it. Add one, or leave {name}= out.")
        values[name] = value
    return text[: keys[0].start()] if keys else text


def _read_words(verb: Verb, text: str, values: dict[str, str]) -> None:
    text = text.strip()
    for each in verb.slot("word"):
        if each.takes_many_words:
            values[each.name], text = text, ""
            continue
        # "214, 215" is still one list.
        word = re.match(r"([^\s,]*(?:\s*,\s*[^\s,]*)*)\s*" if each.kind == "units" else r"([^\s;]*)[\s;]*", text)
        assert word
        values[each.name], text = word[1], text[word.end() :]
    if text:
        commas = " Join units with commas." if any(each.kind == "units" for each in verb.fields) else ""
        raise Refusal(f"{verb.name} did not expect {mask_pins(text)[:40]!r}. Type {verb.usage}.{commas}")
