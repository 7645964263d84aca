"""What the field makes of each of the trainee's entries."""

from msgspec import Struct

from dispatch_tui.core.board import Board, Call
from dispatch_tui.core.commands import Command, Refusal, listed
from dispatch_tui.core.draft import find_call
from dispatch_tui.core.duties import duties
from dispatch_tui.core.entries import Entry
from dispatch_tui.core.situation import Situation
from dispatch_tui.core.traits import Traits
from dispatch_tui.training.field import callers, danger, events, matching, officers, radio
from dispatch_tui.training.field.phone import lines
from dispatch_tui.training.field.world import REPEAT_AFTER_S, TRAINEE, World
from dispatch_tui.training.traffic import Traffic


class Typed(Struct, frozen=True):
    order: Command
    entry: Entry
    before: Board
    call: Call | None  # the one it names, as it was before

    @property
    def verb(self) -> str:
        return self.order.verb.name

    @property
    def traits(self) -> Traits:
        return self.order.verb.traits

    @property
    def units(self) -> list[str]:
        return listed(self.order["units"] or self.order["unit"] or ("" if self.call else self.order["target"]))


def listen(world: World, order: Command, entry: Entry, words: str, before: Board) -> None:
    typed = Typed(order, entry, before, _named_call(world, order["call"] or order["target"], before))
    if words:
        world.hear("radio", "", words)
    if typed.traits.taken_as in ("report", "caution"):
        _report(world, typed)
    elif typed.traits.effect == "ends call":
        _end_call(world, typed)
    elif handle := _HANDLERS.get(typed.verb):
        handle(world, typed)
    else:
        _other(world, typed)
    if typed.traits.effect == "sends units":
        _send(world, typed)
    elif typed.verb != "DUP":
        _follow_moves(world, typed)


def _named_call(world: World, name: str, board: Board) -> Call | None:
    if not name or name.upper() in board.units:
        return None
    try:
        return find_call(Situation(board, world.now), world.desk.records, name)
    except Refusal:
        return None


def _answers(typed: Typed, *found: Traffic | None) -> None:
    for traffic in filter(None, found):
        traffic.entered = typed.entry.seq


def _made_up(world: World, typed: Typed) -> None:
    if typed.entry.seq not in world.unfounded:
        world.unfounded.append(typed.entry.seq)


def _report(world: World, typed: Typed) -> None:
    verb, traits = typed.verb, typed.traits
    if not typed.units:
        _answers(typed, matching.for_verb(world, typed.order))
    for name in typed.units:
        traffic = matching.for_unit(world, typed.order, name)
        _answers(typed, traffic)
        officer = world.officers.get(name)
        already_so = verb == "AV" and officer and officer.reachable and world.unit(officer).status == "AV"
        if not (traffic or traits.taken_as == "caution" or already_so or matching.just_said(world, verb, name)):
            _made_up(world, typed)
        if traits.effect == "opens stop":
            _link_stop(world, name, traffic)
        elif "return" in traits.news and traffic:
            _pass_on_return(world, typed, traffic)
        elif traits.emergency == "confirms" and officer and officer.trouble not in ("", "accidental"):
            world.enter("ACK", {"unit": name}, TRAINEE)
        if traits.asks == "the unit":
            radio.raise_unit(world, name)


def _link_stop(world: World, name: str, traffic: Traffic | None) -> None:
    shown, officer = world.desk.board.units[name].call, world.officers.get(traffic.unit if traffic else name)
    on_a_stop = officer.call if officer and world.truth.situation().on_stop(world.unit(officer)) else None
    number = traffic.call if traffic else on_a_stop
    if shown and officer and number:
        world.links[shown] = number
        officers.run_inquiry(world, officer, number)


def _pass_on_return(world: World, typed: Typed, traffic: Traffic) -> None:
    if typed.verb != traffic.verb:
        _made_up(world, typed)
    # An officer who is told "no wants" of a wanted car has not been given the return.
    if (typed.verb, traffic.verb) != ("NOHIT", "HIT"):
        world.enter(traffic.verb, traffic.values, TRAINEE)


def _new_call(world: World, typed: Typed) -> None:
    traffic, number = lines.for_new_call(world, typed.order)
    _answers(typed, traffic)
    if number:
        world.links[typed.entry.about[0]] = number
    else:
        _made_up(world, typed)


def _no_answer(world: World, typed: Typed) -> None:
    officer = world.officers.get(typed.units[0])
    if officer is None:
        return
    if not officer.reachable or officer.unanswered:
        officer.unanswered = True
        world.enter("NA", {"unit": officer.id}, TRAINEE)
    elif any(each.heard.speaker == officer.id and world.now - each.last_said < 60 for each in world.unentered()):
        _made_up(world, typed)
    if officer.reachable:
        radio.raise_unit(world, officer.id)


def _acknowledge(world: World, typed: Typed) -> None:
    name = typed.entry.about[0]
    world.enter("ACK", {"unit": name}, TRAINEE)
    radio.raise_unit(world, name)


def _for_call(world: World, typed: Typed) -> list[Traffic]:
    call = typed.call
    return matching.for_call(world, typed.verb, call.tag, world.links.get(call.number)) if call else []


def _true_call(world: World, shown: Call | None) -> Call | None:
    return world.truth.board.calls.get(world.links.get(shown.number, "")) if shown else None


def _end_call(world: World, typed: Typed) -> None:
    """CLOSE, CANCEL, DUP and DISP. A call that is truly over, or is on the board twice, may be tidied away."""
    found, call = _for_call(world, typed), _true_call(world, typed.call)
    _answers(typed, *found)
    if call is None or found:
        return
    if typed.verb == "DISP" or call.state == "cleared" or world.shown_as(call.number):
        return
    if call.state == "holding" and _owes_nothing(world, call):
        world.enter("CANCEL", {"call": call.number}, TRAINEE)
    else:
        _made_up(world, typed)


def _owes_nothing(world: World, call: Call) -> bool:
    """Some priorities only wait in the queue until they are closed (B1), and some calls were the trainee's own idea."""
    priority = world.profile.priorities.get(call.priority)
    waits = priority is not None and priority.target is None and not priority.when_available
    return waits or world.job(call.number).reported is None


def _callback(world: World, typed: Typed) -> None:
    assert typed.call
    traffic = next(iter(_for_call(world, typed)), None)
    claimed, number = typed.order["result"], world.links.get(typed.call.number, "")
    _answers(typed, traffic)
    if traffic:
        result = traffic.values["result"]
    elif claimed == "reached":
        _made_up(world, typed)
        return
    elif world.job(number).ringing:
        return
    else:
        result = "na"
        world.hear("phone", "", f"(Ringing {typed.call.phone or 'the caller'}.)")
        if callers.would_answer(world, typed.call):
            world.after((3, 6), callers.picks_up, typed.call, True)
    if result != claimed:
        _made_up(world, typed)
    world.enter("CALLBACK", {"call": number, "result": result}, TRAINEE)


def _cover_owed(board: Board) -> set[str]:
    return {unit.id for unit in board.units.values() if any(owed.source == "cover" for owed in unit.owed)}


def _waive(world: World, typed: Typed) -> None:
    """A supervisor may decide it; an officer must have said so. Nobody in this field overrules a call for cover."""
    if typed.call or typed.order["by"]:
        overruled = _cover_owed(typed.before) - _cover_owed(world.desk.board)
        (_made_up if overruled else _mirror)(world, typed)
    elif traffic := matching.for_unit(world, typed.order, typed.units[0]):
        _answers(typed, traffic)
    else:
        _made_up(world, typed)


def _done(world: World, typed: Typed) -> None:
    kind = typed.order["kind"].lower()
    owed_as = ("mutual-aid", "backup") if kind == "mutual-aid" else (kind,)
    left = {(duty.key, duty.ref) for duty in duties(world.desk.situation())}
    was = (duty for duty in duties(Situation(typed.before, world.now)) if duty.kind in owed_as)
    met = min(
        (each for each in was if (each.key, each.ref) not in left), key=lambda each: each.kind != kind, default=None
    )
    if kind == "roll-call":  # nobody in this field ever owns up to a click
        _made_up(world, typed)
        return
    if met and met.say and met.kind == kind:
        world.hear("phone" if kind in ("notify", "mutual-aid") else "radio", "", met.say)
    if met and not typed.order["target"] and met.target:
        world.enter("DONE", {"kind": kind, "target": met.unit or world.links.get(met.call or "", "?")}, TRAINEE)
    else:
        _mirror(world, typed)
    _answers(typed, matching.for_verb(world, typed.order))
    officer = world.officers.get(met.unit or "") if met else None
    if officer and kind == "mutual-aid":
        danger.ask_neighbor(world, officer)
    elif officer and kind == "update":
        world.reply(radio.copy_update, officer.id)
    elif officer and kind == "supervisor":
        world.after((100, 180), danger.supervisor_looks, officer)


def _undo(world: World, typed: Typed) -> None:
    """What was said on the air stays said, but its traffic is waiting again."""
    struck = typed.entry.undoes
    for traffic in world.recent():
        if traffic.entered == struck:
            traffic.entered = None
            world.after(REPEAT_AFTER_S, World.repeat, traffic)


def _mirror(world: World, typed: Typed) -> None:
    values = {name: value for name, value in typed.order.values.items() if name != "at"}
    if typed.call:
        values["call" if "call" in values else "target"] = world.links.get(typed.call.number, "?")
    world.enter(typed.verb, values, TRAINEE)


def _same_news(typed: Typed, traffic: Traffic) -> bool:
    """Mending a call's address is no answer to the news of its weapon."""
    shared = (traffic.values.keys() & typed.order.values.keys()) - {"call", "at"}
    return typed.traits.effect != "revises" or bool(shared)


def _other(world: World, typed: Typed) -> None:
    verb = typed.verb
    if typed.call:
        _answers(typed, next((each for each in _for_call(world, typed) if _same_news(typed, each)), None))
    else:
        _answers(typed, matching.for_verb(world, typed.order))
    if typed.traits.taken_as == "act":
        _mirror(world, typed)
    if typed.traits.asks == "everyone" and (waiting := world.desk.situation().roll_waiting()):
        radio.raise_unit(world, waiting[0].id)
    elif verb == "OUTAGE" and typed.order["what"] == "end":
        world.after(5, events.hand_back)


def _send(world: World, typed: Typed) -> None:
    board = world.desk.board
    backs = world.officers.get(typed.order["unit"].upper())
    for name in listed(typed.order["units"]):
        if (officer := world.officers.get(name)) and (number := board.units[name].call):
            officers.send(world, officer, board.calls[number], backs)


def _follow_moves(world: World, typed: Typed) -> None:
    """FREE, UNDO, a cancelled call and a stacked one all move units without naming where to."""
    board = world.desk.board
    for change in typed.entry.changes:
        officer = world.officers.get(change.key) if change.table == "units" else None
        if officer is None or officer.id not in typed.before.units:
            continue
        was, unit = typed.before.units[officer.id], board.units[officer.id]
        if was.call == unit.call:
            continue
        if was.call and typed.traits.effect in ("recalls unit", "ends call"):
            # Undoing a stop or a backup's COVER call takes nobody away from where they truly are.
            officers.call_off(world, officer, world.links.get(was.call), even_on_scene=typed.verb == "FREE")
        if unit.call and (unit.status == "DP" or (typed.verb == "UNDO" and _was_called_off(world, officer.id))):
            officers.send(world, officer, board.calls[unit.call])


def _was_called_off(world: World, name: str) -> bool:
    call = _true_call(world, world.desk.situation().call_of(world.desk.board.units[name]))
    jobs = [job for job in call.assignments if job.unit == name] if call else []
    return bool(jobs and jobs[-1].freed)


_HANDLERS = {
    "DISP": _end_call,
    "NEW": _new_call,
    "NA": _no_answer,
    "ACK": _acknowledge,
    "CALLBACK": _callback,
    "WAIVE": _waive,
    "DONE": _done,
    "UNDO": _undo,
}
