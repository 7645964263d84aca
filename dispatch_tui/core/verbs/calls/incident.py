"""Incident command (M6)."""

from msgspec import structs

from dispatch_tui.core.board import IncidentCommand, Owed
from dispatch_tui.core.commands import CALL, UNIT, Command, option
from dispatch_tui.core.draft import Draft
from dispatch_tui.core.duties.calls import command_words
from dispatch_tui.core.registry import verb
from dispatch_tui.core.traits import DIRECTION
from dispatch_tui.core.words import command_details


@verb(
    "IC",
    "Dispatch",
    "Name or change the incident commander",
    CALL,
    UNIT,
    option("post", "place", help="command post"),
    option("staging", "place"),
    option("route", help="safe way in"),
    option("perimeter"),
    traits=DIRECTION.but(effect="revises", stale="when its call ends"),
)
def incident_command(draft: Draft, command: Command) -> str:
    call, unit = draft.call(command["call"]), draft.unit(command["unit"])
    earlier = call.command
    places = {name: command[name] for name in ("post", "staging", "route", "perimeter") if command[name]}
    current = earlier or IncidentCommand(unit=unit.id, at=draft.now)
    call.command = structs.replace(current, unit=unit.id, at=draft.now, **places)
    call.owed = tuple(owed for owed in call.owed if owed.kind != "command")
    if places and not any(owed.source == "incident" for owed in call.owed):
        rule = draft.profile.incident_command.cite
        call.owed += (Owed(kind="broadcast", source="incident", due=draft.now, rule=rule),)
    if earlier is None and not any(draft.board.units[name].supervisor for name in call.units):
        rule, why = draft.profile.supervisor_request.cite, "incident command was declared"
        call.owed += (Owed(kind="supervisor-response", source="request", due=draft.now, rule=rule, reason=why),)
    handed = f", taken over from {earlier.unit}" if earlier and earlier.unit != unit.id else ""
    message = f"{unit.id} has command of {call.tag}{handed}. {command_details(call.command)}".strip()
    draft.note(call, message)
    draft.words = command_words(draft, call)
    return message
