"""Takes out of a call, or out of a report on it, what a public record must leave out."""

import re
from collections.abc import Iterable, Mapping
from typing import Any

from msgspec import structs

from dispatch_tui.core.board import Call
from dispatch_tui.core.commands import mask_pins
from dispatch_tui.core.entries import Entry
from dispatch_tui.core.names import SHORTEST_NAME, name_words, phrase_pattern

WITHHELD = "[withheld]"
NOTICE = (
    "Public copy. Callers, people, phone numbers, PINs, private and struck notes, and the details of calls that were "
    "not for broadcast are left out. A name that was typed only in a note may remain, so read it before release."
)
# The fields of a command that name or describe a person.
PERSONAL = ("caller", "phone", "name", "dob", "license", "address", "person", "subject", "spoke")
_PHONE = r"(?<![\w-])(?:\+?1[ .-]?)?(?:\(?[0-9]{3}\)?[ .-]?)?[0-9]{3}[ .-]?[0-9]{4}(?![\w-])"


def details_of(person: Mapping[str, Any]) -> list[str]:
    """What is private about a person beside the name, from the stored fields or from the command that gave them."""
    return [person.get(name, "") for name in ("born", "dob", "phone", "address", "license", "description")]


class Withholder:
    """Knows what is private about some calls, and blanks it in any text."""

    def __init__(self) -> None:
        self._texts: set[str] = set()
        self._pattern: re.Pattern[str] | None = None

    def learn(self, call: Call, entries: Iterable[Entry] = ()) -> None:
        """The entries show what was since corrected, struck or undone, which is as private as what replaced it."""
        people = [each.name for each in call.persons]
        texts = [call.phone, *(text for note in call.notes if note.private for text in (note.text, note.struck))]
        texts += [note.text for note in call.notes if note.struck]
        for person in call.persons:
            texts += [person.summary, *details_of(structs.asdict(person))]
        for entry in entries:
            given = entry.values
            people += [given.get("caller", ""), given.get("name", "")]
            texts += [given.get(name, "") for name in PERSONAL]
            if entry.verb == "STRIKE" and any(note.private and note.struck == given["reason"] for note in call.notes):
                texts.append(given["what"])
            if entry.verb in ("PRIVATE", "PERSON") or call.quiet:
                texts += [text for name, text in given.items() if name in _DETAILS]
        if call.quiet:
            texts += [call.location, call.quiet, call.description, call.plate, *(note.text for note in call.notes)]
            texts += [each.summary for each in call.vehicles] + [each.plate for each in call.vehicles]
        for name in filter(None, (call.caller, *people)):
            texts += [
                name,
                *(
                    word
                    for word in (*name_words(name), *re.findall(r"[^\W\d_][\w'-]+", name))
                    if len(word) >= SHORTEST_NAME
                ),
            ]
        self._texts.update(text.lower() for text in texts if len(text) > 1)
        self._pattern = None

    def blanked(self, text: str) -> str:
        if self._pattern is None:
            self._pattern = re.compile(f"{phrase_pattern(self._texts).pattern}|{_PHONE}", re.IGNORECASE)
        return self._pattern.sub(WITHHELD, mask_pins(text))


_DETAILS = ("text", "note", "description", "location", "loc", "destination", "vehicle", "plate", "quiet", "reason")


def public_copy(call: Call, entries: Iterable[Entry]) -> Call:
    withholder = Withholder()
    withholder.learn(call, entries)
    blanked = withholder.blanked
    call = structs.replace(call, caller="", phone="", persons=(), gist="", owed=(), done=())
    if call.quiet:
        jobs = tuple(structs.replace(job, destination="", mode_from="", first_address=None) for job in call.assignments)
        call = structs.replace(call, location=WITHHELD, quiet=WITHHELD, latitude=None, longitude=None, assignments=jobs)
        call = structs.replace(call, plate="", plate_state="", plate_type="", description="", vehicles=(), command=None)
        call = structs.replace(call, notes=(), corrections=())
    notes = (structs.replace(n, text=blanked(n.text)) for n in call.notes if not (n.private or n.struck))
    return structs.replace(
        call,
        description=blanked(call.description),
        notes=tuple(notes),
        assignments=tuple(structs.replace(job, told=None) for job in call.assignments),
        vehicles=tuple(structs.replace(each, description=blanked(each.description)) for each in call.vehicles),
        corrections=tuple(structs.replace(c, what=blanked(c.what), reason=blanked(c.reason)) for c in call.corrections),
    )
