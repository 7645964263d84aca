"""Reading one typed line, by the verb's own definition."""

import re
from collections.abc import Callable, Iterable, Iterator, Mapping
from typing import Any

from msgspec import Struct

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
TOO_LONG = f"The line is over {MAX_LINE:,} characters. Split it into several notes."

_OR_SCREEN = "or it is one that only changes the screen and cannot be used here"
# The console's own verbs, by name alone, so that a script can be told why it has none of them.
CONSOLE_VERBS = frozenset(
    """DBCOPY EXPORT FORM KEYTEST LINEUP LINK LOCK LOG MAP MESSAGES NEXT OPERATOR PARK PLACES POSITION QUIT REENTRY
    REPORT RESCUE ROOM SETTLE SHOW SOUND STANDBY TAKEOVER THEME""".split()  # noqa: SIM905  (a list would take a line for each)
)
_FIRST_GROUPS = ("Emergency", "Stops", "Checks", "Status", "Calls", "Dispatch", "Units", "Inquiries", "Channel")
OPTION = re.compile(r"(?:^|(?<=\s))([A-Za-z_]+)\s*=")
TEN_CODE = re.compile(r"1[01]-[0-9]{1,3}")
_LATE_TIME = re.compile(r"(?:^|\s)at\s*=\s*([0-9]\S*)\s*$", re.IGNORECASE)
_PIN_OPTION = re.compile(r"\bpin\s*[=:]+\s*(?!\w+\s*=)([^\s;]*)|\bpin\s*=", re.IGNORECASE)
# Text copied from a web page or a document carries these unseen.
_ZERO_WIDTH = re.compile("[\u00ad\u200b\u2060\ufeff]")


class UnknownVerb(Refusal):
    def __init__(self, why: str) -> None:
        super().__init__(f"{why} Type ? for the list.")
        self.why = why  # without the advice, which holds only at a console


class Language(Struct, frozen=True):
    verbs: Mapping[str, Verb]
    aliases: Mapping[str, str]
    bundled_words: Callable[[], Mapping[str, Any]] = dict  # reads data/vocabulary.toml, when a loose line needs it

    def by_group(self) -> dict[str, list[Verb]]:
        """In the order of a shift's work, whatever order they were defined in."""
        groups: dict[str, list[Verb]] = {group: [] for group in _FIRST_GROUPS}
        for verb in sorted(self.verbs.values(), key=lambda verb: (verb.group, verb.name)):
            groups.setdefault(verb.group, []).append(verb)
        return {group: verbs for group, verbs in groups.items() if verbs}

    def split(self, line: str) -> tuple[str, str]:
        """The verb's name, with any alias spelt out, and the rest of the line."""
        word, rest = _first_word(line)
        if word not in self.verbs and word in self.aliases:
            word, rest = _first_word(f"{self.aliases[word]} {rest}")
        return word, rest

    def parse(self, line: str) -> Command:
        """Raises `Refusal`."""
        if len(line) > MAX_LINE:
            raise Refusal(TOO_LONG)
        name, rest = self.split(as_typed(line))
        verb = self.verbs.get(name)
        if verb is None:
            raise UnknownVerb(self._unknown(name)) if name else Refusal("Type a command, or ? for the list.")
        return command(verb, read_fields(verb, rest))

    def _unknown(self, name: str) -> str:
        if re.fullmatch(r"[0-9]{4,}", name):  # could be a PIN, so it is not repeated
            return "Start with a command, such as DP, or with a call sign that is on the board."
        if name in CONSOLE_VERBS and CONSOLE_VERBS.isdisjoint(self.verbs):
            return f"{name} needs the console, and cannot be used in a script or by a program."
        # One ten-code is never a slip for another: a digit apart, they can mean opposite things.
        alike = [each for each in (*self.verbs, *self.aliases) if not TEN_CODE.fullmatch(each)]
        hint = "" if TEN_CODE.fullmatch(name) else nearest(name, alike)
        return " ".join(filter(None, (f"There is no command {mask_pins(name)[:40]}.", hint)))

    def alias_faults(self) -> Iterator[tuple[str, str]]:
        for alias, meaning in self.aliases.items():
            if alias in self.verbs:
                yield f"aliases.{alias}", f"{alias} is already a command. Choose another word."
            if (name := _first_word(meaning)[0]) not in self.verbs:
                yield f"aliases.{alias}", f"There is no command {name}, {_OR_SCREEN}. {nearest(name, self.verbs)}"

    def phrase_faults(self, phrases: Mapping[str, str]) -> Iterator[tuple[str, str]]:
        for phrase, meaning in phrases.items():
            if phrase.upper() in self.verbs:
                yield f"vocabulary.phrases.{phrase}", f"{phrase} is already a command. Choose other words."
            if meaning and (name := _first_word(meaning)[0]) not in self.verbs:
                yield f"vocabulary.phrases.{phrase}", f"There is no command {name}. {nearest(name, self.verbs)}"

    def key_faults(self, names: Iterable[str]) -> Iterator[tuple[str, str]]:
        """In a profile's [keys], a name in capitals is a verb and any other is one of the console's actions."""
        names = list(names)
        for name in filter(str.isupper, names):
            if name not in self.verbs:
                hint = f"Write the action as {name.lower()}." if name.lower() in names else nearest(name, self.verbs)
                yield f"keys.{name}", f"There is no command {name}, {_OR_SCREEN}. {hint}".strip()


def as_typed(line: str) -> str:
    """Without the characters that nobody saw themselves type."""
    return plain_text(_ZERO_WIDTH.sub("", line))


def _first_word(line: str) -> tuple[str, str]:
    found = re.match(r"\s*([^\s;]*)\s*(.*)", line, re.DOTALL)
    assert found
    return found[1].upper(), found[2]


def read_fields(verb: Verb, rest: str) -> dict[str, str]:
    values: dict[str, str] = {}
    if verb.verbatim:
        _read_words(verb, mask_pins(rest), values)
        return values
    known = {each.name for each in verb.slot("option")}
    if "pin" in known:
        rest = _take_pin(verb, rest, known, values)
    # Masked before the line is cut into words, which would part a stray PIN from its label.
    head, *segments = mask_pins(rest).split(";")
    _read_words(verb, _take_options(head, known, values), values)
    remarks = []
    for segment in filter(None, map(str.strip, segments)):
        key = OPTION.match(segment)
        if key and key[1].lower() in known:
            _take_options(segment, known, values)
        elif verb.slot("remark") and not (key and key[1].lower() == "at"):
            if "at" in known and (late := _LATE_TIME.search(segment)):
                values["at"], segment = late[1], segment[: late.start()]
            remarks.append(segment)
        elif key:
            raise Refusal(f"{verb.name} has no option {key[1]}=. {nearest(key[1], sorted(known))}")
        else:
            raise Refusal(f"{verb.name} takes no text after a semicolon. Type {verb.usage}, and use NOTE for a remark.")
    if remarks:
        values[verb.slot("remark")[0].name] = "; ".join(remarks)
    return values


def _take_pin(verb: Verb, rest: str, known: set[str], values: dict[str, str]) -> str:
    """Taken out first, so that a PIN typed without its `;` cannot end up in a location."""
    if pin := _PIN_OPTION.search(rest) or find_pin(rest):
        if not (secret := pin.groups()[-1]):
            raise Refusal("pin= needs a value after it. Add one, or leave pin= out.")
        values["pin"], rest = secret, rest[: pin.start()].rstrip(", ") + rest[pin.end() :]
    for key in re.findall(r"(?<![A-Za-z_])([A-Za-z_]+)\s*=", rest):  # tried once a word, not once a letter
        if key.lower() not in known:
            raise Refusal(f"{verb.name} has no option {key}=. {nearest(key, sorted(known))}")
    return rest


def _take_options(text: str, known: set[str], values: dict[str, str]) -> str:
    """Move each known `key=value` into `values`, and return what stood before the first."""
    keys = [key for key in OPTION.finditer(text) if key[1].lower() in known]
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
        extra = "the last words" if any(each.kind == "secret" for each in verb.fields) else repr(text[:40])
        raise Refusal(f"{verb.name} did not expect {extra}. Type {verb.usage}.{commas}")
