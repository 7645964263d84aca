"""The Textual app: it hands keys and ticks to the station, and shows what the station draws."""

import threading
from collections.abc import Callable

from textual import events
from textual.app import App, ComposeResult

from dispatch_tui.console.control.controller import Controller
from dispatch_tui.console.draw.frame import Frame
from dispatch_tui.console.key_names import only_modifies
from dispatch_tui.console.panels.key_test import under_test
from dispatch_tui.console.preferences import Preferences
from dispatch_tui.console.terminal.escape_keys import keep_digits_after_escape
from dispatch_tui.console.terminal.output import TerminalOutput
from dispatch_tui.console.terminal.screen_widget import ScreenWidget
from dispatch_tui.desk import Reply
from dispatch_tui.language.loose.call_types import type_names

TICK_S = 0.1
BETWEEN_TURNS_S, AFTER_A_KEY_S, LONGEST_GAP_S = 0.005, 0.03, 0.2  # for work on a backlog of unsent commands
KEY_READER = "textual-input"  # the name of Textual's thread
DEAF_TICKS = 10  # Textual replaces that thread after a suspension, so one look is not enough


class Console(App[None], inherit_bindings=False):
    """The Textual app around one controller."""

    TITLE = "dispatch"
    ENABLE_COMMAND_PALETTE = False

    def __init__(
        self, station: Controller, output: TerminalOutput | None = None, cut_off: Callable[[], bool] = bool
    ) -> None:
        super().__init__()
        keep_digits_after_escape()
        self._output, self._cut_off = output, cut_off
        self._warned_of: list[str] = []
        self.station = station
        self._frame = Frame(station)
        self._widget = ScreenWidget(station.carrying_on)
        self._preferences = station.memory(Preferences)
        self._draw_pending = False
        self._ticked: object = None
        self._deaf_ticks = 0
        self._turn_pending, self._key_at, self._turn_at = False, 0.0, 0.0

    def compose(self) -> ComposeResult:
        yield self._widget

    def on_mount(self) -> None:
        self.set_interval(TICK_S, self._tick)
        # Read once the board is up, so that it delays neither the start nor the first loose line.
        self.set_timer(TICK_S, lambda: self._guarded(lambda: type_names(self.station.scene)))
        self._tick()

    def on_unmount(self) -> None:
        self._guarded(self._preferences.speaker.close)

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
        self._key_at = self.station.elapsed()
        if only_modifies(key):
            return
        if self.station.sign_in or not under_test(self.station, key, character):
            self.station.press(key, character)

    def _tick(self) -> None:
        # Each step is guarded by itself, so that a fault in one cannot silence an alarm.
        for step in (self._watch_terminal, self._tick_station, self._tell_news, self._draw_if_moved, self._sound):
            self._guarded(step)
        self._turn_soon()

    def _tick_station(self) -> None:
        if not self._turn_pending:  # or else each turn does it, at a moment that keeps no key waiting
            self.station.tick()

    def _turn_soon(self) -> None:
        if self.station.desk.working_on_backlog and not self._turn_pending:
            self._turn_pending = True
            self.set_timer(BETWEEN_TURNS_S, self._take_turn)

    def _take_turn(self) -> None:
        """It waits for a key to reach the screen, but a key that is held down cannot stop the timers."""
        self._turn_pending, now = False, self.station.elapsed()
        if now - self._key_at >= AFTER_A_KEY_S or now - self._turn_at >= LONGEST_GAP_S:
            self._turn_at = now
            self._guarded(self.station.tick)
        self._turn_soon()

    def _watch_terminal(self) -> None:
        if self._cut_off() or self._deaf():
            self.exit()
        elif self._output and self._output.needs_repaint():
            self._widget.refresh()

    def _deaf(self) -> bool:
        """On Windows, Textual's reader of keys can die without a word, under a board that goes on ticking."""
        reading = self.is_headless or any(thread.name == KEY_READER for thread in threading.enumerate())
        self._deaf_ticks = 0 if reading else self._deaf_ticks + 1
        return self._deaf_ticks >= DEAF_TICKS

    def _tell_news(self) -> None:
        if self.station.reply.delayed == "held" and not self.station.desk.held:
            self.station.say(Reply(True, "Recording again. Everything that was held is in the log."))
        self._preferences.tell_trouble(self.station)

    def _draw_if_moved(self) -> None:
        if self._moved():
            self._draw()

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
        self._guarded(self._sound)
        self._guarded(lambda: self._widget.wear(self._preferences.theme))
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
        """Textual calls this when a part of the app has died, and would print every local, a PIN among them.

        Nothing here can keep that part alive, so the app ends and `running.py` starts another.
        """
        self.station.fault(error)
        self.exit()
