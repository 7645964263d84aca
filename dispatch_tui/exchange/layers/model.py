"""What every kind of map file is read into."""

from typing import Any, Literal, NamedTuple

from msgspec import Struct

from dispatch_tui.exchange.tables import Table, TableError
from dispatch_tui.places.roads.model import XY

ShapeKind = Literal["point", "line", "polygon"]

NEEDS_EXTRA = 'needs the maps extra. Install it with pip install "dispatch-tui[maps]", on this machine only.'


class Shape(NamedTuple):
    """One feature's geometry, in longitude and latitude. A polygon's parts are its rings."""

    kind: ShapeKind
    parts: list[list[XY]]
    vertex_ids: list[int] | None = None  # for a line from a file that says which vertices are shared


class Layer(Struct):
    """A table of attributes, and the shape of each row that has one. Rows are numbered from 1."""

    name: str
    table: Table
    shapes: list[Shape | None]
    placed: bool = True  # False if the file declares no projection, so that its coordinates mean nothing
    as_written: bool = False  # it is GeoJSON, and no projection was applied
    credit: str = ""

    def count(self, kind: ShapeKind) -> int:
        return sum(shape is not None and shape.kind == kind for shape in self.shapes)


class NeedsExtra(TableError):
    """The libraries that read this file are not installed."""

    layer: Layer | None = None  # what could be read without them


def cell_of(value: Any) -> str:
    """An attribute as a table's cell."""
    if isinstance(value, float):
        return "" if value != value else str(value).removesuffix(".0")
    return "" if value is None else " ".join(str(value).split())


def in_degrees(x: float, y: float) -> bool:
    return abs(x) <= 180 and abs(y) <= 90
