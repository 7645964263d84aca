"""Picks out the layers of a map file that an import wants, and refuses those that cannot be placed."""

import re
from collections.abc import Mapping
from contextlib import suppress
from typing import NamedTuple

from dispatch_tui.core.commands import nearest, plain_text
from dispatch_tui.exchange.importers.roads.columns import ROAD_FIELDS
from dispatch_tui.exchange.importers.roads.read import tidy_line
from dispatch_tui.exchange.importers.street_columns import STREET_FIELDS
from dispatch_tui.exchange.layers import Layer
from dispatch_tui.exchange.layers.model import in_degrees
from dispatch_tui.exchange.pipeline.columns import FieldList, choose_columns
from dispatch_tui.exchange.pipeline.importer import ImportJob, ImportOption
from dispatch_tui.exchange.tables import Table, TableError
from dispatch_tui.places.roads.model import Outline

LAYER_OPTIONS = (
    ImportOption("--layer", "layer", "Which layers of a map file to read, joined by commas.", "NAME"),
    ImportOption(
        "--projection", "projection", "The projection, such as EPSG:2249, if the map file does not give one.", "CODE"
    ),
)
_WATER = re.compile(r"water$|hydro|river|stream|lake", re.I)
_NO_ROADS = re.compile(r"rail|bound|pipe|contour", re.I)


class StreetLayers(NamedTuple):
    """The layers of a street file, by what they hold."""

    roads: Layer | None
    addresses: Layer | None
    water: list[Layer]
    unused: list[Layer]


def asked_for(job: ImportJob, layers: list[Layer]) -> list[Layer]:
    """Those that --layer names, or else all. Raises `TableError`."""
    by_name = {layer.name.casefold(): layer for layer in layers}
    names = [name.strip() for name in (job.options.get("layer") or "").split(",") if name.strip()]
    for name in names:
        if name.casefold() not in by_name:
            raise TableError(f"{job.path.name} has no layer {name}. {nearest(name, [each.name for each in layers])}")
    return [by_name[name.casefold()] for name in names] or layers


def require_projection(job: ImportJob, layer: Layer) -> None:
    if not layer.placed:
        raise TableError(
            f"{job.path.name} declares no projection, so nothing in it can be placed. A shapefile needs its .prj file "
            "beside it. Or ask whoever made it for the code, and give that: --projection EPSG:2249."
        )


def _found(layer: Layer, fields: FieldList) -> set[str]:
    with suppress(TableError):
        return set(choose_columns(layer.table, fields, {}).chosen)
    return set()


def street_layers(layers: list[Layer]) -> StreetLayers:
    """Of several that could be the roads, or the addresses, the one with the most columns that are understood."""
    several = len(layers) > 1
    water = [layer for layer in layers if several and _WATER.search(layer.name) and layer.placed]
    rest = [layer for layer in layers if not any(layer is each for each in water)]
    lines = [layer for layer in rest if layer.count("line") and not (several and _NO_ROADS.search(layer.name))]
    roads = max(lines, key=lambda layer: len(_found(layer, ROAD_FIELDS)), default=None)
    sites = [layer for layer in rest if not layer.count("line")]
    sites = [layer for layer in sites if not several or _found(layer, STREET_FIELDS) & {"address", "number", "mile"}]
    addresses = max(
        sites, key=lambda layer: (layer.count("point") > 0, len(_found(layer, STREET_FIELDS))), default=None
    )
    return StreetLayers(roads, addresses, water, [each for each in rest if each is not roads and each is not addresses])


def own_corrections(given: Mapping[str, str], layer: Layer, fields: FieldList, other: Layer | None) -> dict[str, str]:
    """Where a file has both roads and addresses, each --map is for whichever has that field and that column."""
    names, columns = {field.name for field in fields.fields}, {name.casefold() for name in layer.table.columns}
    if other is None:
        return dict(given)
    others = {name.casefold() for name in other.table.columns} - columns
    known = {field.name for field in (*ROAD_FIELDS.fields, *STREET_FIELDS.fields)}
    return {
        f: column for f, column in given.items() if f not in known or (f in names and column.casefold() not in others)
    }


def with_positions(layer: Layer) -> Table:
    """Its table, with each shape's middle in place of any coordinates among the attributes."""
    table = layer.table
    if not layer.placed:
        table.warnings.append("The file declares no projection, so its shapes were left out. --projection gives one.")
        return table
    rows = []
    for (number, cells), shape in zip(table.rows, layer.shapes, strict=True):
        xs, ys = zip(*shape.parts[0], strict=True) if shape else ((0.0,), (0.0,))
        x, y = (min(xs) + max(xs)) / 2, (min(ys) + max(ys)) / 2
        rows.append((number, [*cells, *((f"{x:.6f}", f"{y:.6f}") if in_degrees(x, y) else ("?", "?"))]))
    return Table([*table.columns, *POSITION_COLUMNS.values()], True, list(rows), [], table.warnings, table.description)


POSITION_COLUMNS = {"longitude": "the shape's longitude", "latitude": "the shape's latitude"}


def water_outlines(layer: Layer) -> list[Outline]:
    names = [name.casefold() for name in layer.table.columns]
    found = []
    for (_, cells), shape in zip(layer.table.rows, layer.shapes, strict=True):
        row = dict(zip(names, cells, strict=True))
        if shape and (lines := [*filter(None, map(tidy_line, shape.parts))]):
            kind = "stream" if row.get("waterway") == "stream" else "water"
            found.append(Outline(kind, plain_text(row.get("name", "")), lines))
    return found
