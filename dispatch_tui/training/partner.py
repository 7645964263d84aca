"""The model dispatcher as a partner, who works a shift in step with someone watching it."""

from collections.abc import Callable

from msgspec import structs

from dispatch_tui.core.situation import Situation
from dispatch_tui.desk import Reply
from dispatch_tui.training.bots import ENTRY_S, seat_at
from dispatch_tui.training.model import Model
from dispatch_tui.training.practice import Practice

LEAVES_AN_EMERGENCY_S = 30


class Partner:
    def __init__(self, practice: Practice) -> None:
        self.practice = practice
        self.on_entry: Callable[[Reply], None] = lambda _: None
        self._model = Model(structs.replace(seat_at(practice), look=self._look, type=self._type))
        self._next = 0

    def work(self) -> None:
        """One thing at a time, at a typist's pace."""
        if self.practice.now >= self._next and not self.practice.over:
            self._next = self.practice.now + ENTRY_S
            self._model.act()

    def work_for(self, seconds: int) -> None:
        """Without waiting."""
        for at in range(self.practice.now + ENTRY_S, self.practice.now + seconds + 1, ENTRY_S):
            self.practice.advance(at)
            self.work()

    def _type(self, line: str) -> Reply:
        reply = self.practice.desk.submit(line)
        self.on_entry(reply)
        return reply

    def _look(self) -> Situation:
        """The board without a fresh emergency, which is left for the viewer to take."""
        board, now = self.practice.desk.board, self.practice.now
        left = {
            unit.id: structs.replace(
                unit, emergency=None, watch=None, owed=(), status=unit.status if unit.call else "OS"
            )
            for unit in board.units.values()
            if unit.emergency and not unit.emergency.acknowledged and now - unit.emergency.at < LEAVES_AN_EMERGENCY_S
        }
        return Situation(structs.replace(board, units=board.units | left) if left else board, now)
