"""What `dispatch run` has confirmed is on disk, whenever it is killed."""

import json
import random

from dispatch_tui.desk import Desk
from tests.faults.killing import kill_once, start, typed


def test_a_kill_loses_nothing_confirmed_and_leaves_nothing_half_done(tmp_path):
    path, chance = tmp_path / "live.db", random.Random(7)
    recorded = sum(kill_once(path, f"K{kill}", chance.randint(1, 90))[1] for kill in range(3))
    with Desk(path) as desk:
        assert desk.board.seq == 1 + recorded


def test_each_answer_comes_before_the_next_line_and_after_its_commit(tmp_path):
    path = tmp_path / "live.db"
    with start(path) as process:
        for number in range(4):
            process.stdin.write(f"14:00 {typed('A', number)}\n".encode())
            assert json.loads(process.stdout.readline())["ok"]
            with Desk(path) as outside:
                assert [entry.text for entry in outside.records.entries_after(number + 1)] == [typed("A", number)]
    assert process.returncode == 0
