"""What an order names: a person, a note, a call's details or some words, and how to know it in any text."""

import re
from collections.abc import Iterable, Iterator
from functools import cached_property
from itertools import takewhile
from typing import Any

from dispatch_tui.core.board import Call
from dispatch_tui.core.commands import Refusal
from dispatch_tui.core.entries import Entry
from dispatch_tui.core.names import name_spans, name_words, phrase_pattern
from dispatch_tui.core.registry import VERBS
from dispatch_tui.desk.expunging.spellings import any_of, details_typed_in, spellings_of
from dispatch_tui.desk.public_record import PERSONAL, details_of
from dispatch_tui.journal.expunging.proof import MARK, Document, Span, Text
from dispatch_tui.journal.expunging.scrubbing import PLACES

SHORTEST_TEXT = 4
# The agency's own files and people, and how a call was worked. The proof keeps more than these fixed.
_KEPT_TABLES = ("operators", "tokens", "procedures", "tallies", "wreckers", "street_files", "place_edits", "outages")
_KEPT_FIELDS = frozenset(
    """by to read_by acknowledged_by officers badges off_duty_id role traits hours talk_group beat short external_id
    handed_back changed_since outcome reporting stacked_for kept_for advised sent done raised bolos flags every
    checklist spent when until""".split()  # noqa: SIM905
)
# As a rule these are the agency's own words, and stay with a call's codes. But anything can be typed into them.
_USUALLY_CODES = ("company", "zone", "tow_class", "class", "time")
_CUT_SHORT = ("gist", "told")  # which may hold only the start of a note
_TELLING_START = 16
_SENTENCES = ("text", "note", "gist", "description")


class Target:
    """The words to find. `spans` is asked of each text that is about its calls, or that `names` it."""

    def __init__(self, calls: Iterable[str] = ()) -> None:
        self.calls = set(calls)
        self.everywhere = not self.calls
        self.phrases: set[str] = set()

    def may_be_in(self, body: str) -> bool:
        """A quick look at a whole stored entry, which may say yes wrongly and never says no wrongly."""
        return any(map(body.lower().__contains__, self._longest_words))

    def names(self, text: str) -> bool:
        """Whether this text, wherever it stands, is taken to be about the target."""
        return bool(self._telling.search(text))

    def may_have_traces(self, body: str) -> bool:
        """As `may_be_in`, for `traces`."""
        return self.may_be_in(body)

    def traces(self, text: str) -> list[Span]:
        """Whatever reads like the words that are to go, whoever's it is."""
        return [found.span() for found in self._telling.finditer(text)]

    def learn(self, document: Document, entry: Entry | None) -> None:
        """From one of its calls' entries, or from an imported call."""

    def spans(self, text: Text, entry: Entry | None) -> list[Span]:
        if text.field in PLACES:
            return []
        return self._found(text)

    def _found(self, text: Text) -> list[Span]:
        spans = [found.span() for found in self._pattern.finditer(text.now)]
        for phrase in self.phrases if text.field in _CUT_SHORT else ():
            if len(phrase) > _TELLING_START and (start := text.now.find(phrase[:_TELLING_START])) >= 0:
                alike = takewhile(bool, map(str.__eq__, phrase, text.now[start:]))
                spans.append((start, start + sum(alike)))
        return spans

    def _add(self, texts: Iterable[str]) -> None:
        self.phrases.update(part.strip() for text in texts for part in text.split(MARK) if re.search(r"\w.*\w", part))

    @cached_property
    def _pattern(self) -> re.Pattern[str]:
        return phrase_pattern(self.phrases)

    @cached_property
    def _telling_phrases(self) -> list[str]:
        return [phrase for phrase in self.phrases if len(phrase) >= 2 * SHORTEST_TEXT]

    @cached_property
    def _telling(self) -> re.Pattern[str]:
        return phrase_pattern(self._telling_phrases)

    @cached_property
    def _longest_words(self) -> set[str]:
        return {max(re.findall(r"\w+", phrase.lower()), key=len, default="") for phrase in self._telling_phrases}


class Words(Target):
    """Exactly these words, such as a plate, or a BOLO's text."""

    def __init__(self, words: str, calls: Iterable[str]) -> None:
        super().__init__(calls)
        if len(words) < SHORTEST_TEXT:
            raise Refusal(f"Give at least {SHORTEST_TEXT} characters, exactly as the record has them.")
        self.phrases = {words}
        self._telling_phrases = [words]

    def spans(self, text: Text, entry: Entry | None) -> list[Span]:
        return self._found(text)


class PersonNamed(Target):
    """The name wherever it is whole. On those calls, any part of it too, and what was entered with it."""

    def __init__(self, name: str, calls: Iterable[str]) -> None:
        super().__init__(calls)
        if len(name_words(name)) < (2 if self.everywhere else 1):
            raise Refusal("Give a first and a last name. For someone known by one name, add call= and its number.")
        self._name = name
        self._others: set[str] = set()
        self._spellings: set[str] = set()
        self._typed: set[str] = (
            set()
        )  # details in its calls' notes. Nothing says whose they are, so they are only shown

    def may_be_in(self, body: str) -> bool:
        return self._parts_in(body) >= min(2, len(name_words(self._name)))

    def _parts_in(self, body: str) -> int:
        plain = body.lower().replace("'", "") if body.isascii() else " ".join(name_words.__wrapped__(body))
        return sum(word in plain for word in name_words(self._name))

    def may_have_traces(self, body: str) -> bool:
        return bool(self._parts_in(body) or super().may_be_in(body) or self._traced.search(body))

    def traces(self, text: str) -> list[Span]:
        parts = [span for word in name_words(self._name) for span in name_spans(word, text.replace("-", " "), True)]
        return [*parts, *super().traces(text), *(found.span() for found in self._traced.finditer(text))]

    @cached_property
    def _traced(self) -> re.Pattern[str]:
        return any_of(self._spellings | self._typed)

    @cached_property
    def _numbers(self) -> re.Pattern[str]:
        return any_of(self._spellings)

    def names(self, text: str) -> bool:
        return self.may_be_in(text) and bool(name_spans(self._name, text, alone=len(name_words(self._name)) == 1))

    def learn(self, document: Document, entry: Entry | None) -> None:
        for fields in _objects(document.tree):
            for who in ("name", "caller"):
                if isinstance(name := fields.get(who), str) and self.names(name):
                    self._add(details_of(fields) if who == "name" else [fields.get("phone", "")])
                    self._spellings.update(spellings_of(fields))
                elif isinstance(name, str) and len(name_words(name)) > 1:
                    self._others.add(name)
        for text in document.texts:
            if text.field in _SENTENCES:
                self._typed.update(details_typed_in(text.now))

    def spans(self, text: Text, entry: Entry | None) -> list[Span]:
        whole = name_spans(self._name, text.now)
        if text.field in PLACES or is_premise_address(text):
            return whole
        # A relative on the same call keeps the surname that they share.
        theirs = [span for other in self._others for span in name_spans(other, text.now)]
        parts = name_spans(self._name, text.now, alone=True)
        own = [part for part in parts if not any(start <= part[0] < end for start, end in theirs)]
        if entry and any(change.table == "premises" for change in entry.changes):
            return [*whole, *own]
        details = [*self._found(text), *(found.span() for found in self._numbers.finditer(text.now))]
        shared = [span for fields in self._strangers(text, entry) for span in _details_in(fields, text.now)]
        return [*whole, *own, *(span for span in details if not any(a < span[1] and span[0] < b for a, b in shared))]

    def _strangers(self, text: Text, entry: Entry | None) -> list[dict[str, Any]]:
        """The other people whose own details this text gives: a housemate has the same address."""
        if any(text.row):
            people = [text.beside] if text.field in (*PERSONAL, "born", "description") else []
        elif entry and self._is_another(entry.values):
            people = [entry.values, *(each for change in entry.changes for each in _objects(change.after))]
        else:
            people = []
        return list(filter(self._is_another, people))

    def _is_another(self, fields: dict[str, Any]) -> bool:
        name = str(fields.get("name") or fields.get("caller") or "")
        words = set(name_words(name.replace(MARK, "")))
        a_name = "name" in fields or len(words) > 1  # a caller may be only "neighbor"
        return a_name and not (words <= set(name_words(self._name)) or self.names(name))


class NoteOn(Target):
    """One note of a call, with the typed words that it was made from."""

    def __init__(self, call: Call, words: str, calls: Iterable[str], entries: Iterable[Entry]) -> None:
        super().__init__(calls)
        # From the entries, since the call has lost any note that was undone.
        notes = [note.text for note in call.notes] + [note["text"] for entry in entries for note in _notes_of(entry)]
        found = [text for text in dict.fromkeys(notes) if words.casefold() in text.casefold() and text != MARK]
        found = [text for text in found if text.casefold() == words.casefold()] or found
        if len(found) != 1:
            raise Refusal(
                f"{len(found)} notes on {call.tag} have those words. Type more of the one you mean."
                if found
                else f"No note on {call.tag} has those words. SHOW {call.tag} lists them."
            )
        self._note = found[0]
        self._add(found)

    def learn(self, document: Document, entry: Entry | None) -> None:
        if entry and any(note["text"] == self._note for note in _notes_of(entry)):
            typed = (text for text in document.texts if text.field in entry.values and not any(text.row))
            self._add(each.now for each in typed if may_blank(each, entry) and each.now in self._note)


class DetailsOf(Target):
    """All that a call says of places, people and events. Its type, times, units and codes stay."""

    def learn(self, document: Document, entry: Entry | None) -> None:
        called = {change.key for change in entry.changes if change.table == "calls"} if entry else set()
        for text in (each for each in document.texts if may_blank(each, entry) and each.field not in _USUALLY_CODES):
            typed = entry and called <= self.calls and not any(text.row) and text.now == entry.values.get(text.field)
            if typed or self._is_its_own(text):
                self._add([text.now])

    def spans(self, text: Text, entry: Entry | None) -> list[Span]:
        return [(0, len(text.now))] if self._is_its_own(text) else self._found(text)

    def _is_its_own(self, text: Text) -> bool:
        a_code = text.field in _USUALLY_CODES or (text.row[0], text.field) == ("tows", "name")
        return call_of(text) in self.calls and not a_code


def _details_in(person: dict[str, Any], text: str) -> list[Span]:
    details = details_of(person) if "name" in person else [person.get("phone", "")]
    return [found.span() for found in phrase_pattern(details).finditer(text)]


def is_premise_address(text: Text) -> bool:
    return (text.row[0], text.field) == ("premises", "address")


def call_of(text: Text) -> str:
    """The number of the call whose row, or whose tow's, has this text."""
    table, key = text.row
    return key if table == "calls" else key.rpartition("/")[0] if table == "tows" else ""


def may_blank(text: Text, entry: Entry | None) -> bool:
    if (text.row[0] in _KEPT_TABLES and (text.row[0], text.field) != ("outages", "note")) or text.field in _KEPT_FIELDS:
        return False
    if entry is None or any(text.row) or text.field in ("text", "message", "plate", *PERSONAL):
        return True
    # Reports read a command's numbers and choices again.
    fields = VERBS[entry.verb].all_fields if entry.verb in VERBS else ()
    return all(each.kind in ("text", "place") for each in fields if each.name == text.field)


def _notes_of(entry: Entry) -> Iterator[dict[str, Any]]:
    for change in (each for each in entry.changes if each.table == "calls"):
        yield from (*change.added.get("notes", ()), *(change.after or {}).get("notes", ()))


def _objects(value: object) -> Iterator[dict[str, Any]]:
    if isinstance(value, dict):
        yield value
    for each in value.values() if isinstance(value, dict) else value if isinstance(value, list) else ():
        yield from _objects(each)
