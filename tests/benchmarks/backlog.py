"""Keys at the real console while it sends what was typed offline: python -m tests.benchmarks.backlog [COMMANDS]

It starts a PostgreSQL server of its own, and reaches it through a link that it cuts and mends.
"""

import os
import random
import statistics
import sys
import time

from tests.benchmarks.timing import DISPATCH, PROMPT, Timed, scratch_folder
from tests.postgres.cluster import Cluster
from tests.postgres.link import Link
from tests.postgres.room import MARK, STOP, console, do, record

TARGET_MS = 50
UNITS = [str(201 + n) for n in range(50)]
ELSEWHERE = 200  # entries at another console, during the cut


def traffic(count):
    """Stops, each with a note, a check and a clear."""
    return [
        STOP[n % len(STOP)].format(unit=UNITS[n // len(STOP) % len(UNITS)], mark=f"mark-0-{n}") for n in range(count)
    ]


def type_notes(app, marks, done):
    """Types a key at a time until `done`, and returns how long each waited to be drawn."""
    chance, waits = random.Random(1), []
    while not done():
        marks.append(f"mark-1-{len(marks)}")
        line = f"NOTE 201 {marks[-1]}"
        for end, letter in enumerate(line, 1):
            app.rest(chance.uniform(0.05, 0.15))
            waits.append(app.time_to(letter, PROMPT + line[:end]))
        app.rest(0.1)
        waits.append(app.time_to("<enter>", f"Note on 201: {marks[-1]}"))
    return waits


def main(count="2000"):
    lines = traffic(int(count))
    marks = [MARK.search(line)[0] for line in lines]
    with scratch_folder() as folder, Cluster(fsync=True) as server:
        url = server.new_database()
        with Link(url) as link, console(url, folder, "near") as near:
            do(near, f"ON {','.join(UNITS)},900")
            with console(link.url, folder, "far") as far:
                link.cut()
                do(far, *lines)
            do(near, *(f"NOTE 900 remark {n}" for n in range(ELSEWHERE)))
            os.environ["DISPATCH_COPY"] = str(folder / "far.db")
            with Timed((*DISPATCH, "--db", link.url, "--operator", "Dfar"), ("OFFLINE", PROMPT)) as app:
                os.sync()  # or writing out what was just built would be charged to the first commits
                before = type_notes(app, marks, lambda: len(marks) > len(lines) + 1)
                began, last = time.perf_counter(), near.board.seq + len(marks)
                link.mend()
                waits = type_notes(app, marks, lambda: near.journal.head()[0] >= last)
                took = time.perf_counter() - began
                waits += type_notes(app, marks, iter((False, True)).__next__)  # the new board is drawn about now
                app.quit()
        entries = record(url, folder)[1]
    assert [found[0] for entry in entries if (found := MARK.search(entry.text))] == marks
    assert not any(entry.verb == "OVERTAKEN" for entry in entries)
    worst = 1000 * max(waits)
    print(f"{len(lines):,} commands were sent within {took:.0f} s of the link's return: each once, and in order.")
    for name, times in (("Offline", before), ("Sending", waits)):
        middle, most = 1000 * statistics.median(times), 1000 * max(times)
        print(f"{name}: {len(times)} keys waited {middle:.0f} ms at the median, and {most:.0f} ms at worst.")
    verdict = "met" if worst <= TARGET_MS else "NOT MET"
    print(f"The longest wait is {worst / TARGET_MS:.2f} x the target of {TARGET_MS} ms: {verdict}.")
    print(f"Load {os.getloadavg()[0]:.1f}.")


if __name__ == "__main__":
    main(*sys.argv[1:])
