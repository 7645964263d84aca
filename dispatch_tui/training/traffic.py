"""What is heard in a practice shift, and what was really meant by it."""

from typing import Literal

from msgspec import Struct

from dispatch_tui.training.scenarios.scenario import Event
from dispatch_tui.training.trainer_notes import TrainerNote

Channel = Literal["radio", "phone", "terminal", "coach"]


class Heard(Struct, frozen=True):
    """All that the trainee gets."""

    at: int
    channel: Channel  # terminal: an inquiry's return, an MDC entry, an emergency button
    speaker: str  # a call sign, a caller, or empty for the trainee's own words
    words: str
    live: bool = False  # part of a conversation with a caller


class Traffic(Struct):
    """One thing the field said, and the entry it called for. Kept from the trainee until the debrief."""

    heard: Heard
    verb: str = ""  # empty: there was nothing to enter
    values: dict[str, str] = {}  # the command's fields, as they truly were
    unit: str = ""
    call: str = ""  # its number on the true board
    entered: int | None = None  # the trainee's entry that answers it, by its place in their journal
    repeats: int = 0  # how often it had to be said again
    last_said: int = 0
    also_at: str = ""  # another name for its location


class Peril(Struct):
    """An officer truly in need of backup."""

    unit: str
    since: int  # for a silent officer, from when the procedure owed backup
    what: str
    helped: int | None = None  # when backup was truly sent


class Action(Struct, frozen=True, omit_defaults=True):
    """One thing that the trainee or the trainer did. With the seed, these rebuild a shift."""

    at: int
    what: Literal["enter", "say", "inject", "did", "end", "clock", "phone", "note"]
    name: str = ""  # the verb entered, the unit raised, the key's action or what became of the clock
    values: dict[str, str] = {}
    event: Event | None = None
    note: TrainerNote | None = None
