"""The controller of one dispatcher's console. It owns the state, and takes every key through `press`, in order."""

import copy
import time
from collections import deque
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager, suppress
from functools import partial
from typing import Any

from dispatch_tui.console import features  # noqa: F401  (registers the keys, forms and panels)
from dispatch_tui.console.control.entered_line import read_entered
from dispatch_tui.console.control.faults import FaultLog
from dispatch_tui.console.control.forgetting import blank_parked, words_gone
from dispatch_tui.console.control.keys import KeyRouter
from dispatch_tui.console.control.locking import AutoLock
from dispatch_tui.console.control.moving_cars import MovingCars
from dispatch_tui.console.control.place_choices import places_like
from dispatch_tui.console.control.sign_in import SignIn
from dispatch_tui.console.control.unsent_log import UnsentLog
from dispatch_tui.console.control.verb_order import in_menu_order
from dispatch_tui.console.control.wall_keys import press_on_wall
from dispatch_tui.console.draw.feed import Feed
from dispatch_tui.console.editing.bad_box import go_to_bad_box
from dispatch_tui.console.editing.drafts import Draft, Drafts
from dispatch_tui.console.editing.form import Form
from dispatch_tui.console.editing.parked_calls import ParkedCall, parked_calls
from dispatch_tui.console.key_names import plain_key
from dispatch_tui.console.offers import still_searching
from dispatch_tui.console.panels.answer import AnswerPanel
from dispatch_tui.console.registry import ACTIONS, AFTER_ENTRY, BADGES, SCREEN_VERBS, in_order, keymap
from dispatch_tui.console.room.membership import Membership
from dispatch_tui.console.room.position import WALL
from dispatch_tui.console.selection import Selection, Subject
from dispatch_tui.console.sound.alarm import Alarm
from dispatch_tui.console.station import LOG_KEPT, Kept, OpenPanel, Ticker
from dispatch_tui.console.view import View
from dispatch_tui.core.commands import Command, Refusal, command
from dispatch_tui.core.entries import Entry
from dispatch_tui.desk import Desk, Reply
from dispatch_tui.desk.access import Guard
from dispatch_tui.desk.bearings import bearings
from dispatch_tui.desk.typed_lines import carry_out, refused
from dispatch_tui.desk.writers.holding import HoldingWriter
from dispatch_tui.journal import JournalError
from dispatch_tui.journal.expunging.orders import ORDER, reach_of
from dispatch_tui.language.completion import Choice, Places, complete_line
from dispatch_tui.language.grammar import Language
from dispatch_tui.language.loose.boxes import read_boxes
from dispatch_tui.language.loose.line import read_line
from dispatch_tui.language.loose.reading import Reading, Scene


class Controller:
    """The state of one console. Features see it as a `Station`, where its methods are described."""

    def __init__(self, desk: Desk, practice: bool = False, elapsed: Callable[[], float] = time.monotonic) -> None:
        self.desk = desk
        desk.use_writer(HoldingWriter)
        self.practice = practice
        self.elapsed = elapsed
        self.screen_verbs = dict(SCREEN_VERBS)
        self.badges = in_order(BADGES)
        self._after_entry = in_order(AFTER_ENTRY)
        self.feed: Feed | None = None
        self.withheld: tuple[str, ...] = ()
        self.own_keys: dict[str, str] = {}
        self.prompt = "PRACTICE" if practice else ""
        self.drafts = Drafts(desk.now, self._meaning)
        self.line = self.drafts.line
        self.panel: OpenPanel | None = None
        self.selection = Selection()
        self.reply = Reply(True, "")
        self.trouble = ""  # with the database, for as long as it lasts
        self.alarm = Alarm()
        self.leaving = False
        self._auto_lock = AutoLock(self)
        self._tickers: list[Ticker] = []
        self.places: Places = partial(places_like, self)
        self.log: deque[Entry] = deque(desk.records.latest_entries(LOG_KEPT), maxlen=LOG_KEPT)
        desk.listeners.append(self._take_entry)
        self._unsent_log = UnsentLog()
        self.recall_own_entries()
        self.membership = Membership(self)
        self.view = self.viewed()
        self._cars = MovingCars()
        self._keys = KeyRouter(self)
        self._faults = FaultLog()
        self._memory: dict[type, Any] = {}
        self.guard = Guard(desk, at_console=True)
        self.sign_in: SignIn | None = None
        if self.guard.shut:
            self.lock("", desk.seat.operator)

    @property
    def language(self) -> Language:
        language = self.desk.language
        verbs = {**language.verbs, **{name: verb for name, (verb, _) in self.screen_verbs.items()}}
        return Language(in_menu_order(verbs), language.aliases, language.bundled_words)

    @property
    def form(self) -> Form | None:
        return self.drafts.form

    @property
    def parked(self) -> Sequence[Draft]:
        return [each.draft for each in self.drafts.parked]

    @property
    def parked_calls(self) -> tuple[ParkedCall, ...]:
        return parked_calls(self.drafts.parked, self.desk.language) if self.drafts.parked else ()

    @property
    def repeated(self) -> bool:
        return self._keys.repeated

    @property
    def role(self) -> str:
        return self.guard.role

    # Who is at the console

    @property
    def whose(self) -> str:
        return self.desk.seat.operator

    def lock(self, why: str, next_id: str = "", said: str = "") -> None:
        self.sign_in = SignIn(self, next_id, said)
        self.guard.sign_out(why)

    def ask_for_first_account(self, name: str, said: str) -> None:
        self.sign_in = SignIn(self, name, said, first=True)

    def close_sign_in(self) -> None:
        self.sign_in = None

    def leave(self) -> None:
        self.leaving = True

    def stay(self) -> None:
        self.leaving = False

    def recall_own_entries(self) -> None:
        self.line.history.clear()
        for entry in self.log:
            if entry.operator == self.desk.seat.operator and entry.undoable:
                self.line.remember(entry.text.replace("****", ""))

    def _take_entry(self, entry: Entry) -> None:
        self.log.append(entry)
        if entry.verb == ORDER:
            with self.carrying_on():
                self._forget(entry)

    def _forget(self, order: Entry) -> None:
        """A panel or a reply may be showing what a court order has just taken out."""
        blank_parked(self.drafts, words_gone(order, self.log))
        with self.desk.journal.reading():
            kept = self.desk.records.entries_around(order.seq, LOG_KEPT)
        self.log.clear()
        self.log.extend(entry for entry in kept if entry.seq <= order.seq)
        self.recall_own_entries()
        self.panel = None
        if self.reply.entry and self.reply.entry.seq in reach_of(order).entries:
            self.reply = Reply(True, order.message)

    # Time

    def tick(self) -> None:
        try:
            self.desk.catch_up()
            self.trouble = ""
        except JournalError as error:
            self.trouble = str(error)
        self._auto_lock.lock_if_shut_out()
        if not (self.trouble or self.desk.trouble):
            self.guard.record_late()
        self._auto_lock.lock_if_idle()
        for ticker in self._tickers:
            with self.carrying_on():
                ticker()
        self.refresh_view()
        if still_searching(self):
            self.replace_view()
        if self._cars.need_new(self.view, self.desk.cars.current.changes, self.elapsed()):
            self.replace_view()
        self.alarm.listen(self.view, self.elapsed())
        self.alarm.remind((call.parked_at for call in self.parked_calls), self.view.now)

    def start_ticking(self, ticker: Ticker) -> None:
        self._tickers.append(ticker)

    def stop_ticking(self, ticker: Ticker) -> None:
        # A new list, because `tick` may be going through the old one.
        self._tickers = [each for each in self._tickers if each is not ticker]

    def refresh_view(self) -> None:
        """Make a new view if the board or the second has changed."""
        self._unsent_log.follow(self, self.log)
        if self.view.board is not self.desk.board or self.view.now != self.desk.now():
            self.view = self.viewed()

    def replace_view(self) -> None:
        self.view = self.viewed()

    def viewed(self) -> View:
        view = self.membership.viewed()
        view.bearings = self.bearings
        return view

    def bearings(self, location: str, beat: str) -> str:
        with self.carrying_on():  # a duty must show even if the street file fails
            return bearings(self.desk, location, beat)
        return ""

    # Keys

    def press(self, key: str, character: str | None = None) -> None:
        self._auto_lock.key_at = self._cars.key_at = self.elapsed()
        if key.startswith("alt+") and key not in keymap(self.desk.profile):
            # A terminal sends Escape and then a key just as it sends Alt with that key.
            self.press("escape")
            key = key.removeprefix("alt+")
            character = character or (key if len(key) == 1 else key[-1].upper() if key[:-1] == "shift+" else None)
        key, character = plain_key(key, character, keymap(self.desk.profile))
        with self._keys.pressing(key):
            if self.sign_in:
                self.sign_in.press(key, character)
            elif self.membership.position.kind == WALL:
                press_on_wall(self, key)
            else:
                self._route(key, character)

    def _route(self, key: str, character: str | None) -> None:
        """Practice consoles extend this with keys of their own."""
        self._keys.route(key, character)

    def paste(self, text: str) -> None:
        self._keys.forget_last_key()
        self._auto_lock.key_at = self.elapsed()
        self.line.cycle = None
        if self.sign_in:
            self.sign_in.type(text)
        elif self.membership.position.kind == WALL:
            press_on_wall(self, "paste")
        elif self.form:
            self.form.type(text, self)
        else:
            self.line.editor.insert(text)

    def act(self, name: str) -> None:
        with self.answering():
            if name in ACTIONS:
                ACTIONS[name].run(self)
            else:
                self._submit(command(SCREEN_VERBS["FORM"][0], {"command": name}))

    # Commands

    def send_form(self, form: Form) -> None:
        """Send a form that is ready. It stays open unless it goes in."""
        self.drafts.form = None
        try:
            if form.send:
                self.answer(form.send(form.values))
            else:
                self._carry_out(read_boxes(self.scene, form.verb, form.values_to_send(self.view)))
        except BaseException as error:
            self.drafts.form = form
            if isinstance(error, Refusal):
                go_to_bad_box(form, self.scene)
            raise
        if self.reply.ok:
            self.line.leave_refused()
        else:
            self.drafts.form = form
            go_to_bad_box(form, self.scene)

    def send_line(self) -> None:
        text = self.line.take_command(self.language, self.view.board.units)
        try:
            self.enter(text)
        except BaseException:
            self.line.keep_refused(text)
            raise
        if not self.reply.ok:
            self.line.keep_refused(text)

    def enter(self, text: str) -> None:
        self._carry_out(read_entered(self.scene, text))

    @property
    def scene(self) -> Scene:
        self.refresh_view()
        return self.desk.scene(self.language, self.view)

    def _meaning(self, text: str) -> Command | None:
        with self.carrying_on(), suppress(Refusal):  # a draft is parked whatever happens here
            return read_line(self.scene, text).orders[0]
        return None

    def _carry_out(self, reading: Reading) -> None:
        def submit(order: Command) -> Reply:
            self._submit(order)
            return self.reply

        self.reply = carry_out(self.scene, reading, submit)

    def _submit(self, order: Command) -> None:
        if order.verb.name in self.screen_verbs:
            self.answer(self.screen_verbs[order.verb.name][1](self, order) or Reply(True, ""))
        else:
            self.answer(self.desk.submit(order))

    def answer(self, reply: Reply) -> None:
        self.reply = reply
        if reply.lines:
            self.panel, self.reply = AnswerPanel(self, reply), Reply(reply.ok, "")
        if not reply.ok:
            self.alarm.refused()
        self.refresh_view()
        if reply.entry:
            self.guard.record_late()
            self.alarm.notice(self.view)
            for follow in self._after_entry:
                with self.carrying_on():
                    follow(self, reply.entry)

    @contextmanager
    def answering(self) -> Iterator[None]:
        try:
            yield
        except Refusal as refusal:
            self.answer(refused(refusal))
        except JournalError as error:
            self.answer(Reply(False, f"NOT RECORDED. {error}"))

    # For keys, forms and panels

    def say(self, reply: Reply) -> None:
        self.reply = reply

    def show(self, panel: OpenPanel) -> None:
        self.panel = panel

    def close_panel(self) -> None:
        self.panel = None

    def pick(self, selection: Selection) -> None:
        self.selection = selection

    def open(self, form: Form) -> None:
        self.drafts.open(form)
        self.reply = Reply(True, "")

    def suggest(self, text: str, cursor: int | None = None) -> None:
        self.drafts.suggest(text, cursor)

    def park(self) -> bool:
        return self.drafts.park()

    def pick_up(self) -> bool:
        return self.drafts.pick_up()

    def memory(self, kind: type[Kept]) -> Kept:
        if kind not in self._memory:
            self._memory[kind] = kind()
        kept: Kept = self._memory[kind]
        return kept

    def subject(self, calling: bool = False) -> Subject | None:
        units = self.view.board.units
        if not self.form and (name := self.line.take_call_sign(units, self.language)):
            return Subject(name, (name in units and units[name].call) or "")
        if self.panel:
            return self.panel.being_called() if calling else self.panel.subject()
        return self.selection.subject(self.view)

    def key_for(self, action: str, every: bool = False) -> str:
        names = [key.upper().replace("CTRL+", "^") for key in self.desk.profile.keys.get(action, ())]
        return " or ".join(names if every else names[:1])

    def idle_hint(self) -> str:
        return f"Type a command, or use a key below. {self.key_for('menu') or 'FORM'} finds any form, ? is help."

    def completions(self, text: str, most_units: int | None = None) -> tuple[int, list[Choice]]:
        return complete_line(self.language, self.view, text, self.places, most_units)

    def unverified(self, location: str) -> bool:
        """Never without a street file, whose code is then not even loaded."""
        return bool(self.desk.board.street_files) and self.desk.places.unverified(location)

    def copy_for_drawing(self, view: View, desk: Desk) -> "Controller":
        seen = copy.copy(self)
        seen.view, seen.desk = view, desk
        if self.sign_in:
            seen.drafts = copy.copy(self.drafts)
            seen.drafts.form, seen.reply = self.sign_in.form, self.sign_in.reply
        return seen

    # Faults

    @contextmanager
    def carrying_on(self) -> Iterator[None]:
        try:
            yield
        except Exception as error:
            self.fault(error)

    def fault(self, error: BaseException) -> None:
        self.reply = self._faults.record(error)
