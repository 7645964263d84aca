"""A fault in a handler leaves the screen running, and a screen that dies all the same is started again."""

import os
import sys

import pytest

from dispatch_tui.console import running
from dispatch_tui.console.app import Console
from dispatch_tui.console.preferences import Preferences
from dispatch_tui.console.terminal.output import TerminalOutput
from dispatch_tui.console.terminal.screen_widget import ScreenWidget
from dispatch_tui.desk import Desk
from dispatch_tui.system import drawing_through
from tests.terminal import PATIENCE_S, Terminal

# The real program, in which F9 does some harm that no guard of ours is around.
HARMED = """
import threading
from dispatch_tui.__main__ import main
from dispatch_tui.console.app import Console

class Panic(BaseException): pass

def fail(kind=ValueError):
    pin = "7391" + "5"
    raise kind(pin)

def harm(app):
    {harm}

handle = Console.on_event
async def on_event(app, event):
    harm(app) if getattr(event, "key", "") == "f9" else await handle(app, event)
Console.on_event = on_event
{always}
main()
"""


def harmed(db, harm="pass", always=""):
    Desk(db).close()
    source = HARMED.format(harm=harm, always=always)
    return Terminal("--db", db, "--operator", "D12", program=(sys.executable, "-c", source))


@pytest.mark.parametrize(
    ("owner", "name"),
    [(Preferences, "tell_trouble"), (Preferences, "sound"), (ScreenWidget, "wear"), (ScreenWidget, "_inked")],
)
async def test_a_fault_in_a_handler_leaves_keys_and_the_picture(seat, monkeypatch, owner, name):
    me = seat("ON 214")
    monkeypatch.setattr(owner, name, lambda *_: 1 / 0)
    async with Console(me.station).run_test() as pilot:
        await pilot.press(*"EMER", "space", *"214", "enter")
        await pilot.pause()
        widget = pilot.app.query_one(ScreenWidget)
        assert any("EMERGENCY 214" in widget.render_line(row).text for row in range(24))
        assert pilot.app.return_code is None


@pytest.mark.parametrize(
    "harm",
    [
        "fail()",
        "fail(Panic)",
        "app.screen.call_later(fail)",
        "app._widget.call_later(fail)",
        "app.set_timer(0.01, fail)",
        "app._driver.exit_event.set()",  # the reader of keys ends without a word
        "del Console._handle_exception; fail()",  # a Textual that no longer calls ours
    ],
)
def test_a_dead_screen_comes_back_with_the_alarm_and_the_line(tmp_path, harm):
    with harmed(tmp_path / "live.db", harm) as terminal:
        terminal.sees("LIVE")
        terminal.send("EMER 214<enter>TS 221 Ma")
        terminal.sees("TS 221 Ma")
        terminal.send("<f9>")
        terminal.sees("The screen restarted", "EMERGENCY 214")
        terminal.send("in St")
        terminal.sees("TS 221 Main St")
        assert b"73915" not in terminal.raw


def test_a_screen_that_cannot_start_says_so_and_fails(tmp_path):
    with harmed(tmp_path / "live.db", always="Console.on_mount = lambda app: fail()") as terminal:
        terminal.until(lambda: b"NO ALARM WILL SOUND HERE" in terminal.raw)
        assert terminal.process.wait(PATIENCE_S) == 1


def test_deaths_that_are_far_apart_never_end_the_console(seat, monkeypatch):
    station, lives = seat().station, []
    monkeypatch.setattr(station, "elapsed", lambda: len(lives) * running.SHORT_LIFE_S)
    assert running.keep_up(station, lambda: lives.append(1), lambda: len(lives) > 3 * running.SHORT_LIVES)


async def test_this_systems_driver_draws_through_the_output_that_never_blocks(seat):
    app = Console(seat().station)
    output = TerminalOutput(os.open(os.devnull, os.O_WRONLY), "utf-8")
    with drawing_through(output), open(os.devnull, "rb") as keys, pytest.MonkeyPatch.context() as patch:
        patch.setattr("signal.signal", lambda *_: None)  # the POSIX driver would take over the test run's signals
        patch.setattr(sys, "__stdin__", keys)
        assert app.get_driver_class()(app)._file is output
    output.close()
    os.close(output.fileno())
