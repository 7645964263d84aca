"""A by-the-book dispatcher. It is given only what a trainee has: the traffic, the board, a keyboard and a radio."""

from collections.abc import Callable, Sequence

from msgspec import Struct

from dispatch_tui.core.board import Call, Unit
from dispatch_tui.core.commands import Command
from dispatch_tui.core.duties import Duty, duties
from dispatch_tui.core.duties.duty import FREE_UNIT
from dispatch_tui.core.registry import VERBS, traits_of
from dispatch_tui.core.safety.timers import off_air
from dispatch_tui.core.situation import Situation
from dispatch_tui.desk.reply import Reply
from dispatch_tui.training.field.radio import TO_A_UNIT
from dispatch_tui.training.field.wording import Values, Wording
from dispatch_tui.training.model_phone import CallTaker, Hearing
from dispatch_tui.training.traffic import Heard

SLIPS = ("late-check", "wrong-plate", "no-backup", "made-up-answer", "closes-calls")

WAIT_FOR_ANSWER_S = 7
TRY_AGAIN_S = 30


class Workplace(Struct, frozen=True):
    heard: Sequence[Heard]
    look: Callable[[], Situation]
    type: Callable[[str], Reply]
    say: Callable[[str], Reply]
    phone: Callable[[], list[Hearing]] = list


class Model:
    def __init__(self, seat: Workplace, slip: str = "") -> None:
        self._seat, self._slip = seat, slip
        self._wording = Wording(seat.look().profile)
        self._read = 0
        self._to_enter: list[str] = []
        self._to_ask_again: list[str] = []
        self._raised: dict[str, int] = {}
        self._tried: dict[tuple[str, str, str], int] = {}
        self._neglected = ""
        self._call_taker = CallTaker(seat.phone, seat.type)

    @property
    def has_news(self) -> bool:
        return self._read < len(self._seat.heard) or bool(self._raised) or self._call_taker.busy

    def act(self) -> bool:
        """Do the one most pressing thing. False if there is nothing to do."""
        self._listen()
        situation = self._seat.look()
        if not any(unit.emergency and not unit.emergency.acknowledged for unit in situation.on_duty()):
            if self._call_taker.answer():
                return True
            if self._to_enter:
                self._type(self._to_enter.pop(0))
                return True
        if self._to_ask_again:
            self._seat.say(self._to_ask_again.pop(0))
            return True
        for name, at in list(self._raised.items()):
            if situation.now - at >= WAIT_FOR_ANSWER_S:
                del self._raised[name]
                return self._type(f"NA {name}")
        for duty in duties(situation):
            if self._tried.get(duty.key, 0) <= situation.now and self._meet(situation, duty):
                return True
        if situation.board.room.roll and not situation.roll_waiting():
            return self._type("ROLL END")
        return self._call_taker.enter(situation) or self._work_the_queue(situation) or self._call_taker.question()

    def _listen(self) -> None:
        for heard in self._seat.heard[self._read :]:
            if heard.channel == "coach" or heard.live or (not heard.speaker and heard.channel != "terminal"):
                continue
            self._raised.pop(heard.speaker, None)
            meaning = self._wording.understand(heard.words)
            if meaning is None:
                self._to_ask_again.append(heard.speaker)
                continue
            verb, values = meaning
            line = self._line(verb, values) if verb else values.get("command")
            if line and line not in self._to_enter:
                self._to_enter.insert(0 if traits_of(verb).emergency == "confirms" else len(self._to_enter), line)
        self._read = len(self._seat.heard)

    def _line(self, verb: str, values: Values) -> str:
        if traits_of(verb).effect == "opens stop" and "plate" in values and self._slips("wrong-plate"):
            values["plate"] = values["plate"][:-1] + ("8" if values["plate"].endswith("3") else "3")
        pin = values.pop("pin", "")
        return Command(VERBS[verb], values).text + (f"; pin={pin}" if pin else "")

    def _slips(self, slip: str) -> bool:
        """True once, at the first chance to make the planted mistake."""
        if self._slip != slip:
            return False
        self._slip = ""
        return True

    def _type(self, line: str) -> bool:
        reply = self._seat.type(line)
        if reply.entry and traits_of(reply.entry.verb).asks == "the unit" and reply.entry.about:
            self._raised[reply.entry.about[0]] = reply.entry.at  # its words were a question
        elif reply.ok and line == "ROLL":
            situation = self._seat.look()
            self._raised[situation.roll_waiting()[0].id] = situation.now
        return reply.ok

    def _meet(self, situation: Situation, duty: Duty) -> bool:
        if duty.kind == "acknowledge":
            return self._type(duty.command)
        if duty.kind in TO_A_UNIT:
            return self._raise(situation, duty)
        if duty.kind == "inquiry":
            return False  # the terminal will answer
        call = situation.board.calls.get(duty.call or "")
        if duty.kind in ("backup", "mutual-aid", "dispatch", "supervisor-response"):
            return self._send(situation, duty, call)
        if call and duty.kind in ("callback", "disposition"):
            self._tried[duty.key] = situation.now + (12 if duty.kind == "callback" else 60)
            waited = duty.kind == "callback" or situation.now - duty.due > 50
            return waited and self._seat.say(call.tag).ok
        if call and duty.kind == "command" and duty.command.endswith(" "):
            units = [situation.board.units[name] for name in call.units]
            if not units and situation.now - duty.due < 30:
                return False
            commander = max(units or situation.on_duty(), key=lambda unit: unit.supervisor)
            return self._attempt(situation, duty, duty.command + commander.id)
        return self._attempt(situation, duty, duty.command)

    def _attempt(self, situation: Situation, duty: Duty, line: str) -> bool:
        if not self._type(line):
            self._tried[duty.key] = situation.now + TRY_AGAIN_S
        return True

    def _raise(self, situation: Situation, duty: Duty) -> bool:
        unit = situation.board.units[duty.unit or ""]
        if unit.id in self._raised or (duty.kind != "check" and unit.watch and unit.watch.no_answers):
            return False
        if duty.kind == "check":
            if self._slip == "late-check" and situation.now - duty.due < situation.rules_of(unit)[0].grace + 45:
                return False
            self._slips("late-check")
            if self._slips("made-up-answer"):
                return self._type(duty.command)
        self._raised[unit.id] = situation.now
        return self._seat.say(unit.id).ok

    def _send(self, situation: Situation, duty: Duty, call: Call | None) -> bool:
        if duty.unit and duty.how == "urgent" and self._slips("no-backup"):
            self._neglected = duty.unit
        if duty.unit and duty.unit == self._neglected:
            return False
        if call and duty.kind == "dispatch" and self._closes(call):
            return True
        wanted = duty.kind == "supervisor-response"
        free = [unit for unit in _free(situation) if unit.id != duty.unit and (unit.supervisor or not wanted)]
        if free and duty.kind != "mutual-aid":
            return self._attempt(situation, duty, duty.command.replace(FREE_UNIT, free[0].id))
        if duty.kind in ("backup", "mutual-aid"):
            return self._attempt(situation, duty, f"DONE mutual-aid {duty.unit or (call.tag if call else '')}")
        assert call
        if spare := _pre_emptable(situation, call, wanted):
            if self._type(f"FREE {spare.id}"):
                self._to_enter.append(f"DP {spare.id} {call.tag}")
            return True
        return wanted and self._attempt(situation, duty, f"WAIVE {call.tag}; by=the shift commander; only=supervisor")

    def _closes(self, call: Call) -> bool:
        return not call.callbacks_left and self._slips("closes-calls") and self._type(f"CANCEL {call.tag}")

    def _work_the_queue(self, situation: Situation) -> bool:
        """Ahead of its target, a call gets a unit so long as another is left for an emergency."""
        queue, free = situation.queue(), _free(situation)
        if not queue:
            return False
        if self._closes(queue[0]):
            return True
        spare = len(free) > 1 or len(situation.on_duty()) <= 2
        return bool(free) and spare and not free[0].supervisor and self._type(f"DP {free[0].id} {queue[0].tag}")


def _free(situation: Situation) -> list[Unit]:
    """Longest free first, and supervisors last."""
    able = (unit for unit in situation.available if not (off_air(unit) or unit.hit))
    return sorted(able, key=lambda unit: unit.supervisor)


def _pre_emptable(situation: Situation, call: Call, supervisor: bool) -> Unit | None:
    """A unit on the least pressing routine call, for an urgent one (M7)."""
    profile = situation.profile

    def urgent(each: Call) -> bool:
        return each.priority in profile.priorities and profile.priorities[each.priority].urgent

    def can_leave(unit: Unit, its: Call) -> bool:
        crew = [situation.board.units[name] for name in its.units]
        calm = not any(each.emergency or each.hit or each.owed or situation.silent(each) for each in crew)
        lesser = profile.rank(its.priority) > profile.rank(call.priority) and its.type != "COVER"
        return calm and lesser and unit.status in ("DP", "ER", "AR") and not situation.on_stop(unit)

    on_calls = [(unit, its) for unit in situation.on_duty() if (its := situation.call_of(unit))]
    able = [(unit, its) for unit, its in on_calls if can_leave(unit, its) and (unit.supervisor or not supervisor)]
    if not able or not (urgent(call) or supervisor):
        return None
    return max(able, key=lambda pair: profile.rank(pair[1].priority))[0]
