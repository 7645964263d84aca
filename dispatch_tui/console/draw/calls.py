"""The call queue, and the calls under way."""

from dispatch_tui.console.draw.rows import Row, fitted
from dispatch_tui.console.editing.parked_calls import ParkedCall
from dispatch_tui.console.lines import Ink, Line, Span, block, cell, heading, window
from dispatch_tui.console.station import Station
from dispatch_tui.console.view import View
from dispatch_tui.core.board import Call
from dispatch_tui.core.danger import worst_type
from dispatch_tui.core.duties.calls import dispatch_due
from dispatch_tui.core.times import span, to_the_minute

TYPE_WIDTH = 10


def call_queue(station: Station, width: int, height: int) -> list[Line]:
    view, selection = station.view, station.selection
    # The first call in the queue keeps its row, however many are parked.
    parked = station.parked_calls[: max(height - 1 - bool(view.own_calls), 1)]
    calls, room = view.own_calls, max(height - 1 - len(parked), 0)
    picked = next((n for n, c in enumerate(calls) if selection.pane == "calls" and c.number == selection.key), None)
    top = window(len(calls), room, 0, picked)
    shown = calls[top : top + room]
    columns = [(call.marked_priority, call.tag, worst_type(view.profile, call)) for call in shown]
    widths = [min(max(map(len, column)), TYPE_WIDTH) for column in zip(*columns, strict=True)]
    rows = [_parked_row(station, call) for call in parked]
    rows += [_row(station, call, widths)._replace(picked=n == picked) for n, call in enumerate(shown, top)]
    holding = sum(call.state == "holding" for call in calls)
    hidden = len(calls) - len(shown) + len(station.parked_calls) - len(parked)
    note = f"{holding} holding" + (f", {hidden} more" if hidden else "")
    title = heading("CALLS", width, note, "wait  target" if holding else "", selection.pane == "calls")
    return block([title, *fitted(rows, width, height - 1)], width, height)


def _parked_row(station: Station, call: ParkedCall) -> Row:
    before: list[Span] = [(" ", "text"), ("PARKED", "held"), (f" {cell(call.kind, TYPE_WIDTH + 4).rstrip()} ", "warn")]
    age: Span = (f" {span(station.view.now - call.begun)} ", "warn")
    key: Span = (f"{station.key_for('park'):>7} ", "key")
    place: Span = (call.place, "text") if call.place else ("no place yet", "dim")
    return Row([place], [(before, [age, key]), (before, [age])])


def doubt(station: Station, location: str) -> list[Span]:
    """Goes before the location, where a narrow screen cannot cut it off."""
    return [("?", "warn")] if station.unverified(location) else []


def _row(station: Station, call: Call, widths: list[int]) -> Row:
    view = station.view
    priority = view.profile.priorities.get(call.priority)
    holding = call.state == "holding"
    ink: Ink = "dim" if not holding else "warn" if priority and priority.urgent else "strong"
    columns = (call.marked_priority, call.tag, worst_type(view.profile, call))
    cells = [cell(text, wide) for text, wide in zip(columns, widths, strict=True)]
    meant_for = call.stacked_for or call.kept_for
    marks = {"WEAPON": call.weapon, "NO AIR": call.quiet, f"for {meant_for}": meant_for}
    marked: list[Span] = [(f"{mark} ", "warn" if holding else "dim") for mark, holds in marks.items() if holds]
    lined_up: list[Span] = [(" ", "text"), (f"P{' '.join(cells)} ", ink), *marked]
    tight: list[Span] = [(" ", "text"), (f"P{' '.join(map(str.rstrip, cells))} ", ink), *marked]
    state = call_state(view, call)
    text, state_ink = state[-1]
    brief: list[Span] = [(f" {text.strip()} ", state_ink)]
    place: list[Span] = [*doubt(station, call.location), (call.location, "text" if holding else "dim")]
    return Row(place, [(lined_up, state), (tight, brief), (tight, [])])


def call_state(view: View, call: Call) -> list[Span]:
    if call.state == "active":
        names = ",".join(call.units[:2]) + (f"+{len(call.units) - 2}" if call.units[2:] else "")
        return [(f" {names} ", "busy") if names else (" unit? ", "warn")]
    if call.state == "cleared":
        return [(" call back " if call.callbacks_left else " needs code ", "text")]
    if call.deferred_until > view.now:
        return [(f" at {to_the_minute(call.deferred_until, view.profile.tz, view.now)} ", "dim")]
    due = dispatch_due(view, call)
    target: Span = ("      - ", "dim")
    if due is not None:
        target = (
            (f"{'+' + span(view.now - due):>7} ", "warn")
            if due <= view.now
            else (f"{span(due - view.now):>7} ", "text")
        )
    return [(f" {span(view.now - call.waiting_since):>5} ", "dim"), target]
