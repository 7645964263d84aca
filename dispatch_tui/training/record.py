"""Whether what the trainee wrote down carries what they were told."""

import re
from collections.abc import Iterable
from difflib import get_close_matches

_WEAPON = re.compile(
    r"\b(weapons?|wpns?|armed|(hand|shot)?guns?|gunpoint|knife|knives|pistols?|revolver|rifles?|firearms?|machete|blade"
    r"|baseball bat|box cutter|hatchet|tire iron)\b"
)
_DENIED = re.compile(r"\b(no|not|neg|negative|without|unknown|unk|never|nobody|\w+n't)\b(\W+\w+){0,3}\W*$")
_DENIED_AFTERWARDS = re.compile(r"\W*(none|no|neg|negative|unknown|unk)\W*$")
_FILLER = """
    a about again all an and any are as at be been but by can could did do does for from had has have he hello her
    here him his i if in into is it its just like looks me my now of off on one or our out please really right see
    she so some somebody someone still that the their them then there they think this to up us very was we went were
    what who will with you your
"""
_SHORT_FOR = """
    car cars vehicle vehicles veh vehs auto, hurt injured injury injuries inj, man men male males guy, woman female
    lady, black blk, white wht, gray grey gry, blue blu, green grn, brown brn, north nb northbound, south sb
    southbound, east eb eastbound, west wb westbound, two 2, three 3, four 4, five 5, ten 10, no nobody none not,
    bicycle bike, minute minutes min mins, hour hours hr hrs
"""
_USUAL = {word: group.split()[0] for group in _SHORT_FOR.split(",") for word in group.split()}
_STEM = 5
_SHARE_OF_WORDS = 4  # a dispatcher abbreviates, so one telling word in this many is enough


def names_a_weapon(texts: Iterable[str]) -> bool:
    """A clause such as "no weapons seen" names none."""
    clauses = (clause for text in texts for clause in re.split(r"[.,;!?]|\bbut\b", text.casefold()))
    return any(
        not (_DENIED.search(clause[: found.start()]) or _DENIED_AFTERWARDS.match(clause[found.end() :]))
        for clause in clauses
        for found in _WEAPON.finditer(clause)
    )


def telling_words(text: str) -> set[str]:
    words = re.findall(r"[^\W_]+", re.sub(r"['\u2019](s|t|m|re|ve|ll|d)\b", "", text.casefold()))
    return {_USUAL.get(word, word) for word in words if word not in _FILLER.split()}


def carries(said: str, written: Iterable[str]) -> bool:
    wanted, have = telling_words(said), telling_words(" ".join(written))
    stems = {word[:_STEM] for word in have}
    found = sum(word[:_STEM] in stems or bool(get_close_matches(word, have, 1, 0.8)) for word in wanted)
    return found >= max(len(wanted) // _SHARE_OF_WORDS, 1)
