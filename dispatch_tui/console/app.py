"""The Textual app: it hands keys and ticks to the station, and shows what the station draws."""

import gc
import sys
from collections.abc import Callable

from textual import events
from textual.app import App, ComposeResult

from dispatch_tui.console.control.controller import Controller
from dispatch_tui.console.draw.frame import Frame
from dispatch_tui.console.key_names import only_modifies
from dispatch_tui.console.panels.key_test import under_test
from dispatch_tui.console.preferences import Preferences
from dispatch_tui.console.terminal.output import TerminalOutput
from dispatch_tui.console.terminal.screen_widget import ScreenWidget
from dispatch_tui.desk import Reply
from dispatch_tui.language.loose.call_types import type_names
from dispatch_tui.system import watching_terminal

TICK_S = 0.1
YOUNG_OBJECTS = 2000  # few, so that no collection is long enough to feel


class Console(App[None], inherit_bindings=False):
    """The Textual app around one controller."""

    TITLE = "dispatch"
    ENABLE_COMMAND_PALETTE = False

    def __init__(
        self, station: Controller, output: TerminalOutput | None = None, cut_off: Callable[[], bool] = bool
    ) -> None:
        super().__init__()
        self._output, self._cut_off = output, cut_off
        self._warned_of: list[str] = []
        self.station = station
        self._frame = Frame(station)
        self._widget = ScreenWidget()
        self._preferences = station.memory(Preferences)
        self._draw_pending = False
        self._ticked: object = None

    def compose(self) -> ComposeResult:
        yield self._widget

    def on_mount(self) -> None:
        self.set_interval(TICK_S, self._tick)
        # Read once the board is up, so that it delays neither the start nor the first loose line.
        self.set_timer(TICK_S, lambda: self._guarded(lambda: type_names(self.station.scene)))
        self._tick()

    def on_unmount(self) -> None:
        self._preferences.speaker.close()

    def on_resize(self) -> None:
        self._draw_soon()

    async def on_event(self, event: events.Event) -> None:
        # Ahead of Textual's bindings and focus, which would let a letter overtake an Enter.
        if isinstance(event, events.Key):
            self._guarded(lambda: self._press(event.key, event.character))
        elif isinstance(event, events.Paste):
            self._guarded(lambda: self.station.paste(event.text))
        else:
            await super().on_event(event)
            return
        self._draw_soon()

    def _press(self, key: str, character: str | None) -> None:
        if only_modifies(key):
            return
        if self.station.sign_in or not under_test(self.station, key, character):
            self.station.press(key, character)

    def _tick(self) -> None:
        if self._cut_off():
            self.exit()
            return
        if self._output and self._output.needs_repaint():
            self._widget.refresh()
        self._guarded(self.station.tick)
        if self.station.reply.delayed == "held" and not self.station.desk.held:
            self.station.say(Reply(True, "Recording again. Everything that was held is in the log."))
        self._preferences.tell_trouble(self.station)
        if self._moved():
            self._draw()
        else:
            self._sound()

    def _moved(self) -> bool:
        """The view is new every second, so a change that is not listed here shows within one."""
        station, desk = self.station, self.station.desk
        before = self._ticked
        self._ticked = station.view, station.reply, station.trouble, desk.trouble, len(desk.held), station.sign_in
        return bool(before != self._ticked or station.feed or station.panel or station.form or station.leaving)

    def _draw_soon(self) -> None:
        # Queued behind any keys that are waiting, so that a burst is drawn once.
        if not self._draw_pending:
            self._draw_pending = True
            self.call_later(self._draw)

    def _draw(self) -> None:
        self._draw_pending = False
        if self.station.leaving:
            self._guarded(self._think_twice)
        self._sound()
        self._widget.wear(self._preferences.theme)
        self._guarded(lambda: self._widget.show(self._frame.draw(self.size.width, self.size.height)))
        if self.station.leaving:
            self.exit()

    def _sound(self) -> None:
        if self._preferences.sound(self.station.alarm, self.station.elapsed()):
            self.bell()

    def _think_twice(self) -> None:
        held, unsent = self.station.desk.unrecorded(), [each.order.text for each in self.station.desk.held]
        if held and held != self._warned_of:
            self._warned_of = held
            self.station.stay()
            self.station.answer(Reply(False, f"{len(held)} NOT RECORDED would be lost. QUIT again to leave anyway."))
        elif not held and unsent and unsent != self._warned_of:
            self._warned_of = unsent
            self.station.stay()
            warning = f"{len(unsent)} not yet sent, and only a console here can send them. QUIT again to leave."
            if not self.station.desk.outbox:
                warning = f"{len(unsent)} NOT RECORDED, and kept on disk for the next console. QUIT again to leave."
            self.station.answer(Reply(False, warning))

    def _guarded(self, work: Callable[[], object]) -> None:
        with self.station.carrying_on():
            work()

    def _handle_exception(self, error: Exception) -> None:
        """Textual would end the app and print every local. A dead console raises no alarm."""
        self.station.fault(error)


def run(station: Controller) -> None:
    terminal = sys.__stderr__  # where Textual draws
    assert terminal
    with watching_terminal() as cut_off:
        output = TerminalOutput(terminal.fileno(), terminal.encoding)
        sys.__stderr__ = output  # type: ignore[misc, assignment]
        gc.freeze()  # a full collection would walk every module and row, between a key and its echo
        gc.set_threshold(YOUNG_OBJECTS)
        try:
            Console(station, output, cut_off).run(mouse=False)
            for line in station.desk.unrecorded():
                output.write(f"NOT RECORDED: {line}\n")
        finally:
            sys.__stderr__ = terminal  # type: ignore[misc]
            output.close()
