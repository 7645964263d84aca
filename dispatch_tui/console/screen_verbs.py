"""Typed commands for what the keys do, and for the console itself."""

from msgspec import structs

from dispatch_tui.console.forms.special import AHEAD_OF_FORM, form_for
from dispatch_tui.console.panels.records.briefing import BriefingPanel
from dispatch_tui.console.registry import screen_verb
from dispatch_tui.console.selection import Subject
from dispatch_tui.console.station import Station
from dispatch_tui.core.commands import Command, Field, Refusal, nearest
from dispatch_tui.core.verbs.room.handover import waiting
from dispatch_tui.desk import Reply


@screen_verb("FORM", "Open any command's form", Field("command", "word"))
def open_form(station: Station, command: Command) -> Reply | None:
    name, _ = station.language.split(command["command"])
    verb = station.language.verbs.get(name)
    if verb is None:
        raise Refusal(f"There is no command {name}. {nearest(name, station.language.verbs)}")
    if name in AHEAD_OF_FORM and AHEAD_OF_FORM[name](station):
        return None
    if verb.fields or not verb.timeless:
        in_need = station.view.emergencies[:1] if verb.traits.emergency in ("confirms", "ends") else []
        station.open(form_for(station, name, station.subject() or next((Subject(u.id) for u in in_need), None)))
        return None
    station.enter(name)
    return station.reply


@screen_verb("NEXT", "Type the command for the top duty, ready for Enter")
def next_duty(station: Station, command: Command) -> Reply:
    station.act("next_duty")
    return station.reply


@screen_verb("PARK", "Get back the draft that you parked")
def pick_up(station: Station, command: Command) -> Reply:
    station.act("park")
    return station.reply


@screen_verb(
    "OPERATOR", "Say who is at the console; with accounts, sign in", Field("id", "word", help="your operator id")
)
def operator(station: Station, command: Command) -> Reply | None:
    if station.desk.board.operators:
        station.lock("change of operator", command["id"])
        return None
    changed = command["id"].casefold() != station.desk.seat.operator.casefold()
    station.desk.seat = structs.replace(station.desk.seat, operator=command["id"])
    if changed or waiting(station.desk.board):
        station.show(BriefingPanel(station))
    return Reply(True, f"{command['id']} is at the console.")


@screen_verb("QUIT", "Leave the console; every timer is kept")
def leave(station: Station, command: Command) -> None:
    station.leave()
