"""Finds the earlier calls that a person or a vehicle was on."""

from dispatch_tui.core.board import Call
from dispatch_tui.core.names import name_words, named_in
from dispatch_tui.core.rows.involved import Person, Vehicle
from dispatch_tui.desk.view import DeskView
from dispatch_tui.journal.matching import Query

Party = Person | Vehicle


def earlier_contacts(desk: DeskView, party: Party, limit: int) -> list[tuple[Call, str]]:
    """Newest first, each with what an inquiry on the party then showed. Raises `JournalError`."""
    if isinstance(party, Vehicle):
        calls = desk.records.calls_with_plate(party.plate, limit) if party.plate else []
        return [(call, next((v.result for v in call.vehicles if v.plate == party.plate), "")) for call in calls]
    words = name_words(party.name)
    found = desk.records.search(Query(" ".join(words[:2]), entries=False), limit) if words[1:] else []
    calls = [each.record for each in found if isinstance(each.record, Call)]
    return [(call, same[0].result) for call in calls if (same := [p for p in call.persons if _may_be(party, p)])]


def _may_be(one: Person, other: Person) -> bool:
    """A name that only sounds the same needs the same date of birth."""
    if one.born and other.born:
        return one.born == other.born and named_in(one.name, other.name) is not None
    return bool(named_in(one.name, other.name))
