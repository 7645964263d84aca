"""The trainer's console: the trainee's board as it stands, the truth beside it, and a line for what happens next."""

import time
from collections.abc import Callable

from dispatch_tui.console.lines import Ink, Line, block, hanging
from dispatch_tui.console.panels.help import HelpPanel
from dispatch_tui.console.practice.practice_station import PracticeStation
from dispatch_tui.console.practice.radio import Radio
from dispatch_tui.console.view import View
from dispatch_tui.core.commands import Command, Field, Refusal, plain_text, remark
from dispatch_tui.core.times import span
from dispatch_tui.desk import Reply
from dispatch_tui.language.grammar import Language
from dispatch_tui.policy.bundled import bundled_words
from dispatch_tui.training.injection import INJECTIONS
from dispatch_tui.training.phone_verbs import GROUP
from dispatch_tui.training.read_back import happening, in_words
from dispatch_tui.training.shift_file import Pace
from dispatch_tui.training.traffic import Heard
from dispatch_tui.training.watch import TrainerView, read_order

_LOOKING = ("FORM", "RADIO", "LOG", "REPORT", "QUIT")
_KEYS = ("help", "why", "quit")
_WORDS = Field("words")
_RATING = Field("rating", help="a category and 1 to 7: backup 5, overall 6"), remark()
_TRUTH_LOOKS_BACK = 300
_MOST_WORDS_IN_A_PLACE = 6
# Events whose name, on its own, a trainer may well type for something else.
_TWO_MEANINGS = {
    "STOP": "Type pause to stop the clock, end to end the shift, or stop any for a traffic stop.",
    "SILENT": "To have a unit stop answering, type silent 215, or silent any. This console makes no sound.",
    "NEW": "Type call to have a caller ring. A new shift is started in the trainee's terminal.",
    "FALSE": "Type accidental for an emergency button that was pressed by mistake, or truth to switch boards.",
}


class TrainerStation(PracticeStation):
    def __init__(self, watch: TrainerView, elapsed: Callable[[], float] = time.monotonic) -> None:
        self.watch = watch
        self.true_board = False
        super().__init__(watch.practice, watch.setup.trainee, elapsed)
        self.feed = _RadioAndPerils(self)
        self.prompt = "TRAINER"
        self.withheld = tuple(name for name in self.desk.profile.keys if name not in _KEYS)
        self._asked: dict[int, tuple[str, str]] = {}  # each line as it was typed, and as it was read
        self._present = True
        self.badges.append(lambda _: ("TRUE BOARD", "held") if self.true_board else None)
        self.reply = Reply(True, plain_text(f"Watching {watch.setup.trainee}: {self.shift.scenario.title}."))
        looking, self.screen_verbs = {name: self.screen_verbs[name] for name in _LOOKING}, {}
        for what, verb in INJECTIONS.items():
            self.offer(what.upper(), happening(what), self._from_form, *verb.fields)
        self.offer("PAUSE", "Stop the trainee's clock", self._from_form)
        self.offer("RESUME", "Start it again", self._from_form)
        self.offer("SPEED", "Run it faster or slower", self._from_form, Field("times", "word", help="1 is real time"))
        self.offer("END", "End the shift, and give the trainee the debrief", self._from_form)
        self.offer(
            "COMMENT", "Note this moment in the debrief; the trainee does not see it now", self._from_form, _WORDS
        )
        self.offer("RATE", "Put your own rating beside the computed one", self._from_form, *_RATING)
        self.offer("REMARK", "Add your closing remarks to the debrief", self._from_form, _WORDS)
        self.offer("TRUTH", "Switch between the trainee's board and the true one", self._switch)
        self.offer("?", "This list", lambda _: self.act("help"))
        self.screen_verbs |= looking

    @property
    def pace(self) -> Pace:
        return self.watch.pace

    @property
    def language(self) -> Language:
        return Language({name: verb for name, (verb, _) in self.screen_verbs.items()}, {}, bundled_words)

    def viewed(self) -> View:
        return View((self.shift.truth if self.true_board else self.desk).board, self.desk.now(), self.desk.cars)

    def refresh_view(self) -> None:
        view = self.viewed()
        if self.view.board is not view.board or self.view.now != view.now:
            self.view = view

    def idle_hint(self) -> str:
        if self.shift.over:
            return "rate overall 5 · rate backup 6; quick to send · remark your words"
        return "emergency 214 · silent 215 · call FIGHT · pause · comment · truth · ? for all"

    def tick(self) -> None:
        trouble = ""
        try:
            self.watch.catch_up()
            self._hear_back()
            self._present = self.watch.file.running()
        except Refusal as refusal:
            trouble = str(refusal)
        super().tick()
        # A trainer sits within earshot, and a bell from here would give the game away.
        self.alarm.take_sound()
        self.trouble = trouble
        if not self._present and not self.shift.over and not self.reply.message:
            self.reply = Reply(True, "The trainee's console is closed.", warned=True)

    def _hear_back(self) -> None:
        for number, (text, reading) in list(self._asked.items()):
            if (refusal := self.watch.file.answered(number)) is not None:
                del self._asked[number]
                self.reply = Reply(not refusal, f"{text}: {refusal}" if refusal else f"Done. {reading}")

    def aside(self, heard: Heard) -> tuple[str, Ink] | None:
        recent = reversed(self.shift.traffic[-_TRUTH_LOOKS_BACK:])
        traffic = next((each for each in recent if each.heard is heard and each.verb), None)
        if traffic is None:
            return None
        if traffic.entered is None:
            return f"NOT ENTERED: {' '.join([traffic.verb, *filter(None, traffic.values.values())])}", "warn"
        entry = next((each for each in reversed(self.log) if each.seq == traffic.entered), None)
        return (f"entered: {entry.text}", "good") if entry else None

    def act(self, name: str) -> None:
        if name in self.withheld:
            self.answer(Reply(False, "That key is the trainee's. Type what is to happen; ? lists the events."))
        elif name == "help":
            panel = HelpPanel(self, GROUP)
            panel.covers_feed = True
            self.show(panel)
        elif name == "quit":
            self.leaving = True
        else:
            super().act(name)

    def send_line(self) -> None:
        """A refused line does not stay, since an event's free words would swallow whatever was typed next."""
        with self.answering():
            super().send_line()
        if self.line.refused:
            self.line.set("")
            self.reply = Reply(False, f"{self.reply.message.strip()} ↑ brings the line back.")

    def enter(self, text: str) -> None:
        name, rest = self.language.split(text)
        if name in (*_LOOKING, "TRUTH", "?"):
            super().enter(text)
        elif name == "HELP" and not rest.strip(" ;?"):
            self.act("help")
            self.reply = Reply(True, "To have an officer call for help, type help 214, or help any.")
        elif name in _TWO_MEANINGS and not rest.strip(" ;"):
            raise Refusal(f"Nothing was done. {_TWO_MEANINGS[name]}")
        elif name not in ("SHOW", "NEXT"):  # Enter on a picked row, whose forms are the trainee's
            _check_address(text)
            self.answer(self._send(text))

    def _from_form(self, order: Command) -> Reply:
        return self._send(order.text)

    def _send(self, text: str) -> Reply:
        order, text = read_order(text), plain_text(text.strip())
        if not self._present:
            raise Refusal("The trainee's console is closed.")
        if self.shift.over and not order.note:
            raise Refusal("The shift is over. You can still comment, rate and remark.")
        if order.end and (doubt := self.doubt_about_ending()):
            return doubt
        reading = in_words(order, self.shift.profile)
        self._asked[self.watch.file.order(order)] = text, reading
        return Reply(True, f"Sent. {reading}")

    def _switch(self, order: Command) -> Reply:
        self.true_board = not self.true_board
        whose = "as it truly is, with every event entered on time" if self.true_board else "as the trainee has it"
        return Reply(True, f"This is the board {whose}. TRUTH switches back.")


def _check_address(text: str) -> None:
    """An event cannot be taken back, so a story that has run into its address is asked about first."""
    event = read_order(text).event
    if event and ";" not in text and len(event.location.split()) > _MOST_WORDS_IN_A_PLACE:
        raise Refusal(f'Nothing was done: "{event.location}" would all be the address. Put a ; where it ends.')


class _RadioAndPerils(Radio):
    """The radio pane, with a line under it for each officer who is in danger and has no backup."""

    def _perils(self, width: int) -> list[Line]:
        shift = self.station.shift
        return [
            hanging(
                [(" TRUTH ", "banner"), (" ", "text")],
                plain_text(f"{peril.unit} has had no backup for {span(shift.now - peril.since)}: {peril.what}"),
                width,
                "alarm",
            )[0]
            for peril in shift.perils
            if peril.helped is None
        ][-2:]

    def least_rows(self, width: int) -> int:
        return super().least_rows(width) + len(self._perils(width))

    def draw(self, width: int, height: int) -> list[Line]:
        perils = self._perils(width)[: max(height - 3, 0)]
        return block([*super().draw(width, height - len(perils)), *perils], width, height)
