"""The outage summary: how long, which calls, and how many are still to hand back (M10)."""

from collections import Counter
from collections.abc import Sequence

from dispatch_tui.core.board import Call, Outage
from dispatch_tui.reports.model import Column, Figure, Section, Table, TableRow

_ORIGINS = {"takeover": "taken over", "import": "taken over", "": "entered here", "paper": "from paper"}


def outage_section(outage: Outage, calls: Sequence[Call], now: int, brief: bool = False) -> Section:
    ended = now if outage.ended is None else outage.ended
    figures = [
        Figure("began", "Down", outage.began, "time"),
        Figure("ended", "Back" if outage.ended is not None else "Still down", outage.ended, "time"),
        Figure("length_s", "Length", max(ended - outage.began, 0), "span"),
    ]
    key = f"outage_{outage.number}"
    if outage.system == "radio":
        return Section(key, f"Outage {outage.number}: the radio", figures, lead=outage.note)
    every = Counter(_ORIGINS[call.origin] for call in calls)
    back = Counter(_ORIGINS[call.origin] for call in calls if call.is_handed_back)
    left = len(calls) - back.total()
    figures += [Figure("calls", "Calls", len(calls)), Figure("left", "Left to hand back", left, bad=left > 0)]
    tally_columns = (
        Column("origin", "Origin"),
        Column("calls", "Calls", "count"),
        Column("handed_back", "Handed back", "count"),
        Column("left", "Left", "count"),
    )
    tally = [TableRow((how, every[how], back[how], every[how] - back[how])) for how in dict.fromkeys(_ORIGINS.values())]
    tally.append(TableRow(("All", len(calls), back.total(), left), "total"))
    parts = [Table("by_origin", "Calls worked in it", tally_columns, tally)]
    if not brief:
        columns = (
            Column("received", "Received", "time"),
            *(Column(name, name.capitalize()) for name in ("call", "type", "location", "origin", "state")),
            Column("handed_back", "Handed back as"),
        )
        rows = [
            TableRow(
                (c.received, c.number, c.type, c.location, _ORIGINS[c.origin], c.state, c.handed_back or "NOT YET"),
                "" if c.is_handed_back else "bad",
            )
            for c in calls
        ]
        parts.append(Table("calls", "Every call", columns, rows))
    return Section(key, f"Outage {outage.number}: the main CAD", figures, parts, lead=outage.note)
