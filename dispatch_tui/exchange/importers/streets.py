"""A street file: reading its places, and putting them in the journal."""

import hashlib
import math
import re
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path

from msgspec import field, structs

from dispatch_tui.core.commands import Command, Refusal, plain_text
from dispatch_tui.core.reference.addresses import DIRECTIONS, SUFFIXES, read_address
from dispatch_tui.core.rows.places import StreetFile
from dispatch_tui.core.verbs.reference.places import FEET_PER, STREETS, counted, loading
from dispatch_tui.desk import Desk, Reply
from dispatch_tui.exchange.importers.roads import choosing
from dispatch_tui.exchange.importers.roads.columns import ROAD_FIELDS
from dispatch_tui.exchange.importers.roads.read import RoadReader
from dispatch_tui.exchange.importers.street_columns import EMPTY_CELLS, STREET_FIELDS
from dispatch_tui.exchange.layers import Layer, is_plain_list, read_layers
from dispatch_tui.exchange.layers.model import NeedsExtra
from dispatch_tui.exchange.pipeline.columns import (
    FieldList,
    choose_columns,
)
from dispatch_tui.exchange.pipeline.importer import FileReading, Importer, ImportJob, ImportOption
from dispatch_tui.exchange.tables import Table, TableError
from dispatch_tui.exchange.tables.model import Progress, some_lines
from dispatch_tui.journal import JournalError
from dispatch_tui.places.gazetteer import LONGEST
from dispatch_tui.places.geometry import Place, Point, miles
from dispatch_tui.places.index import Contents, pack
from dispatch_tui.places.index_cache import discard_indexes, make_index
from dispatch_tui.places.roads.junctions import Junctions
from dispatch_tui.places.roads.model import Geography, pack_geography

DEFAULT_UNITS = "feet"
# Rows of one address that are further apart than this are not just its different doors.
SAME_PLACE_MILES = 0.5

_STREET_PARTS = ("direction", "pre_type", "street", "suffix", "post_direction")
_Cells = dict[str, str]


class StreetReading(FileReading, kw_only=True):
    """What was read of a street file. Further rows of a place, such as its apartments, count as merged."""

    places: list[Place] = []
    units: str = ""
    geography: Geography = field(default_factory=Geography)
    junctions: int = 0  # where named roads meet
    credit: str = ""

    @property
    def counts(self) -> dict[str, int]:
        beats = {outline.name for outline in self.geography.outlines if outline.kind == "beat"}
        lines = Counter({"road segment": len(self.geography.roads), "intersection": self.junctions, "beat": len(beats)})
        return dict(Counter(place.kind for place in self.places) + lines)


def read_streets(path: Path) -> StreetReading:
    """Reads a street file with no corrections. Raises `TableError`."""
    return IMPORTER.read(ImportJob(path))


def _read(job: ImportJob, fields: FieldList) -> StreetReading:
    try:
        layers = read_layers(job.path, job.options.get("projection") or "", job.corrections.encoding or None)
    except NeedsExtra as lacking:
        if not lacking.layer or lacking.layer.count("line"):
            raise
        layers = None  # its points can still be read as plain x and y
    if layers is None or is_plain_list(layers):
        return _read_places(job, fields, job.table(), job.corrections.columns)
    return _read_map(job, fields, choosing.street_layers(choosing.asked_for(job, layers)))


def _read_map(job: ImportJob, fields: FieldList, layers: choosing.StreetLayers) -> StreetReading:
    roads, sites, given = layers.roads, layers.addresses, job.corrections.columns
    if not (roads or sites):
        raise TableError(f"{job.path.name} has no roads or addresses. Beats are loaded by dispatch import beats.")
    read = StreetReading(name=job.path.name)
    if sites:
        own = choosing.own_corrections(given, sites, fields, roads)
        own |= {**choosing.POSITION_COLUMNS, "x": "none", "y": "none", "position": "none"} if sites.placed else {}
        try:
            read = _read_places(job, fields, choosing.with_positions(sites), own)
        except TableError as error:
            if sites.count("polygon") and not (roads or given):
                raise TableError(
                    f"{read.name} has no roads: it has polygons, as for dispatch import beats. {error}"
                ) from None
            raise
        read.mapping = [each for each in read.mapping if each[1] not in choosing.POSITION_COLUMNS.values()]
    if roads:
        read.skipped = [(line, f"{why} (among the addresses)") for line, why in read.skipped]
        _add_roads(job, read, roads, choosing.own_corrections(given, roads, ROAD_FIELDS, sites))
    read.geography.outlines += (outline for layer in layers.water for outline in choosing.water_outlines(layer))
    read.credit = next((layer.credit for layer in (roads, sites) if layer), "")
    if layers.unused:
        read.warnings.append(f"Layers not read: {', '.join(each.name for each in layers.unused)}. --layer chooses.")
    return read


def _add_roads(job: ImportJob, read: StreetReading, layer: Layer, given: Mapping[str, str]) -> None:
    choosing.require_projection(job, layer)
    choice = choose_columns(layer.table, ROAD_FIELDS, given)
    begun, reader = StreetReading.begin(job, choice), RoadReader(layer, choice)
    begun.warn_of_unread(choice.free)
    reader.read(job.progress("Reading roads"))
    read.description, read.geography = begun.description, reader.geography
    read.rows += begun.rows
    read.mapping += begun.mapping
    read.skipped += reader.skipped
    read.warnings += (*begun.warnings, *reader.warnings())
    if read.geography.roads:
        read.units, read.junctions = "degrees", Junctions(read.geography.roads).count_meetings()
    read.fault = "" if read.geography.roads or read.places else f"{read.name} has no roads."


def _read_places(job: ImportJob, fields: FieldList, table: Table, given: Mapping[str, str]) -> StreetReading:
    units, progress = job.options.get("units"), job.progress("Reading")
    choice = choose_columns(table, fields, given)
    read, chosen = StreetReading.begin(job, choice), choice.indexes
    read.warn_of_unread(choice.free)

    def cells_of(cells: Sequence[str]) -> _Cells:
        return {name: cells[at] for name, at in chosen.items() if cells[at].upper() not in EMPTY_CELLS}

    sample = table.rows[:: max(len(table.rows) // 1000, 1)]
    read.units = _units([cells_of(cells) for _, cells in sample], units)
    gathered = _Gathered()
    for n, (line, cells) in enumerate(table.rows):
        if n % 5000 == 0:
            progress(n / len(table.rows))
        row = cells_of(cells)
        try:
            point = _point(row, read.units)
        except ValueError:
            point = None
            gathered.unreadable.append(line)
        places = list(_places(row, point))
        if not places:
            read.skipped.append((line, "no address, intersection, milepost or landmark"))
        elif any(len(place.name) > LONGEST for _, place in places):
            read.skipped.append((line, f"a name of over {LONGEST} characters"))
        else:
            town = plain_text(row.get("town", ""))
            read.merged += not sum(
                gathered.add(key, structs.replace(place, town=town), town, line) for key, place in places
            )
    read.places = gathered.places()
    read.skipped.sort()
    read.warnings += gathered.warnings(read.places)
    how = read.units + (": the default, which --units changes" if read.units in FEET_PER and not units else "")
    read.mapping = [(name, table.columns[at], how if name == "x" else "") for name, at in chosen.items()]
    read.fault = "" if read.places else f"{read.name} lists no places."
    return read


def _places(row: _Cells, point: Point | None) -> Iterator[tuple[str, Place]]:
    """With their keys. A row that names a landmark and gives its address is both."""
    beat = plain_text(_whole(row.get("beat", ""))).upper()
    text, landmark = plain_text(_without_town(_written(row), row.get("town", ""))), plain_text(row.get("landmark", ""))
    if not text:
        text, landmark = landmark, ""
    address = read_address(text)
    named = not landmark and row.get("kind", "").lower() in ("landmark", "common place", "business", "poi")
    if key := address.key:
        if named or (address.kind == "landmark" and not landmark and not row.keys() & {"street", "route"}):
            yield key, Place(" ".join(text.split()), "landmark", beat, point)
        elif address.kind != "landmark":
            yield key, Place(address.text, address.kind, beat, point)
        elif not landmark:
            yield key, Place(address.text, "street", beat, None)
    if landmark and (other := read_address(landmark).key) not in ("", key if address.kind != "landmark" else ""):
        yield other, Place(" ".join(landmark.split()), "landmark", beat, point, address.text)


def _written(row: _Cells) -> str:
    """The place that a row's whole or split columns spell."""
    if "address" in row and not ("cross" in row or "mile" in row or "number" in row):
        return row["address"]
    street = " ".join(row[part] for part in _STREET_PARTS if part in row) if "street" in row else ""
    whole = row.get("address", "")
    if whole and read_address(whole).kind != "landmark":
        return whole
    if "mile" in row and (route := row.get("route") or street or whole):
        side = row.get("direction", "") if "route" in row else ""
        side += "B" if side.upper() in ("N", "S", "E", "W") else "bound" if len(side) in (4, 5) else ""
        return " ".join(filter(None, (route, side, "MM", _whole(row["mile"].replace(",", ".")))))
    street = street or whole or row.get("route", "")
    if street and (number := _whole(row.get("number", "0"))) != "0":
        more = row.get("number_suffix", "")
        return f"{number}{' ' if '/' in more else ''}{more} {street}"
    return f"{street} & {row['cross']}" if street and "cross" in row else street


def _without_town(text: str, town: str) -> str:
    """A full address may run on into its town, state and postal code. A street may also be named for the town."""
    at = text.upper().rfind(f" {town.upper()}") if town else -1
    if at < 0 or len(text[:at].split()) < 3:
        return text
    *_, last = text[:at].upper().split()
    state = re.fullmatch(r"(?:,? ([A-Z]{2}))?(?:,? [0-9-]{5,10})?", text[at + len(town) + 1 :].upper())
    ends_street = last in SUFFIXES or last in DIRECTIONS or last.isdigit()
    return text[:at] if state and (ends_street or state[1] not in SUFFIXES) else text


def _whole(cell: str) -> str:
    """Some programs save 12 as 12.0."""
    return cell.removesuffix(".0")


def _pair(row: _Cells) -> tuple[float, float] | None:
    """East, then north. Raises `ValueError`."""
    for east, north in (("longitude", "latitude"), ("x", "y")):
        if east in row and north in row:
            return _number(row[east]), _number(row[north])
    if "position" not in row:
        return None
    first, second = map(float, re.findall(r"-?[0-9]+(?:\.[0-9]+)?", row["position"])[:2])
    # Well-known text and GeoJSON put the longitude first; people put it second.
    return (first, second) if row["position"].upper().startswith(("POINT", "[", "{")) else (second, first)


def _number(cell: str) -> float:
    """With a decimal comma, or commas between thousands."""
    return float(cell.replace(",", "." if cell.count(",") == 1 and "." not in cell else ""))


def _units(sample: list[_Cells], told: str | None) -> str:
    pairs = []
    for row in sample:
        try:
            pair = _pair(row)
        except ValueError:
            continue
        if pair and any(pair):
            pairs.append(("latitude" in row, abs(pair[0]) <= 180 and abs(pair[1]) <= 90))
    if not pairs:
        return ""
    # Columns called x and y often hold degrees.
    in_degrees = sum(named or (small and not told) for named, small in pairs) * 2 > len(pairs)
    return "degrees" if in_degrees else told or DEFAULT_UNITS


def _point(row: _Cells, units: str) -> Point | None:
    """Raises `ValueError`. Many exports write 0, 0 for a place that has no position."""
    pair = _pair(row)
    if not pair or not any(pair):
        return None
    x, y = pair
    if units in FEET_PER and math.isfinite(x + y) and max(abs(x), abs(y)) < 1e9:
        return Point(round(x * FEET_PER[units], 1), round(y * FEET_PER[units], 1), True)
    if not (abs(x) <= 180 and abs(y) <= 90):
        raise ValueError
    return Point(round(x, 6), round(y, 6))


class _Gathered:
    """Each place once. The same address in two towns is two places, so each is named with its town.

    Likewise, landmarks that share a name are named with their addresses.
    """

    def __init__(self) -> None:
        self._places: dict[tuple[str, str], tuple[Place, str]] = {}
        self.unreadable: list[int] = []
        self._far: list[int] = []

    def add(self, key: str, place: Place, town: str, line: int) -> bool:
        """False if it was there already."""
        identity = key, place.note.upper() if place.kind == "landmark" else town.upper()
        if identity not in self._places:
            self._places[identity] = place, place.note if place.kind == "landmark" else town
            return True
        first, where = self._places[identity]
        if (miles(first.point, place.point) or 0) > SAME_PLACE_MILES:
            self._far.append(line)
        elif (place.point and not first.point) or (place.beat and not first.beat):
            self._places[identity] = (
                structs.replace(first, point=first.point or place.point, beat=first.beat or place.beat),
                where,
            )
        return False

    def places(self) -> list[Place]:
        uses = Counter(key for key, _ in self._places)
        return [
            structs.replace(place, name=f"{place.name}, {where}") if where and uses[key] > 1 else place
            for (key, _), (place, where) in self._places.items()
        ]

    def warnings(self, places: list[Place]) -> Iterator[str]:
        if self.unreadable:
            yield f"Coordinates that could not be read were left out: {some_lines(self.unreadable)}."
        if self._far:
            yield f"Listed again over half a mile away, so the first position was kept: {some_lines(self._far)}."
        if lacking := sum(place.point is None and place.kind != "street" for place in places):
            yield f"Places with no coordinates: {lacking:,}. They can be looked up, but give no distances."


def store_streets(
    desk: Desk,
    read: StreetReading,
    replacing: bool = False,
    dry_run: bool = False,
    progress: Progress = lambda share: None,
) -> Reply:
    """The slow work is all done first, so the entry that makes it count is one short write."""
    if read.fault:
        return Reply(False, read.fault)
    bodies, lines = pack(read.places), pack_geography(read.geography)
    key = hashlib.sha256(b"".join(bodies + lines)).hexdigest()[:16]
    database, made = desk.journal.path, False
    try:
        desk.catch_up()
        before = desk.board.street_files
        file = StreetFile(name=plain_text(read.name), counts=read.counts, units=read.units, credit=read.credit)
        if key in before and not (replacing and sum(each.of_beats == file.of_beats for each in before.values()) > 1):
            return Reply(
                True,
                f"These {'beats' if file.of_beats else 'places'} are already loaded, from {before[key].name}.",
                data={"added": 0},
            )
        notes = tuple(_mismatches(desk, read) if not replacing else ())
        data = {"added": 0 if key in before else sum(read.counts.values())}
        if dry_run:
            return Reply(True, f"{file.title} {read.name}: {counted(read.counts)}.", lines=notes, data=data)
        if database and key not in before:
            make_index(database, key, lambda: Contents(read.places, read.geography, progress)).close()
            made = True
        file.attachments, file.geography = (tuple(map(desk.journal.attach, each)) for each in (bodies, lines))
        order = Command(STREETS, {"file": file.name, "attachments": " ".join(file.attachments + file.geography)})
        reply = desk.record(order, loading(key, file, replacing))
    except (Refusal, JournalError) as error:
        if database and made:
            discard_indexes(database, [key])
        return Reply(False, f"Nothing was imported. {error}")
    if database:
        discard_indexes(database, before.keys() - desk.board.street_files.keys())
    return structs.replace(reply, lines=notes, data=data)


def _mismatches(desk: Desk, read: StreetReading) -> Iterator[str]:
    for file in desk.board.street_files.values():
        if file.name == read.name:
            yield f"An earlier {file.name} is still loaded, with any place this one drops. --replace unloads it."
        elif file.units and read.units and (file.units == "degrees") != (read.units == "degrees"):
            yield f"{file.name} is in {file.units} and this is in {read.units}: there are no distances between them."


def load_streets(desk: Desk, path: Path) -> Reply:
    try:
        return store_streets(desk, read_streets(path))
    except TableError as error:
        return Reply(False, str(error))


def _store(desk: Desk, read: StreetReading, job: ImportJob) -> Reply:
    reply = store_streets(desk, read, job.options.get("replacing", False), job.dry_run, job.progress("Indexing"))
    return structs.replace(reply, data={"places": len(read.places), "roads": len(read.geography.roads), **reply.data})


IMPORTER = Importer(
    name="streets",
    help=(
        "Load a street file, so that addresses are checked. "
        "It is a table or a map file of road centrelines, addresses, intersections, mileposts or landmarks."
    ),
    fields=STREET_FIELDS,
    reader=_read,
    store=_store,
    counts=("places", "roads"),
    options=(
        ImportOption(
            "--units", "units", "The units of x and y coordinates. The default is feet.", choices=("feet", "meters")
        ),
        ImportOption("--replace", "replacing", "Unload the street files loaded before."),
        *choosing.LAYER_OPTIONS,
    ),
)
