"""Remakes the README's animation from the real app: python screenshots/animate.py

Needs Chromium on the PATH, and the `pictures` extra.
"""

import asyncio
import html
import tempfile
from datetime import datetime
from pathlib import Path

from make import HERE, default_look, size_of, to_png, type_at
from PIL import Image

from dispatch_tui.console.app import Console
from dispatch_tui.console.control.controller import Controller
from dispatch_tui.desk import Desk
from dispatch_tui.training.town_files import load_town_map

START = datetime.fromisoformat("2026-03-02T14:00:00-06:00").timestamp()
SCREEN = (110, 30)
CAPTION_HEIGHT = 56
COLOURS = 128
ON_DUTY = (
    "ON 201; role=supervisor; officers=Sgt Exemplar; loc=Riddle St at Pretend Blvd",
    "ON 214; officers=Tpr Doe",
    "ON 215; officers=Tpr Roe; loc=Hwy 0 at Sample St",
    "ON 221; officers=Tpr Poe; loc=Example Pkwy at Notreal Way",
)

# Each caption has its frames: the clock in seconds, what is typed, and the seconds that the frame stays up.
STORY = {
    "214 calls in a stop. You type it as you hear it.": [
        (0, "214 ts", 0.7),
        (1, " Hwy 0", 0.4),
        (2, " MM 31", 0.4),
        (3, " xmpl123", 1.4),
    ],
    "The agency's procedure says what is due, and starts a timer.": [
        (4, "<enter>", 2.8),
        (20, "nohit 214", 0.8),
        (20, "<enter>", 0.8),
        (220, "", 0.4),
        (420, "", 0.4),
        (610, "", 0.4),
    ],
    "Ten minutes on, a check is due, with the words to say and the rule.": [(620, "", 3.5)],
    "Nothing is heard from 214, and nobody touches a key.": [(700, "", 1.2), (1000, "", 1.2), (1230, "", 1.2)],
    "The console escalates by itself: send backup, tell the supervisor.": [(1282, "", 5)],
    "F12, then Enter, sends the closest unit.": [(1285, "<f12>", 1.8), (1286, "<enter>", 3.5)],
}


async def record():
    """The caption, SVG and length of each frame."""
    desk = Desk(None, "wisconsin", "D12", "screenshots", lambda: START - 60)
    load_town_map(desk)
    for line in ON_DUTY:
        assert desk.submit(line).ok, line
    station = Controller(desk, elapsed=lambda: desk.clock() - START)
    app, frames = Console(station), []
    async with app.run_test(size=SCREEN) as pilot:
        for caption, steps in STORY.items():
            for seconds, typed, stays in steps:
                desk.clock = lambda at=START + seconds: at
                station.tick()
                type_at(station, typed)
                assert station.reply.ok, station.reply.message
                # These keys did not come through the terminal, so only a new view makes the app redraw.
                station.replace_view()
                await pilot.pause(0.3)
                frames.append((caption, app.export_screenshot(title="dispatch"), stays))
    return frames


def drawn(frames):
    """Each frame as a picture. They are drawn down one page, so that Chromium starts only once."""
    width, height = size_of(frames[0][1])
    height += CAPTION_HEIGHT
    box = f"height:{height}px;overflow:hidden;background:#292929"
    words = f"font:bold 26px/{CAPTION_HEIGHT}px 'DejaVu Sans',sans-serif;color:#fff;text-align:center"
    page = "".join(
        f'<div style="{box}"><div style="{words}">{html.escape(caption)}</div>{svg}</div>' for caption, svg, _ in frames
    )
    with tempfile.TemporaryDirectory() as folder:
        to_png(page, (width, height * len(frames)), png := Path(folder, "frames.png"))
        with Image.open(png) as strip:
            # With one palette for all the frames, each is stored as only what changed.
            strip = strip.convert("RGB").quantize(COLOURS, Image.Quantize.FASTOCTREE)
    return [strip.crop((0, place * height, width, (place + 1) * height)) for place in range(len(frames))]


if __name__ == "__main__":
    with default_look():
        frames = asyncio.run(record())
    first, *rest = drawn(frames)
    lengths = [round(1000 * stays) for _, _, stays in frames]
    first.save(HERE / "silent-officer.gif", save_all=True, append_images=rest, duration=lengths, loop=0)
