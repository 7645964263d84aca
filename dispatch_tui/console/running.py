"""Runs the screen on a real terminal, and starts it again if it dies. A dead console raises no alarm."""

import gc
import io
from collections.abc import Callable
from contextlib import closing, redirect_stderr

from dispatch_tui.console.app import Console
from dispatch_tui.console.control.controller import Controller
from dispatch_tui.console.terminal.output import TerminalOutput
from dispatch_tui.desk import Reply
from dispatch_tui.system import drawing_through, no_quick_edit, screen_stream, watching_terminal

YOUNG_OBJECTS = 2000  # few, so that no collection is long enough to feel
SHORT_LIFE_S = 3
SHORT_LIVES = 5  # in a row. The screen cannot be shown at all, and trying for ever would only hide that
RESTARTED = "The screen restarted after an internal fault. Timers kept running. Check your last entry and this line."


def run(station: Controller) -> bool:
    """False if the screen could not be kept up."""
    terminal = screen_stream()
    assert terminal
    with (
        watching_terminal() as cut_off,
        no_quick_edit(),
        closing(TerminalOutput(terminal.fileno(), terminal.encoding)) as output,
        drawing_through(output),
    ):
        gc.freeze()  # a full collection would walk every module and row, between a key and its echo
        gc.set_threshold(YOUNG_OBJECTS)
        kept_up = keep_up(station, lambda: Console(station, output, cut_off).run(mouse=False), cut_off)
        if not kept_up:
            output.write("\a")
        for line in station.desk.unrecorded():
            output.write(f"NOT RECORDED: {line}\n")
    return kept_up


def keep_up(station: Controller, show: Callable[[], object], cut_off: Callable[[], bool]) -> bool:
    """Shows the screen until the dispatcher leaves or the terminal goes. All that matters is in the station."""
    short_lives = 0
    while short_lives < SHORT_LIVES:
        began = station.elapsed()
        try:
            with redirect_stderr(io.StringIO()):  # where a dying app prints its locals
                show()
        except (KeyboardInterrupt, SystemExit):
            raise
        except BaseException as error:  # a panic in a library written in Rust is no Exception
            if not cut_off():
                station.fault(error)
        if station.leaving or cut_off():
            return True
        short_lives = short_lives + 1 if station.elapsed() - began < SHORT_LIFE_S else 0
        with station.carrying_on():
            station.answer(Reply(False, RESTARTED))
    return False
