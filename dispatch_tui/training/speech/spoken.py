"""Written traffic as the radio says it: "two fourteen", "Adam Boy Charles", "eastbound"."""

import re
import tomllib
from functools import cache

import msgspec
from msgspec import Struct

from dispatch_tui.core.commands import plain_text
from dispatch_tui.core.reference.addresses import DIRECTIONS, SUFFIXES
from dispatch_tui.policy.bundled import DATA

_SMALL = (
    "zero one two three four five six seven eight nine ten eleven twelve thirteen fourteen fifteen sixteen "
    "seventeen eighteen nineteen"
)
_TENS = "twenty thirty forty fifty sixty seventy eighty ninety"
_ORDINAL = re.compile(r"[0-9]+(?:st|nd|rd|th)", re.I)
_PHONE = re.compile(r"(?<![\w-])(?:\(?([0-9]{3})(?:\) ?|[.-]))?([0-9]{3})[.-]([0-9]{4})\b")
_PLATE = re.compile(
    r"(?P<named>\b(?i:plate|tag)(?: is| number|:)? )?"
    r"\b(?:(?P<state>[A-Z]{2}) )?(?P<plate>[A-Z0-9]{2,8}(?:-[A-Z0-9]{2,4})?)\b"
)
_SHORT_STOP = re.compile(r"\b([A-Za-z]{1,4})\.(?= [A-Z0-9])")
# An amount, a time or a date is one word, which a speech program reads well enough.
_WORD = re.compile(r"\$?[0-9]+(?:[,:/][0-9]+)+|\$[0-9.]*[0-9]|[0-9]+\.[0-9]+|\w+(?:['’-]\w+)*|[&@#]")


class _Sayings(Struct, frozen=True):
    alphabet: str
    lettered: frozenset[str]
    before_a_name: frozenset[str]
    titles: dict[str, str]
    short: dict[str, str]
    exact: dict[str, str]
    states: dict[str, str]


@cache
def _sayings() -> _Sayings:
    return msgspec.convert(tomllib.loads((DATA / "field" / "spoken.toml").read_text("utf-8")), _Sayings)


def as_spoken(words: str) -> str:
    # Speech programs take what stands in square brackets as commands.
    text = " ".join(re.sub(r"[\[\]]", " ", plain_text(words)).split())
    text = _PHONE.sub(lambda found: ", ".join(_singly(part) for part in found.groups() if part), text)
    text = _SHORT_STOP.sub(_without_stop, text)
    text = re.sub(r"\b([NSEW])/B\b", r"\1B", _PLATE.sub(_plate, text))
    return _WORD.sub(_in_its_place, text)


def _singly(characters: str) -> str:
    """All digits, or all letters. Piper runs "three eight" together, but not "three-eight"."""
    if characters.isdigit():
        return "-".join(_SMALL.split()[int(each)] for each in characters)
    return " ".join(_sayings().alphabet.split()[ord(each) - ord("A")] for each in characters)


def _number(digits: str) -> str:
    """In pairs from the right: "two fourteen", "twelve oh five", "four hundred"."""
    if len(digits) > 4 or digits[0] == "0":
        return _singly(digits)
    hundreds, rest = divmod(int(digits), 100)
    if not hundreds:
        tens, ones = divmod(rest, 10)
        return _SMALL.split()[rest] if rest < 20 else _TENS.split()[tens - 2] + f"-{_singly(str(ones))}" * bool(ones)
    if digits.endswith("000"):
        return f"{_singly(digits[0])} thousand"
    return f"{_number(str(hundreds))} {'oh ' * (rest < 10) + _number(str(rest)) if rest else 'hundred'}"


def _runs(word: str) -> list[str]:
    return re.findall(r"[A-Z]+|[0-9]+", word)


def _spelt(plate: str) -> str:
    return ", ".join(map(_singly, _runs(plate)))


def _plate(found: re.Match[str]) -> str:
    """Without the word "plate" it takes a state and both letters and digits, for "NE 8TH" is a street."""
    named, code, plate = found["named"] or "", found["state"], found["plate"]
    state = _sayings().states.get(code)
    mixed = len(_runs(plate)) > 1 and not _ORDINAL.fullmatch(plate)
    if state and (named or (mixed and len(plate) > 4)):
        return f"{named}{state}, {_spelt(plate)}"
    if named and (mixed or plate.isdigit() or not found.string.isupper()):
        return f"{named}{f'{code} ' if code else ''}{_spelt(plate)}"
    return found[0]


def _word_before(found: re.Match[str]) -> str:
    before = re.search(r"([\w'-]+) $", found.string[max(found.start() - 40, 0) : found.start()])
    return before[1] if before else ""


def _without_stop(found: re.Match[str]) -> str:
    """The stop in "N. Oak" or "at St. Mary's" ends no sentence. The one after "Oak St." or "E St." may."""
    word, before, sayings = found[1].upper(), _word_before(found), _sayings()
    leads = word in sayings.titles or word in sayings.short or found[1] in DIRECTIONS.values()
    return found[1] if leads and not before[:1].isupper() else found[0]


def _in_its_place(found: re.Match[str]) -> str:
    after = re.match(r" ([\w'-]+)(?: ([\w'-]+))?", found.string[found.end() :])
    following, beyond = after.groups("") if after else ("", "")
    if len(found[0]) == 1 and found[0].isalpha() and following.upper() in SUFFIXES.values() and not _is_name(beyond):
        return found[0]  # "E St" is named for its letter, but "E St Paul Ave" is not
    return _word(found[0], _word_before(found), following)


def _word(word: str, before: str, after: str) -> str:
    sayings, capitals = _sayings(), word.upper()
    if word == "#":
        return "number "
    if re.fullmatch("[A-Z]", word) and before.lower() in sayings.lettered and word != "I":
        return _singly(word)
    if capitals in sayings.titles and _is_name(after) and not _is_name(before):
        return sayings.titles[capitals]
    if capitals in SUFFIXES.values():
        full = _in_full(capitals, SUFFIXES)
        return word if full.upper() == capitals else full
    if word in DIRECTIONS.values():
        return _in_full(word, DIRECTIONS)
    if capitals == "FT" and before.isdigit():
        return "feet"
    return sayings.exact.get(word) or sayings.short.get(capitals) or _with_digits(word)


def _is_name(word: str) -> bool:
    if word in DIRECTIONS.values() or word in _sayings().exact or word.lower() in _sayings().before_a_name:
        return False
    return (word[:1].isupper() and word != "I") or bool(_ORDINAL.fullmatch(word))


def _in_full(short: str, table: dict[str, str]) -> str:
    return max((word for word, stands_for in table.items() if stands_for == short), key=len).title()


def _with_digits(word: str) -> str:
    """Numbers, ten-codes, call signs such as 1A12, and plates that come with nothing to mark them."""
    if re.fullmatch(r"[0-9]+\.[0-9]+", word):
        whole, _, part = word.partition(".")
        return f"{_number(whole)} point {_singly(part)}"
    if not re.fullmatch(r"[A-Z0-9-]*[0-9][A-Z0-9-]*", word):
        return word
    if _ORDINAL.fullmatch(word):
        return word.lower()
    if highway := re.fullmatch(r"(I|US|SR)-([0-9]+)", word):
        return f"{'Interstate' if highway[1] == 'I' else '-'.join(highway[1])} {_number(highway[2])}"
    names = _sayings().alphabet.upper().split()
    if sum(len(run) for run in _runs(word) if run.isalpha() and run not in names) > 2:
        return _spelt(word)
    return " ".join(
        _number(run) if run.isdigit() else run.title() if run in names else _singly(run) for run in _runs(word)
    )
