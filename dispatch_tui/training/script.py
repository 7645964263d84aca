"""A practice shift played from a trainee's lines, with no screen and no waiting."""

import re

from dispatch_tui.core.commands import Refusal
from dispatch_tui.core.times import clock
from dispatch_tui.desk import Reply
from dispatch_tui.language.script import read_line
from dispatch_tui.policy.durations import read_duration
from dispatch_tui.training.bots import ENTRY_S
from dispatch_tui.training.practice import Practice
from dispatch_tui.training.session import skip_ahead
from dispatch_tui.training.traffic import Heard

_TIMED = re.compile(r"\s*([0-9]{4}-[0-9]{2}-[0-9]{2}|[0-9]{1,2}:[0-9]{2})")
_OF_THE_SCREEN = ("PAUSE", "SPEED", "AGAIN")
_AFTERWARDS_S = 3600  # a time further past the end than this was meant for before the line above


class ScriptedTrainee:
    """A line with a time is typed then, and one with none takes a moment to type."""

    def __init__(self, practice: Practice) -> None:
        self.practice = practice
        self._last_time = practice.began
        self._read = 0

    def type(self, line: str) -> Reply:
        try:
            return self._carry_out(self._wait_for(line))
        except Refusal as refusal:
            return Reply(False, str(refusal))

    def heard(self) -> list[Heard]:
        """What others have said since this was last asked."""
        fresh, self._read = self.practice.heard[self._read :], len(self.practice.heard)
        return [each for each in fresh if each.speaker or each.channel == "terminal"]

    def finish(self) -> None:
        """The rest of the shift goes by with nobody at the console."""
        while not self.practice.over:
            self._run_to(self.practice.now + 60)

    def _wait_for(self, line: str) -> str:
        """Returns the line without its time."""
        practice, zone = self.practice, self.practice.profile.tz
        if not _TIMED.match(line):
            practice.advance(practice.now + ENTRY_S)
            return line
        at, text = read_line(line, self._last_time, practice.began, zone)
        if not self._last_time <= at <= practice.began + (practice.scenario.lasts or 0) + _AFTERWARDS_S:
            raise Refusal(
                f"That time is not in the rest of the shift, whose clock reads {clock(practice.now, zone)}. "
                "Give a later time of day, or leave the time out."
            )
        self._last_time = at
        self._run_to(at)
        return text

    def _run_to(self, at: int) -> None:
        """A coach's step cannot hold a clock that the script has told to go on."""
        practice = self.practice
        practice.advance(at)
        while practice.waiting_for and practice.now < at and not practice.over:
            practice.did(practice.waiting_for)
            practice.advance(at)

    def _carry_out(self, text: str) -> Reply:
        practice = self.practice
        word, rest, *_ = *text.split(None, 1), "", ""
        word, rest, began = word.upper(), rest.strip(), practice.now
        if practice.over:
            raise Refusal("The practice shift is over.")
        if word == "SAY":
            return practice.say(rest)
        if word in _OF_THE_SCREEN or (word == "RADIO" and not rest):  # RADIO down is an entry
            raise Refusal(f"{word} works the screen, and a script has none. Its traffic is printed as it comes.")
        if word not in ("WAIT", "SKIP", "END"):
            return practice.desk.submit(text)
        if word != "WAIT" and rest:
            raise Refusal(f"Type {word} on its own.")
        if word == "END":
            practice.end()
            return Reply(True, "The shift is over.")
        if not rest:
            self._run_to(began + 1)
            if len(practice.heard) == self._read:
                skip_ahead(practice)
        elif (seconds := read_duration(f"{rest} s" if rest.isdecimal() else rest)) is None:
            raise Refusal(f"{rest[:40]} is not a length of time. Type one such as WAIT 30 s or WAIT 2 min.")
        else:
            self._run_to(began + seconds)
        return Reply(True, f"It is {clock(practice.now, practice.profile.tz)}.")
