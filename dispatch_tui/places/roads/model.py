"""Roads and outlines as the journal stores them. Positions are longitude and latitude."""

from collections.abc import Iterable, Sequence
from enum import IntEnum

import msgspec
from msgspec import Struct

XY = tuple[float, float]
Polyline = Sequence[XY]
Numbers = tuple[int, int]  # the house numbers at a road's start and at its end

# Small enough that attaching one never keeps a console waiting.
_PER_ATTACHMENT = 5_000


class RoadClass(IntEnum):
    """From the most important to the least. The numbers are stored."""

    MOTORWAY = 0
    MAJOR = 1
    THROUGH = 2
    RAMP = 3
    LOCAL = 4
    SERVICE = 5
    PATH = 6  # closed to cars


USUAL_MPH = {
    RoadClass.MOTORWAY: 60,
    RoadClass.MAJOR: 40,
    RoadClass.THROUGH: 30,
    RoadClass.RAMP: 30,
    RoadClass.LOCAL: 25,
    RoadClass.SERVICE: 12,
    RoadClass.PATH: 0,
}


class Road(Struct, array_like=True, gc=False):
    """One stretch of road, from a junction to the next. The order of the fields is stored."""

    name: str
    line: list[XY]
    kind: RoadClass = RoadClass.LOCAL
    limit_mph: int = 0  # nought if the file gives none
    one_way: int = 0  # 1 along the line, -1 against it
    left: Numbers | None = None
    right: Numbers | None = None
    aliases: tuple[str, ...] = ()
    towns: tuple[str, str] = ("", "")  # on the left and on the right
    start: int = 0  # the junctions, numbered within the file
    end: int = 0

    @property
    def mph(self) -> int:
        return 0 if self.kind == RoadClass.PATH else self.limit_mph or USUAL_MPH[self.kind]


class Outline(Struct, array_like=True, gc=False):
    """A beat's rings, holes included, or the lines of a river or a shore. The order of the fields is stored."""

    kind: str  # beat, water or stream
    name: str
    lines: list[list[XY]]


class Geography(Struct):
    """What a street file holds besides its places."""

    roads: list[Road] = []
    outlines: list[Outline] = []


def pack_geography(geography: Geography) -> list[bytes]:
    roads, outlines, size = geography.roads, geography.outlines, _PER_ATTACHMENT
    parts = [Geography(roads=roads[at : at + size]) for at in range(0, len(roads), size)]
    parts += [Geography(outlines=outlines[at : at + size]) for at in range(0, len(outlines), size)]
    return [*map(msgspec.json.encode, parts)]


def unpack_geography(attachments: Iterable[bytes]) -> Geography:
    whole = Geography()
    for body in attachments:
        part = msgspec.json.decode(body, type=Geography)
        whole.roads += part.roads
        whole.outlines += part.outlines
    return whole
