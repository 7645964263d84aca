"""Looks up what is known of a call's place and plate: notes, hazards, earlier calls and a likely duplicate."""

import re
from collections.abc import Callable, Iterable
from typing import Literal, NamedTuple

from msgspec import structs

from dispatch_tui.core.board import Board, Call
from dispatch_tui.core.entries import Entry, reverted
from dispatch_tui.core.reference.addresses import address_key, names_no_place
from dispatch_tui.core.reference.premises import notes_at, same_place, told, wordings
from dispatch_tui.core.registry import traits_of
from dispatch_tui.core.rows.involved import NO_WANTS
from dispatch_tui.core.rows.premises import Premise
from dispatch_tui.core.situation import Situation
from dispatch_tui.core.times import local
from dispatch_tui.core.words import hazard_words, hazards_at, sentences
from dispatch_tui.desk.bearings import with_bearings
from dispatch_tui.desk.duplicates import Duplicate, Offered, likely_duplicate, located, merge_order
from dispatch_tui.desk.earlier_contacts import Party, earlier_contacts
from dispatch_tui.desk.near_hazards import near_hazards
from dispatch_tui.desk.reply import Reply
from dispatch_tui.desk.view import DeskView
from dispatch_tui.journal import JournalError

COUNTED = 20  # earlier calls
NAMED = 3
RIVALS_NAMED = 4
_KEPT = 256

Kind = Literal["hazard", "ambiguous", "duplicate", "note", "plate", "earlier", "trouble"]


class Hint(NamedTuple):
    """One thing that a dispatcher should be told about a call."""

    kind: Kind
    text: str


class Context(NamedTuple):
    """All the hints for a call, and the call that it probably duplicates."""

    hints: tuple[Hint, ...] = ()  # the most pressing first
    duplicate: Call | None = None


class Lookups:
    """Finds a call's context. It asks the history each question once while the board stays the same."""

    def __init__(self, desk: DeskView) -> None:
        self.desk = desk
        self._board: Board | None = None
        self._answers: dict[tuple[object, str], list[Call]] = {}

    def about(self, call: Call) -> Context:
        """For a call on the board, or one with no number that is still being typed."""
        desk = self.desk
        names = _names(desk, call.location)
        notes = note_hints(desk, call.location)
        hints = [each for each in notes if each.kind != "note"]
        twin = likely_duplicate(desk, call) if call.location and call.state in ("holding", "active") else None
        hints += [Hint("duplicate", self._twin(twin))] if twin else []
        hints += [each for each in notes if each.kind == "note"]
        try:
            with desk.journal.reading():
                hints += self._of_plate(call) + self._of_place(call, names, twin)
                parties: list[Party] = [*call.persons, *call.vehicles]
                hints += self.of_parties(call, parties[-NAMED:])
        except JournalError as error:
            hints.append(Hint("trouble", f"Earlier calls could not be looked up. {error}"))
        return Context(tuple(hints), twin.call if twin else None)

    def _ask(self, question: Callable[[str, int], list[Call]], about: str) -> list[Call]:
        if self._board is not self.desk.board or len(self._answers) > _KEPT:
            self._board, self._answers = self.desk.board, {}
        if (question, about) not in self._answers:
            self._answers[question, about] = question(about, COUNTED + 3)
        return self._answers[question, about]

    def _of_place(self, call: Call, names: list[str], twin: Duplicate | None) -> list[Hint]:
        if names_no_place(call.location):
            return []
        keys = {address_key(wording) for name in names for wording in wordings(name)}
        found = [each for key in keys for each in self._ask(self.desk.records.calls_at, key)]
        still_open = self.desk.open_calls.at(self.desk.board, call.location)
        found += [each for each in still_open if same_place(each.location, call.location)]
        earlier = _before(call, (each for each in found if not twin or each.number != twin.call.number))
        return [Hint("earlier", self._listed(earlier, "call", "here"))] if earlier else []

    def _of_plate(self, call: Call) -> list[Hint]:
        # A plate given without its state is filed as a description.
        bare = re.fullmatch(r"(?=.*[0-9])[A-Za-z0-9-]{4,9}", call.description)
        plate = call.plate or (bare[0].upper() if bare else "")
        found = self._ask(self.desk.records.calls_with_plate, plate) if plate else []
        earlier = _before(call, (each for each in found if len({each.plate_state, call.plate_state} - {""}) < 2))
        what = "stop" if all(self.desk.profile.call_type(each.type).stop for each in earlier) else "call"
        return [Hint("plate", self._listed(earlier, what, f"of {plate}", with_place=True))] if earlier else []

    def of_parties(self, call: Call, parties: list[Party]) -> list[Hint]:
        """Raises `JournalError`."""
        hints = []
        for party in parties:
            found = earlier_contacts(self.desk, party, COUNTED + 3)
            if earlier := _before(call, (each for each, _ in found)):
                said = self._listed(earlier, "contact", f"with {party.label}", with_place=True)
                hit = next((result for each, result in found if each in earlier and result not in ("", NO_WANTS)), "")
                hints.append(
                    Hint("hazard" if hit else "plate", f"{said} An earlier inquiry showed {hit}." if hit else said)
                )
        return hints

    def _listed(self, calls: list[Call], what: str, which: str, with_place: bool = False) -> str:
        count = f"Over {COUNTED}" if len(calls) > COUNTED else str(len(calls))
        named = "; ".join(self._brief(each, with_place) for each in calls[:NAMED])
        return f"{count} earlier {what}{'s' * (len(calls) > 1)} {which}: {named}."

    def _brief(self, call: Call, with_place: bool) -> str:
        ended = "still open" if call.state in ("holding", "active") else ",".join(call.dispositions)
        parts = (self._name(call), call.type, self._when(call), "weapon" * call.weapon, call.location * with_place)
        return " ".join(filter(None, parts)) + (f" ({ended})" if ended else "")

    def _name(self, call: Call) -> str:
        """A closed call's tag may since have gone to another."""
        return call.tag if call.on_board else call.number

    def _when(self, call: Call) -> str:
        then, now = (local(at, self.desk.profile.tz) for at in (call.received, self.desk.now()))
        if then.date() == now.date():
            return f"{then:%H:%M}"
        return f"{then.day} {then:%b}" if then.year == now.year else f"{then.day} {then:%b %Y}"

    def _twin(self, twin: Duplicate) -> str:
        call = twin.call
        apart = "" if twin.miles is None else f", {twin.miles:.2f} mi away"
        return f"Likely duplicate of {call.tag} {call.type} {self._when(call)}, {call.location}{apart}."


def _names(desk: DeskView, location: str) -> list[str]:
    """As typed, and as the street file has it; a landmark also by its address."""
    place = located(desk, location)
    known = [place.name, place.note if place.kind == "landmark" else ""] if place else []
    return list(filter(None, (location, *known)))


def _noted(row: Premise) -> Hint:
    return Hint("hazard" if row.hazard else "note", told(row))


def _before(call: Call, found: Iterable[Call]) -> list[Call]:
    """Newest first. One that was merged into another is not counted twice."""
    kept = {
        each.number: each
        for each in found
        if each.number != call.number and each.received <= call.received and not each.merged_into
    }
    return sorted(kept.values(), key=lambda each: (each.received, each.number), reverse=True)


def notes_for(desk: DeskView, *locations: str) -> list[Premise]:
    if not desk.board.premises:
        return []
    return notes_at(desk.board, desk.now(), [name for each in locations for name in _names(desk, each)])


def possible_hazards(desk: DeskView, *locations: str) -> list[Premise]:
    """Those at a near match. An address that is in the street file is taken to be meant, and has none."""
    if not desk.board.premises:
        return []
    doubted = [each for each in locations if each and not located(desk, each) and not which_place(desk, each)]
    sure = notes_for(desk, *locations)
    return list({row.number: row for each in doubted for row in near_hazards(desk, each) if row not in sure}.values())


def which_place(desk: DeskView, location: str) -> str:
    """Says so, if the street file has this address twice (in two towns, or both E and W), or only in another town."""
    if not (location and (desk.board.street_files or desk.board.place_edits)):
        return ""
    if elsewhere := desk.places.in_other_towns(location):
        towns, name = desk.places.towns, elsewhere[0].name.partition(",")[0]
        own = " or ".join(sorted({town for place in elsewhere for town in towns.of(place)})[:RIVALS_NAMED])
        return f"{name} is listed in {own}, not in {towns.typed(location, elsewhere[0])[0]}. Ask which town."
    if not (rivals := desk.places.rivals(location)):
        return ""
    names = [place.name for place in rivals[:RIVALS_NAMED]] + ["others"] * (len(rivals) > RIVALS_NAMED)
    return f"{len(rivals)} places have this address: {' or '.join(names)}. Ask which."


def note_hints(desk: DeskView, *locations: str) -> list[Hint]:
    """Hazards, possible hazards, an address that is two places, and then the other notes."""
    notes = [_noted(row) for row in notes_for(desk, *locations)]
    doubts = [Hint("hazard", told(row, sure=False)) for row in possible_hazards(desk, *locations)]
    doubts += [Hint("ambiguous", said) for each in dict.fromkeys(locations) if (said := which_place(desk, each))]
    return sorted(notes + doubts, key=lambda hint: hint.kind == "note")


def enriched(desk: DeskView, reply: Reply) -> Reply:
    """Adds what is known of the place to the reply of an entry that opens or moves a call, or sends a unit."""
    entry = reply.entry
    if entry is None or entry.undoes is not None:
        return reply
    data: dict[str, object] = {}
    words, merging = reply.words, ""
    if call := _entered(desk, entry):
        hints, twin = Lookups(desk).about(call)
        if twin:
            extra, keep = merge_order(desk.profile, call, twin)
            merging = f"DUP {extra.tag} {keep.tag}"
            data["merge"] = {
                "command": merging,
                "call": Offered.of(extra)._asdict(),
                "into": Offered.of(keep)._asdict(),
            }
    elif traits_of(entry.verb).effect == "adds party":
        hints = _of_added_party(desk, entry)
    else:
        places, quiet = _destinations(desk.board, entry)
        notes = notes_for(desk, *places)
        hints = tuple(note_hints(desk, *places))
        if words and not quiet:
            words = with_bearings(desk, words, places)
            # The core has said those at the address as typed. The street file may know it by another name.
            said = hazards_at(situation := Situation(desk.board, desk.now()), *places)
            words = sentences(words, *(hazard_words(situation, row) for row in notes if row.hazard and row not in said))
        for row in possible_hazards(desk, *places) if words and not quiet else ():
            words = f"{words.rstrip('.')}. {told(row, sure=False)}"
    if not hints:
        return structs.replace(reply, words=words)
    told_now = [each.text for each in hints if each.text not in reply.message]
    message = " ".join([reply.message, *told_now, *([merge_offer(merging)] if merging else [])])
    data["context"] = [each._asdict() for each in hints]
    warned = reply.warned or any(each.kind in ("hazard", "ambiguous", "duplicate", "trouble") for each in hints)
    return structs.replace(reply, message=message, words=words, warned=warned, data=reply.data | data)


def merge_offer(command: str) -> str:
    """The sentence that ends a reply which offers a merge."""
    return f"{command} merges them."


def _of_added_party(desk: DeskView, entry: Entry) -> tuple[Hint, ...]:
    change = next((change for change in entry.changes if change.table == "calls"), None)
    call = change and (desk.board.calls.get(change.key) or desk.records.closed_call(change.key))
    if not (change and call):
        return ()
    was = reverted(call, change)
    known = (*was.persons, *was.vehicles) if isinstance(was, Call) else ()
    parties: list[Party] = [*call.persons, *call.vehicles]
    try:
        with desk.journal.reading():
            return tuple(Lookups(desk).of_parties(call, [each for each in parties if each not in known]))
    except JournalError as error:
        return (Hint("trouble", f"Earlier contacts could not be looked up. {error}"),)


def _entered(desk: DeskView, entry: Entry) -> Call | None:
    for change in entry.changes:
        if change.table != "calls":
            continue
        opened = traits_of(entry.verb).opens_call and change.before is None
        corrected = entry.verb == "EDIT" and {"loc", "plate", "type"} & entry.values.keys()
        if opened or corrected or entry.verb == "REOPEN":
            return desk.board.calls.get(change.key) or desk.records.closed_call(change.key)
    return None


def _destinations(board: Board, entry: Entry) -> tuple[list[str], bool]:
    """Where this entry sends units, and whether any of it is not for broadcast."""
    places, quiet = [], False
    for change in entry.changes:
        unit = board.units.get(change.key) if change.table == "units" and change.after else None
        if unit is None or change.after is None:
            continue
        call = board.calls.get(unit.call or "")
        if call and change.after.get("call") and (job := call.assignment(unit.id)):
            places.append(job.destination or call.location)
        elif traits_of(entry.verb).effect == "moves unit" and "location" in change.after:
            places.append(unit.location)
        else:
            continue
        others = [board.units[name] for name in call.units if name != unit.id] if call else []
        quiet |= bool(call and call.quiet) or any(each.location_quiet for each in others)
    return places, quiet
