"""Finding a call's type by what people call it, and where its location begins and ends (T4)."""

import re
from collections.abc import Iterator, Sequence

from dispatch_tui.language.loose.place_words import in_a_sentence, is_place, is_suffix, split_place, without_lead
from dispatch_tui.language.loose.reading import Scene
from dispatch_tui.language.loose.vocabulary import Phrases, Vocabulary, plain
from dispatch_tui.policy.profile import Profile

SHORTEST_BEGINNING = 3
_LONGEST_TYPE = 5  # words


def _name_forms(name: str) -> Iterator[str]:
    """ "Drunk or impaired driver, OWI" is also a drunk driver, an impaired driver and an OWI."""
    yield name
    for part in name.split(", "):
        yield part
        if found := re.fullmatch(r"(.*?)(\w+) or (\w+)(.*)", part):
            before, one, other, after = found.groups()
            if before or after:
                yield from (f"{before}{each}{after}" for each in (one, other))


def _names(profile: Profile, words: Vocabulary) -> Phrases[str]:
    """A code comes before a synonym, and a synonym before a name. A name that two types share is neither's."""
    meanings: dict[str, set[str]] = {}
    for code, kind in profile.types.items():
        first, *others = map(plain, _name_forms(kind.name))
        # "Burglary, occupied" is no name for whatever is occupied.
        for name in (first, *(each for each in others if " " in each or each == first.split()[0] or len(each) > 6)):
            meanings.setdefault(name, set()).add(code)
    unique = {name: min(codes) for name, codes in meanings.items() if len(codes) == 1}
    return Phrases(unique | words.types | {plain(code): code for code in profile.types})


_latest: list[tuple[Vocabulary, Phrases[str]]] = []


def type_names(scene: Scene) -> Phrases[str]:
    if not (_latest and _latest[0][0] is scene.words):
        _latest[:] = [(scene.words, _names(scene.profile, scene.words))]
    return _latest[0][1]


def _begun(scene: Scene, typed: Sequence[str]) -> str:
    """The one type with a name that these words are the beginnings of."""
    typed = plain(" ".join(typed)).split()
    if not typed or any(len(word) < SHORTEST_BEGINNING for word in typed):
        return ""
    names = ((name.split(), code) for name, code in type_names(scene).meanings.items())
    found = {code for name, code in names if len(name) >= len(typed) and all(map(str.startswith, name, typed))}
    if len(found) > 1 and len(typed) == 1 and len(typed[0]) > SHORTEST_BEGINNING:
        found = {code for code in found if code.lower().startswith(typed[0])}
    return found.pop() if len(found) == 1 else ""


def _may_be_the_location_s(scene: Scene, rest: Sequence[str]) -> bool:
    """Whether the word before these may begin the location, as "fire" does in "fire station 3"."""
    if not rest:
        return True
    word = plain(rest[0])
    of_a_route = word in ("hwy", "highway") and rest[1:]
    return (is_suffix(word) and not of_a_route) or (word in scene.words.places and not any(map(is_suffix, rest[1:2])))


def type_at_start(scene: Scene, words: Sequence[str], exact: bool = False) -> tuple[int, str] | None:
    """How many of the words name the type, and its code."""
    named = dict(type_names(scene).starting(words))
    for count in range(min(_LONGEST_TYPE, len(words)), 0, -1):
        rest = words[count:]
        shorter = any(each < count for each in named)
        if shorter and _may_be_the_location_s(scene, rest):
            continue
        if count in named:
            return count, named[count]
        if not exact and (not rest or split_place(scene, rest)[0]) and (code := _begun(scene, words[:count])):
            return count, code
    return None


def read_call(scene: Scene, words: Sequence[str], exact: bool = False) -> dict[str, str] | None:
    """The type and location in a new call's words. The location may come first if the type is named in full."""
    if found := type_at_start(scene, words, exact):
        return {"type": found[1], "location": " ".join(words[found[0] :])}
    for start in range(2, len(words)):
        place = " ".join(words[:start]).rstrip(",")
        if (found := type_names(scene).first(words[start:])) and is_place(scene, place):
            return {"type": found[1], "location": place, "text": " ".join(words[start + found[0] :])}
    return None


def with_story_apart(scene: Scene, values: dict[str, str]) -> dict[str, str]:
    """What the caller says may have been typed straight on from the address."""
    location = without_lead(values.get("location", ""))
    place, rest = split_place(scene, location.split())
    story = rest.split()
    if (
        place
        and (len(story) > 1 or plain(rest) in scene.words.sentence)
        and any(in_a_sentence(scene, plain(word)) or plain(word) in scene.words.counted for word in story)
        and not (rest.istitle() or rest.startswith("("))
    ):
        return values | {"location": place, "text": "; ".join(filter(None, (rest, values.get("text"))))}
    return values | {"location": location}
