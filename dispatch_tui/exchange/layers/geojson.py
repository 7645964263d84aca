"""Reads GeoJSON that is in longitude and latitude, as the standard has it. That needs no extra."""

import json
import re
from typing import Any

from dispatch_tui.exchange.layers.model import Layer, Shape, ShapeKind, cell_of, in_degrees
from dispatch_tui.exchange.tables import Table, TableError

# Each type's kind, and how many lists deep its positions are.
_TYPES: dict[str, tuple[ShapeKind, int]] = {
    "Point": ("point", 0),
    "MultiPoint": ("point", 1),
    "LineString": ("line", 1),
    "MultiLineString": ("line", 2),
    "Polygon": ("polygon", 2),
    "MultiPolygon": ("polygon", 3),
}
_DEGREES = re.compile(r"(CRS84|EPSG:+(4326|4269))$", re.I)


def parse_features(text: str) -> dict[str, Any] | None:
    """None unless it is a collection of features, or features one to a line. Raises `TableError`."""
    try:
        values = _values(text)
    except (ValueError, RecursionError) as error:
        # The table reader might get further, but it would take the roads for addresses.
        if re.search(r'"(Multi)?(LineString|Polygon)"', text):
            raise TableError(f"its GeoJSON is damaged or cut short ({error}). Export it again.") from None
        return None
    collections = [each for each in values if isinstance(each, dict) and isinstance(each.get("features"), list)]
    features = [feature for each in collections for feature in each["features"]] if collections else values
    if not all(isinstance(each, dict) for each in features) or not any("geometry" in each for each in features):
        return None
    if any(isinstance(each.get("geometry"), dict) and "paths" in each["geometry"] for each in features):
        raise TableError("it is Esri's own JSON. Download it as GeoJSON: in a service's address, f=geojson.")
    if not any(each.get("type") == "Feature" for each in features):
        return None
    return {"features": features, "crs": collections[0].get("crs") if collections else None}


def _values(text: str) -> list[Any]:
    """Whatever stands before the first brace, such as a comment, is passed over."""
    decoder, values, at = json.JSONDecoder(strict=False), [], text.find("{")
    while at >= 0:
        value, end = decoder.raw_decode(text, at)
        values.append(value)
        at = text.find("{", end)
    return values


def declared_projection(collection: dict[str, Any]) -> str:
    """Empty for longitude and latitude."""
    match collection.get("crs"):
        case {"properties": {"name": str(name)}}:
            return "" if _DEGREES.search(name) else name
        case {"properties": {"code": code}}:
            return f"EPSG:{code}"
    return ""


def geojson_layer(name: str, collection: dict[str, Any]) -> Layer:
    """With its coordinates as they are written."""
    features = collection["features"]
    properties = [each if isinstance(each := feature.get("properties"), dict) else {} for feature in features]
    columns = list({column: None for each in properties for column in each})
    rows = [(n, [cell_of(each.get(column)) for column in columns]) for n, each in enumerate(properties, 1)]
    shapes = [shape_of(feature.get("geometry")) for feature in features]
    starts = [in_degrees(*shape.parts[0][0]) for shape in shapes if shape]
    table = Table(columns=columns, rows=list(rows), description="GeoJSON")
    return Layer(name, table, shapes, placed=sum(starts) * 2 >= len(starts), as_written=True)


def shape_of(geometry: Any) -> Shape | None:
    """None if it is missing, empty or malformed."""
    try:
        kind, depth = _TYPES[geometry["type"]]
        found = geometry["coordinates"]
        found = [[[found]], [found], found][depth] if depth < 3 else [ring for polygon in found for ring in polygon]
        parts = [[(float(spot[0]), float(spot[1])) for spot in part] for part in found if part]
    except (KeyError, TypeError, ValueError, IndexError, OverflowError):
        return None
    return Shape(kind, parts) if parts else None
