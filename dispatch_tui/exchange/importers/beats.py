"""A beat file: the polygon of each beat, by which every place is given its beat."""

from collections.abc import Iterator
from pathlib import Path

from msgspec import structs

from dispatch_tui.core.commands import plain_text
from dispatch_tui.desk import Desk, Reply
from dispatch_tui.exchange.importers.roads.choosing import LAYER_OPTIONS, asked_for, require_projection
from dispatch_tui.exchange.importers.roads.read import tidy_line
from dispatch_tui.exchange.importers.streets import StreetReading, store_streets
from dispatch_tui.exchange.layers import Layer, read_layers
from dispatch_tui.exchange.pipeline.columns import (
    ColumnChoice,
    FieldList,
    FileColumn,
    ImportField,
    choose_columns,
)
from dispatch_tui.exchange.pipeline.importer import Importer, ImportJob, cell_text
from dispatch_tui.exchange.tables import TableError
from dispatch_tui.exchange.tables.headings import words
from dispatch_tui.places.roads.model import Outline

LONGEST_NAME = 24
_BOOKKEEPING = {"objectid", "object", "fid", "gid", "global", "globalid", "shape", "date", "edited", "created", "user"}
_OF_POLICE = ("beat", "police", "patrol", "law")


def _could_name_beats(column: FileColumn, choice: ColumnChoice) -> bool:
    return not _BOOKKEEPING.intersection(words(column.name)) and all(
        len(cell) <= LONGEST_NAME and "." not in cell for cell in column.sample
    )


def _only_candidate(column: FileColumn, choice: ColumnChoice) -> bool:
    """A column is taken by its values only if no other could be the names."""
    could = [each for each in choice.columns if each.variety * 2 > len(each.sample) and _could_name_beats(each, choice)]
    return could == [column]


_HEADINGS = (
    "beat, beat name, beat id, beat num, beat number, beat no, police beat, patrol area, squad area, car route, "
    "car rte, zone, sector, district, police district, precinct, dsply name, name, label"
)
FIELDS = FieldList(
    "A beat file", (ImportField("beat", _HEADINGS, guess=_only_candidate, always_guess=True, required="beats' names"),)
)


def _polygons(job: ImportJob) -> Layer:
    layers = read_layers(job.path, job.options.get("projection") or "", job.corrections.encoding or None)
    if layers is None:
        job.table()  # says what is wrong with a file that is missing or damaged
    found = [layer for layer in asked_for(job, layers or []) if layer.count("polygon") and not layer.credit]
    if not found:
        raise TableError(f"{job.path.name} has no polygons. Beats come as GeoJSON, a shapefile or a geodatabase.")
    found = [layer for layer in found if any(word in layer.name.lower() for word in _OF_POLICE)] or found
    if found[1:]:
        names = ", ".join(layer.name for layer in found)
        raise TableError(f"{job.path.name} has several layers of polygons: {names}. Name the beats' with --layer.")
    require_projection(job, found[0])
    return found[0]


def _read(job: ImportJob, fields: FieldList) -> StreetReading:
    layer = _polygons(job)
    choice = choose_columns(layer.table, fields, job.corrections.columns)
    read = StreetReading.begin(job, choice)
    for (number, cells), shape in zip(layer.table.rows, layer.shapes, strict=True):
        name = cell_text(cells[choice.indexes["beat"]]).upper()
        rings = [*map(tidy_line, shape.parts)] if shape and shape.kind == "polygon" else []
        if not name:
            read.skipped.append((number, "no name"))
        elif rings := [ring for ring in rings if len(ring) >= 3]:
            read.geography.outlines.append(Outline("beat", name, rings))
        else:
            read.skipped.append((number, "no polygon, or one with impossible coordinates"))
    read.fault = "" if read.geography.outlines else f"{read.name} has no beats."
    return read


def _not_on_the_line_up(desk: Desk, read: StreetReading) -> Iterator[str]:
    drawn = {outline.name for outline in read.geography.outlines}
    if missing := sorted({unit.beat.upper() for unit in desk.board.units.values() if unit.beat} - drawn):
        yield plain_text(f"Units have beats that this file lacks: {', '.join(missing)}. The names must match.")


def _store(desk: Desk, read: StreetReading, job: ImportJob) -> Reply:
    reply = store_streets(desk, read, replacing=True, dry_run=job.dry_run)
    lines = (*reply.lines, *_not_on_the_line_up(desk, read))
    return structs.replace(reply, lines=lines, data={"beats": read.counts["beat"], **reply.data})


def load_beats(desk: Desk, path: Path) -> Reply:
    try:
        return _store(desk, IMPORTER.read(job := ImportJob(path)), job)
    except TableError as error:
        return Reply(False, str(error))


IMPORTER = Importer(
    name="beats",
    help="Load the beats' outlines from a map file. They replace any loaded before.",
    fields=FIELDS,
    reader=_read,
    store=_store,
    counts=("beats",),
    options=LAYER_OPTIONS,
)
