"""Finding a weapon in any words that reach a call. The console only offers to mark it, since the words may mislead."""

import re

from dispatch_tui.core.commands import Command
from dispatch_tui.core.registry import VERBS
from dispatch_tui.language.loose.place_words import is_suffix
from dispatch_tui.language.loose.reading import Scene
from dispatch_tui.language.loose.vocabulary import plain

_NARRATIVE = ("text", "note", "description", "reason", "vehicle")
_IN_A_NAME = ("club", "range", "hill", "shop", "store")
_CLAUSE_END = re.compile(r"[,;.!]|\bbut\b", re.IGNORECASE)


def names_a_weapon(scene: Scene, text: str) -> bool:
    """Not where it is denied, as in "no known weapons", or is in a name, as in "Gun Club Rd"."""
    for clause in _CLAUSE_END.split(text):
        words = plain(re.sub("[/=?]", " ", clause)).split()
        for start in range(len(words)):
            found = scene.words.weapons.first(words[start : start + 2])
            if found and not _is_ruled_out(scene, words, start, start + found[0]):
                return True
    return False


def _is_ruled_out(scene: Scene, words: list[str], start: int, end: int) -> bool:
    vocabulary = scene.words
    while start and (words[start - 1] in vocabulary.before_a_weapon or words[start - 1] in vocabulary.weapons.meanings):
        start -= 1
    after = words[end : end + 3]
    # In "has a knife no injuries" the "no" is about what follows it.
    denials = [*words[max(start - 1, 0) : start], *(after if len(after) == 1 else ())]
    in_a_name = any(word in _IN_A_NAME or is_suffix(word) for word in after[:1])
    return in_a_name or any(word in vocabulary.negations.meanings or word in vocabulary.unsure for word in denials)


def reports_a_weapon(scene: Scene, order: Command) -> bool:
    """Its words name a weapon that it does not mark, on a call that goes on."""
    traits = order.verb.traits
    over = traits.effect == "ends call" or "clear" in traits.news or traits.emergency == "ends"
    if over or order.verb.name not in VERBS or order["weapon"]:
        return False
    # A story that could not be told from the address is still in the location.
    fields = (*_NARRATIVE, "location") if traits.opens_call else _NARRATIVE
    said = (each.name for each in order.verb.fields if each.name in fields and each.takes_many_words)
    return any(names_a_weapon(scene, order[name]) for name in said if order[name])
