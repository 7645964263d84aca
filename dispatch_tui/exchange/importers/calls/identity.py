"""Whether rows that share an id are one call: they are if they agree on the time or on the place."""

from collections.abc import Sequence

from msgspec import Struct

from dispatch_tui.exchange.importers.calls.clock import Clock
from dispatch_tui.exchange.importers.calls.values import BLANKS
from dispatch_tui.exchange.pipeline.columns import FileColumn
from dispatch_tui.exchange.tables import Table

REUSED_S = 12 * 3600  # after this long, a system may have started its numbers again
_SAME_TIME_S = 60
_ROWS_TRIED = 2000


class Clashes(Struct, frozen=True):
    """How a column does as an id, in shares of the rows."""

    filled: float
    soon: float  # another call than the last with that id, and too soon for the numbers to have started again
    ever: float


def other_time_and_place(clock: Clock, apart_s: int, place: str, other_place: str) -> bool:
    """A date alone cannot show that two rows came in together."""
    other_time = apart_s > _SAME_TIME_S or clock.kind == "date"
    return other_time and bool(place and other_place) and place.upper().split() != other_place.upper().split()


def clashes(table: Table, column: FileColumn, received: Clock, places: Sequence[FileColumn]) -> Clashes:
    rows = [cells for _, cells in table.rows[:_ROWS_TRIED]]
    filled = [cells for cells in rows if cells[column.index] not in BLANKS]
    last: dict[str, tuple[int, str]] = {}
    soon = ever = 0
    for cells in filled:
        if (at := received.read_if_sound(cells)) is None:
            continue
        place = " ".join(cells[each.index] for each in places).strip()
        then, there = last.get(cells[column.index], (at, place))
        last[cells[column.index]] = at, place
        elsewhere = other_time_and_place(received, abs(at - then), place, there)
        soon += elsewhere and abs(at - then) <= REUSED_S
        ever += elsewhere or abs(at - then) > 3 * 3600
    return Clashes(len(filled) / len(rows), soon / max(len(filled), 1), ever / max(len(filled), 1))
