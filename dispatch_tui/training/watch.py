"""A trainer's copy of a shift that is being worked in another terminal."""

from dispatch_tui.core.commands import Refusal
from dispatch_tui.training.injection import read_event
from dispatch_tui.training.session import read_speed
from dispatch_tui.training.shift_file import Order, ShiftFile
from dispatch_tui.training.trainer_notes import KINDS, read_note

_ORDERS = {"pause": Order(paused=True), "resume": Order(paused=False), "end": Order(end=True)}


def read_order(text: str) -> Order:
    """An event, a note for the report, "pause", "resume", "speed 4" or "end". Raises `Refusal`."""
    word, _, rest = text.strip().partition(" ")
    word = word.lower()
    if word in KINDS:
        return Order(note=read_note(word, rest))
    if word == "speed":
        return Order(speed=read_speed(rest))
    if word in _ORDERS and rest:
        raise Refusal(f"Type {word} on its own.")
    return _ORDERS.get(word) or Order(event=read_event(text))


class TrainerView:
    def __init__(self, file: ShiftFile) -> None:
        self.file = file
        self.setup = setup = file.setup()
        actions, self.pace = file.since(0)
        self.practice = setup.resumed(actions, self.pace.now)
        self.practice.exam = setup.exam
        self._read = len(actions)

    def catch_up(self) -> None:
        """Raises `Refusal`."""
        actions, self.pace = self.file.since(self._read)
        self._read += len(actions)
        for action in actions:
            self.practice.redo(action)
        self.practice.advance(self.pace.now)
