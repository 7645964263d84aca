"""The trainee keys the radio, and the field answers or does not."""

from dispatch_tui.core.commands import Refusal, nearest
from dispatch_tui.core.draft import find_call
from dispatch_tui.core.duties import Duty, duties
from dispatch_tui.core.registry import traits_of
from dispatch_tui.core.situation import Situation
from dispatch_tui.core.words import say
from dispatch_tui.training.field import callers, officers, town
from dispatch_tui.training.field.world import TRAINEE, Officer, World

# Duties whose words are a question, so that saying them gets somewhere.
TO_A_UNIT = ("acknowledge", "clear-to-copy", "advise", "check", "roll-answer")
_ABOUT_A_CALL = ("callback", "command", "disposition")
# An entry for traffic this fresh may be on its way to the keyboard.
SAY_AGAIN_WITHIN_S = 120
_SAME_UPDATE_S = 30


def key_up(world: World, target: str) -> str:
    """Returns the words said. Raises `Refusal`."""
    situation, name = world.desk.situation(), target.strip().upper()
    owed = [duty for duty in duties(situation) if duty.say]
    if name.startswith("#"):
        number = find_call(situation, world.desk.records, name).number
        owed = [duty for duty in owed if duty.call == number]
    elif name in situation.board.units:
        owed = [duty for duty in owed if duty.unit == name and duty.kind in (*TO_A_UNIT, "update")]
        if not owed:
            words = say(situation, "roll_answer", situation.board.units[name])
            world.hear("radio", "", words)
            raise_unit(world, name)
            return words
    elif name:
        return _ask_again(world, target.strip(), situation)
    if not owed:
        raise Refusal("There is nothing to say now. To call a unit, name it.")
    duty = min(owed, key=lambda duty: not _gets_an_answer(situation, duty))
    world.hear("phone" if duty.kind in ("callback", "notify", "mutual-aid") else "radio", "", duty.say)
    _respond(world, duty)
    return duty.say


def _gets_an_answer(situation: Situation, duty: Duty) -> bool:
    """A unit that has not answered is left to its checks, so that it does not hold up the rest."""
    if duty.kind in ("roll-answer", "clear-to-copy", "advise"):
        watch = situation.board.units[duty.unit or ""].watch
        return not (watch and watch.no_answers)
    return duty.kind in TO_A_UNIT or duty.kind in _ABOUT_A_CALL


def _ask_again(world: World, speaker: str, situation: Situation) -> str:
    speeches = (each for each in world.unentered() if not each.heard.live)
    traffic = next((each for each in speeches if each.heard.speaker.upper() == speaker.upper()), None)
    if traffic is None:
        raise Refusal(f"There is no unit {speaker}. {nearest(speaker, (unit.id for unit in situation.on_duty()))}")
    words = world.hear(traffic.heard.channel, "", "Say again?").words
    world.reply(World.say_again, traffic)
    return words


def _respond(world: World, duty: Duty) -> None:
    if duty.unit and duty.kind in TO_A_UNIT:
        if duty.kind == "acknowledge":
            world.enter("ACK", {"unit": duty.unit}, TRAINEE)
        raise_unit(world, duty.unit)
    elif duty.unit and duty.kind == "update":
        world.reply(copy_update, duty.unit)
    elif duty.call and duty.kind in _ABOUT_A_CALL:
        shown, number = world.desk.board.calls[duty.call], world.links.get(duty.call, "")
        names = shown.units or [job.unit for job in shown.assignments]
        there = [each for name in names if (each := world.officers.get(name)) and each.reachable]
        speaker = max(there, key=lambda each: world.unit(each).supervisor, default=None)
        if duty.kind == "callback":
            callers.ring_back(world, shown)
        elif speaker and duty.kind == "disposition" and speaker.call != number:
            world.reply(officers.give_disposition, speaker, number, True)
        elif speaker and duty.kind == "disposition":
            world.talk("radio", speaker.id, "tied_up", unit=speaker.id, location=shown.location)
        elif speaker and (call := world.call_of(speaker)):
            world.reply(officers.take_command, speaker, call)


def copy_update(world: World, name: str) -> None:
    """Once, though the trainee both says the words and logs them."""
    officer = world.officers.get(name)
    if officer and officer.reachable and world.now - officer.copied_at > _SAME_UPDATE_S:
        officer.copied_at = world.now
        world.talk("radio", name, "updated", unit=name)


def raise_unit(world: World, name: str) -> None:
    officer = world.officers.get(name)
    if officer and not officer.answering:
        officer.answering, officer.unanswered = True, not officer.reachable
        world.reply(_answer, officer)


def _answer(world: World, officer: Officer) -> None:
    officer.answering = False
    unit, shown = world.unit(officer), world.shown(officer)
    waiting = [each for each in world.unentered() if each.heard.speaker == officer.id and world.stands(each)]
    waiting = [each for each in waiting if each.verb != "OK" and world.now - each.last_said < SAY_AGAIN_WITHIN_S]
    if not officer.reachable or not unit.on_duty:
        officer.unanswered = True
    elif unit.emergency and not any(
        each.verb in ("FALSE", "CL") or traits_of(each.verb).emergency == "confirms" for each in waiting
    ):
        _answer_in_emergency(world, officer)
    elif waiting:
        world.say_again(waiting[0])
    elif shown.emergency:  # which only the trainee's board has
        verb, manner = ("SAFE", "self") if shown.emergency.confirmed else ("FALSE", "")
        values = {"unit": officer.id} | ({} if shown.emergency.confirmed else _accident(world, officer, officer.pin))
        world.tell("radio", officer.id, verb, values, officer.id, words=world.words_for(verb, values, manner))
    elif shown.hit:
        verb = "GO" if shown.hit.step == "clear-to-copy" else "COPY"
        if not world.report(officer, verb):
            world.enter("OK", {"unit": officer.id})
            world.tell("radio", officer.id, verb, {"unit": officer.id}, officer.id, officer.call or "")
    elif _all_calm(world, officer):
        world.report(officer, "CODE4")
    else:
        world.report(officer, "OK", location="" if officer.call else town.place(world.dice))


def _all_calm(world: World, officer: Officer) -> bool:
    call = world.call_of(officer)
    if call is None or call.code4 or officer.peril or world.unit(officer).status != "AR":
        return False
    job = world.job(call.number)
    # A scenario that sets a scene's length is counting on its checks.
    return not (job.scripted or job.hit) and world.dice.random() < 0.3


def _accident(world: World, officer: Officer, pin: str) -> dict[str, str]:
    values = {"location": world.unit(officer).location or town.place(world.dice)}
    return values | ({"pin": pin} if world.profile.false_alarm.pin and pin else {})


def _answer_in_emergency(world: World, officer: Officer) -> None:
    emergency = world.unit(officer).emergency
    assert emergency
    if officer.trouble == "accidental":
        officer.trouble = ""
        if not world.report(officer, "FALSE", **_accident(world, officer, officer.pin)):
            world.report(officer, "SAFE", "self")
    elif officer.trouble == "duress":
        # With no PIN to get wrong, the only sign is an answer that never calls it an accident.
        wrong = "".join(str((int(digit) + 3) % 10) if digit.isdecimal() else "7" for digit in officer.pin)
        tries = world.profile.false_alarm.pin and not emergency.confirmed
        if not (tries and world.report(officer, "FALSE", **_accident(world, officer, wrong))):
            world.report(officer, "OK", "strained")
    elif emergency.confirmed:
        world.report(officer, "OK", "waiting")
    else:
        world.report(officer, "HELP", location=world.unit(officer).location, note=officer.cry)
