"""Turns a layer of centrelines into roads, and says what it could not use."""

import re
from collections import Counter
from collections.abc import Hashable, Iterator
from functools import lru_cache

from dispatch_tui.core.commands import plain_text
from dispatch_tui.exchange.importers.roads.columns import (
    MAJOR_FLAG,
    NAME_PARTS,
    ONE_WAY,
    road_class,
    speed_limit,
    water_kind,
)
from dispatch_tui.exchange.importers.roads.joining import DrawnLine, joined
from dispatch_tui.exchange.importers.street_columns import EMPTY_CELLS
from dispatch_tui.exchange.layers import Layer, Shape
from dispatch_tui.exchange.layers.model import in_degrees
from dispatch_tui.exchange.pipeline.columns import ColumnChoice
from dispatch_tui.exchange.tables.model import Progress, some_lines
from dispatch_tui.places.gazetteer import LONGEST
from dispatch_tui.places.roads.lines import apart
from dispatch_tui.places.roads.model import XY, Geography, Numbers, Outline, Road, RoadClass

LONGEST_LEG_MILES = 50  # a longer straight line is a vertex gone astray, such as one at 0, 0
_CENSUS_CLASS = re.compile(r"[A-Z][0-9]{4}")
_Cells = dict[str, str]


def tidy_line(line: list[XY]) -> list[XY]:
    """Rounded to about four inches, with no vertex twice running. Empty if it is not a line on the earth."""
    kept: list[XY] = []
    for x, y in line:
        if not in_degrees(x, y):
            return []
        spot = round(x, 6), round(y, 6)
        if not kept or spot != kept[-1]:
            if kept and abs(x - kept[-1][0]) + abs(y - kept[-1][1]) > 0.5 and apart(spot, kept[-1]) > LONGEST_LEG_MILES:
                return []
            kept.append(spot)
    return kept if kept[1:] else []


@lru_cache(maxsize=32768)
def _name(text: str) -> str:
    """A comma, a slash or an ampersand in a street's name would be read as the end of it."""
    return " ".join(re.sub(r"[,&@+/\\]", " ", plain_text(text)).split())[: LONGEST // 3].replace("I- ", "I-")


class RoadReader:
    """Reads the rows of one layer, and counts what is wrong with them."""

    def __init__(self, layer: Layer, choice: ColumnChoice) -> None:
        self._layer, self._chosen = layer, choice.indexes
        self._nena = "class" in choice.chosen and choice.chosen["class"][0].name.lower() == "roadclass"
        self.geography = Geography()
        self.skipped: list[tuple[int, str]] = []
        self._not_roads = 0
        self._bad_ranges: list[int] = []
        self._unknown: dict[str, Counter[str]] = {"one_way": Counter(), "class": Counter()}

    def read(self, progress: Progress) -> None:
        layer, lines = self._layer, list[DrawnLine]()
        for (number, cells), shape in zip(layer.table.rows, layer.shapes, strict=True):
            if number % 2000 == 0:
                progress(number / len(layer.shapes))
            row = {name: cells[at] for name, at in self._chosen.items() if cells[at].upper() not in EMPTY_CELLS}
            parts = [*filter(None, map(tidy_line, shape.parts))] if shape and shape.kind == "line" else []
            kind = row.get("class", "")
            if _is_no_road(row):
                self._not_roads += 1
                if parts and (water := water_kind(kind)):
                    self.geography.outlines.append(Outline(water, _name(row.get("name", "")), parts))
            elif shape and parts:
                lines += self._lines(number, row, shape, parts)
            else:
                self.skipped.append((number, "no line, or one with impossible coordinates"))
        by_position = not any(shape and shape.vertex_ids for shape in layer.shapes)
        self.geography.roads = joined(lines, by_position)

    def _lines(self, number: int, row: _Cells, shape: Shape, parts: list[list[XY]]) -> Iterator[DrawnLine]:
        name = row.get("name") or " ".join(row[part] for part in NAME_PARTS if part in row and "street" in row)
        routes = [f"Route {each}" if each.isdigit() else each for each in re.split(" ?[;,] ?", row.get("route", ""))]
        names = [*dict.fromkeys(filter(None, map(_name, (name, *row.get("alias", "").split(";"), *routes))))]
        kind, towns = self._class(row), (_name(row.get("left_town", "")), _name(row.get("right_town", "")))
        if (one_way := ONE_WAY.get(row.get("one_way", "").upper())) is None:
            self._unknown["one_way"][row["one_way"]] += 1
        parts = _end_to_end(parts)
        longest = max(parts, key=len)
        for part in parts:
            road = Road(names[0] if names else "", part, kind, speed_limit(row.get("speed_limit", "")), one_way or 0)
            road.aliases, road.towns = tuple(names[1:]), towns
            if names and part is longest:
                road.left, road.right = self._numbers(number, row, "left"), self._numbers(number, row, "right")
            keys: list[Hashable] = list(part)
            if shape.vertex_ids:
                road.line, keys = [(round(x, 6), round(y, 6)) for x, y in shape.parts[0]], list(shape.vertex_ids)
            for end, field in ((0, "from_level"), (-1, "to_level")):
                keys[end] = keys[end] if row.get(field, "0") == "0" else (keys[end], row[field])
            yield DrawnLine(road, keys)

    def _class(self, row: _Cells) -> RoadClass:
        kind = road_class(row["class"], self._nena) if "class" in row else None
        if kind is None and "class" in row:
            self._unknown["class"][row["class"]] += 1
        return MAJOR_FLAG.get(row.get("major", "").upper(), RoadClass.LOCAL) if kind is None else kind

    def _numbers(self, number: int, row: _Cells, side: str) -> Numbers | None:
        """Files write 0 or -1 for a side with no houses."""
        try:
            first, last = (int(row.get(f"{side}_{end}", "0").removesuffix(".0")) for end in ("from", "to"))
        except ValueError:
            first = last = 10**7
        if max(first, last) >= 10**7:
            self._bad_ranges += [number] * (self._bad_ranges[-1:] != [number])
            return None
        if max(first, last) <= 0:
            return None
        if 0 in (first, last) and row.keys() >= {f"{side}_from", f"{side}_to"}:  # 0 to 98
            lowest = 2 - max(first, last) % 2
            return first or lowest, last or lowest
        return (first, last) if min(first, last) > 0 else (max(first, last),) * 2

    def warnings(self) -> Iterator[str]:
        roads = self.geography.roads
        if self._not_roads:
            yield f"Lines that are not roads, such as streams and boundaries: {self._not_roads:,}. Only water is drawn."
        if self._bad_ranges:
            yield f"House numbers that are not plain numbers were left out: {some_lines(self._bad_ranges)}."
        for field, taken_as in (("one_way", "two-way"), ("class", "local streets")):
            if values := self._unknown[field]:
                named = ", ".join(value for value, _ in values.most_common(5))
                yield f"Rows with an unknown {field} ({named}): {values.total():,}. They are taken as {taken_as}."
        if not roads:
            return
        if unnamed := sum(not road.name for road in roads):
            yield f"Road segments with no name: {unnamed:,}. They are driven and drawn, but cannot be looked up."
        if not any(road.left or road.right for road in roads):
            yield "The roads have no address ranges, so a house number is found only if it is listed as an address."
        if "one_way" not in self._chosen:
            yield "No column says which roads are one-way, so routes take every road as two-way."


def _is_no_road(row: _Cells) -> bool:
    kind = row.get("class", "")
    of_another_class = water_kind(kind) or (_CENSUS_CLASS.fullmatch(kind) and kind[0] != "S")
    return row.get("is_road", "Y").upper() in ("N", "NO", "0") or bool(of_another_class)


def _end_to_end(parts: list[list[XY]]) -> list[list[XY]]:
    """Some programs save one line as several parts."""
    whole = parts[:1]
    for part in parts[1:]:
        if part[0] == whole[-1][-1]:
            whole[-1] = whole[-1] + part[1:]
        else:
            whole.append(part)
    return whole
