"""The trainee's console: the real one, with a radio to key and a clock to stop."""

import re
import time
from collections.abc import Callable
from pathlib import Path

from msgspec import structs

from dispatch_tui.console.control.saved_drafts import SavedDrafts
from dispatch_tui.console.editing.form import Form
from dispatch_tui.console.forms.special import form_for
from dispatch_tui.console.lines import Span
from dispatch_tui.console.practice.debrief import DebriefPanel, FinishedView
from dispatch_tui.console.practice.exam import WITHHELD, WITHHELD_ACTIONS, WITHHELD_VERBS, ExamView
from dispatch_tui.console.practice.phone import NEXT_PROMPT, CallForm, Phone
from dispatch_tui.console.practice.practice_station import PracticeStation
from dispatch_tui.console.practice.radio import from_the_field
from dispatch_tui.console.view import View
from dispatch_tui.core.commands import Command, Field, Refusal, optional, plain_text
from dispatch_tui.core.duties import Duty
from dispatch_tui.core.prompts import without_prompts
from dispatch_tui.core.times import span
from dispatch_tui.desk import Reply
from dispatch_tui.training.phone_verbs import ANSWER
from dispatch_tui.training.session import FASTEST, REAL_TIME, Session, read_speed
from dispatch_tui.training.shift_file import Pace
from dispatch_tui.training.speech.speaker import Speaker
from dispatch_tui.training.traffic import Heard

_FIXED_VERBS = {
    "OPERATOR": "A practice shift has one trainee. Name them with: dispatch practice --trainee NAME",
    "PROFILE": "A practice shift keeps its profile. Choose one with: dispatch practice --profile NAME",
}
_OF_THE_CLOCK = ("PAUSE", "SPEED", "SKIP")
_AFTERWARDS = ("END", "QUIT", "RADIO", "LOG", "SHOW", "REPORT", "EXPORT", "?")
_OVER = "The shift is over. END shows the debrief, and QUIT leaves."


class TraineeStation(PracticeStation):
    def __init__(
        self,
        session: Session,
        folder: Path | None = None,
        page: Path | None = None,
        speaker: Speaker | None = None,
        elapsed: Callable[[], float] = time.monotonic,
    ) -> None:
        """The result is kept in `folder`, if there is one."""
        self.session, self.folder, self.page, self.speaker = session, folder, page, speaker
        self.exam = session.setup.exam
        super().__init__(session.practice, session.setup.trainee, elapsed)
        self.parting: list[str] = []  # to print once the screen has closed
        self._debrief: Callable[[], None] | None = None
        self._spoken = len(self.shift.heard) if session.paused else 0
        self._saved_drafts: SavedDrafts | None = None
        self._page: Path | None = None  # where the debrief was written
        self._trainer_notes = 0  # how many of them the debrief has
        self.phone = Phone(self)
        self.badges += [lambda _: self._exam_badge(), lambda _: self.phone.badge()]
        self.offer("SAY", "Key the radio: say the top duty's words, or call a unit (Space)", self._say, _UNIT)
        self.offer("AGAIN", "Hear the last traffic again, or a unit's (←)", self._again, _UNIT)
        self.offer("SKIP", "Skip to the next traffic or timer (→)", self._skip)
        self.offer("PAUSE", "Stop the clock, or start it again", self._pause)
        self.offer(
            "SPEED", "Run the clock faster or slower", self._speed, Field("times", "word", help="1 is real time")
        )
        self.offer("END", "End the shift and see the debrief", self._end)
        self.own_keys["Space"] = "On an empty line, key the radio for the top duty or the one highlighted (typed: SAY)"
        if not self.exam:
            self.own_keys["→"] = "On an empty line, skip to the next traffic or timer (typed: SKIP)"
        if not self.exam:
            self.own_keys["PgDn"] = "With a caller on the line, ask the call form's next prompt (typed: ASK)"
        if speaker:
            self.own_keys["←"] = "On an empty line, hear the last traffic again (typed: AGAIN)"
        if self.exam:
            self.withheld = WITHHELD_ACTIONS
        scenario = self.shift.scenario
        about = "Resumed, with the clock stopped." if session.paused else "" if self.exam else scenario.about
        self.reply = Reply(True, plain_text(f"{scenario.title}. {about} {session.remark}".strip()))

    def keep_drafts(self) -> None:
        """Take up the drafts that were left with a saved shift, and save them with it until `close`."""
        if self.session.file:
            self._saved_drafts = SavedDrafts(self, self.session.file.path)
            if left_behind := self._saved_drafts.take_up():
                self.reply = Reply(True, f"{left_behind} {self.reply.message}", warned=True)
            self.start_ticking(self._saved_drafts.follow)

    def close(self) -> None:
        if self._saved_drafts:
            self._saved_drafts.close()

    @property
    def pace(self) -> Pace:
        return self.session.pace

    def viewed(self) -> View:
        kind = FinishedView if self.shift.over else ExamView if self.exam else View
        view = kind(self.desk.board, self.desk.now(), self.desk.cars)
        view.bearings = self.bearings
        return view

    def _exam_badge(self) -> Span | None:
        return ("EXAM", "held") if self.exam else None

    def idle_hint(self) -> str:
        if self.shift.over:
            return "PgDn reads on · RADIO and LOG look back · END the debrief · QUIT leaves"
        if self.session.paused:
            return "Paused. Space or PAUSE starts the clock."
        if hint := self.phone.hint():
            return hint
        if picked := self.selection.subject(self.view):
            keyed = f"Space calls {picked.unit}" if picked.unit else "Space says its words"
        elif any(map(self.view.words_of, self.view.duties)):
            keyed = "Space says the words"
        else:
            keyed = f"SAY {next((unit.id for unit in self.view.on_duty()), '214')} calls a unit"
        if self.exam:
            return f"{keyed} · {'← again · ' if self.speaker else ''}END · ? help"
        return f"{keyed} · {'← again · → skip' if self.speaker else '→ skips ahead'} · PAUSE · SPEED 2 · END · ? help"

    # Time

    def tick(self) -> None:
        with self.carrying_on():
            # Speech cannot be hurried, and would fall ever further behind a fast clock.
            self.session.tick(self.elapsed(), 1 if self.speaker and self.speaker.busy else FASTEST)
            self._keep_up()
        super().tick()
        self.trouble = self.trouble or self.session.trouble

    def _keep_up(self) -> None:
        if self.exam and self.shift.waiting_for:
            self.shift.did(self.shift.waiting_for)
        self._speak()
        if self.shift.over and (not self._debrief or self._trainer_notes != len(self.shift.trainer_notes)):
            self._finish()
        self.session.save_actions()

    def _finish(self) -> None:
        from dispatch_tui.training.scoring.debrief import debrief
        from dispatch_tui.training.scoring.outcome import put_away

        self.view = self.viewed()
        self._debrief = lambda: None  # a fault in scoring is met once, not at every tick
        self._trainer_notes = len(self.shift.trainer_notes)
        result, notes = debrief(self.shift, self.session.setup.trainee), list[str]()
        if self.folder:
            kept = put_away(self.folder, self.session.setup, self.shift, result, self._page or self.page)
            self.session.ended, self._page, notes = kept
            self.session.save()
        verdict = f"The shift is over: {result.score} of 100, {'passed' if result.passed else 'not passed'}."
        self.parting = [verdict, *notes]

        def show() -> None:
            self.panel = DebriefPanel(self, result.report, notes)
            self.reply = Reply(True, verdict, warned=not result.passed)

        self._debrief = show
        self.park()
        show()

    # The radio

    def shows(self, heard: Heard) -> bool:
        return not (self.exam and heard.channel == "coach")

    def words_of(self, heard: Heard) -> str:
        if self.shift.over or heard.channel not in ("radio", "phone"):
            return heard.words
        if from_the_field(heard):
            return "(spoken)" if self.speaker else heard.words
        return "(you speak)" if self.exam and not heard.live else heard.words

    def _speak(self) -> None:
        fresh, self._spoken = self.shift.heard[self._spoken :], len(self.shift.heard)
        if self.speaker and self.speaker.fault:
            trouble = f"The speech program failed ({self.speaker.fault}), so traffic is shown as text."
            self.speaker, self.reply = None, Reply(True, trouble, warned=True)
        for heard in filter(_aloud, fresh):
            if self.speaker:
                self.speaker.speak(heard)

    def _again(self, order: Command) -> Reply:
        unit = order["unit"].upper()
        if not self.speaker:
            return Reply(True, "The traffic is on the screen. PgUp scrolls back.")
        last = next((each for each in reversed(self.shift.heard) if _aloud(each) and unit in ("", each.speaker)), None)
        if last is None:
            raise Refusal(f"Nothing has been heard{f' from {unit}' if unit else ' yet'}.")
        self.speaker.speak(last)
        return Reply(True, f"{last.speaker} says again.")

    def _say(self, order: Command) -> Reply:
        picked = self.subject(calling=True)
        unit = order["unit"].upper()
        if picked and not unit:
            unit = picked.unit or (self.view.board.tag(picked.call) if picked.call else "")
        if self.exam and not unit:
            raise Refusal("In an exam, name the unit that you are calling: SAY 214.")
        reply = self.shift.say(unit)
        return Reply(True, f"You keyed the radio for {unit}.") if self.exam and reply.ok else reply

    # The clock

    def _skip(self, order: Command) -> Reply:
        if self.shift.waiting_for:
            raise Refusal("The clock is waiting for you to do what the coach asks.")
        owed = next((duty.text for duty in self.view.duties if not self._awaits_return(duty)), "")
        if owed and not self.meant(owed):
            return Reply(
                True,
                f"Still due: {owed}. Skipping will make it later. To skip anyway, wait a second and ask again.",
                warned=True,
            )
        return Reply(True, f"Skipped {span(self.session.skip())}.")

    def _awaits_return(self, duty: Duty) -> bool:
        """A warning about this one would press the trainee to make the return up."""
        returns = (heard for heard in self.shift.heard if heard.channel == "terminal" and heard.at >= duty.due)
        return duty.kind == "inquiry" and not any(duty.unit in re.split(r"[\s:,]+", heard.words) for heard in returns)

    def _pause(self, order: Command) -> Reply:
        self.session.paused = not self.session.paused
        return Reply(True, "The clock is stopped." if self.session.paused else "The clock is running.")

    def _speed(self, order: Command) -> Reply:
        self.session.speed, self.session.paused = read_speed(order["times"]), False
        return Reply(True, f"The clock runs at ×{self.session.speed:g}.")

    def _end(self, order: Command) -> Reply:
        if self._debrief:
            self._debrief()
        elif doubt := self.doubt_about_ending():
            return doubt
        else:
            self.shift.end()
            self._finish()
        return self.reply

    # Keys

    def _route(self, key: str, character: str | None) -> None:
        arrows = {"right": "" if self.exam else "SKIP", "left": "AGAIN" if self.speaker else ""}
        arrows = {} if self.panel and self.panel.moves_sideways else arrows
        shortcut = "SAY" if character == " " else arrows.get(key)
        if key == NEXT_PROMPT and self.phone.prompts() and (self.form or not (self.panel or self.selection.pane)):
            with self.answering():
                self.phone.ask_next()
        elif not shortcut or self.form or self.line.text:
            super()._route(key, character)
        elif not self.repeated:
            with self.answering():
                self.enter("PAUSE" if shortcut == "SAY" and self.session.paused else shortcut)
        self._keep_up()

    def act(self, name: str) -> None:
        if name in self.withheld:
            self.answer(Reply(False, WITHHELD))
        elif name == "quit" and self.shift.over:
            self.leaving = True
        elif name == "quit":
            self.suggest("QUIT")
            later = "--resume continues it" if self.session.file else "nothing is kept"
            self.reply = Reply(True, f"Enter leaves the shift, and {later}. Esc stays.", warned=True)
        elif name == "new_call" and self._caller_waits():
            with self.answering():
                self._submit(Command(ANSWER))
            self.shift.did(name)
        else:
            super().act(name)
            self.shift.did(name)

    def _caller_waits(self) -> bool:
        waiting = self.phone.caller("ringing") or self.phone.caller("held")
        return bool(waiting) and not (self.phone.caller("talking") or self.shift.over)

    def open(self, form: Form) -> None:
        questioning = form.verb.name == "NEW" and self.phone.caller("talking") and not isinstance(form, CallForm)
        super().open(CallForm(form, self.phone) if questioning else form)

    def _submit(self, order: Command) -> None:
        name = order.verb.name
        if self.shift.over and name not in _AFTERWARDS:
            raise Refusal(_OVER)
        if self.exam and name in WITHHELD_VERBS and not self.shift.over:
            raise Refusal(WITHHELD)
        if self.exam and name in _OF_THE_CLOCK and not (name == "PAUSE" and self.session.paused):
            raise Refusal(f"{REAL_TIME} Its clock cannot be stopped, hurried or slowed.")
        if name in _FIXED_VERBS:
            raise Refusal(_FIXED_VERBS[name])
        super()._submit(order)
        if order.verb is ANSWER and self.reply.ok and (talk := self.phone.caller("talking")) and not talk.questions:
            answered = self.reply
            self.open(form_for(self, "NEW"))
            self.reply = answered
        if self.reply.ok and name in self.screen_verbs:  # the field hears the others itself
            self.shift.did(name)

    def answer(self, reply: Reply) -> None:
        if self.exam:
            # A reply may also quote an earlier entry, as UNDO's does.
            message = self.view.worded(without_prompts(reply.message, reply.prompts))
            reply = structs.replace(reply, message=message, words="")
        super().answer(reply)


_UNIT = optional("unit", "unit")


def _aloud(heard: Heard) -> bool:
    return from_the_field(heard) and heard.channel != "terminal"
