"""A console killed outright while cut off from a real server."""

import subprocess
import sys

import pytest

from dispatch_tui.journal import JournalError
from dispatch_tui.journal.postgres.moving import move_to_file
from tests.postgres.link import Link
from tests.postgres.room import console, do, record, rejoin, watch

CONSOLE = """
import sys
from pathlib import Path
from tests.postgres.room import console, do
desk = console(sys.argv[1], Path(sys.argv[2]), "far")
do(desk, "NEW NOISE 1 Example Sq", "DP 11 #T1", "EMER 12")
print("typed", flush=True)
sys.stdin.read()
"""


def test_what_a_killed_console_took_is_sent_once(postgres, tmp_path, pytestconfig):
    url = postgres.new_database()
    with Link(url) as link, console(url, tmp_path, "near") as near:
        do(near, "ON 11,12")
        console(link.url, tmp_path, "far").close()
        link.cut()
        line = [sys.executable, "-c", CONSOLE, link.url, tmp_path]
        with subprocess.Popen(line, cwd=pytestconfig.rootpath, stdin=-1, stdout=-1, text=True) as first:
            assert first.stdout.readline() == "typed\n"
            first.kill()
        do(near, "NEW FIGHT 2 Sample Rd")
        with console(link.url, tmp_path, "far") as far:
            do(far, "NOTE #T1 drums")
            assert far.offline and far.board.units["12"].emergency
            link.mend()
            rejoin(far)
    _, entries = record(url, tmp_path)
    assert [entry.text for entry in entries[3:]] == ["NEW NOISE 1 Example Sq", "DP 11 #2", "EMER 12", "NOTE #2 drums"]


SENDING = """
import sys
from pathlib import Path
from tests.postgres.room import console, do, watch
desk = console(sys.argv[1], Path(sys.argv[2]), "far")
do(desk, "TS 11 1 Example Sq", *(f"NOTE #T1 remark {n}" for n in range(80)))
print("typed", flush=True)
watch(desk, lambda: desk.state.sending, "the sending to begin")
do(desk, "NOTE #T1 typed meanwhile")
print(len(desk.held), flush=True)
while desk.held:
    desk.catch_up()
sys.stdin.read()
"""


def test_a_console_killed_while_it_sends_a_long_backlog_loses_nothing(postgres, tmp_path, pytestconfig):
    url = postgres.new_database()
    with Link(url) as link:
        with console(link.url, tmp_path, "far") as far:
            do(far, "ON 11")
        link.cut()
        line = [sys.executable, "-c", SENDING, link.url, tmp_path]
        with subprocess.Popen(line, cwd=pytestconfig.rootpath, stdin=-1, stdout=-1, text=True) as first:
            assert first.stdout.readline() == "typed\n"
            link.mend()
            unsent = int(first.stdout.readline())
            first.kill()
        assert 0 < unsent < 82
        with console(link.url, tmp_path, "far") as far:
            far.catch_up()
            assert far.board.units["11"].watch
            rejoin(far)
    notes = [f"NOTE #1 remark {n}" for n in range(80)]
    entries = record(url, tmp_path)[1]
    assert [entry.text for entry in entries[2:]] == ["TS 11 1 Example Sq", *notes, "NOTE #1 typed meanwhile"]


def test_a_move_waits_for_what_is_unsent_and_an_idle_console_hears_of_it(postgres, tmp_path):
    url, back = postgres.new_database(), tmp_path / "back.db"
    with Link(url) as link:
        with console(link.url, tmp_path, "far") as far:
            do(far, "ON 11")
            link.cut()
            do(far, "EMER 11")
        link.mend()
        with pytest.raises(JournalError, match="not yet sent: 1"):
            move_to_file(far.journal.where, back)
        with console(link.url, tmp_path, "far") as far:
            rejoin(far)
            move_to_file(far.journal.where, back)
            watch(far, lambda: far.trouble, "the console to hear of the move")
            assert "was moved" in str(far.trouble)
