"""A line that is no command, and may be a call for help that was cut short or mistyped."""

from collections.abc import Callable

from dispatch_tui.core.commands import Refusal, command
from dispatch_tui.core.registry import VERBS
from dispatch_tui.language.loose.doubts import is_taken_back
from dispatch_tui.language.loose.opening import verb_at
from dispatch_tui.language.loose.place_words import split_place, without_lead
from dispatch_tui.language.loose.reading import Asked, Reading, Scene
from dispatch_tui.language.loose.traffic import as_its_own_word, joined
from dispatch_tui.language.loose.vocabulary import plain
from dispatch_tui.language.loose.weapons import names_a_weapon

Words = list[str]

_LONGEST_MISTYPED = 3  # words
_LONGEST_REQUEST = 6  # words
_TOO_LONG_TO_MISTAKE = 8  # letters


def read_cry(scene: Scene, text: str, read: Callable[[str], Reading | None]) -> Reading | None:
    """None if it is no such line. `read` reads the line again once its spelling is mended. Raises `Asked`."""
    words = text.replace(";", " ").split()
    place = next((n for n, word in enumerate(words[:_LONGEST_MISTYPED]) if scene.unit(word)), None)
    if place is None or not words[1:] or "?" in text or "=" in text:
        return None
    unit, said = scene.unit(words[place]), [*words[:place], *words[place + 1 :]]
    assert unit
    if place and words[0].upper() in scene.language.verbs:
        return None  # a command that was refused for reasons of its own
    if _asks_for_the_air(scene, said):
        return _help(scene, unit.id, said, 1)
    if not place and (count := _cry_at(scene, said)):
        after = said[count:]
        # "215 down Main St" is only on its way.
        if not after or (plain(said[count - 1]) != "down" and split_place(scene, after)[0]):
            return _help(scene, unit.id, said, count)
        if not is_taken_back(scene, after):
            raise _offer_help(unit.id, said)
    if scene.suggests and (mended := _mended(scene, unit.id, said, read) or _word_mended(scene, unit.id, said, read)):
        return mended
    if not place and names_a_weapon(scene, " ".join(said)) and _is_first_hand(scene, said):
        raise _offer_help(unit.id, said)
    return None


def _asks_for_the_air(scene: Scene, said: Words) -> bool:
    """The agency's code for holding the channel, such as 10-33. From a unit it means an emergency."""
    opening = verb_at(scene, said[:1])
    is_code = bool(opening and opening.verb.name == "HOLD" and said[0].upper() in scene.language.aliases)
    return is_code and not is_taken_back(scene, said[1:]) and plain("".join(said[1:2])) != "for"


def _cry_at(scene: Scene, said: Words) -> int:
    """How many words the cry takes, with any "is" or "has" before it. 0 if the words begin with none."""
    if found := scene.words.cries.first(said):
        return found[0]
    filler = scene.words.after_unit.first(said)
    further = _cry_at(scene, said[filler[0] :]) if filler else 0
    return filler[0] + further if filler and further else 0


def _is_first_hand(scene: Scene, said: Words) -> bool:
    vocabulary = scene.words
    return not (vocabulary.hearsay.within(said) or vocabulary.past.within(said) or is_taken_back(scene, said[2:]))


def _help(scene: Scene, call_sign: str, said: Words, count: int) -> Reading:
    place, rest = split_place(scene, said[count:])
    values = {"unit": call_sign, "location": without_lead(place), "note": " ".join([*said[:count], rest])}
    return as_its_own_word(Reading((command(VERBS["HELP"], values),)), call_sign)


def _offer_help(call_sign: str, said: Words) -> Asked:
    words = " ".join(said)
    return Asked(f'"{words[:60]}" may be a call for help. Nothing was entered.', f"HELP {call_sign}; {words}")


def _mended(scene: Scene, call_sign: str, said: Words, read: Callable[[str], Reading | None]) -> Reading | None:
    """One slip from a call for help. It is only offered where the slip may be another word, as "taking five" is."""
    from rapidfuzz.distance import OSA  # only once a line is refused, since it is slow to load

    for count in range(min(len(said), _LONGEST_MISTYPED), 0, -1):
        typed = plain(" ".join(said[:count]))
        if typed in scene.words.radio.meanings or any(map(str.isdigit, typed)):
            continue  # it is spelt as it was meant
        for phrase in ("help", "needs help", *scene.words.emergencies.meanings):
            if OSA.distance(typed, phrase) != 1:
                continue
            try:
                reading = read(" ".join([call_sign, phrase, *said[count:]]))
            except Refusal:
                continue
            if reading is None or not reading.orders[-1].verb.traits.raises_alarm:
                continue
            if sorted(typed) == sorted(phrase) or _TOO_LONG_TO_MISTAKE <= len(phrase) != len(typed):
                return joined(Reading((), (f'"{typed}" was taken as "{phrase}".',)), reading)
            raise Asked(f'"{typed}" may be a call for help. Nothing was entered.', reading.orders[-1].text)
    return None


def _word_mended(scene: Scene, call_sign: str, said: Words, read: Callable[[str], Reading | None]) -> Reading | None:
    """One slip in any one word, as in "needs a bakcup". It is taken only if it cannot be another word."""
    from rapidfuzz.distance import OSA

    known = scene.words.words_of_alarm()
    for place, typed in enumerate(map(plain, said[:_LONGEST_REQUEST])):
        if typed in known or typed in scene.words.sentence or typed in scene.words.radio.meanings:
            continue
        for word in (each for each in known if OSA.distance(typed, each) == 1):
            try:
                reading = read(" ".join([call_sign, *said[:place], word, *said[place + 1 :]]))
            except Asked as asked:
                if sorted(typed) == sorted(word) and asked.offer.startswith(("HELP ", "COVER ")):
                    raise
                continue
            except Refusal:
                continue
            if reading is None or not reading.orders[-1].verb.traits.may_declare_emergency:
                continue
            if sorted(typed) == sorted(word):
                return joined(Reading((), (f'"{typed}" was taken as "{word}".',)), reading)
            raise Asked(f'"{typed}" may be "{word}". Nothing was entered.', reading.orders[-1].text)
    return None
