"""Random shifts against the checker: python -m tests.safety --commands 1000000"""

import argparse
import sys
import time
from collections import Counter

from tests.safety.playing import random_shift
from tests.safety.shrinking import report


def main():
    options = argparse.ArgumentParser(description=__doc__)
    options.add_argument("--commands", type=int, default=20_000, help="how many to enter")
    options.add_argument("--seed", type=int, default=0, help="the first shift's; each shift takes the next")
    options.add_argument("--examples", type=int, default=1, help="how many scripts to print for each kind of fault")
    options.add_argument("--product", help="a folder that holds another release's dispatch_tui")
    asked = options.parse_args()
    if asked.product:
        sys.path.insert(0, asked.product)
    seed, tried, accepted, found = asked.seed, 0, Counter(), Counter()
    while tried < asked.commands:
        table = random_shift(seed)
        for kind in sorted({fault.kind for fault in table.faults}):
            found[kind] += 1
            if found[kind] <= asked.examples:
                print(f"# seed {seed}\n{report(table, kind)}", flush=True)
        seed, tried, accepted = seed + 1, tried + table.tried, accepted + table.accepted
    for kind, count in sorted(found.items()):
        print(f"{count:6} {kind}")
    shifts = (
        f"{seed - asked.seed:,} shifts, {tried:,} commands ({accepted.total():,} accepted, of {len(accepted)} verbs)"
    )
    print(f"{shifts}, {found.total()} faults, {time.process_time():.0f} s of processor time")
    return bool(found)


if __name__ == "__main__":
    sys.exit(main())
