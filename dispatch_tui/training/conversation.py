"""A caller who must be questioned, and how far the trainee has got with them."""

from typing import Literal

from msgspec import Struct

from dispatch_tui.training.scenarios.scenario import LANDMARK, Event
from dispatch_tui.training.traffic import Traffic


class Incident(Struct):
    """What one caller or several are ringing about."""

    event: Event
    weapon_told: bool = False
    dropped: bool = False
    traffic: Traffic | None = None  # once it is on the true board: when the trainee enters it, or should have


class Question(Struct):
    at: int
    words: str
    topics: tuple[str, ...]
    sure: bool
    answered: bool = True  # and not evaded


class Conversation(Struct):
    speaker: str  # "Caller 2", since their name has to be asked for
    incident: Incident
    caller: Event  # their manner, name, number and opening words, and what they know
    rang: int
    first: bool = True  # to ring about the incident
    mistaken: str = ""  # the wrong address that they give until they correct themselves
    state: Literal["ringing", "talking", "held", "ended"] = "ringing"
    rings: int = 0
    line_free: int = 0  # when the trainee could turn to it from another caller
    answered: int | None = None
    settled: bool = False
    cut_off: bool = False
    questions: list[Question] = []
    evaded: set[str] = set()
    told: dict[str, str] = {}  # by topic
    verified: bool = False

    def asked(self, topic: str) -> bool:
        return any(topic in question.topics for question in self.questions)

    @property
    def places(self) -> list[str]:
        """Those by which a trainee may have entered it."""
        return list(filter(None, (self.caller.location, self.caller.knows.get(LANDMARK), self.mistaken)))
