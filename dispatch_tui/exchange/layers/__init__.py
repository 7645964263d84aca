"""The one reader of map files: whatever a GIS office hands over, as layers in longitude and latitude."""

import re
import zipfile
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path, PurePosixPath

from dispatch_tui.exchange.layers.geojson import declared_projection, geojson_layer, parse_features
from dispatch_tui.exchange.layers.model import NEEDS_EXTRA, Layer, NeedsExtra, Shape
from dispatch_tui.exchange.tables import TableError
from dispatch_tui.exchange.tables.records import looks_like_json
from dispatch_tui.exchange.tables.source import DAMAGE, ZIP, decode, unpack

__all__ = ["Layer", "Shape", "is_plain_list", "read_layers"]

_SHAPEFILE = b"\x00\x00\x27\x0a"
_BESIDE_A_SHAPEFILE = (".dbf", ".shx", ".prj", ".cpg")


def read_layers(path: Path, projection: str = "", encoding: str | None = None) -> list[Layer] | None:
    """None if it is no map file, and is for the table reader. Raises `TableError`."""
    try:
        start = _start_of(path)
        if file_format := _osm_format(path, start):
            with _needing_extra("an OpenStreetMap extract"):
                from dispatch_tui.exchange.layers.osm import osm_layers
            return osm_layers(path, file_format)
        if sources := _gis_sources(path, start):
            with _needing_extra("a GIS file"):
                from dispatch_tui.exchange.layers.gis import gis_layers
            return [layer for source in sources for layer in gis_layers(source, projection, encoding)]
        return _geojson(path, projection, encoding) if start else None
    except TableError as error:
        error.args = (f"Cannot read {path}: {error}",)
        raise


def is_plain_list(layers: list[Layer]) -> bool:
    """Whether it is only GeoJSON points with no projection to convert, which the table reader reads as well."""
    return len(layers) == 1 and layers[0].as_written and not (layers[0].count("line") or layers[0].count("polygon"))


@contextmanager
def _needing_extra(what: str, layer: Layer | None = None) -> Iterator[None]:
    try:
        yield
    except ImportError:
        lacking = NeedsExtra(f"it is {what}, which {NEEDS_EXTRA}")
        lacking.layer = layer
        raise lacking from None


def _osm_format(path: Path, start: bytes) -> str:
    if b"OSMHeader" in start[:20]:
        return "pbf"
    packed = re.search(r"osm\.(gz|bz2)$", path.name.lower())
    return "osm" if re.search(rb"<osm[\s>]", start) else packed[0] if packed and start else ""


def _is_gis(start: bytes) -> bool:
    return start.startswith(_SHAPEFILE) or (start.startswith(b"SQLite format") and start[68:70] == b"GP")


def _start_of(path: Path) -> bytes:
    """Empty if it cannot be read: the table reader says why."""
    with suppress(OSError), path.open("rb") as file:
        return file.read(4096)
    return b""


def _gis_sources(path: Path, start: bytes) -> list[str]:
    """As GDAL names them. It is given only these formats, since some of its others can name any file or server."""
    whole = path.absolute()
    if path.is_dir() and any(whole.glob("*.gdbtable")):
        return [str(whole)]
    beside = [whole.with_suffix(".shp")] if path.suffix.lower() in _BESIDE_A_SHAPEFILE else [whole]
    files = sorted(whole.glob("*.[sS][hH][pP]")) if path.is_dir() else beside
    if not start.startswith(ZIP):
        return [str(each) for each in files if _is_gis(_start_of(each))]
    found = set()
    with suppress(*DAMAGE), zipfile.ZipFile(path) as archive:
        for name in archive.namelist():
            member = PurePosixPath(name)
            if member.suffix.lower() == ".gdbtable" and not name.startswith("__MACOSX"):
                found.add(member.parent)
            elif member.suffix.lower() in (".shp", ".gpkg"):
                with archive.open(name) as file:
                    found |= {member} if _is_gis(file.read(100)) else set()
    # The braces let the archive have any name.
    archive_name = whole.as_posix() if path.suffix.lower() == ".zip" else f"{{{whole.as_posix()}}}"
    return [f"/vsizip/{archive_name}/{each}".removesuffix("/.") for each in sorted(found)]


def _geojson(path: Path, projection: str, encoding: str | None) -> list[Layer] | None:
    warnings: list[str] = []
    try:
        raw = unpack(path)[0]
        if b'"geometry"' not in raw[:2_000_000].replace(b"\0", b""):
            return None
        text = decode(raw, encoding, warnings)[0]
    except TableError:
        return None
    collection = parse_features(text) if looks_like_json(text) or text.startswith("```") else None
    if collection is None:
        return None
    layer, declared = geojson_layer(path.stem, collection), projection or declared_projection(collection)
    layer.table.warnings += warnings
    if declared:
        with _needing_extra(f"in the projection {declared}", layer):
            from dispatch_tui.exchange.layers.gis import project
        project(layer, declared, told=bool(projection))
    return [layer]
