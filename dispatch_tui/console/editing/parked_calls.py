"""The parked drafts that are calls or stops, as the queue shows them."""

from collections.abc import Iterable
from typing import NamedTuple

from dispatch_tui.console.editing.drafts import Parked, opens_a_call
from dispatch_tui.core.commands import Verb, mask_pins
from dispatch_tui.language.grammar import Language


class ParkedCall(NamedTuple):
    kind: str  # its type, so far as it has been typed
    place: str
    begun: int
    parked_at: int

    def __str__(self) -> str:
        return f"{self.kind} {self.place}".strip()


def parked_calls(parked: Iterable[Parked], language: Language) -> tuple[ParkedCall, ...]:
    """The one that has waited longest comes first."""
    calls = []
    for each in parked:
        verb: Verb | None
        if order := each.meaning:
            verb, kind, place = order.verb, order["type"] or order["unit"], order["location"]
        elif isinstance(each.draft, str):
            name, rest = language.split(each.draft)
            verb = language.verbs.get(name)
            kind, _, place = rest.partition(";")[0].strip().partition(" ")
        else:
            verb, values = each.draft.verb, each.draft.values
            kind, place = values.get("type") or values.get("unit", ""), values.get("location", "")
        if verb and opens_a_call(verb):
            kind = f"{verb.name} {kind}" if verb.traits.effect == "opens stop" else kind or "call"
            calls.append(ParkedCall(mask_pins(kind).upper().strip(), mask_pins(place), each.begun, each.at))
    return tuple(sorted(calls, key=lambda call: call.begun))
