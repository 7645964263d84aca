"""What a full premise file costs. Run: python -m tests.benchmarks.premises"""

import random
import statistics
import tempfile
import time
from pathlib import Path

import msgspec

from dispatch_tui.core.reference.premises import MAX_PREMISES
from dispatch_tui.desk import Desk
from dispatch_tui.exchange.importers.premises import load_premises
from tests.seat import Seat
from tests.shift import Shift

NOTE = "Resident has threatened officers before; keyholder is next door; use the side gate and wait for cover"


def ms(work):
    began = time.process_time()
    work()
    return (time.process_time() - began) * 1000


def measure(folder, count):
    dice, path = random.Random(1), folder / f"{count}.db"
    rows = (
        f"{n} {dice.choice('NSEW')} {dice.choice(['Sample', 'Fable'])} St,{NOTE},2066-01-01,yes" for n in range(count)
    )
    (folder / "notes.csv").write_text("\n".join(["Address,Note,Expiry,Hazard", *rows]))
    shift = Shift(path=path)
    loading = ms(lambda: load_premises(shift.desk, folder / "notes.csv"))

    def start():
        return statistics.median(ms(lambda: Desk(path).close()) for _ in range(9))

    before = start()
    for n in range(1, 201):
        shift.do(f"NEW NOISE {n % 9 + 100} Sample St", f"CLOSE #{n} NFR")
    seat = Seat(shift).keys("<f2>fight<tab>")
    seat.screen()
    keys = sorted(ms(lambda key=key: seat.keys(key).screen()) for key in [*"104 Sample St", *["<backspace>"] * 13] * 4)
    size = len(msgspec.json.encode(shift.desk.board))
    print(f"{count} notes: import {loading:.0f} ms; snapshot {size / 1e6:.2f} MB; opening {start():.0f} ms", end=" ")
    print(f"({before:.0f} before the next snapshot); key and frame p95 {keys[len(keys) * 95 // 100]:.1f} ms", end=" ")
    print(f"(worst {keys[-1]:.1f}); database {path.stat().st_size / 1e6:.1f} MB")
    shift.desk.close()


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        for notes in (0, MAX_PREMISES):
            measure(Path(scratch), notes)
