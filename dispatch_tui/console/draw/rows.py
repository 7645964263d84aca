"""Fits the rows of units and calls to a narrow pane, where the address matters more than the columns around it."""

from collections.abc import Sequence
from typing import NamedTuple

from dispatch_tui.console.lines import Line, Span, ends, fit, inked, width_of

ENOUGH_OF_A_PLACE = 15  # a house number and most of its street
_UNDER: Span = ("      ", "text")


class Row(NamedTuple):
    """A row's place, and what stands before and after it: in full first, and then ever shorter."""

    place: list[Span]
    layouts: list[tuple[list[Span], list[Span]]]
    remarks: Sequence[Span] = ()  # after the place, if there is room
    picked: bool = False


def fitted(rows: Sequence[Row], width: int, height: int) -> list[Line]:
    """While the pane has lines to spare, a place that does not fit gets one of its own."""
    lines: list[Line] = []
    spare = height - len(rows)
    for row in rows:
        needed = width_of(row.place)
        rooms = [width - width_of(before) - width_of(after) for before, after in row.layouts]
        if spare > 0 and needed > max(rooms[:2]):
            spare -= 1
            before, after = row.layouts[_first_with(rooms, 0)]
            own = [ends(before, after, width), fit([_UNDER, *row.place], width)]
        else:
            # The last layout gives up too much to be used for a few more letters.
            wanted = needed if needed <= max(rooms[:-1]) else min(needed, ENOUGH_OF_A_PLACE)
            before, after = row.layouts[_first_with(rooms, wanted)]
            own = [ends([*before, *row.place, *row.remarks], after, width)]
        if row.picked:
            own = [inked(line, "selected") for line in ((("›", "text"), *own[0][1:]), *own[1:])]
        lines += own
    return lines


def _first_with(rooms: list[int], wanted: int) -> int:
    return next((n for n, room in enumerate(rooms) if room >= wanted), len(rooms) - 1)
