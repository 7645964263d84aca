"""The call queue, and the calls under way."""

from dispatch_tui.console.lines import Ink, Line, Span, block, cell, ends, heading, inked, window
from dispatch_tui.console.station import Station
from dispatch_tui.console.view import View
from dispatch_tui.core.board import Call
from dispatch_tui.core.duties.calls import dispatch_due
from dispatch_tui.core.times import span


def call_queue(station: Station, width: int, height: int) -> list[Line]:
    view, selection = station.view, station.selection
    calls, room = view.own_calls, height - 1
    picked = next((n for n, c in enumerate(calls) if selection.pane == "calls" and c.number == selection.key), None)
    top = window(len(calls), room, 0, picked)
    shown = calls[top : top + room]
    widths = [
        max(map(len, column)) for column in zip(*((c.priority[:4], c.tag, c.type[:10]) for c in shown), strict=True)
    ]
    lines = [_row(station, call, width, widths) for call in shown]
    if picked is not None and room > 0:
        lines[picked - top] = inked((("›", "text"), *lines[picked - top][1:]), "selected")
    holding = sum(call.state == "holding" for call in calls)
    note = f"{holding} holding" + (f", {len(calls) - len(shown)} more" if len(calls) > len(shown) else "")
    title = heading("CALLS", width, note, "wait  target" if holding else "", selection.pane == "calls")
    return block([title, *lines], width, height)


def doubt(station: Station, location: str) -> list[Span]:
    """Goes before the location, where a narrow screen cannot cut it off."""
    return [("?", "warn")] if station.unverified(location) else []


def _row(station: Station, call: Call, width: int, widths: list[int]) -> Line:
    view = station.view
    priority = view.profile.priorities.get(call.priority)
    holding = call.state == "holding"
    ink: Ink = "dim" if not holding else "warn" if priority and priority.urgent else "strong"
    columns = zip((call.priority, call.tag, call.type), widths, strict=True)
    left: list[Span] = [(" ", "text"), ("P" + " ".join(cell(text, wide) for text, wide in columns) + " ", ink)]
    marks = {"WEAPON": call.weapon, "NO AIR": call.quiet, f"for {call.stacked_for}": call.stacked_for}
    left += [(f"{mark} ", "warn" if holding else "dim") for mark, holds in marks.items() if holds]
    left += [*doubt(station, call.location), (call.location, "text" if holding else "dim")]
    return ends(left, call_state(view, call), width)


def call_state(view: View, call: Call) -> list[Span]:
    if call.state == "active":
        names = ",".join(call.units[:2]) + (f"+{len(call.units) - 2}" if call.units[2:] else "")
        return [(f" {names} ", "busy") if names else (" unit? ", "warn")]
    if call.state == "cleared":
        return [(" call back " if call.callbacks_left else " needs code ", "text")]
    due = dispatch_due(view, call)
    target: Span = ("      - ", "dim")
    if due is not None:
        target = (
            (f"{'+' + span(view.now - due):>7} ", "warn")
            if due <= view.now
            else (f"{span(due - view.now):>7} ", "text")
        )
    return [(f" {span(view.now - call.received):>5} ", "dim"), target]
