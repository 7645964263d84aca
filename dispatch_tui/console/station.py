"""One dispatcher's console: what is typed, open and picked. Every key comes through `press`, in order."""

import logging
import time
import traceback
from collections import deque
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import partial
from typing import Any, TypeVar

from dispatch_tui.console.command_line import CommandLine
from dispatch_tui.console.duty_cache import DutyCache
from dispatch_tui.console.feed import Feed
from dispatch_tui.console.forms.form import Form
from dispatch_tui.console.forms.place_choices import places_like
from dispatch_tui.console.panels.answer import AnswerPanel
from dispatch_tui.console.panels.panel import Panel
from dispatch_tui.console.registry import ACTIONS, AFTER_ENTRY, BADGES, SCREEN_VERBS, keymap
from dispatch_tui.console.room.membership import Membership
from dispatch_tui.console.room.position import WALL
from dispatch_tui.console.room.wall import press_on_wall
from dispatch_tui.console.selection import STEPS, Selection, Subject
from dispatch_tui.console.sign_in import SignIn
from dispatch_tui.console.sound.alarm import Alarm
from dispatch_tui.console.unsent_log import UnsentLog
from dispatch_tui.console.view import View
from dispatch_tui.core.commands import Command, Refusal, command
from dispatch_tui.core.entries import Entry
from dispatch_tui.desk import Desk, Reply
from dispatch_tui.desk.access import Guard
from dispatch_tui.journal import JournalError
from dispatch_tui.language.completion import Choice, Places, complete_line
from dispatch_tui.language.grammar import Language

Kept = TypeVar("Kept")

LOG_KEPT = 500
# Longer than a keyboard's wait before it starts to repeat a held key.
HELD_KEY_S = 0.8
REPEATING_S = 0.25  # longer than the time between its repeats, once it has started

_log = logging.getLogger("dispatch_tui")


class Station:
    def __init__(self, desk: Desk, practice: bool = False, elapsed: Callable[[], float] = time.monotonic) -> None:
        from dispatch_tui.console import features  # noqa: F401  (registers the keys, forms and panels)

        self.desk = desk
        desk.patient = False
        self.practice = practice
        self.elapsed = elapsed
        self.screen_verbs = dict(SCREEN_VERBS)
        self.badges = list(BADGES)
        self.feed: Feed | None = None
        self.withheld: tuple[str, ...] = ()  # actions that are kept off the key bar and the help screen
        self.own_keys: dict[str, str] = {}  # beyond the profile's, for the help screen
        self.prompt = "PRACTICE" if practice else ""
        self.line = CommandLine()
        self.form: Form | None = None
        self.parked: list[Form | str] = []
        self.panel: Panel | None = None
        self.selection = Selection()
        self.reply = Reply(True, "")
        self.trouble = ""  # with the database, for as long as it lasts
        self.alarm = Alarm()
        self.leaving = False
        self.tickers: list[Callable[[], object]] = []
        self.places: Places = partial(places_like, self)
        self.log: deque[Entry] = deque(desk.records.latest_entries(LOG_KEPT), maxlen=LOG_KEPT)
        desk.listeners.append(self.log.append)
        self._unsent_log = UnsentLog()
        self.recall_own_entries()
        self.membership = Membership(self)
        self._duty_cache = DutyCache()
        self.view = self.viewed()
        self.repeated = False  # the key being handled looks like the last one, held down
        self._last_key = "", float("-inf")
        self._enter_spent = False
        self._suggested = ""
        self._closed_form: Form | None = None
        self._faults: set[str] = set()
        self._memory: dict[type, Any] = {}
        self.guard = Guard(desk, at_console=True)
        self.sign_in: SignIn | None = None
        if self.guard.shut:
            self.lock("", desk.seat.operator)

    @property
    def language(self) -> Language:
        language = self.desk.language
        return Language({**language.verbs, **{n: verb for n, (verb, _) in self.screen_verbs.items()}}, language.aliases)

    # Who is at the console

    def lock(self, why: str, next_id: str = "", said: str = "") -> None:
        self.sign_in = SignIn(self, next_id, said)
        self.guard.sign_out(why)

    def recall_own_entries(self) -> None:
        self.line.history.clear()
        for entry in self.log:
            if entry.operator == self.desk.seat.operator and entry.undoable:
                self.line.remember(entry.text.replace("****", ""))

    # Time

    def tick(self) -> None:
        try:
            self.desk.catch_up()
            self.trouble = ""
        except JournalError as error:
            self.trouble = str(error)
        if self.guard.shut and (self.sign_in is None or self.sign_in.first):
            # No id is filled in, or the rest of a command being typed would count as a wrong password.
            said = "Your account was removed." if self.guard.held else "This database now has accounts."
            self.lock("the account was removed", said=f"{said} What you were typing is kept.")
            self.alarm.refused()
        for ticker in self.tickers:
            with self.carrying_on():
                ticker()
        self.look()
        self.alarm.listen(self.view, self.elapsed())

    def look(self) -> None:
        self._unsent_log.follow(self)
        if self.view.board is not self.desk.board or self.view.now != self.desk.now():
            self.view = self.viewed()

    def viewed(self) -> View:
        view = self.membership.viewed()
        view.duty_cache = self._duty_cache
        return view

    # Keys

    def press(self, key: str, character: str | None = None) -> None:
        if key.startswith("alt+") and key not in keymap(self.desk.profile):
            # A terminal sends Escape and then a key just as it sends Alt with that key.
            self.press("escape")
            key = key.removeprefix("alt+")
            character = character or (key if len(key) == 1 else key[-1].upper() if key[:-1] == "shift+" else None)
        key = "enter" if key == "ctrl+j" else key
        last, at = self._last_key
        self.repeated = key == last and self.elapsed() - at < (REPEATING_S if self.repeated else HELD_KEY_S)
        try:
            if self.sign_in:
                self.sign_in.press(key, character)
            elif self.membership.position.kind == WALL:
                press_on_wall(self, key)
            else:
                self._route(key, character)
        finally:
            self._last_key = key, self.elapsed()

    def _route(self, key: str, character: str | None) -> None:
        if key not in ("tab", "shift+tab"):
            self.line.cycle = None
        if action := keymap(self.desk.profile).get(key):
            self.act(action)
        elif character and character.isprintable() and not key.startswith("ctrl+"):
            self.paste(character)
        elif key == "enter":
            if not (self.repeated and self._enter_spent):
                self._enter_spent = True
                self._enter()
        elif key == "escape":
            self._escape()
        elif self.form:
            self.form.press(key, self)
        else:
            self._press_on_line(key)

    def paste(self, text: str) -> None:
        self._last_key = "", self._last_key[1]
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
        """Run a key's action, or open the form of the verb it is bound to."""
        with self._answering():
            if name in ACTIONS:
                ACTIONS[name].run(self)
            else:
                self._submit(command(SCREEN_VERBS["FORM"][0], {"command": name}))

    def _press_on_line(self, key: str) -> None:
        by = -1 if key == "shift+tab" else 1
        if key in ("tab", "shift+tab") and self.line.text:
            self.line.complete(self.completions, by)
        elif key in ("tab", "shift+tab"):
            self.panel, self.selection = None, self.selection.next_pane(self.view, by)
        elif key not in STEPS:
            self.line.editor.edit(key)
        elif self.panel:
            self.panel.move(key)
        elif self.selection.pane or key.startswith("page"):
            self.selection = (self.selection if self.selection.pane else Selection("units")).moved(
                self.view, STEPS[key]
            )
        else:
            self.line.recall(-STEPS[key])

    def _escape(self) -> None:
        """One step back. What was typed is kept, in the history or among the parked drafts."""
        self.reply = Reply(True, "")
        if self.form:
            if self.form.touched:
                self.reply = Reply(True, f"Form closed. {self.key_for('park')} brings it back.")
                self._closed_form = self.form
            self.form = None
        elif self.line.text:
            self.line.remember(self.line.text)
            self.line.set("")
        elif self.panel:
            self.panel = self.panel.back
        else:
            self.selection = Selection()

    def _enter(self) -> None:
        with self._answering():
            if self.form:
                self._send_form(self.form)
            elif self.line.text.strip():
                self._send_line()
            elif self.panel:
                self.panel.enter()
            elif self.selection.pane:
                self.enter("NEXT" if self.selection.pane == "duties" else "SHOW")

    # Commands

    def _send_form(self, form: Form) -> None:
        if not form.ready(self):
            self._enter_spent = False
            return
        self.form = None
        try:
            if form.send:
                self.answer(form.send(self, form.values))
            else:
                self._submit(command(form.verb, form.values))
        except BaseException:
            self.form = form
            raise
        if not self.reply.ok:
            self.form = form

    def _send_line(self) -> None:
        text = self.line.take_command(self.language)
        try:
            self.enter(text)
        except BaseException:
            self.line.keep_refused(text)
            raise
        if not self.reply.ok:
            self.line.keep_refused(text)

    def enter(self, text: str) -> None:
        """As if typed. A verb on its own, where it needs more, opens its form."""
        name, rest = self.language.split(text)
        verb = self.language.verbs.get(name)
        if verb and not rest.strip() and any(each.required for each in verb.fields):
            # HELP alone is far more often a wish for the help screen than an emergency with no unit.
            text = "?" if name == "HELP" else f"FORM {name}"
        self._submit(self.language.parse(text))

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
        self.look()
        if reply.entry:
            self.guard.record_late()
            self.alarm.notice(self.view)
            for follow in AFTER_ENTRY:
                with self.carrying_on():
                    follow(self, reply.entry)

    @contextmanager
    def _answering(self) -> Iterator[None]:
        try:
            yield
        except Refusal as refusal:
            self.answer(Reply(False, str(refusal)))
        except JournalError as error:
            self.answer(Reply(False, f"NOT RECORDED. {error}"))

    # For keys, forms and panels

    def open(self, form: Form) -> None:
        """A form that was being filled in is parked, never lost."""
        if self.form and self.form.touched:
            self.parked.append(self.form)
        self.form, self.reply = form, Reply(True, "")

    def memory(self, kind: type[Kept]) -> Kept:
        """This console's one `kind`, for what a feature keeps while its panel is closed."""
        if kind not in self._memory:
            self._memory[kind] = kind()
        kept: Kept = self._memory[kind]
        return kept

    def suggest(self, text: str, cursor: int | None = None) -> None:
        """Put a command on the line, ready for Enter."""
        self.park()
        self.line.set(text, cursor)
        self._suggested = text

    def park(self) -> bool:
        """Set aside whatever is being typed. False if there is nothing."""
        drafts: list[Form | str] = (
            [self.line.text] if self.line.text.strip() not in ("", self._suggested.strip()) else []
        )
        drafts += [self.form] if self.form and self.form.touched else []
        self.parked += drafts
        self.form = None
        self.line.set("")
        return bool(drafts)

    def pick_up(self) -> bool:
        """Bring back the last draft set aside, or else the last form closed. False if there is none."""
        draft = self.parked.pop() if self.parked else self._closed_form
        if isinstance(draft, str):
            self.line.set(draft)
        elif draft:
            self.form = draft
            self._closed_form = None if draft is self._closed_form else self._closed_form
        return draft is not None

    def subject(self, calling: bool = False) -> Subject | None:
        """What a key is about: a call sign typed just before it, or else the row picked."""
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

    def completions(self, text: str) -> tuple[int, list[Choice]]:
        return complete_line(self.language, self.view, text, self.places)

    def unverified(self, location: str) -> bool:
        """Never without a street file, whose code is then not even loaded."""
        return bool(self.desk.board.street_files) and self.desk.places.unverified(location)

    # Faults

    @contextmanager
    def carrying_on(self) -> Iterator[None]:
        try:
            yield
        except Exception as error:
            self.fault(error)

    def fault(self, error: Exception) -> None:
        """Log it once, say so, and carry on. Only the code's place is logged: a message could hold a PIN."""
        trace = f"{type(error).__name__}\n{''.join(traceback.format_tb(error.__traceback__))}"
        if trace not in self._faults:
            self._faults.add(trace)
            _log.error("%s", trace)
        self.reply = Reply(
            False, f"Internal fault ({type(error).__name__}). Timers go on; check the log for your entry."
        )
