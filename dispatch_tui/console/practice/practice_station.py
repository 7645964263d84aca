"""The base of the trainee's console and the trainer's: the radio, and the shift's pace in the header."""

import time
from collections.abc import Callable
from itertools import islice

from dispatch_tui.console.control.controller import Controller
from dispatch_tui.console.lines import Ink, Span
from dispatch_tui.console.practice.radio import Radio, RadioPanel, from_the_field
from dispatch_tui.console.registry import ACTIONS, keymap
from dispatch_tui.core.commands import Command, Field, Verb, plain_text
from dispatch_tui.core.times import span
from dispatch_tui.core.traits import READS_ONLY
from dispatch_tui.desk import Reply
from dispatch_tui.training.phone_verbs import GROUP
from dispatch_tui.training.practice import TRAINEE, Practice
from dispatch_tui.training.shift_file import Pace
from dispatch_tui.training.traffic import Heard

# Traffic is marked as new for at least this long, and after that until the next entry.
NEW_FOR_S = 5
_NAME_SHOWN = 16


class PracticeStation(Controller):
    def __init__(self, shift: Practice, trainee: str, elapsed: Callable[[], float] = time.monotonic) -> None:
        self.shift = shift
        self._trainee = trainee
        self._warned = "", 0.0
        super().__init__(shift.desk, practice=True, elapsed=elapsed)
        self.feed = Radio(self)
        self.badges.append(lambda _: self._pace_badge())
        self.own_keys["PgUp"] = "Scroll back through the traffic (typed: RADIO)"
        self.offer("RADIO", "Scroll back through the traffic (PgUp)", self._scroll_back)

    @property
    def pace(self) -> Pace:
        raise NotImplementedError

    @property
    def whose(self) -> str:
        return plain_text(self._trainee)[:_NAME_SHOWN]

    def meant(self, what: str) -> bool:
        """True if they were warned of this a moment ago, and have asked again."""
        (warned, at), self._warned = self._warned, (what, self.elapsed())
        return warned == what and self.elapsed() - at < 10

    def doubt_about_ending(self) -> Reply | None:
        """An exam cannot be taken up again, so ending one has to be asked for twice."""
        shift = self.shift
        left = (shift.scenario.lasts or 0) - (shift.now - shift.began)
        if not shift.exam or shift.over or self.meant("END"):
            return None
        stakes = f"The exam has {span(left)} left, and fails if it ends now." if left > 0 else "This ends the exam."
        return Reply(True, f"{stakes} To end it, type END again.", warned=True)

    def offer(self, name: str, summary: str, run: Callable[[Command], Reply | None], *fields: Field) -> None:
        """A verb of this console alone."""
        verb = Verb(name, GROUP, summary, READS_ONLY, fields, timeless=True)
        self.screen_verbs[name] = verb, lambda _, order: run(order)

    def key_or_command(self, action: str) -> str:
        if action == "say":
            return "Space"
        return self.key_for(action) or (ACTIONS[action].typed if action in ACTIONS else "")

    def audible(self, most: int) -> list[int]:
        """The places in `shift.heard` of the latest lines to show, oldest first."""
        heard = self.shift.heard
        return sorted(islice((place for place in reversed(range(len(heard))) if self.shows(heard[place])), most))

    def shows(self, heard: Heard) -> bool:
        return True

    def words_of(self, heard: Heard) -> str:
        return heard.words

    def aside(self, heard: Heard) -> tuple[str, Ink] | None:
        """A line to go under it."""
        return None

    def is_new(self, place: int) -> bool:
        heard = self.shift.heard[place]
        entered = next((each.recorded for each in reversed(self.log) if each.operator == TRAINEE), 0)
        return from_the_field(heard) and (heard.at > entered or self.shift.now - heard.at < NEW_FOR_S)

    def _route(self, key: str, character: str | None) -> None:
        if key == "pageup" and not (self.form or self.selection.pane or self.panel or key in keymap(self.desk.profile)):
            self.line.cycle = None
            self.panel = RadioPanel(self)
        else:
            super()._route(key, character)

    def _scroll_back(self, order: Command) -> None:
        self.panel = RadioPanel(self)

    def _pace_badge(self) -> Span:
        shift, pace = self.shift, self.pace
        if shift.over:
            return "SHIFT OVER", "held"
        worked, lasts = shift.now - shift.began, shift.scenario.lasts
        left = f"{span(worked)} in" if not lasts else f"{span(lasts - worked)} left" if worked < lasts else "finish up"
        text = f"×{pace.speed:g}  {left}"
        state = "PAUSED" if pace.paused else "WAITING" if shift.waiting_for else ""
        return (f"{state} {text}", "held") if state else (text, "header")
