"""The ground of the map: roads, water and beat lines, and the places where their names could go."""

from collections import Counter, defaultdict
from collections.abc import Container
from functools import lru_cache
from typing import TYPE_CHECKING, NamedTuple

from dispatch_tui.console.draw.dots import Dots, Viewport
from dispatch_tui.console.lines import Ink
from dispatch_tui.core.reference.addresses import DIRECTIONS, SUFFIXES
from dispatch_tui.places.roads.model import RoadClass
from dispatch_tui.places.roads.strokes import BEAT, STREAM, WATER, Stroke
from dispatch_tui.places.roads.tables import Box

if TYPE_CHECKING:
    from dispatch_tui.places.gazetteer import Gazetteer

# Lesser roads are left out once this share of all the dots would be lit.
FULLEST = 0.27
_MOST_DOTS = 15_000  # on any screen, so that a frame is quick
_MOST_NAMES = 60
_SPOTS_FOR_A_NAME = 14

# In the order in which they are given room.
_ROAD_INKS: dict[int, Ink] = {
    RoadClass.MOTORWAY: "strong",
    RoadClass.MAJOR: "strong",
    RoadClass.THROUGH: "text",
    RoadClass.LOCAL: "faint",
    RoadClass.RAMP: "faint",
    STREAM: "busy",
    RoadClass.SERVICE: "faint",
    RoadClass.PATH: "rule",
}


class Label(NamedTuple):
    """A name, and the cells on which it could be centred, the best first."""

    text: str
    ink: Ink
    cells: list[tuple[int, int]]
    upright: bool = False  # its road runs up the screen, so the name goes beside it
    own: Container[int] = ()  # the cells of its road, which it may cover freely


class Ground(NamedTuple):
    """All that is drawn beneath the units and calls."""

    cells: dict[int, tuple[int, Ink]]  # braille bits, by cell
    labels: list[Label]  # the most important first


def ground(places: "Gazetteer", viewport: Viewport, plain: bool) -> Ground:
    """A plain character is coarser than eight dots, so a `plain` map has fewer roads."""
    listing, box = places.listing, Box(viewport.west, viewport.south, viewport.east, viewport.north)
    miles_per_dot = viewport.miles_per_column / 2
    room_miles = min(FULLEST * viewport.width * viewport.height * 8, _MOST_DOTS) * miles_per_dot / (3 if plain else 1)

    def strokes(layer: int) -> list[Stroke]:
        return listing.from_roads(lambda tables: tables.strokes(layer, box, miles_per_dot * 3))

    def miles_of(layer: int) -> float:
        return sum(listing.from_roads(lambda tables: [tables.miles_within(layer, box)]))

    layers: list[tuple[int, Ink]] = []
    for layer, ink in _ROAD_INKS.items():
        if miles := miles_of(layer):
            room_miles -= miles
            if room_miles < 0 and (layers or room_miles < -2 * miles / 3):
                break
            layers.append((layer, ink))
    major = sum(layer <= RoadClass.THROUGH for layer, _ in layers)
    layers[major:major] = [(WATER, "busy"), (BEAT, "say")]

    found = Ground({}, _beat_labels(places, viewport))
    for layer, ink in layers:
        named = layer not in (BEAT, RoadClass.RAMP)
        drawn = _drawn(strokes(layer), viewport, _MOST_NAMES - len(found.labels) if named else 0, layer == BEAT)
        name_ink: Ink = "busy" if layer in (WATER, STREAM) else "text" if layer <= RoadClass.THROUGH else "dim"
        for name, dots in drawn.items():
            for at, bits in dots.items():
                # A cell has one ink. A brighter road keeps it to itself, or its line would be blurred.
                if (held := found.cells.get(at)) is None:
                    found.cells[at] = bits, ink
                elif held[1] == ink:
                    found.cells[at] = bits | held[0], ink
            if name and (label := _label(short_name(name), name_ink, dots, viewport.width)):
                found.labels.append(label)
    return found


def _beat_labels(places: "Gazetteer", viewport: Viewport) -> list[Label]:
    """Each goes in the middle of as much of its beat as is in view."""
    if not places.surroundings.beats:
        return []
    width, height = viewport.width, viewport.height
    cells: dict[str, list[tuple[int, int]]] = defaultdict(list)
    for row in range(1, height, max(height // 9, 2)):
        for column in range(4, width, max(width // 14, 4)):
            spot = viewport.moved(column - width / 2, row - height / 2)
            areas = (area.name for area in places.surroundings.beats if area.holds(spot.x, spot.y))
            cells[next(areas, "")].append((row, column))
    labels = []
    for name, inside in cells.items():
        if name and len(inside) > 1:
            row, column = (sum(each) // len(inside) for each in zip(*inside, strict=True))
            inside.sort(key=lambda cell: abs(cell[0] - row) * 2 + abs(cell[1] - column))
            labels.append(Label(f"BEAT {name}", "say", inside[:_SPOTS_FOR_A_NAME]))
    return labels


def _drawn(strokes: list[Stroke], viewport: Viewport, most_names: int, dashed: bool) -> dict[str, Dots]:
    """The longest streets each under its name, longest first, and then all the rest under none."""
    spans: Counter[str] = Counter()
    for _, name, line in strokes if most_names > 0 else ():
        if name:
            spans[name] += round((abs(line[0][0] - line[-1][0]) + abs(line[0][1] - line[-1][1])) * 1e5)
    drawn: dict[str, Dots] = {name: {} for name, _ in spans.most_common(most_names)}
    rest = drawn[""] = {}
    for _, name, line in strokes:
        viewport.draw(line, drawn.get(name, rest), dashed)
    return drawn


def _label(text: str, ink: Ink, dots: Dots, width: int) -> Label | None:
    """None for a street that is too short for its name."""
    rows, columns = len({at // width for at in dots}), len({at % width for at in dots})
    if columns + 2 * rows < len(text) + 4:
        return None
    upright = rows * 2 > columns * 1.5
    spots = sorted(dots, key=lambda at: at if upright else at % width)[:: len(dots) // _SPOTS_FOR_A_NAME + 1]
    order = sorted(range(len(spots)), key=lambda n: abs(n - len(spots) // 2))
    return Label("‹" * upright + text, ink, [divmod(spots[n], width) for n in order], upright, dots)


@lru_cache(maxsize=4096)
def short_name(name: str) -> str:
    """As on a street sign: "North Front Street" is "N Front St"."""
    words = name.split()
    if len(words) > 1 and (suffix := SUFFIXES.get(words[-1].upper())):
        words[-1] = suffix if name.isupper() else suffix.capitalize()
    if len(words) > 2:
        words[0] = DIRECTIONS.get(words[0].upper(), words[0])
    return " ".join(words)
