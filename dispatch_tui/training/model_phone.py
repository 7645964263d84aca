"""The model dispatcher on the phone. It reads no free speech, so it is handed each fact once the caller has said it."""

from collections.abc import Callable

from msgspec import Struct

from dispatch_tui.core.board import Call
from dispatch_tui.core.commands import Command
from dispatch_tui.core.registry import VERBS
from dispatch_tui.core.situation import Situation
from dispatch_tui.desk.reply import Reply
from dispatch_tui.training.conversation import Conversation
from dispatch_tui.training.field.phone.people import callers
from dispatch_tui.training.field.town import speakable
from dispatch_tui.training.likeness import same_place
from dispatch_tui.training.questions.keywords import topics

_BEFORE_ENTRY = ("where", "what", "where", "weapons", "injuries")
_AFTER_ENTRY = ("phone", "name", "description", "vehicle", "direction")
_WORTH_NOTING = ("what", "weapons", "injuries", "description", "vehicle", "direction")


class Hearing(Struct, frozen=True):
    """What a listener knows of one caller."""

    state: str
    needs: str  # what their manner calls for, before any question
    values: dict[str, str]  # of the call's entry
    facts: list[str]


def hearing(talk: Conversation) -> Hearing:
    told, incident = talk.told, talk.incident
    values = {"location": told.get("where"), "caller": told.get("name"), "phone": told.get("phone")}
    values |= {"type": talk.caller.type, "p": talk.caller.priority} if "what" in told else {}
    values |= {"weapon": "yes" * incident.weapon_told, "dropped": "yes" * incident.dropped}
    needs = "" if talk.settled or talk.answered is None else callers().manners[talk.caller.manner].needs
    facts = [speakable(told[topic]) for topic in _WORTH_NOTING if told.get(topic)]
    return Hearing(talk.state, needs, {name: value for name, value in values.items() if value}, facts)


class _Progress(Struct):
    asked: int = 0
    call: str = ""
    entered: dict[str, str] = {}
    noted: list[str] = []
    another_callers: bool = False


class CallTaker:
    def __init__(self, phone: Callable[[], list[Hearing]], type: Callable[[str], Reply]) -> None:
        self._phone, self._type = phone, type
        self._progress: dict[int, _Progress] = {}

    @property
    def busy(self) -> bool:
        return any(each.state != "ended" for each in self._phone())

    def answer(self) -> bool:
        states = {each.state for each in self._phone()}
        return "talking" not in states and bool(states & {"ringing", "held"}) and self._type("ANSWER").ok

    def enter(self, situation: Situation) -> bool:
        """A call goes in as soon as it can be sent, and a weapon as soon as it is known."""
        for place, caller in enumerate(self._phone()):
            progress = self._progress.setdefault(place, _Progress())
            ready = progress.asked >= len(_BEFORE_ENTRY) or caller.state == "ended"
            if ready and not progress.call and "location" in caller.values:
                self._open(situation, caller, progress)
                return True
            if progress.call and caller.state == "ended" and self._complete(caller, progress):
                return True
        return False

    def question(self) -> bool:
        for place, caller in enumerate(self._phone()):
            if caller.state == "talking":
                progress = self._progress.setdefault(place, _Progress())
                to_ask = (*_BEFORE_ENTRY, *_AFTER_ENTRY)[progress.asked :]
                topic = caller.needs or next(iter(to_ask), "")
                progress.asked += not caller.needs
                self._type(f"ASK {topics()[topic].examples[0]}" if topic else "HANGUP")
                return True
        return False

    def _open(self, situation: Situation, caller: Hearing, progress: _Progress) -> None:
        def same(call: Call) -> bool:
            return call.type == caller.values.get("type") and same_place(call.location, caller.values["location"])

        if twin := next(filter(same, situation.board.calls.values()), None):
            progress.call, progress.another_callers, progress.noted = twin.number, True, caller.facts[:1]
            return
        progress.entered, progress.noted = caller.values, caller.facts[:1]
        kind = "UNKNOWN" if "UNKNOWN" in situation.profile.types else next(iter(situation.profile.types))
        values = {"type": kind} | caller.values | ({"text": caller.facts[0]} if caller.facts else {})
        reply = self._type(Command(VERBS["NEW"], values).text)
        progress.call = reply.entry.about[0] if reply.entry else "?"

    def _complete(self, caller: Hearing, progress: _Progress) -> bool:
        news = {name: value for name, value in caller.values.items() if name not in progress.entered}
        facts = [each for each in caller.facts if each not in progress.noted]
        if news and not progress.another_callers:
            progress.entered = caller.values
            self._type(Command(VERBS["EDIT"], {"call": progress.call} | news).text)
        elif facts:
            progress.noted = [*progress.noted, facts[0]]
            self._type(f"NOTE {progress.call} {facts[0]}")
        return bool(facts or (news and not progress.another_callers))
