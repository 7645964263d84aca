"""Key routing: which of the actions, the form, the command line and the panel a key goes to."""

from collections.abc import Iterator
from contextlib import contextmanager

from dispatch_tui.console.control.host import Host
from dispatch_tui.console.control.returning import bring_back_if_over, rescue_call_sign, rescue_command
from dispatch_tui.console.control.stray_traffic import enter_from_id_box, take_stray_command, warn_of_call_for_help
from dispatch_tui.console.editing.drafts import opens_a_call
from dispatch_tui.console.editing.form import Form
from dispatch_tui.console.registry import keymap
from dispatch_tui.console.selection import STEPS, Selection
from dispatch_tui.desk import Reply

# Longer than a keyboard's wait before it starts to repeat a held key.
HELD_KEY_S = 0.8
REPEATING_S = 0.25  # longer than the time between its repeats, once it has started


class KeyRouter:
    """Hands each key to the right part of a console, and notices a key that is held down."""

    def __init__(self, station: Host) -> None:
        self._station = station
        self.repeated = False  # the key being handled looks like the last one, held down
        self._last_key = "", float("-inf")
        self._enter_spent = False

    @contextmanager
    def pressing(self, key: str) -> Iterator[None]:
        """Set `repeated` for this key. The wait for the next is timed from when this one has been handled."""
        elapsed, (last, at) = self._station.elapsed, self._last_key
        self.repeated = key == last and elapsed() - at < (REPEATING_S if self.repeated else HELD_KEY_S)
        try:
            yield
        finally:
            self._last_key = key, elapsed()

    def forget_last_key(self) -> None:
        self._last_key = "", self._last_key[1]

    def route(self, key: str, character: str | None) -> None:
        station = self._station
        if key not in ("tab", "shift+tab"):
            station.line.cycle = None
        if action := keymap(station.desk.profile).get(key):
            rescue_call_sign(station)
            station.act(action)
        elif character and character.isprintable() and not key.startswith("ctrl+"):
            station.paste(character)
        elif key == "enter":
            if not (self.repeated and self._enter_spent):
                self._enter_spent = True
                with station.answering():
                    self._enter()
        elif key == "escape":
            self._escape()
        elif station.form:
            station.form.press(key, station)
        else:
            self._press_on_line(key)

    def _press_on_line(self, key: str) -> None:
        station = self._station
        line, selection = station.line, station.selection
        by = -1 if key == "shift+tab" else 1
        if key == "tab" and (offer := line.offer(station.reply, station.view.prompts)):
            line.set(offer)
        elif key in ("tab", "shift+tab") and line.text:
            line.complete(station.completions, by)
        elif key in ("tab", "shift+tab"):
            station.pick(selection.next_pane(station.view, by))
            station.close_panel()
        elif key in ("left", "right") and station.panel and station.panel.moves_sideways and not line.text:
            station.panel.move(key)
        elif key not in STEPS:
            line.editor.edit(key)
        elif station.panel:
            station.panel.move(key)
        elif selection.pane or key.startswith("page"):
            station.pick((selection if selection.pane else Selection("units")).moved(station.view, STEPS[key]))
        else:
            line.recall(-STEPS[key])

    def _escape(self) -> None:
        """Go one step back. What was typed is kept, in the history or among the drafts."""
        station = self._station
        station.say(Reply(True, ""))
        if station.form and station.form.came_back_by_itself:
            station.drafts.park(returns=False)
            station.say(Reply(True, f"It is parked again. {station.key_for('park')} picks it up."))
            return
        if form := station.form:
            if station.drafts.close_form():
                station.say(self._closed(form))
        elif station.line.text:
            station.line.remember(station.line.text)
            station.line.set("")
        elif station.panel and station.panel.back:
            station.show(station.panel.back)
        elif station.panel:
            station.close_panel()
        else:
            station.pick(Selection())
        bring_back_if_over(station)

    def _closed(self, form: Form) -> Reply:
        key, others = self._station.key_for("park"), self._station.drafts.parked
        if opens_a_call(form.verb):
            when = " after the parked drafts" if others else ""
            return Reply(True, f"Dropped, and NOT SENT. {key} brings it back{when}.", warned=True)
        return Reply(True, f"Form closed. {key} brings it back{' once nothing is parked' if others else ''}.")

    def _enter(self) -> None:
        station = self._station
        if enter_from_id_box(station):
            return
        rescue_command(station)
        take_stray_command(station)
        if form := station.form:
            if form.ready(station):
                station.send_form(form)
                warn_of_call_for_help(station, form)
                bring_back_if_over(station)
            else:
                self._enter_spent = False
        elif station.line.text.strip():
            station.send_line()
            bring_back_if_over(station)
        elif station.panel:
            station.panel.enter()
        elif station.selection.pane:
            station.enter("NEXT" if station.selection.pane == "duties" else "SHOW")
