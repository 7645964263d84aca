"""The words that people use: those in data/vocabulary.toml, and a profile's own on top of them."""

import re
from collections.abc import Iterable, Iterator, Mapping, Sequence
from functools import lru_cache
from typing import Any, Generic, Literal, NamedTuple, TypeVar

from dispatch_tui.policy.profile import Profile

T = TypeVar("T")

KEEPS_WORDS = "*"  # ends the meaning of a phrase that is kept as the command's own words


@lru_cache(maxsize=4096)
def plain(text: str) -> str:
    """In small letters, with the punctuation gone that makes no difference to a phrase."""
    return " ".join(re.sub(r"[-,:!()\"]|\.(?![0-9])", " ", re.sub("['\u2019]", "", text.lower())).split())


class Phrases(Generic[T]):
    """Phrases of one word or several, each with its meaning."""

    def __init__(self, meanings: Mapping[str, T]) -> None:
        self.meanings = {plain(phrase): meaning for phrase, meaning in meanings.items()}
        self._longest = max((phrase.count(" ") + 1 for phrase in self.meanings), default=0)

    def starting(self, words: Sequence[str]) -> Iterator[tuple[int, T]]:
        """Each phrase that the words begin with, longest first: how many words it takes, and its meaning."""
        for count in range(min(self._longest, len(words)), 0, -1):
            if (phrase := plain(" ".join(words[:count]))) in self.meanings:
                yield count, self.meanings[phrase]

    def first(self, words: Sequence[str]) -> tuple[int, T] | None:
        return next(self.starting(words), None)

    def within(self, words: Sequence[str]) -> tuple[int, int, T] | None:
        """The earliest one anywhere in the words: where it starts, how many it takes, and its meaning."""
        found = ((start, self.first(words[start : start + self._longest])) for start in range(len(words)))
        return next(((start, *each) for start, each in found if each), None)


class Meaning(NamedTuple):
    """What a radio phrase stands for."""

    command: str  # a verb, and any words that the phrase gives it
    kind: Literal["phrase", "emergency", "short"]


def _by_phrase(table: Mapping[str, list[str]]) -> dict[str, str]:
    return {phrase: meaning for meaning, phrases in table.items() for phrase in phrases}


class InjuryWords:
    """The [injury] table."""

    def __init__(self, table: Mapping[str, Any]) -> None:
        self.medical, self.harms, self.own_harms, self.distress, self.attacks = (
            Phrases(dict.fromkeys(table[name], True))
            for name in ("medical", "harms", "own_harms", "distress", "attacks")
        )
        self.bare_harms, self.speaker, self.officers, self.links, self.body, self.others = (
            frozenset[str](table[name].split())
            for name in ("bare_harms", "speaker", "officers", "links", "body", "others")
        )


class Vocabulary:
    """All the words for one profile."""

    def __init__(self, bundled: Mapping[str, Any], profile: Profile) -> None:
        def listed(name: str) -> Phrases[bool]:
            return Phrases(dict.fromkeys(bundled[name], True))

        def words(name: str, more: Iterable[str] = ()) -> frozenset[str]:
            return frozenset([*bundled["words"][name].split(), *map(plain, more)])

        own = profile.vocabulary
        radio = {
            plain(phrase): Meaning(meaning, "short") for phrase, meaning in _by_phrase(bundled["short_phrases"]).items()
        }
        radio |= {
            plain(phrase): Meaning(meaning, "phrase") for phrase, meaning in _by_phrase(bundled["phrases"]).items()
        }
        radio |= {
            plain(phrase): Meaning(meaning, "emergency")
            for phrase, meaning in _by_phrase(bundled["emergencies"]).items()
        }
        radio |= {
            plain(phrase): Meaning(meaning, "phrase") for phrase, meaning in (profile.aliases | own.phrases).items()
        }
        self.radio = Phrases({phrase: meaning for phrase, meaning in radio.items() if meaning.command})
        self.emergencies = Phrases({phrase: each for phrase, each in radio.items() if each.kind == "emergency"})
        self.before_unit, self.after_unit = listed("before_unit"), listed("after_unit")
        self.negations, self.takes_back, self.doubts = listed("negations"), listed("takes_back"), listed("doubts")
        self.takes_back_alone, self.past, self.hearsay = (
            listed("takes_back_alone"),
            listed("past"),
            listed("hearsay"),
        )

        self.future, self.same_call, self.corrections = listed("future"), listed("same_call"), listed("corrections")
        self.carries_on, self.all_well = listed("carries_on"), listed("all_well")
        self.unanswered, self.cries, self.second_hand = listed("unanswered"), listed("cries"), listed("second_hand")
        self.injury, self.correction_cues = InjuryWords(bundled["injury"]), listed("correction_cues")
        # "Busy" gives no reason.
        breaks = [phrase for phrase, each in radio.items() if each.command.startswith("OS ") and phrase != "busy"]
        self.breaks = Phrases(dict.fromkeys([*breaks, *bundled["breaks"]], True))
        requests = bundled["requests"]
        self.asking = Phrases(dict.fromkeys(requests["asking"], True))
        self._small_words, self._wanted = set(requests["small_words"]), Phrases(_by_phrase(requests["wanted"]))

        self.choices = _by_phrase(bundled["choices"])
        self.options = _by_phrase(bundled["options"])
        self.reasons = Phrases(_reasons(profile, radio))
        self.hits = Phrases(
            _known(_by_phrase(bundled["hits"]), {code: flag.plain for code, flag in profile.hit_flags.items()})
        )
        self.dispositions = Phrases(_known(_by_phrase(bundled["dispositions"]), profile.dispositions))
        self.types = _type_synonyms(bundled, profile)

        self.places, self.streets = words("places", own.places), words("streets", own.streets)
        self.custody_places, self.near_places = words("custody_places"), words("near_places")
        self.sentence = words("sentence") - self.places - self.streets
        self.own_places, self.of_a_return = words("own_places"), words("of_a_return")
        self.weapons, self.before_a_weapon, self.unsure = listed("weapons"), words("before_a_weapon"), words("unsure")
        self.in_street_names = words("in_street_names")
        self.stolen_vehicles, self.stolen_property = words("stolen_vehicles"), words("stolen_property")
        self.vehicle_parts, self.after_stolen = words("vehicle_parts"), words("after_stolen")
        self.counted, self.numbered_places = words("counted"), words("numbered_places")
        self.colors, self.vehicles = words("colors"), words("vehicles")
        self.ordinary_states, self.no_plate = words("ordinary_states"), words("no_plate")

    def request(self, words: Sequence[str]) -> tuple[int, Meaning] | None:
        """The request that the words begin with, such as "start me another car", and how many words it takes."""
        place = (self.asking.first(words) or (0,))[0]
        while 0 < place < len(words) and plain(words[place]) in self._small_words:
            place += 1
        wanted = self._wanted.first(words[place:]) if place else None
        return (place + wanted[0], Meaning(wanted[1], "phrase")) if wanted else None

    def words_of_alarm(self) -> list[str]:
        """The words of a request for cover or of an officer's being hurt that are long enough to tell when misspelt."""
        cover = (phrase for phrase, meaning in self._wanted.meanings.items() if meaning == "COVER")
        phrases = (*self.asking.meanings, *cover, *self.injury.harms.meanings, *self.injury.officers)
        return sorted({word for phrase in phrases for word in phrase.split() if len(word) > 3})

    def phrases_at(self, words: Sequence[str]) -> list[tuple[int, Meaning]]:
        """The radio phrases and the request that the words begin with, longest first."""
        found = [*self.radio.starting(words), *filter(None, [self.request(words)])]
        return sorted(found, key=lambda each: -each[0])

    def danger_within(self, words: Sequence[str]) -> tuple[int, int] | None:
        """Where the first call for help or for cover starts, and how many words it takes."""
        for start in range(len(words)):
            found = self.emergencies.first(words[start:]) or self.request(words[start:])
            if found and (found[1].kind == "emergency" or found[1].command == "COVER"):
                return start, found[0]
        return None


def _known(synonyms: dict[str, str], names: Mapping[str, str]) -> dict[str, str]:
    """The synonyms of the codes that the profile has, and the profile's own names for them."""
    return {phrase: code for phrase, code in synonyms.items() if code in names} | {
        name: code for code, name in names.items()
    }


def _reasons(profile: Profile, radio: dict[str, Meaning]) -> dict[str, str]:
    covers = ((phrase, meaning.command.split()) for phrase, meaning in radio.items())
    synonyms = {phrase: words[1] for phrase, words in covers if words[:1] == ["COVER"] and words[1:]}
    return _known(synonyms, {code: reason.name for code, reason in profile.cover.items()}) | {
        c: c for c in profile.cover
    }


def _type_synonyms(bundled: Mapping[str, Any], profile: Profile) -> dict[str, str]:
    """Where a synonym names several types, it is the first that the profile has."""
    given = _by_phrase(bundled["types"]) | profile.vocabulary.types
    found = {plain(phrase): [c for c in codes.upper().split() if c in profile.types] for phrase, codes in given.items()}
    return {phrase: codes[0] for phrase, codes in found.items() if codes}


_latest: list[tuple[Profile, Vocabulary]] = []


def vocabulary_of(bundled: Mapping[str, Any], profile: Profile) -> Vocabulary:
    if not (_latest and (_latest[0][0] is profile or _latest[0][0] == profile)):
        _latest[:] = [(profile, Vocabulary(bundled, profile))]
    return _latest[0][1]
