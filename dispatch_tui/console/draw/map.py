"""The map: units and calls on the streets, to scale, with north at the top."""

import math
import os
from typing import TYPE_CHECKING

from msgspec import Struct

from dispatch_tui.console.draw.dots import Dots, Viewport
from dispatch_tui.console.draw.glyphs import stand_ins
from dispatch_tui.console.draw.map_marks import LOOKS, Kind, label_of, marks
from dispatch_tui.console.draw.map_sheet import Sheet
from dispatch_tui.console.lines import Line, Span, block, ends, hanging, heading, width_of
from dispatch_tui.console.offers import recommender
from dispatch_tui.console.preferences import Preferences
from dispatch_tui.console.station import Station
from dispatch_tui.places.geometry import Point, between, scale
from dispatch_tui.places.recommend import Offer
from dispatch_tui.places.recommend_words import driving_time, name_of

if TYPE_CHECKING:
    from dispatch_tui.console.draw.street_map import Ground

CELL_ASPECT = 2  # a terminal's cell is about twice as tall as it is wide
LEAST_MILES_PER_COLUMN = 0.02  # when fitting: one place alone is not blown up to a doorstep
LEAST_MILES_ACROSS_STREETS = 1.2
NOTHING = "Nothing on the board has coordinates. They come from a street file (dispatch import streets), or PLACE."
_SCALE_MILES = [digit * 10.0**power for power in range(-3, 4) for digit in (1, 2, 5)]
_LEGEND = {Kind.FREE: "free", Kind.BUSY: "busy", Kind.HOLDING: "holding", Kind.CALL: "call"}


class Framing(Struct):
    """What a map has been asked to show. Left alone, it fits every unit and call."""

    centre: str = ""  # a unit or call to follow
    middle: Point | None = None  # or a spot to stay on
    miles_per_column: float = 0  # once it has been zoomed or panned
    zoom: int = 0  # each step halves the miles that fitting would show
    shown: Viewport | None = None  # as it was last drawn


class _Kept:
    """The ground last drawn, which seldom changes from one second to the next."""

    key: object = None
    ground: "Ground | None" = None
    plain: bool | None = None  # as MAP was last told


def has_streets(station: Station) -> bool:
    return any(file.geography for file in station.view.board.street_files.values())


def draw_plainly(station: Station, plain: bool) -> None:
    station.memory(_Kept).plain = plain


def _is_plain(station: Station) -> bool:
    if (told := station.memory(_Kept).plain) is not None:
        return told
    return station.memory(Preferences).settings.map == "plain" or stand_ins(os.environ, "utf-8") is not None


def map_pane(
    station: Station, width: int, height: int, framing: Framing | None = None, hint: str = "MAP enlarges"
) -> list[Line]:
    found, framing = marks(station), framing or Framing()
    lost = _in_danger("no position", list(found.unplaced))
    viewport = _viewport(station, framing, width, max(height - 2 - len(lost), 1)) if height > 2 else None
    if viewport is None:
        words = [] if found.placed else hanging([(" ", "text")], NOTHING, width - 1, "dim")
        return block([heading("MAP", width, "", hint), *lost, *words], width, height)

    framing.shown, sheet = viewport, Sheet(found.placed, viewport)
    plain = _is_plain(station)
    ground = _ground(station, viewport, plain)
    offer = _offer_shown(station, framing.centre) if ground else None
    route: Dots = {}
    if offer and (line := recommender(station).route(offer)):
        viewport.draw_thick(line, route)
    lines = sheet.lines(ground, route, plain)
    if beyond := _in_danger("off the edge", [(mark.kind, mark.name) for mark in sheet.beyond]):
        lines[-1:] = beyond
    counts = {"with no position": len(found.unplaced), "off the edge": len(sheet.beyond), "unnamed": sheet.unnamed}
    note = ", ".join(f"{count} {what}" for what, count in counts.items() if count)
    credits = dict.fromkeys(file.credit for file in station.view.board.street_files.values() if ground and file.credit)
    foot = _foot(viewport.miles_per_column, width, offer if route else None, ", ".join(credits))
    note = note if not ground or len(note) + len(hint) + 12 <= width else _in_brief(counts)
    return block([heading("MAP", width, note, hint), *lost, *lines, foot], width, height)


def _in_brief(counts: dict[str, int]) -> str:
    return f"{sum(counts.values())} not shown" if any(counts.values()) else ""


def _viewport(station: Station, framing: Framing, width: int, height: int) -> Viewport | None:
    placed = marks(station).placed
    points = [mark.point for mark in placed]
    streets = has_streets(station) and not (points and points[0].planar)
    if streets and not points:
        boxes = station.desk.places.listing.from_roads(lambda tables: [tables.extent])
        points = [corner for box in boxes if box for corner in (Point(*box[:2]), Point(*box[2:]))]
    if not points:
        return None
    middle = framing.middle or next((mark.point for mark in placed if mark.name == framing.centre), None)
    if middle and framing.miles_per_column:
        return Viewport(middle, framing.miles_per_column, width, height)
    if middle and streets:  # close in on it, with the unit that would be sent
        offer = _offer_shown(station, framing.centre)
        sent = offer.unit.id if offer and name_of(offer.need.target) == framing.centre else ""
        points, middle = [mark.point for mark in placed if mark.name in (framing.centre, sent)], None
    if middle is None and framing.zoom > 0 and placed:
        middle = points[0]  # the most pressing
    xs, ys, planar = [point.x for point in points], [point.y for point in points], points[0].planar
    low, high = Point(min(xs), min(ys), planar), Point(max(xs), max(ys), planar)
    fitting, middle = middle is None, middle or between(low, high, 0.5)
    across, up = scale(middle)
    wide = 2 * max(high.x - middle.x, middle.x - low.x) * across
    tall = 2 * max(high.y - middle.y, middle.y - low.y) * up
    spare = 2.01 if streets else 1.01
    step = max(wide / max(width - 12, 1), tall / CELL_ASPECT / max(height - spare, 0.5))
    step = max(step, LEAST_MILES_ACROSS_STREETS / width if streets else LEAST_MILES_PER_COLUMN) / 2.0**framing.zoom
    if streets:
        # In steps, so that the streets hold still while a unit moves a little.
        step = 2 ** (math.ceil(math.log2(step) * 6) / 6)
        if fitting:
            y = round(middle.y * up / step / CELL_ASPECT) * step * CELL_ASPECT / up
            degrees = 4 * step / scale(Point(0, y))[0]
            middle = Point(round(middle.x / degrees) * degrees, y)
    return Viewport(middle, step, width, height)


def _ground(station: Station, viewport: Viewport, plain: bool) -> "Ground | None":
    if viewport.middle.planar or not has_streets(station):
        return None
    from dispatch_tui.console.draw.street_map import ground

    kept, places = station.memory(_Kept), station.desk.places
    if kept.key != (key := (places, viewport.key, plain)):
        kept.key, kept.ground = key, ground(places, viewport, plain)
    return kept.ground


def _offer_shown(station: Station, centre: str) -> Offer | None:
    """For the call or unit in the middle, if it needs a unit, or else for whatever is most pressing."""
    if not station.view.prompts:
        return None
    advice = recommender(station)
    own = (duty for duty in advice.duties_to_send if centre and name_of(advice.target_of(duty)) == centre)
    duty = next(own, None) or next(iter(advice.duties_to_send), None)
    return advice.offer(duty) if duty else None


def _in_danger(why: str, missing: list[tuple[Kind, str]]) -> list[Line]:
    """An officer in danger is never just left off."""
    named = [(f" {label_of(kind, [name])}", LOOKS[kind][1]) for kind, name in missing if kind <= Kind.SILENT]
    return [((f" {why}:", "alarm"), *named)] if named else []


def _foot(miles_per_column: float, width: int, offer: Offer | None, credit: str) -> Line:
    """The credit comes first, then the route, and the legend has what room is left."""
    fitting = [miles for miles in _SCALE_MILES if miles / miles_per_column <= max(width // (6 if credit else 4), 5)]
    miles = fitting[-1] if fitting else _SCALE_MILES[0]
    bar: Span = f" ├{'─' * (round(miles / miles_per_column) - 1)}┤ {miles:g} mi  N↑ ", "text"
    parts: list[list[Span]] = [[(f" {credit} ", "dim")]] if credit else []
    if offer and offer.drive:
        parts.append([(f" {offer.unit.id} to {name_of(offer.need.target)}: {driving_time(offer.drive)} ", "good")])
    parts += ([(f" {LOOKS[kind][0]}", LOOKS[kind][1]), (f" {meaning}", "dim")] for kind, meaning in _LEGEND.items())
    left = parts[0]
    for part in parts[1:]:
        if width_of([*left, *part, bar]) > width:
            break
        left += part
    return ends(left, [bar] if width_of([*left, bar]) <= width or not credit else [], width)
