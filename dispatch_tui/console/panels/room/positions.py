"""POSITION and ROOM: which part of the work is this console's, and who has the rest."""

from dispatch_tui.console.editing.form import Form
from dispatch_tui.console.forms.special import form_of
from dispatch_tui.console.lines import Ink, Line, Span, cell, hanging
from dispatch_tui.console.panels.panel import Panel, PanelRow, text_rows
from dispatch_tui.console.registry import badge, screen_verb
from dispatch_tui.console.room.coverage import PositionView
from dispatch_tui.console.room.membership import Colleague
from dispatch_tui.console.room.position import ALL, DISPATCHER, KINDS, TALK_GROUP, WALL, Position, key_of, read_position
from dispatch_tui.console.selection import Selection
from dispatch_tui.console.station import Station
from dispatch_tui.core.board import natural
from dispatch_tui.core.commands import Command, Field, Refusal, Verb, optional
from dispatch_tui.desk import Reply
from dispatch_tui.language.completion import Choice

BADGE_WIDTH = 20
_MEANINGS = (
    "every unit, call and duty",
    "call-backs; sees the whole board",
    "the beats you name next",
    "the talk groups you name next",
    "officers in danger, and what a supervisor must be told",
    "a read-only board, with no callers' details",
)


@screen_verb(
    "POSITION",
    "Choose the part of the room's work that this console does",
    Field("position", "choice", choices=KINDS),
    optional("covering", help="beats or talk groups, such as 1,2"),
)
def choose_position(station: Station, command: Command) -> Reply:
    if station.practice:
        raise Refusal("Practice has one console, which covers everything.")
    position, membership = read_position(f"{command['position']} {command['covering']}"), station.membership
    station.pick(Selection())
    membership.choose(position)
    doubt = unknown_names(station, position)
    return Reply(
        True, f"This console's position is {position}. {doubt or 'ROOM shows who has the rest.'}", "", bool(doubt)
    )


def unknown_names(station: Station, position: Position) -> str:
    """Only a warning: the units may not be on yet, and a beat that a slip leaves out shows as uncovered."""
    view, by_beat = station.view, position.kind == DISPATCHER
    known = [*(view.profile.beats if by_beat else view.profile.talk_groups)]
    known += [unit.beat if by_beat else unit.talk_group for unit in view.board.line_up]
    unknown = [name for name in position.names if name not in map(key_of, known)]
    what = "beat" if by_beat else "talk group"
    return f"Neither the profile nor any unit has {what} {', '.join(unknown)}." if unknown else ""


@form_of("POSITION")
def _position_form(station: Station, verb: Verb) -> Form:
    form = Form(verb, f"Position, now {station.membership.position}")
    form.boxes[0].choices = lambda typed: [
        Choice(kind, meaning) for kind, meaning in zip(KINDS, _MEANINGS, strict=True) if kind.startswith(typed.lower())
    ]
    form.least_rows = len(KINDS)
    return form


@screen_verb("ROOM", "Show the open consoles, and anything that none of them covers")
def show_room(station: Station, command: Command) -> None:
    if station.practice:
        raise Refusal("Practice has one console, which covers everything.")
    station.show(RoomPanel(station))


class RoomPanel(Panel):
    title = "ROOM"
    hint = "POSITION changes yours · Esc closes"
    _kept: tuple[object, PositionView] | None = None

    def note(self) -> str:
        return f"{len(self.station.membership.others) + 1} live"

    def rows(self, width: int) -> list[PanelRow]:
        membership = self.station.membership
        if not self._kept or self._kept[0] is not self.station.view:
            self._kept = self.station.view, membership.room_view()
        view = self._kept[1]
        notices: list[tuple[str, Ink]] = [(membership.warning, "warn")] if membership.warning else []
        if membership.deaf:
            notices.append(("The other consoles cannot be heard, so every duty shows here.", "warn"))
        for who, at in membership.missing:
            since = f"OUT OF TOUCH since {view.clock(at)}: {who.operator} at {who.console}."
            notices.append((f"{since} Anything entered there since, even an emergency, is not on this board.", "warn"))
        if gaps := _gaps(view):
            notices.append((f"UNCOVERED: {gaps}", "warn"))
        elif not (membership.deaf or membership.missing):
            notices.append(("Everything is covered.", "good"))
        lines = [line for text, ink in notices for line in hanging([], text, width, ink)]
        lines += [
            _console(membership.me, "this console"),
            *(_console(each, each.console) for each in membership.others),
        ]
        owed = [duty for duty in view.room_duties if view.uncovered(duty)]
        lines += [(("UNCOVERED ", "warn"), (duty.text, "text")) for duty in owed]
        return text_rows(lines)


def _console(who: Colleague, name: str) -> Line:
    position = str(who.position)
    return (
        (f"{cell('' if who.away == 'locked' or who.position.kind == WALL else who.operator, 12)} ", "strong"),
        (f"{position:<24} ", "dim" if who.away else "text"),
        (f"{who.away}, covers nothing  " if who.away else "", "warn"),
        (name, "dim"),
    )


def _gaps(view: PositionView) -> str:
    if any(each.kind == ALL for each in view.working):
        return ""
    areas = {unit.id: view.unit_area(unit) for unit in view.units}
    areas |= {call.tag: view.call_area(call) for call in view.calls}
    left = {name: area for name, area in areas.items() if not view.covered(area)}
    worked = {beat for area in areas.values() for beat in area.beats}
    named = {beat for each in view.working if each.kind == DISPATCHER for beat in each.names}
    beats = {beat for area in left.values() for beat in area.beats}
    beats |= set(map(key_of, view.profile.beats)) - worked - named
    parts = [f"beat {', '.join(sorted(beats, key=natural))}"] if beats else []
    if nowhere := [name for name, area in left.items() if not area.beats]:
        parts.append(f"with no beat, {', '.join(nowhere)}")
    return "; ".join(parts)


@badge(order=120)
def position_badge(station: Station) -> Span | None:
    position = station.membership.position
    if position.kind == ALL:
        return ("ALL BEATS", "selected") if station.membership.others else None
    label = {DISPATCHER: "BEAT", TALK_GROUP: "TG"}.get(position.kind, position.kind.replace("-", " ").upper())
    return cell(f"{label} {','.join(position.names)}", BADGE_WIDTH).rstrip(), "selected"


@badge(order=130)
def share_badge(station: Station) -> Span | None:
    return ("NETWORK SHARE", "banner") if station.membership.warning else None
