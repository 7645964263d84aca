"""Times import, look-up, recommendation, the map and the console, on a made-up county or on a real file.

python -m tests.benchmarks.roads [FILE]

Times are processor time, so that other work on the machine does not count.
"""

import json
import statistics
import subprocess
import sys
import tempfile
import time
from itertools import product
from pathlib import Path
from random import Random

from dispatch_tui.console.control.controller import Controller
from dispatch_tui.console.draw.frame import Frame
from dispatch_tui.desk import Desk
from dispatch_tui.exchange.importers.streets import read_streets, store_streets
from dispatch_tui.places.roads.lines import along

SIDE = 224  # junctions, which makes 100,000 segments
BLOCKS_TO_A_STREET = 16
START = """
import sys, time
from pathlib import Path
from dispatch_tui.console.app import Console
from dispatch_tui.console.control.controller import Controller
from dispatch_tui.console.draw.frame import Frame
from dispatch_tui.desk import Desk
Frame(Controller(Desk(Path(sys.argv[1])))).draw(120, 36)
print(time.process_time() * 1000)
"""


def made_up_county(path):
    """A crooked grid, 22 miles each way, with bends, one-way streets and three classes of road."""
    dice, features = Random(1), []
    names = [
        "".join(parts).title() for parts in product(*[["ba", "ko", "mi", "ru", "sel", "tan", "vor", "dy", "fen"]] * 4)
    ]
    spots = {
        (x, y): (-40 + (x + dice.random() * 0.4) * 0.00167, 30 + (y + dice.random() * 0.4) * 0.00145)
        for x, y in product(range(SIDE), repeat=2)
    }
    for upright, line, block in product((0, 1), range(SIDE), range(SIDE - 1)):
        a, b = (spots[(line, n) if upright else (n, line)] for n in (block, block + 1))
        bends = [[a[k] + (b[k] - a[k]) * n / 3 + dice.uniform(-4e-5, 4e-5) for k in (0, 1)] for n in (1, 2)]
        kind = "arterial" if line % 32 == 8 else "collector" if line % 8 == 0 else "local"
        street = (upright * SIDE + line) * 14 + (block // BLOCKS_TO_A_STREET if kind == "local" else 0)
        low = block * 100 + 100
        properties = {"FullName": f"{names[street]} {'Ave' if upright else 'St'}", "RoadClass": kind}
        properties |= {"FromAddr_L": low + 1, "ToAddr_L": low + 99, "FromAddr_R": low, "ToAddr_R": low + 98}
        properties["OneWay"] = {3: "FT", 5: "TF"}.get(line % 8, "B")
        geometry = {"type": "LineString", "coordinates": [a, *bends, b]}
        features.append({"type": "Feature", "properties": properties, "geometry": geometry})
    path.write_text(json.dumps({"type": "FeatureCollection", "features": features}))
    return path


def timed(work, *arguments):
    began = time.process_time()
    work(*arguments)
    return (time.process_time() - began) * 1000


def spread(label, times):
    times = sorted(times)
    print(f"{label}: median {statistics.median(times):.1f} ms, 95th percentile {times[len(times) * 95 // 100]:.1f} ms")


def look_ups(desk, roads, spot, dice):
    named = [road for road in roads if road.name]
    houses = [f"{road.left[0] if road.left else 12} {road.name}" for road in dice.choices(named, k=300)]
    corners = [row.place.name for row in desk.places.listing.where("kind = 'intersection'")]
    print(f"first look-up: {timed(desk.places.suggest, houses[0]):.0f} ms")
    for label, texts in (
        ("address", houses),
        ("intersection", dice.choices(corners, k=300)),
        ("coordinates", [spot() for _ in range(300)]),
        ("each key of those", [text[:n] for text in houses[:15] + corners[:15] for n in range(1, len(text))]),
    ):
        spread(f"look-up, {label}", [timed(desk.places.suggest, text) for text in texts])


def recommendations(desk, spot, units):
    for n in range(units):
        desk.submit(f"ON U{n}; loc={spot()}")
    times = []
    for _ in range(40):
        desk.submit(f"NEW FIGHT {spot()}; p=1")
        tag = desk.situation().queue()[0].tag
        times.append(timed(desk.submit, f"REC {tag}"))
        assert desk.submit(f"CANCEL {tag} test").ok
    spread(f"REC for a new call, best 5 of {units} units (the first took {times[0]:.0f} ms)", times[1:])


def typed(station, frame, keys, size=(200, 55)):
    def press(key):
        station.press(key, key if len(key) == 1 else None)
        frame.draw(*size)

    return [timed(press, key) for key in keys]


def started(database):
    return float(subprocess.run([sys.executable, "-c", START, database], capture_output=True, check=True).stdout)


def main(folder):
    file = Path(sys.argv[1]) if sys.argv[1:] else made_up_county(folder / "county.geojson")
    dice, desk, bare = Random(2), Desk(folder / "streets.db"), Desk(folder / "bare.db")
    began = time.process_time()
    print(store_streets(desk, read := read_streets(file)).message, f"{time.process_time() - began:.1f} s")
    roads = dice.sample(read.geography.roads, min(len(read.geography.roads), 3000))
    del read

    def spot():
        return "{1:.5f},{0:.5f}".format(*along(dice.choice(roads).line, dice.random(), 0.005)[0])

    look_ups(desk, roads, spot, dice)
    for units in (5, 200):
        recommendations(desk, spot, units)
    for line in [f"ON U{n}; loc={unit.location}" for n, unit in enumerate(desk.board.units.values())]:
        bare.submit(line)
    call = f"NEW FIGHT {spot()}; p=1"
    echoes = []
    for each in (bare, desk):
        each.submit(call)
        frame = Frame(station := Controller(each))
        frame.draw(200, 55)
        echoes.append(statistics.median(typed(station, frame, "NOTE U1 nothing seen from the front of the house" * 2)))
        typed(station, frame, ["escape"])
    print(f"key echo: {echoes[1]:.2f} ms, {echoes[1] / echoes[0]:.2f} times that without streets")
    typed(station, frame, [*"MAP", "enter"])
    moves = ["pageup", "left", "up", "right", "down"] * 8
    spread("map frame at 200x55, newly panned or zoomed", typed(station, frame, moves))
    typed(station, frame, ["enter"])
    spread("map frame, each second", [timed(lambda: (station.replace_view(), frame.draw(200, 55))) for _ in range(20)])
    starts = [[started(folder / name) for name in ("streets.db", "bare.db")] for _ in range(3)]
    loaded, plain = map(statistics.median, zip(*starts, strict=True))
    print(f"start to the first frame: {loaded:.0f} ms, {loaded / plain:.2f} times that without streets")


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        main(Path(scratch))
