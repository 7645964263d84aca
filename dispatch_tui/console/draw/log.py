"""The running log."""

from collections.abc import Container

from dispatch_tui.console.lines import Ink, Line, Span, block, hanging, heading
from dispatch_tui.console.station import Station
from dispatch_tui.console.view import View
from dispatch_tui.core.entries import Entry
from dispatch_tui.core.registry import traits_of


def _parts(view: View, entry: Entry, struck: Container[int | None]) -> tuple[list[Span], str, Ink]:
    label: list[Span] = [(f"{view.clock(entry.at)} {entry.operator[:6]:<6} ", "dim")]
    late = f" (entered {view.clock(entry.recorded)})" if entry.at != entry.recorded else ""
    message = view.worded(entry.message)
    if entry.seq in struck:
        return label, f"(struck out) {message}", "dim"
    traits = traits_of(entry.verb)
    return label, message + late, "alarm" if traits.declares_emergency else "warn" if traits.highlighted else "text"


def log_lines(view: View, entry: Entry, struck: Container[int | None], width: int) -> list[Line]:
    label, text, ink = _parts(view, entry, struck)
    return hanging(label, text, width, ink)


def log_pane(station: Station, width: int, height: int) -> list[Line]:
    entries = list(station.log)[-max(height - 1, 1) :]
    struck = {entry.undoes for entry in entries}
    lines: list[Line] = []
    for entry in entries:
        if height > 8:
            lines += log_lines(station.view, entry, struck, width - 2)[:3]
        else:
            label, text, ink = _parts(station.view, entry, struck)
            lines.append((*label, (text, ink)))
    indented: list[Line] = [((" ", "text"), *line) for line in lines[-max(height - 1, 1) :]]
    return block([heading("LOG", width), *indented], width, height)
