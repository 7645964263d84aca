"""Another system's call types, put into a profile's by their words."""

import re
import tomllib
from fnmatch import fnmatchcase

from dispatch_tui.policy.bundled import DATA
from dispatch_tui.policy.profile import Profile

Phrase = tuple[str, ...]

_ERRAND = ""
_DENIED = re.compile(r"\b(?:no|non|not|without|except)\b[\s-]+\w+")


class TypeMatcher:
    def __init__(self, profile: Profile) -> None:
        known = tomllib.loads((DATA / "foreign_types.toml").read_text("utf-8"))
        self._profile = profile
        self._abbreviations: dict[str, str] = known["abbreviations"]
        callable_in = [code for code, kind in profile.types.items() if not kind.stop]
        self.general = next((code for code in known["general"] if code in profile.types), callable_in[-1])
        listed = [(code, phrases) for code, phrases in known["types"].items() if code in profile.types]
        # Only a name's first part: what follows a comma ("Burglary, occupied") may mean nothing by itself.
        named = [(code, kind.name.split(",")[0]) for code, kind in profile.types.items()]
        self._names = {self._words(kind.name): code for code, kind in profile.types.items()}
        self._phrases: dict[Phrase, str] = {}
        for code, phrases in [(_ERRAND, known["errands"]), *listed, *named]:
            for phrase in phrases.split(","):
                self._phrases.setdefault(self._words(phrase), code)
        self._phrases.pop((), None)
        self._found: dict[str, str | None] = {}

    def match(self, foreign: str) -> str | None:
        """The profile's type; empty for an officer's own errand, and None where there is no fair match."""
        if foreign not in self._found:
            self._found[foreign] = self._match(foreign)
        return self._found[foreign]

    def _match(self, foreign: str) -> str | None:
        words = self._words(foreign)
        if self._phrases.get(words) == _ERRAND:
            return _ERRAND
        if foreign.upper() in self._profile.types:
            return foreign.upper()
        if words in self._names:
            return self._names[words]
        # A fight with "no weapon" is not a weapon call.
        words = self._words(_DENIED.sub(" ", foreign.lower()))
        fits = [
            (-len(phrase), self._profile.rank(self._profile.call_type(code).priority), code)
            for phrase, code in self._phrases.items()
            if all(any(fnmatchcase(word, wanted) for word in words) for wanted in phrase)
        ]
        return min(fits)[2] if fits else None

    def _words(self, text: str) -> Phrase:
        return tuple(self._abbreviations.get(word, word) for word in re.findall(r"[^\W_]+\*?", text.lower()))
