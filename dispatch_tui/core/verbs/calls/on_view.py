"""An officer comes upon something, and two units trade calls."""

from dispatch_tui.core import assignments
from dispatch_tui.core.commands import UNIT, Command, Field, Refusal, option, remark
from dispatch_tui.core.danger import is_stop
from dispatch_tui.core.draft import Draft
from dispatch_tui.core.overtaken import refuse_if_overtaken
from dispatch_tui.core.registry import verb
from dispatch_tui.core.safety.timers import contact
from dispatch_tui.core.traits import REQUEST, UNIT_REPORT
from dispatch_tui.core.verbs.calls.taking import known_type, take_details
from dispatch_tui.core.verbs.reference.premises import warn_of_hazards
from dispatch_tui.core.verbs.units.stops import break_off
from dispatch_tui.core.words import sending_words


@verb(
    "ONVIEW",
    "Stops",
    "Open a call for something an officer came upon, with the unit on scene",
    UNIT,
    Field("type", "type"),
    Field("location", "place", required=False, expected=True),
    remark("text", "what the officer sees"),
    option("weapon", "yes"),
    option("plate", "word"),
    traits=UNIT_REPORT.but(
        held="always", effect="opens call", news=("call",), stale="when its call ends", weighty=True
    ),
)
def on_view(draft: Draft, command: Command) -> str:
    code, unit = known_type(draft, command["type"]), assignments.safety_unit(draft, command["unit"])
    refuse_if_overtaken(draft, unit)
    break_off(draft, unit)
    call = assignments.open_call(draft, code, command["location"])
    call.beat, call.gist, call.on_view = unit.beat, command["text"], True
    draft.note(call, command["text"])
    take_details(draft, call, command)
    assignments.join(draft, unit, call)
    unit.said, unit.located_at = "", min(unit.located_at, draft.now)
    assignments.arrive(draft, unit, call)
    contact(draft, unit, first=True)
    warn_of_hazards(draft, call.location)
    if not call.location:
        draft.warnings.append(f"NO LOCATION. Ask {unit.id} where it is, and type OK {unit.id} and the place.")
    return (
        ", ".join(
            filter(None, (f"{unit.id} on scene of {call.tag} {call.type} priority {call.priority}", call.location))
        )
        + "."
    )


@verb(
    "SWAP", "Dispatch", "Swap two units' calls", UNIT, Field("other", "unit"), traits=REQUEST.but(effect="recalls unit")
)
def swap(draft: Draft, command: Command) -> str:
    units = draft.unit(command["unit"]), draft.unit(command["other"])
    calls = [draft.current_call(unit) for unit in units]
    if calls[0] is calls[1]:
        raise Refusal("Name two units that are on different calls.")
    for unit, call in zip(units, calls, strict=True):
        assignments.refuse_in_emergency(unit, "it stays on its call")
        if is_stop(draft.profile, call) and unit.status not in ("DP", "ER"):
            raise Refusal(f"{unit.id} is on a stop, which cannot be left to another unit. Type CLR {unit.id} first.")
    for unit in units:
        assignments.take_off(draft, unit, freed=True)
    for unit, call in zip(units, reversed(calls), strict=True):
        assignments.send(draft, unit, call)
    sent = list(zip(units, reversed(calls), strict=True))
    draft.words = " ".join(
        f"{sending_words(draft, 'send', call=call, units=unit.id).rstrip('.')}." for unit, call in sent
    )
    return " ".join(f"{unit.id} dispatched to {call.tag} {call.type}, {call.location}." for unit, call in sent)
