"""How long FIND takes. Run by hand: python -m tests.benchmarks.search FILE

If FILE does not exist, a journal of a million entries is built there first. Searching leaves it unchanged.
"""

import statistics
import sys
import time
from pathlib import Path

from dispatch_tui.core.reference.addresses import address_key
from dispatch_tui.core.times import local
from dispatch_tui.desk import Desk
from tests.benchmarks.big_journal import DAY_S, build

RUNS = 7


def searches(desk):
    """Most are for the oldest records, which a newest-first search comes to last."""
    old = [call for call, _ in zip(desk.records.calls(), range(50), strict=False)]
    stop, call = next(each for each in old if each.plate), next(each for each in old if each.phone)
    first, middle = (local(at, desk.profile.tz).date() for at in (call.received, (call.received + desk.board.at) // 2))
    month = f"; from={first}; to={local(call.received + 30 * DAY_S, desk.profile.tz).date()}"
    lines = [
        *(call.number, call.tag, stop.plate, f"{stop.plate[:2]}-{stop.plate[2:]}".lower(), f"; plate={stop.plate}"),
        *(call.location, "sample street", call.caller, call.phone, call.phone.replace("-", ""), "214", "; unit=214"),
        *(str(first), f"d1 {middle}", "d1", "d1" + month, "st", "sto", "stor", "placeh" + month, "xm1", "xm12"),
        *(f"{call.number[:2]}001", f"214 window{month}", "red pickup broken window", "nowhere", "d1 nowhere"),
        *("theft noise", "ok nfr", "clr new", "201 202 203"),  # common words that seldom or never meet
    ]
    actions = {f"FIND {line}": lambda line=line: desk.submit(f"FIND {line}").data["found"] for line in lines}
    actions["calls_at"] = lambda: desk.records.calls_at(address_key(call.location), 10)
    actions["calls_with_plate"] = lambda: desk.records.calls_with_plate(stop.plate, 10)
    actions["entries_of"] = lambda: desk.records.entries_of(["NOTE", "OK"], limit=50)
    return actions


def main(name):
    if not Path(name).exists():
        build(name, 1_000_000, 2000, 500)
    with Desk(Path(name)) as desk:
        print(f"{desk.board.seq:,} entries\n first median  found  (ms)")
        for title, action in searches(desk).items():
            took = []
            for _ in range(RUNS):
                began = time.perf_counter()
                found = action()
                took.append((time.perf_counter() - began) * 1000)
            print(f"{took[0]:6.1f} {statistics.median(took):6.1f} {len(found):6}  {title}")


if __name__ == "__main__":
    main(*sys.argv[1:])
