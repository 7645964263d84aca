"""Reads shapefiles, GeoPackages and file geodatabases, and converts projections. It needs the maps extra."""

import warnings
from collections.abc import Iterator
from typing import Any

import msgspec
import pyogrio
import pyproj
import shapely
from pyogrio.errors import DataLayerError, DataSourceError

from dispatch_tui.exchange.layers.geojson import shape_of
from dispatch_tui.exchange.layers.model import Layer, Shape, cell_of
from dispatch_tui.exchange.tables import Table, TableError
from dispatch_tui.exchange.tables.model import check_extent


def gis_layers(source: str, projection: str, encoding: str | None) -> Iterator[Layer]:
    """Every layer that has shapes. `projection` overrules the file's own. Raises `TableError`."""
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # of heights and measures, which are not wanted
            for name, shape_type in pyogrio.list_layers(source):
                if shape_type is not None:
                    yield _layer(source, str(name), projection, encoding)
    except (DataSourceError, DataLayerError, shapely.errors.ShapelyError, UnicodeError, LookupError) as error:
        cause = str(error).replace(source, "it").partition(";")[0].rstrip(".")
        raise TableError(f"it is damaged or incomplete ({cause}). Copy or export it again.") from None


def _layer(source: str, name: str, projection: str, encoding: str | None) -> Layer:
    info = pyogrio.read_info(source, layer=name)
    check_extent(info["features"], len(info["fields"]))
    meta, _, geometries, columns = pyogrio.raw.read(source, layer=name, encoding=encoding, force_2d=True)
    written = shapely.to_geojson(shapely.from_wkb(geometries, on_invalid="ignore"))
    shapes = [shape_of(msgspec.json.decode(each)) if each else None for each in written]
    cells = [[*map(cell_of, column.tolist())] for column in columns]
    rows = [*enumerate(zip(*cells, strict=True) if cells else [()] * len(shapes), 1)]
    table = Table(columns=[*map(str, meta["fields"])], rows=list(rows), description=info["driver"])
    layer = Layer(name, table, shapes, placed=False)
    if declared := projection or meta["crs"]:
        project(layer, declared, told=bool(projection))
    return layer


def project(layer: Layer, projection: str, told: bool) -> None:
    """Turns its shapes into longitude and latitude, and names the projection in its description."""
    try:
        system = pyproj.CRS.from_user_input(projection)
        if not (system.is_projected or system.is_geographic) or system.name.startswith("Undefined"):
            raise pyproj.exceptions.CRSError(projection)
        convert = pyproj.Transformer.from_crs(system, "EPSG:4326", always_xy=True).transform
    except pyproj.exceptions.ProjError:
        if told:
            raise TableError(f"{projection} is not a known projection. Give its code, such as EPSG:2249.") from None
        layer.placed = False
        return
    spots = [spot for shape in layer.shapes if shape for part in shape.parts for spot in part]
    moved: Iterator[Any] = zip(*convert([x for x, _ in spots], [y for _, y in spots]), strict=True)
    layer.shapes = [
        Shape(shape.kind, [[next(moved) for _ in part] for part in shape.parts]) if shape else None
        for shape in layer.shapes
    ]
    layer.placed, layer.as_written = True, False
    layer.table.description += f", {system.name}"
