"""Remakes the pictures in this folder from the real app: python screenshots/make.py [NAME ...]

Needs Chromium on the PATH, to turn Textual's SVG into PNG.
"""

import asyncio
import os
import re
import shutil
import subprocess
import sys
import tempfile
from datetime import datetime
from pathlib import Path

from dispatch_tui.console.app import Console
from dispatch_tui.console.control.controller import Controller
from dispatch_tui.console.practice.showcase import showcase
from dispatch_tui.desk import Desk
from dispatch_tui.exchange.importers.directory import load_directory
from dispatch_tui.exchange.importers.premises import load_premises
from dispatch_tui.training.town_files import TOWN, load_town_map

HERE = Path(__file__).parent
NOW = datetime.fromisoformat("2026-03-02T14:21:06-06:00").timestamp()


def busy_shift():
    """A made-up shift, on a clock that stands still."""
    desk = Desk(None, "wisconsin", "D12", "screenshots", lambda: NOW - 3000)
    load_town_map(desk)
    load_premises(desk, TOWN / "premises.csv")
    load_directory(desk, TOWN / "directory.csv")
    for line in (HERE / "shift.txt").read_text("utf-8").splitlines():
        if line and not line.startswith("#"):
            ago, text = line.split(None, 1)
            desk.clock = lambda at=NOW - int(ago): at
            assert desk.submit(text).ok, text
    desk.clock = lambda: NOW
    return Controller(desk)


# name: the station, its size, and what is typed; a key's name stands in <>.
PICTURES = {
    "board-120x36": (busy_shift, (120, 36), "EMER 305<enter>BK 215 2"),
    "board-80x24": (busy_shift, (80, 24), ""),
    "board-200x55": (busy_shift, (200, 55), "<tab><down>"),
    "emergency-80x24": (busy_shift, (80, 24), "EMER 305<enter><f6>215<tab>Hwy 0 WB MM 9<tab>WI XMPL7"),
    "new-call": (busy_shift, (120, 36), "<f2>burg<tab>7 Madeup Ct<tab>back window broken"),
    "disposition": (busy_shift, (80, 24), "221<f8><down>"),
    "roll-call": (busy_shift, (120, 36), "<f9><f4><enter><f5><enter><f4><enter>"),
    "call-detail": (busy_shift, (120, 36), "IC #2 221; post=gas station; staging=school lot<enter>SHOW #2<enter>"),
    "why": (busy_shift, (120, 36), "<ctrl+y>"),
    "map": (busy_shift, (120, 36), "MAP<enter>"),
    "outage": (busy_shift, (120, 36), "OUTAGE<enter>"),
    "practice": (lambda: showcase(lambda: 0.0), (120, 36), ""),
    "help": (busy_shift, (120, 36), "<f1>"),
}


async def picture(make_station, size, typed):
    station = make_station()
    app = Console(station)
    async with app.run_test(size=size) as pilot:
        for key, character in re.findall(r"<([\w+]+)>|(.)", typed):
            station.press(key or character, character or None)
        await pilot.pause(0.3)
        return app.export_screenshot(title="dispatch")


def to_png(svg, png):
    chromium = shutil.which("chromium") or shutil.which("google-chrome") or sys.exit("Chromium is not on the PATH.")
    width, height = (round(float(n)) for n in re.search(r'viewBox="0 0 ([\d.]+) ([\d.]+)"', svg).groups())
    svg = re.sub(r"@font-face \{.*?\}", "", svg, flags=re.DOTALL).replace("Fira Code", "DejaVu Sans Mono")
    with tempfile.TemporaryDirectory() as folder:
        page = Path(folder, "page.html")
        page.write_text(f'<meta charset="utf-8"><body style="margin:0;width:{width}px">{svg}', "utf-8")
        flags = ["--headless", "--disable-gpu", "--disable-background-networking", "--disable-component-update"]
        flags += ["--hide-scrollbars", "--default-background-color=00000000", f"--user-data-dir={folder}"]
        flags += ["--no-sandbox"] if hasattr(os, "geteuid") and os.geteuid() == 0 else []
        flags += [f"--window-size={width},{height}", f"--screenshot={png}"]
        subprocess.run([chromium, *flags, page.as_uri()], check=True, capture_output=True)


if __name__ == "__main__":
    # The pictures show the default look, whatever this user has chosen.
    settings = tempfile.TemporaryDirectory()
    os.environ["XDG_CONFIG_HOME"] = settings.name
    os.environ.pop("NO_COLOR", None)
    for name in sys.argv[1:] or PICTURES:
        to_png(asyncio.run(picture(*PICTURES[name])), HERE / f"{name}.png")
