"""Whether what the trainee wrote down carries what they were told."""

import re
from collections.abc import Iterable
from itertools import pairwise

from dispatch_tui.policy.mistake import most_like

_CALIBRES = "17|22|223|25|30|308|32|357|38|380|40|410|44|45|50"
_A_WEAPON = (
    r"\b(?:weapons?|wpns?|weaps?|armed|(?:hand|shot)?guns?|gunpoint|gunman|kni[fv]es?|knifepoint|pistols?|revolvers?"
    r"|rifles?|firearms?|machete|blade|baseball bat|box ?cutter|hatchet|tire iron"
    r"|h/?g|hgun|shotty|glock|saw(?:n|ed)[ -]?off|semi[ -]?auto(?:matic)?|a[rk]-?(?:15|47)|10-32"
    r"|[0-9]{1,2}(?:\.[0-9]+)? ?mm(?! ?[0-9])"  # with a number after it, it is a mile marker
    rf"|(?:10|12|16|20)[ -]?(?:ga|gauge)|(?:{_CALIBRES})[ -]?(?:cal|calib(?:er|re)|special|spl|magnum|mag|acp|lr)"
    r"|5\.56|7\.62|30-06|30-30)\b"
    rf"|(?<![\w.])\.(?:{_CALIBRES})\b"
    rf"|(?:(?<=\bhas a )|(?<=\bhad a )|(?<=\bwith a ))(?:{_CALIBRES})(?= *(?:$|[.,;]|in\b|on\b))"
)
_WEAPON = re.compile(rf"(?:{_A_WEAPON})(?: (?:{_A_WEAPON}))*")
_DENIED = re.compile(
    r".*\b(?P<denial>no|not|neg|negative|without|unknown|unk|never|nobody|\w+n['\u2019]t)\b(?P<between>(\W+\w+){0,3}\W*)$"
)
# Shorthand has no commas: in "no inj has gun" the denial is spent before the weapon comes.
_OF_SOMETHING_ELSE = re.compile(
    r"\W*(inj\w*|hurt|(one|body) (is )?(hurt|inj\w*)|vehs?|vehicles?|car|desc\w*|plates?|tag|dot|dir|direction|names?"
    r"|ems|medics?|shots|breathing|conscious|drop|put|leave|leaving|m|f|[bwh][mf]|male|female|man|woman)\b"
)
_ONE_WHO_HAS = re.compile(r"\W*(?!(one|body|longer|if|whether|he|she|they)\b)\w+\W+(has|had|with|w|holding)\b")
_LISTED_WITH = re.compile(r"\b(or|nor)\b|(?<!\bw)/\s*$")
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
_PLATE = re.compile(r"\b(?:plate|tag|lic|lp)\W+(?:[a-z]{2} )?([a-z]{0,4}[ -]?[0-9]\w{2,})|\b([a-z]{2,4}-?[0-9]{3,4})\b")
_OPPOSITE = {"north": "south", "south": "north", "east": "west", "west": "east"}
_COLOURS = {"black", "white", "gray", "blue", "green", "brown", "red", "yellow", "purple", "pink", "orange"}
_NEGATION = re.compile(r"\b(?:not|neg|negative|without|never|denies|\w+n['\u2019]t)\b")
_SAID_OF_ANY_CALL = {"no", "car", "man", "woman", "hurt", "weapon", "weapons"}  # "no veh seen" denies no car crash
_STEM = 5
_SHARE_OF_WORDS = 4  # a dispatcher abbreviates, so one telling word in this many is enough


def names_a_weapon(texts: Iterable[str]) -> bool:
    """A clause such as "no weapons seen" names none."""
    # One word stands for them all, so that the point of ".45" ends no clause.
    return any(
        not (_denies(clause[: found.start()]) or _DENIED_AFTERWARDS.match(clause[found.end() :]))
        for text in texts
        for clause in _clauses(_WEAPON.sub("weapon", text.casefold()))
        for found in re.finditer(r"\bweapon\b", clause)
    )


def _clauses(text: str) -> list[str]:
    return re.split(r"[.,;!?]|\bbut\b", text)


def _denies(before: str) -> bool:
    if not (found := _DENIED.match(before)):
        return False
    between = found["between"]
    of_a_noun = found["denial"] in ("no", "neg", "negative", "unk", "unknown")
    spent = _OF_SOMETHING_ELSE.match(between) or (of_a_noun and _ONE_WHO_HAS.match(between))
    return not spent or bool(_LISTED_WITH.search(between))


def telling_words(text: str) -> set[str]:
    return set(_in_order(text))


def _in_order(text: str) -> list[str]:
    words = re.findall(r"[^\W_]+", re.sub(r"['\u2019](s|t|m|re|ve|ll|d)\b", "", text.casefold()))
    return [_USUAL.get(word, word) for word in words if word not in _FILLER.split()]


def carries(said: str, written: Iterable[str]) -> bool:
    wanted, have = telling_words(said), telling_words(" ".join(written))
    stems = {word[:_STEM] for word in have}
    found = sum(word[:_STEM] in stems or bool(most_like(word, have, least=80)) for word in wanted)
    return found >= max(len(wanted) // _SHARE_OF_WORDS, 1)


def contradiction(said: str, written: Iterable[str]) -> str:
    """How the record says otherwise, if it does. A slip is forgiven once the right fact is there too."""
    said, record = said.casefold(), ". ".join(written).casefold()
    return (
        _wrong_plate(said, record) or _wrong_way(said, record) or _negated(said, record) or _wrong_colour(said, record)
    )


def _wrong_plate(said: str, record: str) -> str:
    def plates(text: str) -> list[str]:
        return [re.sub(r"\W", "", "".join(each)) for each in _PLATE.findall(text)]

    missing = any(plate not in re.sub(r"\W", "", record) for plate in plates(said))
    wrong = [plate for plate in plates(record) if plate not in re.sub(r"\W", "", said)]
    return f"has the plate as {wrong[0].upper()}" if missing and wrong else ""


def _wrong_way(said: str, record: str) -> str:
    def ways(text: str) -> set[str]:
        text = re.sub(r"\b(?:dot|went|ran|fled|going|headed|heading) ([nsew])\b(?!/)|\b([nsew])/b\b", r"\1\2b", text)
        return telling_words(text) & _OPPOSITE.keys()

    told, entered = ways(said), ways(record)
    wrong = sorted(entered & {_OPPOSITE[way] for way in told})
    return f"has the direction as {wrong[0]}" if wrong and told.isdisjoint(entered) else ""


def _negated(said: str, record: str) -> str:
    def sides(text: str) -> tuple[set[str], set[str]]:
        """The words that stand, and those that come straight after a denial."""
        clauses = (_in_order(clause) for clause in _clauses(_NEGATION.sub("no", text).replace("no one", "no")))
        pairs = [pair for words in clauses for pair in pairwise(["", *words])]
        return {word for before, word in pairs if before != "no"}, {word for before, word in pairs if before == "no"}

    (told, told_not), (stands, denied) = sides(said), sides(record)
    wrong = sorted((told & denied) - told_not - stands - _SAID_OF_ANY_CALL)
    return "denies it" if wrong else ""


def _wrong_colour(said: str, record: str) -> str:
    told, entered = _in_order(said), _in_order(record)
    things = {thing for colour, thing in pairwise(told) if colour in _COLOURS and colour not in entered}
    wrong = (f"{colour} {thing}" for colour, thing in pairwise(entered) if colour in _COLOURS and thing in things)
    return next((f'has "{each}"' for each in wrong), "")
