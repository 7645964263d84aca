"""Turning a command into an agency's radio speech, and that speech back into the command."""

import re
import tomllib
from collections.abc import Iterator
from functools import cached_property
from random import Random

from dispatch_tui.core.commands import listed
from dispatch_tui.policy.bundled import DATA, DEFAULT_PROFILE
from dispatch_tui.policy.profile import Profile

Values = dict[str, str]

_BLANK = re.compile(r"\{(\w+)(\??)\}")
_OPTIONAL = re.compile(r"\[([^]]*)\]")
_ONE_WORD = ("unit", "units", "target", "call", "minutes", "pin", "number", "p")


class Wording:
    def __init__(self, profile: Profile) -> None:
        self._profile = profile
        tables: dict[str, dict[str, list[str]]] = {"traffic": {}, "talk": {}, "other": {}}
        self._plain: Values = {}
        self._codes = {meaning: alias for alias, meaning in profile.aliases.items()}  # the nearest profile's is last
        for name in dict.fromkeys((DEFAULT_PROFILE, *reversed(profile.lineage), profile.name)):
            path = DATA / "field" / "wording" / f"{name}.toml"
            layer = tomllib.loads(path.read_text("utf-8")) if name.isidentifier() and path.is_file() else {}
            self._plain |= layer.get("plain", {})
            self._codes |= layer.get("codes", {})
            for table, phrases in tables.items():
                phrases |= layer.get(table, {})
        self._traffic, self._talk, self._log = tables["traffic"], tables["talk"], tables["other"]["log"][0]
        # Fields that are typed as a code and spoken as a name.
        self._names = {
            ("NEW", "type"): {code: kind.name.lower() for code, kind in profile.types.items()},
            ("COVER", "reason"): {code: reason.name for code, reason in profile.cover.items()},
        }

    def traffic(self, verb: str, values: Values, dice: Random, manner: str = "", plain: bool = False) -> str | None:
        """None if there are no words that carry all of these values."""
        spoken = {name: self._spoken(verb, name, value) for name, value in values.items() if value}
        for key, phrases in self._traffic.items():
            its_verb, its_manner, settled = _read_key(key)
            if (its_verb, its_manner) == (verb, manner) and settled.items() <= values.items():
                wanted = spoken.keys() - settled.keys()
                if fitting := [each for each in phrases if self._needs(each) <= wanted <= _blanks(each)]:
                    return self._fill(dice.choice(fitting), spoken, plain)
        return None

    def talk(self, name: str, **values: str) -> str:
        return self._fill(self._talk[name][0], values, plain=False)

    def dictated(self, line: str) -> str:
        return self._fill(self._log, {"command": line}, plain=False)

    def understand(self, words: str) -> tuple[str, Values] | None:
        """The verb and its fields; no verb if there is nothing to enter. None for words that are not this agency's."""
        for name in ("again", "rings_again"):
            words = words.removeprefix(self.talk(name) + " ")
        for verb, settled, pattern in self._patterns:
            if found := pattern.fullmatch(words):
                heard = {name: value or "yes" for name, value in found.groupdict().items() if value is not None}
                return verb, settled | {name: self._typed(verb, name, value) for name, value in heard.items()}
        return None

    def _needs(self, phrase: str) -> set[str]:
        return _blanks(_OPTIONAL.sub("", phrase)) - {"center", *self._plain}

    def _spoken(self, verb: str, name: str, value: str) -> str:
        if name == "flags":
            known = self._profile.hit_flags
            return ", ".join(known[flag].plain.upper() if flag in known else flag for flag in listed(value))
        return self._names.get((verb, name), {}).get(value, value)

    def _typed(self, verb: str, name: str, value: str) -> str:
        if name == "flags":
            return " ".join(code for code, flag in self._profile.hit_flags.items() if flag.plain.upper() in value)
        return next((code for code, said in self._names.get((verb, name), {}).items() if said == value), value)

    def _fill(self, phrase: str, values: Values, plain: bool) -> str:
        blanks = self._plain | ({} if plain else self._codes) | {"center": self._profile.center} | values
        phrase = _OPTIONAL.sub(lambda part: part[1] if _blanks(part[1]) <= blanks.keys() else "", phrase)
        return _BLANK.sub(lambda blank: "" if blank[2] else blanks[blank[1]], phrase)

    @cached_property
    def _patterns(self) -> list[tuple[str, Values, re.Pattern[str]]]:
        return [(verb, settled, self._pattern(verb, phrase)) for verb, settled, phrase in self._phrases()]

    def _phrases(self) -> Iterator[tuple[str, Values, str]]:
        for phrases in self._talk.values():
            yield from (("", {}, phrase) for phrase in phrases)
        for key, phrases in self._traffic.items():
            verb, _, settled = _read_key(key)
            yield from ((verb, settled, phrase) for phrase in phrases)
        yield "", {}, self._log

    def _pattern(self, verb: str, phrase: str) -> re.Pattern[str]:
        def piece(found: re.Match[str]) -> str:
            name, flag = found[1], found[2]
            if name is None:
                return {"[": "(?:", "]": ")?"}.get(found[0]) or re.escape(found[0])
            if name == "center":
                return re.escape(self._profile.center)
            if name in self._plain:
                return f"(?:{re.escape(self._plain[name])}|{re.escape(self._codes.get(name, self._plain[name]))})"
            if names := self._names.get((verb, name)):
                return f"(?P<{name}>{'|'.join(map(re.escape, names.values()))})"
            return f"(?P<{name}>{'' if flag else '[^ ]+?' if name in _ONE_WORD else '.+?'})"

        return re.compile(re.sub(rf"{_BLANK.pattern}|.", piece, phrase))


def _blanks(phrase: str) -> set[str]:
    return {blank[1] for blank in _BLANK.finditer(phrase)}


def _read_key(key: str) -> tuple[str, str, Values]:
    verb, _, rest = key.partition(" ")
    name, settles, value = rest.partition("=")
    return (verb, "", {name: value}) if settles else (verb, rest, {})
