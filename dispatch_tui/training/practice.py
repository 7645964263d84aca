"""A practice shift: the trainee's desk, the field that talks to it, and the truth to score it by.

Nothing here reads a real clock. The field acts only from its agenda or in answer to an action, and all
chance comes from the seed, so the same seed and the same actions give the same shift.
"""

from collections.abc import Callable, Iterable, Iterator
from datetime import date, datetime, time, timedelta
from functools import partial
from random import Random
from typing import Self

from msgspec import structs

from dispatch_tui.core.board import Board
from dispatch_tui.core.commands import Command, Refusal, command
from dispatch_tui.core.draft import is_call_sign
from dispatch_tui.core.duties import duties
from dispatch_tui.core.registry import VERBS, Decision
from dispatch_tui.desk.desk import Desk
from dispatch_tui.desk.reply import Reply
from dispatch_tui.language.grammar import Language
from dispatch_tui.policy.bundled import profile_names
from dispatch_tui.policy.profile import Profile
from dispatch_tui.training.conversation import Question
from dispatch_tui.training.field import coach, danger, events, officers, radio, town, variety
from dispatch_tui.training.field.cars import Fleet, device_of
from dispatch_tui.training.field.listening import listen
from dispatch_tui.training.field.phone import interview, lines, people
from dispatch_tui.training.field.world import FIELD, TRAINEE, World
from dispatch_tui.training.phone_verbs import ANSWER, ASK, PHONE_VERBS, how_understood
from dispatch_tui.training.questions.keywords import Understand, Understanding, understand
from dispatch_tui.training.scenarios.scenario import Car, Event, Scenario
from dispatch_tui.training.town_files import load_town
from dispatch_tui.training.traffic import Action, Peril
from dispatch_tui.training.trainer_notes import TrainerNote

__all__ = ["FIELD", "TRAINEE", "Action", "Peril", "Practice"]

DAY = date(2026, 3, 2)  # any fixed day, so that a saved shift resumes the same
OVERTIME_S = 300
OVERTIME_FOR_AN_OFFICER_S = 900  # long enough for backup to be sent and to arrive
_SCRIPTED_TRIES = 90


class _TraineeDesk(Desk):
    """Has a phone, and hands the field each command as it was typed; the entry has its PIN masked."""

    practice: "Practice | None" = None

    @property
    def language(self) -> Language:
        usual = super().language
        return structs.replace(usual, verbs={**usual.verbs, **PHONE_VERBS})

    def _answer(self, order: str | Command, caught_up: bool = False) -> Reply:
        if self.practice and isinstance(order, Command) and order.verb.name in PHONE_VERBS:
            return self.practice.phone(order)
        return super()._answer(order, caught_up)

    def record(self, order: Command, decision: Decision | None = None) -> Reply:
        if self.practice is None or self.seat.operator != TRAINEE:
            return super().record(order, decision)
        if self.practice.over:
            raise Refusal("The practice shift is over.")
        if decision:
            raise Refusal("A practice shift keeps its own profile, units and calls. Nothing can be loaded into it.")
        before = self.board
        reply = super().record(order)
        self.practice.entered(order, reply, before)
        return reply


class Practice:
    def __init__(
        self, scenario: Scenario, profile: Profile, seed: int, look_ups: bool = False, units_get_lost: bool = True
    ) -> None:
        """Raises `Refusal` if the scenario cannot run under the profile. A bot has no use for `look_ups`."""
        _check_applies(scenario, profile)
        self.scenario, self.profile, self.seed = scenario, profile, seed
        start = datetime.combine(DAY, time(), profile.tz) + timedelta(seconds=scenario.starts)
        self.began = int(start.timestamp())
        self.over = False
        self.exam = False
        self.foreseeable_exam = False  # its seed was chosen, so it counts only as practice
        self.actions: list[Action] = []
        self.understand: Understand = understand  # how a question to a caller is read
        self._stand_ins: dict[str, str] = {}
        self._at_risk_s = 0

        desk = _TraineeDesk(None, profile, TRAINEE, "practice", lambda: self.began)
        if look_ups:
            load_town(desk, scenario)
        self.set_up_to = desk.board.seq  # the last entry that was on the desk before the trainee sat down
        ends = None if scenario.lasts is None else self.began + scenario.lasts
        world = self._world = World(profile, seed, self.began, ends, desk)
        world.units_get_lost = units_get_lost
        self.desk: Desk = desk
        self.truth, self.heard, self.traffic = world.truth, world.heard, world.traffic
        self.unfounded, self.perils, self.conversations = world.unfounded, world.perils, world.conversations
        self.links = world.links  # a call's number on the trainee's board: its true one
        self.truth.listeners.append(partial(officers.follow, world))
        in_town = bool(desk.board.street_files)  # elsewhere there is no telling where a car would be
        for car in scenario.units or town.usual_line_up():
            self._sign_on(car, in_town)
        reports = bool(in_town)
        if reports or scenario.on_roads:
            Fleet(world, seed, reports, times_drives=scenario.on_roads)
        desk.practice = self
        self._plan()
        self.advance(self.began)

    @classmethod
    def resume(
        cls,
        scenario: Scenario,
        profile: Profile,
        seed: int,
        actions: Iterable[Action],
        now: int,
        look_ups: bool = False,
        units_get_lost: bool = True,
    ) -> Self:
        practice = cls(scenario, profile, seed, look_ups, units_get_lost)
        for action in actions:
            practice.redo(action)
        practice.advance(now)
        return practice

    def redo(self, action: Action) -> None:
        self.advance(action.at)
        self._do_again(action)

    @property
    def now(self) -> int:
        return self._world.now

    @property
    def has_callers_to_question(self) -> bool:
        return self.scenario.questioned or any(map(people.is_questioned, self.scenario.events))

    @property
    def waiting_for(self) -> str:
        """A coach step's `until`, while the clock is held for it."""
        return self._world.waiting_for

    def advance(self, to: int) -> None:
        world = self._world
        while not (self.over or world.waiting_for) and world.run_next(max(to, world.now)):
            pass
        if not (self.over or world.waiting_for):
            world.now = max(to, world.now)

    def say(self, unit: str = "") -> Reply:
        """Key the radio: to a unit, about a call (`#7`), or with the words of the top duty."""
        if self.over:
            return Reply(False, "The practice shift is over.")
        try:
            words = radio.key_up(self._world, unit)
        except Refusal as refusal:
            return Reply(False, str(refusal).strip())
        self.actions.append(Action(self.now, "say", unit))
        self._carry_on("say")
        return Reply(True, f'You said "{words}"')

    def phone(self, order: Command, found: Understanding | None = None) -> Reply:
        """ANSWER, ASK or HANGUP. A saved shift says how its question was `found`, whatever would be made of it now."""
        world, values = self._world, {}
        try:
            if self.over:
                raise Refusal("The practice shift is over.")
            if order.verb is ASK:
                found = found or interview.understood(world, order["words"], self.understand)
                interview.ask(world, Question(self.now, order["words"], found.topics, found.sure))
                values = {"words": order["words"], "topics": " ".join(found.topics), "sure": "yes" * found.sure}
                reply = how_understood(found)
            else:
                reply = Reply(True, lines.answer(world) if order.verb is ANSWER else lines.hang_up(world))
        except Refusal as refusal:
            return Reply(False, str(refusal))
        self.actions.append(Action(self.now, "phone", order.verb.name, values))
        self._carry_on(order.verb.name)
        return reply

    def did(self, action: str) -> None:
        """The trainee used a key's action or a verb, which a coach step may be waiting for."""
        if coach.awaits(self._world, action):
            self.actions.append(Action(self.now, "did", action))
            self._carry_on(action)

    def inject(self, event: Event) -> None:
        """Raises `Refusal`."""
        world = self._world
        if self.over:
            raise Refusal("The practice shift is over.")
        events.check(world, event)
        self.actions.append(Action(self.now, "inject", event=event))
        events.happen(world, self._filled_in(event, world.dice), _SCRIPTED_TRIES)
        self._carry_on("")

    @property
    def clock_changes(self) -> list[str]:
        """Each time that the trainee was given longer than real time."""
        return [action.name for action in self.actions if action.what == "clock"]

    @property
    def trainer_notes(self) -> list[tuple[int, TrainerNote]]:
        return [(action.at, action.note) for action in self.actions if action.note]

    def add_note(self, note: TrainerNote) -> None:
        """At any moment, the debrief included."""
        self.actions.append(Action(self.now, "note", note=note))

    def note_clock(self, how: str) -> None:
        self.actions.append(Action(self.now, "clock", how))

    def end(self) -> None:
        if not self.over:
            self.actions.append(Action(self.now, "end"))
            self.over = True

    def entered(self, order: Command, reply: Reply, before: Board) -> None:
        """Called by the trainee's desk."""
        assert reply.entry
        values = dict(order.values)
        if "pin" in values and all(values["pin"] != each.pin for each in self._world.officers.values()):
            # It might be somebody's real one, and the actions are saved.
            values["pin"] = self._stand_ins.setdefault(values["pin"], f"other{len(self.actions)}")
        self.actions.append(Action(self.now, "enter", order.verb.name, values))
        listen(self._world, order, reply.entry, reply.words, before)
        self._carry_on(order.verb.name)

    def _carry_on(self, done: str) -> None:
        """Whatever is due this second happens now, so that it never depends on when `advance` is next called."""
        coach.notice(self._world, done)
        self._world.answer_at_once()
        self.advance(self.now)

    def _do_again(self, action: Action) -> None:
        if action.what == "enter":
            self.desk.submit(command(VERBS[action.name], action.values))
        elif action.note:
            self.add_note(action.note)
        elif action.event:
            self.inject(action.event)
        elif action.what == "end":
            self.end()
        elif action.what == "phone":
            found = Understanding(tuple(action.values.get("topics", "").split()), bool(action.values.get("sure")))
            self.phone(Command(PHONE_VERBS[action.name], action.values), found)
        elif action.what == "clock":
            self.note_clock(action.name)
        else:
            again: Callable[[str], object] = self.say if action.what == "say" else self.did
            again(action.name)

    def _sign_on(self, car: Car, with_gps: bool) -> None:
        world, name = self._world, car.id.upper()
        if not is_call_sign(name):
            raise Refusal(f"{car.id} is not a call sign. Use letters, digits and dashes.")
        pin = (car.pin or str(world.dice.randrange(1000, 10000))) if self.profile.false_alarm.pin else ""
        values = {"units": name, "beat": car.beat, "officers": car.officers, "traits": ",".join(car.traits)}
        values |= {"role": car.role if car.role == "supervisor" else "", "pin": pin, "loc": car.location}
        values |= {"gps": device_of(name)} if with_gps else {}
        for desk in (self.truth, self.desk):
            if not world.enter("ON", values, FIELD, desk):
                raise Refusal(f"{car.id} cannot be put on duty. Shorten its details.")
        world.officers[name].pin = pin

    def _plan(self) -> None:
        world, scenario = self._world, self.scenario
        # Each has dice of its own, so that what happens does not depend on how the trainee works.
        dice = Random(f"{self.seed} events")
        for event in variety.events_of(scenario, self.profile, self.seed):
            events.check(world, event)
            world.after(event.at, events.happen, self._filled_in(event, dice), _SCRIPTED_TRIES)
        if scenario.load > 0:
            dice = Random(f"{self.seed} load")
            made_up = town.made_up_events(self.profile, scenario.load, scenario.lasts, dice)
            self._plan_next(world, (self._filled_in(event, dice) for event in made_up))
        if scenario.lasts is not None:
            world.after(scenario.lasts, self._end_if_finished)

    def _filled_in(self, event: Event, dice: Random) -> Event:
        if people.is_questioned(event) or (event.what == "call" and self.scenario.questioned):
            event = people.cast(event, self.profile, dice)
        return town.filled_in(event, self.profile, dice)

    def _plan_next(self, world: World, coming: Iterator[Event]) -> None:
        if event := next(coming, None):
            wait = self.began + event.at - world.now
            world.after(wait, events.happen, event, 3)
            world.after(wait, self._plan_next, coming)

    def _end_if_finished(self, world: World) -> None:
        late_s = world.now - (world.ends or 0)
        if late_s < OVERTIME_FOR_AN_OFFICER_S and any(danger.at_risk(world, each) for each in world.officers.values()):
            self._at_risk_s = late_s
        elif late_s >= min(self._at_risk_s + OVERTIME_S, OVERTIME_FOR_AN_OFFICER_S) or not _unfinished(world):
            self.over = True
            return
        world.after(5, self._end_if_finished)


def _unfinished(world: World) -> bool:
    handing_back = any(
        each.verb in ("OUTAGE", "HANDBACK") and world.now - each.last_said < 30 for each in world.recent()
    )
    unentered = any(map(world.stands, world.unentered())) or lines.unfinished(world)
    return bool(handing_back or unentered or world.truth.board.room.roll or duties(world.truth.situation()))


def _check_applies(scenario: Scenario, profile: Profile) -> None:
    names = (profile.name,) if profile.name in profile_names() else (profile.name, profile.origin, *profile.lineage)
    if scenario.profiles and not set(names).intersection(scenario.profiles):
        raise Refusal(f"{scenario.title} is for {' or '.join(scenario.profiles)}, not {profile.name}.")
