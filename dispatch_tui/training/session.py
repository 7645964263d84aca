"""A practice shift against the wall clock: its speed, its pauses, and saving it as it goes."""

from contextlib import suppress
from pathlib import Path
from typing import Self

from msgspec import structs

from dispatch_tui.core.commands import Refusal
from dispatch_tui.core.duties import duties
from dispatch_tui.training.practice import Practice
from dispatch_tui.training.shift_file import Order, Pace, Setup, ShiftFile

SLOWEST, FASTEST = 0.25, 60
LONGEST_SKIP_S = 1800
# A longer gap between ticks means that the computer slept, and the trainee is not to blame for that.
LONGEST_TICK_S = 2
_STOPPED_S = 30  # a gap this long was a pause, whatever caused it
REAL_TIME = "An exam runs in real time."


def read_speed(text: str) -> float:
    with suppress(ValueError):
        if SLOWEST <= (speed := float(text.lower().strip("x× "))) <= FASTEST:
            return speed
    raise Refusal(f"The speed is a number from {SLOWEST} to {FASTEST}. 1 is real time, and 2 twice as fast.")


def skip_ahead(practice: Practice) -> int:
    """Run on to the next traffic or the next timer to fall due. Returns the seconds passed."""
    began, heard = practice.now, len(practice.heard)
    coming = (duty.due for duty in duties(practice.desk.situation(), scheduled=True) if duty.due > began)
    for second in range(began + 1, min([*coming, began + LONGEST_SKIP_S]) + 1):
        practice.advance(second)
        if len(practice.heard) > heard or practice.over or practice.waiting_for:
            break
    return practice.now - began


class Session:
    def __init__(self, setup: Setup, practice: Practice, file: ShiftFile | None = None, speed: float = 1) -> None:
        self.setup, self.practice, self.file = setup, practice, file
        practice.exam, practice.foreseeable_exam = setup.exam, setup.foreseeable_exam
        self.speed = 1 if setup.exam else speed
        self.paused = False
        self.ended = False  # and debriefed, so that there is nothing to resume
        self.trouble = ""
        self.by_ear: str | None = None  # as in `Pace`
        self.remark = ""  # for the trainee, as the shift opens
        self._ticked: float | None = None
        self._saved_at = float("-inf")
        self._part_s = 0.0
        self._saved = 0
        self._obeyed = 0
        self._helped_by = ""

    @classmethod
    def begin(cls, setup: Setup, folder: Path | None, speed: float = 1) -> Self:
        """With no `folder`, nothing is written. Raises `Refusal`."""
        setup = structs.replace(setup, units_get_lost=True)
        practice = Practice(setup.scenario, setup.profile, setup.seed, look_ups=True)
        file = ShiftFile.create(folder, setup, Pace(now=practice.now, speed=speed)) if folder else None
        return cls(setup, practice, file, speed)

    @classmethod
    def resume(cls, path: Path) -> Self:
        """It comes back paused, so that the trainee can read the board first. Raises `Refusal`."""
        file = ShiftFile(path)
        file.hold()
        setup, (actions, pace) = file.setup(), file.since(0)
        practice = setup.resumed(actions, pace.now)
        session = cls(setup, practice, file, pace.speed)
        session.paused, session.by_ear, session._saved = True, pace.by_ear, len(practice.actions)
        session.remark = "An exam that is resumed counts only as practice." if setup.exam else ""
        return session

    @property
    def pace(self) -> Pace:
        return Pace(now=self.practice.now, speed=self.speed, paused=self.paused, ended=self.ended, by_ear=self.by_ear)

    def tick(self, elapsed: float, fastest: float = FASTEST) -> None:
        """`elapsed` is on a clock that never steps."""
        practice = self.practice
        gap, self._ticked = elapsed - (elapsed if self._ticked is None else self._ticked), elapsed
        passed = min(gap, LONGEST_TICK_S)
        self._note_clock(gap)
        if not (self.paused or practice.over):
            whole, self._part_s = divmod(self._part_s + passed * min(self.speed, fastest), 1)
            practice.advance(practice.now + int(whole))
        if self._obey() or elapsed - self._saved_at >= 1:
            self._saved_at = elapsed
            self.save()
        self.save_actions()

    def _note_clock(self, gap: float) -> None:
        how = "paused" if self.paused or gap >= _STOPPED_S else "slowed" if self.speed < 1 else ""
        if how and how != self._helped_by and not self.practice.over:
            self.practice.note_clock(how)
        self._helped_by = how

    def skip(self) -> int:
        return skip_ahead(self.practice)

    def _obey(self) -> bool:
        """True if a trainer asked for anything."""
        if not self.file:
            return False
        before = self._obeyed
        with suppress(Refusal):  # saving says what is wrong with the file
            for number, order in self.file.orders(before):
                self._obeyed = number
                self.file.answer(number, self._carry_out(order))
        return self._obeyed != before

    def _carry_out(self, order: Order) -> str:
        if order.note:
            self.practice.add_note(order.note)
            return ""
        if self.practice.over:
            return "The shift is over."
        if self.setup.exam and order.speed not in (None, 1):
            return REAL_TIME
        try:
            if order.event:
                self.practice.inject(order.event)
        except Refusal as refusal:
            return str(refusal)
        self.speed = order.speed or self.speed
        self.paused = self.paused if order.paused is None else order.paused
        if order.end:
            self.practice.end()
        return ""

    def save_actions(self) -> None:
        if len(self.practice.actions) > self._saved and not self.trouble:
            self.save()

    def save(self, leaving: bool = False) -> None:
        if not self.file:
            return
        actions = self.practice.actions[self._saved :]
        try:
            self.file.save(actions, self.pace, leaving)
            self._saved, self.trouble = self._saved + len(actions), ""
        except Refusal as refusal:
            self.trouble = f"NOT SAVED. {refusal}"

    def close(self) -> None:
        self.save(leaving=True)
        if self.file:
            self.file.close()
            if self.ended and not self.trouble:
                with suppress(OSError):
                    self.file.delete()
