"""The wall board. Visitors can see it, so it shows no text that a caller or an officer gave but a stop's place."""

from dispatch_tui.console.draw.calls import call_state
from dispatch_tui.console.draw.drawn import DrawnStation
from dispatch_tui.console.draw.header import banners, header
from dispatch_tui.console.draw.locked import DiscreetView, discreetly
from dispatch_tui.console.draw.units import countdown
from dispatch_tui.console.lines import Ink, Line, Span, beside, block, ends, heading
from dispatch_tui.console.room.coverage import PositionView
from dispatch_tui.console.room.wall import QUITTING, READ_ONLY, RETURNING
from dispatch_tui.console.view import View
from dispatch_tui.core.board import Call, Unit
from dispatch_tui.core.danger import worst_type
from dispatch_tui.core.duties import Duty, Rank
from dispatch_tui.core.times import span

COLUMN_WIDTH = 38


class _Public(DiscreetView):
    """The discreet view, as it is worded on a wall board."""

    withheld = "location on the consoles"


def wall_top(station: DrawnStation, width: int, height: int) -> list[Line]:
    seen = discreetly(station, _Public)
    return [header(seen, width), *banners(seen, width, height >= 30)]


def wall_foot(station: DrawnStation) -> list[Line]:
    """Only the wall's own answers: any other may name a caller."""
    if station.reply in (QUITTING, RETURNING, READ_ONLY):
        return [((f" {station.reply.message}", "warn"),)]
    return []


def wall_board(station: DrawnStation, width: int, height: int) -> list[Line]:
    view = station.view if isinstance(station.view, PositionView) else station.membership.room_view()
    owed: list[Line] = []
    if view.duties and height >= 8:
        rows = min(len(view.duties), height // 4)
        more = f"{len(view.duties) - rows} more" if view.duties[rows:] else ""
        owed = [heading("FOR THE ROOM", width, "", more), *(_duty(view, duty) for duty in view.duties[:rows])]
    height -= len(owed)
    left = width * 55 // 100
    right = width - left - 1
    unit_width, call_width = _column(len(view.units), left, height), _column(len(view.calls), right, height)
    units = [_unit(view, unit, unit_width) for unit in view.units]
    calls = [_call(view, call, call_width) for call in view.calls]
    return owed + beside(
        _columns("UNITS", f"{len(units)} on, {len(view.available)} free", units, left, unit_width, height),
        _columns("CALLS", f"{len(view.queue())} holding", calls, right, call_width, height),
    )


def _column(count: int, width: int, height: int) -> int:
    """How wide each is: nobody scrolls a wall, so a long list runs on in further columns."""
    wanted = -(-count // max(height - 1, 1))
    return max(width // max(min(wanted, width // COLUMN_WIDTH), 1), 1)


def _columns(title: str, note: str, lines: list[Line], width: int, each: int, height: int) -> list[Line]:
    room = max(height - 1, 1)
    shown = lines[: room * (width // each)]
    rows = [tuple(part for line in shown[row::room] for part in line) for row in range(room)]
    more = f"{len(lines) - len(shown)} more" if lines[len(shown) :] else ""
    return block([heading(title, width, note, more), *rows], width, height)


def _duty(view: View, duty: Duty) -> Line:
    ink: Ink = "alarm" if duty.rank <= Rank.DANGER else "text"
    how = f"{duty.how} " if duty.kind == "backup" else ""
    what = f" {'+' + span(view.now - duty.due):>8} {how}{duty.kind.replace('-', ' ')} {duty.target}"
    return (what, ink), (f"  {view.mark(duty)}", "warn")


def _unit(view: View, unit: Unit, width: int) -> Line:
    call = view.call_of(unit)
    ink: Ink = "good" if unit.status == "AV" else "dim" if unit.status == "OS" else "busy"
    left: list[Span] = [
        (f" {unit.id:<5} ", "alarm" if unit.emergency or view.silent(unit) else "strong"),
        (f"{unit.status:<3}", ink),
        (f"{call.tag} {worst_type(view.profile, call)} " if call else "", "text"),
        (f"beat {unit.beat}" if unit.beat else "", "dim"),
    ]
    return ends(left, [(" ", "text"), *countdown(view, unit, bar=width >= 56), (" ", "text")], width)


def _call(view: PositionView, call: Call, width: int) -> Line:
    beat = view.beat_of(call)
    kind = "" if call.quiet else f"{worst_type(view.profile, call)} "
    left: list[Span] = [(f" P{call.marked_priority} {call.tag} {kind}", "strong" if call.state == "holding" else "dim")]
    return ends([*left, (f"beat {beat}" if beat else "", "dim")], call_state(view, call), width)
