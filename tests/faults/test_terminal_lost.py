"""The terminal goes away, stops reading or shrinks, under the real program."""

import os
import signal
import sqlite3
from contextlib import closing

import pytest

from dispatch_tui.console.terminal.output import BACKLOG, TerminalOutput
from dispatch_tui.desk import Desk
from tests.terminal import PATIENCE_S, Terminal

termios = pytest.importorskip("termios", reason="needs a POSIX pseudo-terminal")


@pytest.fixture
def db(tmp_path):
    Desk(tmp_path / "live.db").close()
    return tmp_path / "live.db"


@pytest.fixture
def terminal(db):
    with Terminal("--db", db, "--operator", "D12") as opened:
        opened.sees("LIVE")
        yield opened


def stop_reading(terminal):
    """As flow control does: every write to the terminal now blocks."""
    with open(f"/proc/{terminal.process.pid}/fd/0", "rb", opener=lambda name, _: os.open(name, os.O_NOCTTY)) as line:
        termios.tcflow(line, termios.TCOOFF)


def close_terminal(terminal):
    with open(os.devnull) as nothing:
        os.dup2(nothing.fileno(), terminal.master)


def hang_up(terminal):
    terminal.process.send_signal(signal.SIGHUP)


@pytest.mark.parametrize("lose", [close_terminal, hang_up])
def test_a_lost_terminal_ends_the_process_and_frees_the_database(terminal, db, lose):
    terminal.send("EMER 214<enter>")
    terminal.sees("EMERGENCY 214")
    lose(terminal)
    assert terminal.process.wait(PATIENCE_S) == 0
    with Desk(db) as desk:
        assert desk.submit("ACK 214").ok


@pytest.mark.skipif(not os.path.exists("/proc/self/fd"), reason="finds the terminal through /proc")
def test_keys_still_go_in_while_the_link_is_not_reading(terminal, db):
    stop_reading(terminal)
    terminal.send("EMER 214<enter>QUIT<enter>")
    assert terminal.process.wait(PATIENCE_S) == 0
    with Desk(db) as desk:
        assert desk.submit("ACK 214").ok


def test_a_link_that_missed_something_asks_for_one_repaint():
    reader, writer = os.pipe()
    link = TerminalOutput(writer, "utf-8")
    for _ in range(BACKLOG * 3):
        link.write("x" * 4096)
    assert not link.needs_repaint()
    os.close(reader)
    link.close()
    os.close(writer)
    assert [link.needs_repaint(), link.needs_repaint()] == [True, False]


def test_a_resize_to_tiny_and_back_loses_nothing(terminal):
    terminal.send("EMER 214<enter>TS 221 Ma")
    terminal.sees("TS 221 Ma")
    for size in ((1, 1), (12, 3)):
        drawn = len(terminal.raw)
        terminal.resize(*size)
        terminal.until(lambda drawn=drawn: len(terminal.raw) > drawn)
    terminal.send("in St")
    terminal.resize(120, 36)
    terminal.sees("EMERGENCY 214", "TS 221 Main St")
    assert "Internal fault" not in terminal.screen


def test_quitting_with_something_held_on_no_disk_asks_twice_and_prints_it(no_disk, terminal, db):
    with closing(sqlite3.connect(db, isolation_level=None)) as other:
        other.execute("BEGIN IMMEDIATE")
        terminal.send("EMER 214<enter>QUIT<enter>")
        terminal.sees("1 NOT RECORDED would be lost")
        terminal.send("QUIT<enter>")
        terminal.until(lambda: b"NOT RECORDED: EMER 214; at=" in terminal.raw)
