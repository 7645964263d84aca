"""Divides work on a long backlog of held commands into turns, between which the console takes keys."""

import time
from collections.abc import Iterator, Sequence

from dispatch_tui.desk.offline.held import HeldCommand

SHORT_BACKLOG = 10  # this many are dealt with at once
MOST_IN_A_TURN = 25
TURN_S = 0.003  # of deciding. Storing what was decided takes longer again


def one_turn(commands: Sequence[HeldCommand], first: int = 0) -> Iterator[HeldCommand]:
    """From the one at that place: at least one, and more until the caller has spent a turn on them."""
    until = time.perf_counter() + TURN_S
    for held in commands[first : first + MOST_IN_A_TURN]:
        yield held
        if time.perf_counter() > until:
            return
