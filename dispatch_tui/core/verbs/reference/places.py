"""Changes to the street file. The desk looks the place up, so these decisions are given their rows."""

import math
import re
from collections.abc import Mapping

from msgspec import structs

from dispatch_tui.core.commands import Command, Field, Refusal, option
from dispatch_tui.core.draft import Draft
from dispatch_tui.core.reference.addresses import KINDS
from dispatch_tui.core.registry import Decision, recorded_verb
from dispatch_tui.core.rows.places import PlaceEdit, StreetFile
from dispatch_tui.core.traits import DESK_WORK

FEET_PER = {"feet": 1.0, "meters": 3.28084}

PLACE = recorded_verb(
    "PLACE",
    "Places",
    "Add, correct or remove a place",
    Field("place", "place", help="an address, intersection, milepost or landmark"),
    option("beat"),
    option("address", "place", help="its address, which gives its position and beat"),
    option("position", help="latitude, longitude; or the street file's x, y"),
    option("rename", help="its right name"),
    option("kind", "choice", KINDS, "if its name is misleading"),
    option("remove", "yes", help="it does not exist"),
    traits=DESK_WORK,
)
STREETS = recorded_verb("STREETS", "Places", "Load a street file", Field("file"), traits=DESK_WORK)


def read_position(typed: str, files: Mapping[str, StreetFile]) -> tuple[tuple[float, float], bool]:
    """The point, and whether it is planar: it is if the newest street file with coordinates is."""
    units = max(((file.order, file.units) for file in files.values() if file.units), default=(0, ""))[1]
    feet = FEET_PER.get(units)
    wanted = f"x, y in {units}, as in the street file" if feet else "latitude, longitude: position=40.01, -100.02"
    try:
        first, second = map(float, re.split(r"[\s,]+", typed))
    except ValueError:
        first = second = math.nan
    if feet and abs(first) < 1e9 and abs(second) < 1e9:
        return (first * feet, second * feet), True
    if not (abs(first) <= 90 and abs(second) <= 180):
        raise Refusal(f"position={typed} is not a position. Type {wanted}.")
    return (second, first), False


def editing(edits: Mapping[str, PlaceEdit], message: str) -> Decision:
    def decision(draft: Draft, command: Command) -> str:
        for key, edit in edits.items():
            draft.put("place_edits", key, edit)
        return message

    return decision


def loading(key: str, file: StreetFile, replace: bool) -> Decision:
    def decision(draft: Draft, command: Command) -> str:
        files = draft.board.street_files
        order = 1 + max((each.order for each in files.values()), default=0)
        gone = [other for other in files if replace and other != key and files[other].of_beats == file.of_beats]
        instead = f", in place of {', '.join(files[other].name for other in gone)}" if gone else ""
        for other in gone:
            draft.put("street_files", other, None)
        draft.put("street_files", key, structs.replace(file, at=draft.now, order=order))
        draft.undoable = False  # or an UNDO meant for the board could take the street file away
        return f"{file.title} {file.name} loaded{instead}: {counted(file.counts)}."

    return decision


def counted(counts: Mapping[str, int]) -> str:
    plural = {
        kind: f"{kind}es" if kind.endswith("s") else f"{kind}s" for kind in ("road segment", *KINDS, "street", "beat")
    }
    return ", ".join(f"{n:,} {kind if n == 1 else plural[kind]}" for kind in plural if (n := counts.get(kind)))
