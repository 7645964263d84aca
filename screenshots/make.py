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
from contextlib import contextmanager
from datetime import datetime
from pathlib import Path

from dispatch_tui.console.app import Console
from dispatch_tui.console.control.controller import Controller
from dispatch_tui.console.practice.showcase import showcase
from dispatch_tui.console.practice.trainee import TraineeStation
from dispatch_tui.desk import Desk
from dispatch_tui.desk.desk import read_profile
from dispatch_tui.exchange.importers.directory import load_directory
from dispatch_tui.exchange.importers.premises import load_premises
from dispatch_tui.training.bots import play
from dispatch_tui.training.scenarios.course import load_scenario
from dispatch_tui.training.session import Session
from dispatch_tui.training.shift_file import Setup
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


def signed_in():
    """The same shift, at a center that has accounts."""
    station = busy_shift()
    station.ask_for_first_account("", "")
    type_at(station, "D12<enter>made-up password<enter>made-up password<enter>")
    return station


def practice(scenario, slip=""):
    """A shift of the course as it opens, or after a trainee with that bad habit has worked it."""
    setup = Setup(scenario=load_scenario(scenario), profile=read_profile("wisconsin"), seed=1, trainee="Robin")
    session = Session.begin(setup, None)
    if slip:
        play(session.practice, "model", slip)
    return TraineeStation(session, elapsed=lambda: 0.0)


# name: the station, its size, and what is typed; a key's name stands in <>.
PICTURES = {
    "board-120x36": (busy_shift, (120, 36), "EMER 305<enter>BK 215 2"),
    "board-80x24": (busy_shift, (80, 24), ""),
    "board-200x55": (busy_shift, (200, 55), ""),
    "emergency-80x24": (busy_shift, (80, 24), "EMER 305<enter><f6>215<tab>Hwy 0 WB MM 9<tab>WI XMPL7"),
    "new-call": (busy_shift, (120, 36), "<f2>burg<tab>7 Madeup Ct<tab>back window broken"),
    "disposition": (busy_shift, (80, 24), "221<f8><down>"),
    "roll-call": (busy_shift, (120, 36), "<f9><f4><enter><f5><enter><f4><enter>"),
    "call-detail": (busy_shift, (120, 36), "IC #2 221; post=gas station; staging=school lot<enter>SHOW #2<enter>"),
    "why": (busy_shift, (120, 36), "<ctrl+y>"),
    "map": (busy_shift, (120, 36), "MAP<enter>"),
    "outage": (busy_shift, (120, 36), "OUTAGE<enter>"),
    "practice": (lambda: showcase(lambda: 0.0), (120, 36), ""),
    "caller": (lambda: practice("call-taking"), (120, 36), "<f2><pagedown>is anyone hurt<enter>what did he look like"),
    "debrief": (lambda: practice("routine-stops", "wrong-plate"), (120, 36), ""),
    "locked": (signed_in, (80, 24), "EMER 305<enter>LOCK<enter>"),
    "expunge": (
        busy_shift,
        (120, 36),
        "PERSON #2 Nonesuch, Pat; dob=4/1/1990<enter>NOTE #2 Pat Nonesuch was driving<enter>"
        "EXPUNGE person Nonesuch, Pat; order=Sample County 26-CV-1<enter>",
    ),
    "help": (busy_shift, (120, 36), "<f1>"),
}


def type_at(station, typed):
    for key, character in re.findall(r"<([\w+]+)>|(.)", typed):
        station.press(key or character, character or None)


async def picture(make_station, size, typed):
    station = make_station()
    app = Console(station)
    async with app.run_test(size=size) as pilot:
        type_at(station, typed)
        await pilot.pause(0.3)
        return app.export_screenshot(title="dispatch")


def size_of(svg):
    return tuple(round(float(n)) for n in re.search(r'viewBox="0 0 ([\d.]+) ([\d.]+)"', svg).groups())


def to_png(html, size, png):
    """`html` is Textual's SVG, or a page that holds some."""
    chromium = shutil.which("chromium") or shutil.which("google-chrome") or sys.exit("Chromium is not on the PATH.")
    width, height = size
    html = re.sub(r"@font-face \{.*?\}", "", html, flags=re.DOTALL).replace("Fira Code", "DejaVu Sans Mono")
    with tempfile.TemporaryDirectory() as folder:
        page = Path(folder, "page.html")
        page.write_text(f'<meta charset="utf-8"><body style="margin:0;width:{width}px">{html}', "utf-8")
        flags = ["--headless", "--disable-gpu", "--disable-background-networking", "--disable-component-update"]
        flags += ["--hide-scrollbars", "--default-background-color=00000000", f"--user-data-dir={folder}"]
        flags += ["--no-sandbox"] if hasattr(os, "geteuid") and os.geteuid() == 0 else []
        flags += [f"--window-size={width},{height}", f"--screenshot={png}"]
        subprocess.run([chromium, *flags, page.as_uri()], check=True, capture_output=True)


@contextmanager
def default_look():
    """The pictures show the default look, whatever this user has chosen."""
    with tempfile.TemporaryDirectory() as settings:
        os.environ["XDG_CONFIG_HOME"] = settings
        os.environ.pop("NO_COLOR", None)
        yield


if __name__ == "__main__":
    with default_look():
        for name in sys.argv[1:] or PICTURES:
            svg = asyncio.run(picture(*PICTURES[name]))
            to_png(svg, size_of(svg), HERE / f"{name}.png")
