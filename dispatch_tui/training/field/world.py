"""What the whole field shares: the clock and its agenda, the two boards, and the air."""

import heapq
from collections import deque
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import partial
from itertools import count
from random import Random

from msgspec import Struct, structs

from dispatch_tui.core.board import Call, Unit
from dispatch_tui.core.commands import Command, Refusal, command
from dispatch_tui.core.entries import Entry
from dispatch_tui.core.registry import VERBS, traits_of
from dispatch_tui.core.words import in_plain_language
from dispatch_tui.desk.desk import Desk
from dispatch_tui.places.geometry import Point
from dispatch_tui.policy.profile import Profile
from dispatch_tui.training.conversation import Conversation
from dispatch_tui.training.field import town
from dispatch_tui.training.field.wording import Values, Wording
from dispatch_tui.training.traffic import Channel, Heard, Peril, Traffic

TRAINEE, FIELD = "TRAINEE", "FIELD"

REPEAT_AFTER_S = 50
MOST_REPEATS = 3
FORGOTTEN_S = 1800


class Officer(Struct):
    id: str
    pin: str = ""
    call: str | None = None  # on the true board
    plan: int = 0  # counts changes of call, so that a step planned for an earlier one is dropped
    car_at: Point | None = None  # in a shift that is played on the town's roads
    silent: bool = False
    silences: int = 0
    away: bool = False  # off the air, and said so
    trouble: str = ""  # what is behind its emergency: the event's `what`
    cry: str = ""  # what it says when its emergency is acknowledged
    peril: Peril | None = None
    aided: bool = False  # another agency is on its way
    answering: bool = False
    unanswered: bool = False  # it was raised in vain, and has not spoken since
    turned_down: bool = False  # it was sent somewhere while busy
    last: Traffic | None = None  # the latest from it or about it
    spoke_at: int = 0
    copied_at: int = 0  # when it last acknowledged an update
    lost_since: int | None = None  # when it got to the wrong place

    @property
    def reachable(self) -> bool:
        return not (self.silent or self.away)


class Job(Struct):
    """What a true call holds in store."""

    code: str
    lasts: int  # on scene
    scripted: bool = False  # its length is the scenario's
    ends: int | None = None
    hit: tuple[str, ...] = ()
    returned: bool = False  # its inquiry has been sent
    transported: bool = False
    briefed: bool = False  # its commander has given the details
    reported: Traffic | None = None
    rings_to_answer: int = 1
    ringing: bool = False
    also_at: str = ""  # another name for its location


class World:
    def __init__(self, profile: Profile, seed: int, began: int, ends: int | None, desk: Desk) -> None:
        self.profile, self.seed, self.now, self.ends = profile, seed, began, ends
        self.dice = Random(f"{seed} field")
        self.wording = Wording(profile)
        self.desk, desk.clock = desk, lambda: self.now
        self.truth = Desk(None, profile, FIELD, "practice", lambda: self.now)
        self.heard: list[Heard] = []
        self.traffic: list[Traffic] = []
        self.unfounded: list[int] = []
        self.perils: list[Peril] = []
        self.conversations: list[Conversation] = []
        self.officers: dict[str, Officer] = {}
        self.jobs: dict[str, Job] = {}
        self.links: dict[str, str] = {}  # a call's number on the trainee's board: its true one
        self.waiting_for = ""
        self.units_get_lost = True
        self.unprompted: deque[tuple[int, str]] = deque(maxlen=50)  # what the trainee did with no coach step asking
        self._agenda: list[tuple[int, int, Callable[[], object]]] = []
        self._order = count()
        self._replies: list[Callable[[], object]] = []

    # The clock

    def after(self, seconds: int | tuple[int, int], step: Callable[..., object], *more: object) -> None:
        """Calls `step(world, *more)` that much later; a pair is the least and the most."""
        wait = seconds if isinstance(seconds, int) else self.dice.randint(*seconds)
        planned: Callable[[], object] = partial(step, self, *more)
        heapq.heappush(self._agenda, (self.now + wait, next(self._order), planned))

    def reply(self, step: Callable[..., object], *more: object) -> None:
        """In a few seconds; or at once while a coach step holds the clock, since later would never come."""
        if self.waiting_for:
            self._replies.append(partial(step, self, *more))
        else:
            self.after((2, 4), step, *more)

    def answer_at_once(self) -> None:
        while self._replies:
            self._replies.pop(0)()

    def run_next(self, until: int) -> bool:
        if not self._agenda or self._agenda[0][0] > until:
            return False
        self.now, _, step = heapq.heappop(self._agenda)
        step()
        return True

    @property
    def overtime(self) -> bool:
        return self.ends is not None and self.now >= self.ends

    # The true board

    def enter(self, verb: str, values: Values, by: str = FIELD, desk: Desk | None = None) -> Entry | None:
        """None if it was refused."""
        desk = desk or self.truth
        try:
            with _seated(desk, by):
                return desk.submit(command(VERBS[verb], values)).entry
        except Refusal:
            return None

    def unit(self, officer: Officer) -> Unit:
        return self.truth.board.units[officer.id]

    def shown(self, officer: Officer) -> Unit:
        """As the trainee's board has it."""
        return self.desk.board.units.get(officer.id) or Unit(id=officer.id)

    def call_of(self, officer: Officer) -> Call | None:
        return self.truth.board.calls.get(officer.call or "")

    def mates(self, officer: Officer) -> list[Officer]:
        call = self.call_of(officer)
        return [self.officers[name] for name in call.units if name != officer.id] if call else []

    def job(self, number: str) -> Job:
        if number not in self.jobs:
            code = town.disposition(self.profile, self.dice)
            self.jobs[number] = Job(code, self.dice.randint(240, 840), rings_to_answer=self.dice.randint(1, 4))
        return self.jobs[number]

    def shown_as(self, number: str) -> Call | None:
        """The open call on the trainee's board that stands for this true one."""
        return next((call for call in self.desk.board.calls.values() if self.links.get(call.number) == number), None)

    def as_shown(self, values: Values, number: str) -> Values:
        """With the trainee's tag for the call, since one missed or taken back puts the boards' numbers out of step."""
        shown = self.shown_as(number)
        named = [name for name in ("call", "target") if values.get(name, "").startswith("#")]
        return values | dict.fromkeys(named, shown.tag) if shown else values

    # The air

    def hear(self, channel: Channel, speaker: str, words: str) -> Heard:
        heard = Heard(self.now, channel, speaker, words)
        self.heard.append(heard)
        if channel == "radio" and (officer := self.officers.get(speaker)):
            officer.spoke_at, officer.unanswered = self.now, False
        return heard

    def talk(self, channel: Channel, speaker: str, phrase: str, **values: str) -> None:
        heard = self.hear(channel, speaker, self.wording.talk(phrase, **values))
        self.traffic.append(Traffic(heard, unit=values.get("unit", ""), last_said=self.now))

    def words_for(self, verb: str, values: Values, manner: str = "") -> str:
        plain = in_plain_language(self.truth.situation())
        words = self.wording.traffic(verb, values, self.dice, manner, plain)
        return words or self.wording.dictated(Command(VERBS[verb], values).text)

    def tell(
        self, channel: Channel, speaker: str, verb: str, values: Values, unit: str = "", call: str = "", words: str = ""
    ) -> Traffic:
        """Say something that the trainee must enter, and say it again if they do not."""
        values = {name: value for name, value in values.items() if value}
        heard = self.hear(channel, speaker, words or self.words_for(verb, values))
        traffic = Traffic(heard, verb, values, unit, call, last_said=self.now)
        self.traffic.append(traffic)
        if unit in self.officers:
            self.officers[unit].last = traffic
        self.after(REPEAT_AFTER_S, World.repeat, traffic)
        return traffic

    def report(self, officer: Officer, verb: str, manner: str = "", **values: str) -> Traffic | None:
        """The officer does something and says so. None if it cannot be done."""
        values = {VERBS[verb].fields[0].name: officer.id} | {name: value for name, value in values.items() if value}
        was_on = officer.call
        if not self.enter(verb, values):
            return None
        words = self.words_for(verb, values, manner)
        return self.tell("radio", officer.id, verb, values, officer.id, officer.call or was_on or "", words)

    def recent(self) -> Iterator[Traffic]:
        """Newest first."""
        for traffic in reversed(self.traffic):
            if traffic.heard.at < self.now - FORGOTTEN_S:
                return
            yield traffic

    def unentered(self) -> list[Traffic]:
        return [traffic for traffic in self.recent() if traffic.verb and traffic.entered is None]

    def stands(self, traffic: Traffic) -> bool:
        """It is still waiting to be entered, and is not old news."""
        if traffic.entered is not None:
            return False
        stale = traits_of(traffic.verb).stale
        if officer := self.officers.get(traffic.unit):
            shown = self.shown(officer)
            if stale == "at the unit's next traffic":
                return officer.last is traffic and shown.status != traffic.verb
            if traffic.verb == "CLR":
                return shown.call is not None and self.links.get(shown.call, traffic.call) == traffic.call
        return stale != "when its call ends" or traffic.call in self.truth.board.calls

    def repeat(self, traffic: Traffic) -> None:
        speaker = self.officers.get(traffic.heard.speaker)
        if traffic.repeats >= MOST_REPEATS or not self.stands(traffic) or (speaker and not speaker.reachable):
            return
        if self.now - traffic.last_said >= REPEAT_AFTER_S:
            traffic.repeats += 1
            opening = "again" if speaker else "rings_again" if traffic.verb == "NEW" else ""
            self.say_again(traffic, f"{self.wording.talk(opening)} " if opening else "")
        self.after(REPEAT_AFTER_S * (traffic.repeats + 1), World.repeat, traffic)

    def say_again(self, traffic: Traffic, opening: str = "") -> None:
        """A scenario's own words are put the agency's usual way the second time."""
        heard, traffic.last_said = traffic.heard, self.now
        usual = self.wording.understand(heard.words) is not None
        if not usual:
            traffic.values = self.as_shown(traffic.values, traffic.call)
        words = heard.words if usual else self.words_for(traffic.verb, traffic.values)
        self.hear(heard.channel, heard.speaker, opening + words)


@contextmanager
def _seated(desk: Desk, operator: str) -> Iterator[None]:
    seat, desk.seat = desk.seat, structs.replace(desk.seat, operator=operator)
    try:
        yield
    finally:
        desk.seat = seat
