"""Cuts a failing script down to a few lines that still show the same kind of fault."""

import re

from tests.safety.playing import RESTART, replay, written

OPEN_A_CALL = ("NEW", "TS", "SS", "BK", "CARD", "OD", "HELP")


def report(table, kind):
    script = shrink(table.profile, table.script, kind)
    fault = replay(table.profile, script, kind).found(kind)
    return f"=== {table.profile}: {fault}\n{written(table.profile, script)}\n"


def shrink(profile, script, kind):
    def still_failing(simpler):
        table = replay(profile, simpler, kind)
        return table.script if table.found(kind) and _size(table.script) < _size(script) else None

    # A script with no restart needs no file, and is much quicker to try.
    script = still_failing([step for step in script if step[1] != RESTART]) or script
    for simplify in (_cut(8), _cut(3), _cut(1), _drop_a_call, _cut(2), _cut(1), _drop_a_call, _tidy, _cut(1)):
        place = len(script) - 1
        while place >= 0:
            script = next(filter(None, map(still_failing, simplify(script, place))), script)
            place = min(place, len(script)) - 1
    return script


def _size(script):
    return len(script), sum(len(line) for _, line in script), script[-1][0] - script[0][0]


def _cut(length):
    def cut(script, place):
        if place and place + length < len(script) and (length < 3 or place % length == 1):
            yield script[:place] + script[place + length :]

    return cut


def _drop_a_call(script, place):
    """Without the line that opened a call, the later calls have lower numbers."""
    before, after = script[:place], script[place + 1 :]
    if script[place][1].startswith(OPEN_A_CALL):
        for first in {int(number) for _, line in after for number in re.findall(r"#(\d+)", line)}:
            yield before + [(at, _renumbered(line, first)) for at, line in after]


def _renumbered(line, first):
    return re.sub(r"#(\d+)", lambda tag: f"#{int(tag[1]) - (int(tag[1]) >= first)}", line)


def _tidy(script, place):
    """Drops a line's last field, or the wait before it."""
    now, line = script[place]
    before, after = script[:place], script[place + 1 :]
    if ";" in line and not line.startswith(("PREMISE", "BOLO")):
        yield [*before, (now, line.rpartition(";")[0]), *after]
    if place and (wait := now - before[-1][0]) and not any("; at=" in later for _, later in script):
        yield before + [(at - wait, later) for at, later in script[place:]]
