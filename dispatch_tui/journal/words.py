"""Chooses the words under which an entry or a call is filed for searching.

Only letters, digits and the marks below reach the index. A change here, or in `address_key`, needs a new
format step, so that the derived tables are made again.
"""

import re
import sys
import unicodedata
from collections.abc import Iterator
from functools import lru_cache
from itertools import pairwise

from dispatch_tui.core.board import Call
from dispatch_tui.core.entries import Entry
from dispatch_tui.core.names import name_words, sound_of
from dispatch_tui.core.reference.addresses import address_key
from dispatch_tui.core.verbs.room.operators import READ

MARKS = "#@=^_*"
EVERY = "*"  # filed with everything, for a search by date alone

_WORD = re.compile(r"[^\W_]+")
_ASCII_WORDS = bytes(code if bytes([code]).isalnum() else ord(" ") for code in range(256)).lower()
_SHORT_NUMBER = re.compile(r"#0*([0-9]+)\b")
_PLATE_LENGTHS = range(4, 9)


def words_in(text: str) -> list[str]:
    """Without case, accents or apostrophes."""
    if text.isascii():  # several times quicker, which a large import notices
        return text.encode().translate(_ASCII_WORDS, b"'").decode().split()
    plain = unicodedata.normalize("NFKD", text.replace("\u2019", "").replace("'", ""))
    return _WORD.findall("".join(each for each in plain if not unicodedata.combining(each)).casefold())


def joined(text: str) -> str:
    return "".join(words_in(text))


def short_numbers(text: str) -> list[str]:
    return [f"#{digits}" for digits in _SHORT_NUMBER.findall(text)] if "#" in text else []


@lru_cache(maxsize=4096)
def unit_word(unit: str) -> str:
    return "@" + "_".join(words_in(unit))


def plate_word(plate: str) -> str:
    return "=" + joined(plate)


def sound_word(name: str) -> str:
    return "_" + sound_of(name)


def place_word(key: str) -> str:
    return "^" + re.sub(r"\W", "_", key.casefold())


def entry_words(entry: Entry) -> str:
    if entry.verb == READ.name:  # or a search would find its own trace
        return " ".join([EVERY, *words_in(f"{entry.verb} {entry.operator}")])
    text = " ".join((entry.text, entry.message, entry.operator, *entry.about))
    found = [EVERY, *words_in(text), *short_numbers(text), *map(unit_word, entry.about)]
    values = entry.values
    if location := values.get("location") or values.get("loc"):
        found += _place_words(location)
    found += _phone_words(values.get("phone", ""))
    plates = values.get("plate", "").split(",")
    for change in entry.changes:
        if change.table == "calls" and change.after:
            plates.append(change.after.get("plate", ""))
    for plate in filter(None, plates):
        found += _plate_words(plate)
    return " ".join(dict.fromkeys(found))


def note_words(text: str) -> str:
    """What one more note adds to `call_words`."""
    return " ".join(dict.fromkeys([*words_in(text), *short_numbers(text)]))


def call_words(call: Call) -> str:
    units = [job.unit for job in call.assignments if job.unit]
    numbers = dict.fromkeys(filter(None, (call.number, call.case, call.external_id, call.handed_back)))
    parts = (
        *(call.type, call.location, call.beat, call.caller, call.phone, call.outcome, call.description),
        *(call.plate_state, call.plate, *call.dispositions, *numbers, *units, *(note.text for note in call.notes)),
    )
    text = " ".join((*parts, *(each.summary for each in call.persons), *(each.summary for each in call.vehicles)))
    found = [EVERY, *words_in(text), *short_numbers(f"{call.tag} {text}"), *map(joined, numbers)]
    found += [*map(unit_word, units), *_place_words(call.location), *_phone_words(call.phone)]
    for person in call.persons:
        found += [*map(sound_word, name_words(person.name)), *_phone_words(person.phone)]
    for plate in _plates(call):
        found += _plate_words(plate)
    return " ".join(dict.fromkeys(found))


@lru_cache(maxsize=32768)  # a year's calls come back to the same addresses, and reading one is the dearest step
def _place_words(location: str) -> tuple[str, ...]:
    key = address_key(location)
    return (place_word(key), *map(sys.intern, words_in(key))) if key else ()


def _phone_words(phone: str) -> list[str]:
    """With and without its country and area codes."""
    digits = re.sub(r"[^0-9]", "", phone) if phone else ""
    return [digits, digits[-10:], digits[-7:], digits[-4:]] if digits else []


def _plate_words(plate: str) -> list[str]:
    state, _, rest = plate.strip().partition(" ")
    forms = [plate, rest] if len(state) == 2 and state.isalpha() and len(rest) >= _PLATE_LENGTHS[0] else [plate]
    return [word for form in forms if joined(form) for word in (joined(form), plate_word(form))]


def _plates(call: Call) -> Iterator[str]:
    for vehicle in call.vehicles:
        yield from (vehicle.plate, vehicle.state + vehicle.plate) if vehicle.plate else ()
    if call.plate:
        # "WI ABC 123" is read as the plate ABC, of the type 123.
        for plate in (call.plate, call.plate + call.plate_type):
            yield from (plate, call.plate_state + plate)
    elif call.description:  # where a plate given without its state is filed
        words = [joined(word) for word in call.description.split()]
        for piece in (*words, *map("".join, pairwise(words))):
            if len(words) == 1 or (len(piece) in _PLATE_LENGTHS and not piece.isalpha()):
                yield piece
