"""Memory over a week on an injected clock: python -m tests.benchmarks.console_week [usual|large] [COMMANDS A DAY]

The real Textual app runs without a terminal, and draws a frame after every command.
"""

import asyncio
import os
import re
import sys
import tempfile
import time
from pathlib import Path

from dispatch_tui.console.app import Console
from dispatch_tui.console.control.controller import Controller
from tests.benchmarks.big_journal import DAY_S, REMARKS, SIZES, Room


def resident_mb():
    return int(re.search(r"VmRSS:\s*(\d+)", Path("/proc/self/status").read_text())[1]) / 1024


def traffic(room, calls):
    """Calls come and go, so the board stays about the same size."""
    board, pick = room.desk.board, room.chance.choice
    unit = pick(list(board.units.values()))
    holding = [call.tag for call in board.calls.values() if call.state == "holding"]
    if unit.call:
        steps = {"DP": f"ER {unit.id}", "ER": f"AR {unit.id}"}
        return steps.get(unit.status) or pick([f"OK {unit.id}", f"CLR {unit.id} NFR"])
    if len(board.calls) < calls:
        return f"NEW THEFT {room.place()}; {pick(REMARKS)}"
    return f"DP {unit.id} {holding[0]}" if holding else f"OK {unit.id}"


async def week(path, size="usual", commands=500):
    (_, units, calls), commands = SIZES[size], int(commands)
    room = Room(path, int(time.time()))
    room.staff(units, calls)
    station = Controller(room.desk)
    app = Console(station)
    async with app.run_test(size=(160, 50)):
        for day in range(1, 8):
            for _ in range(commands):
                room.now += DAY_S // commands
                station.paste(line := traffic(room, calls))
                station.press("enter")
                assert station.reply.ok, f"{line}: {station.reply.message}"
                app._tick()
                await asyncio.sleep(0)
                app._widget.render_lines(app.size.region)
            print(f"day {day}: {resident_mb():.1f} MB, {room.desk.board.seq:,} entries", flush=True)
    room.desk.close()


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        os.environ["XDG_DATA_HOME"] = os.environ["XDG_CONFIG_HOME"] = scratch
        asyncio.run(week(Path(scratch, "week.db"), *sys.argv[1:]))
