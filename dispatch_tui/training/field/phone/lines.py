"""The phone: it rings, is answered and is hung up, and its calls reach the true board."""

import re
from random import Random

from msgspec import structs

from dispatch_tui.core.commands import Command, Refusal
from dispatch_tui.policy.profile import Profile
from dispatch_tui.training.conversation import Conversation, Incident
from dispatch_tui.training.field import callers, matching
from dispatch_tui.training.field.phone import people
from dispatch_tui.training.field.world import World
from dispatch_tui.training.record import names_a_weapon
from dispatch_tui.training.scenarios.scenario import LANDMARK, Event
from dispatch_tui.training.traffic import Heard, Traffic

GIVES_UP_S = 60
RINGS_AGAIN_S = 25
MOST_RINGS = 3
BETWEEN_WITNESSES_S = 70, 110
DROPS_AFTER_S = 45
# From answering until the call should be in the queue. Its duties run from then, whether or not it is.
URGENT_TO_QUEUE_S, TO_QUEUE_S = 90, 150
UNANSWERED_S = 120


def report(world: World, event: Event) -> None:
    """The event's callers begin to ring."""
    dice = Random(f"{world.seed} {event.at} {event.caller} {event.location}")
    incident, wait = Incident(event), 0
    for place, caller in enumerate(people.witnesses(event, dice)):
        world.after(wait, _first_ring, incident, caller, place == 0)
        wait += dice.randint(*BETWEEN_WITNESSES_S)


def in_state(world: World, state: str) -> list[Conversation]:
    return [each for each in world.conversations if each.state == state]


def on_the_line(world: World) -> Conversation:
    """Raises `Refusal`."""
    if talking := in_state(world, "talking"):
        return talking[0]
    waiting = in_state(world, "ringing") or in_state(world, "held")
    raise Refusal("Nobody is on the line." + (" ANSWER takes the caller who is waiting." if waiting else ""))


def say(world: World, talk: Conversation, key: str, **blanks: str) -> str:
    """The caller's words for `key`, never the same twice running."""
    known = people.callers()
    lines = known.manners[talk.caller.manner].says.get(key) or known.says[key]
    return re.sub(r"\{(\w+)\}", lambda blank: blanks[blank[1]], pick(world, talk, lines))


def pick(world: World, talk: Conversation, lines: people.Lines) -> str:
    start = Random(f"{world.seed} {talk.speaker} {lines[0]}").randrange(len(lines))
    return lines[(start + len(talk.questions)) % len(lines)]


def speak(world: World, talk: Conversation, words: str) -> None:
    world.heard.append(Heard(world.now, "phone", talk.speaker, words, live=True))


def _first_ring(world: World, incident: Incident, caller: Event, first: bool) -> None:
    if not first and world.overtime:
        return
    talk = Conversation(f"Caller {len(world.conversations) + 1}", incident, caller, world.now, first)
    if caller.corrects and LANDMARK not in caller.knows:
        wrong = re.sub(r"[0-9]+", lambda number: str(int(number[0]) + 100), caller.location, count=1)
        talk.mistaken = "" if wrong == caller.location else wrong
    world.conversations.append(talk)
    _ring(world, talk)
    world.after(UNANSWERED_S, _overdue, talk, False)


def _ring(world: World, talk: Conversation) -> None:
    talk.state, talk.rings = "ringing", talk.rings + 1
    speak(world, talk, say(world, talk, "rings" if talk.rings == 1 else "rings_again"))
    world.after(GIVES_UP_S, _give_up, talk, talk.rings)


def _give_up(world: World, talk: Conversation, ring: int) -> None:
    if talk.state == "ringing" and talk.rings == ring:
        speak(world, talk, say(world, talk, "gives_up"))
        _end(world, talk)


def _end(world: World, talk: Conversation) -> None:
    """One who has not yet said where they are tries again."""
    talk.state = "ended"
    if "where" not in talk.told and talk.rings < MOST_RINGS:
        world.after(RINGS_AGAIN_S, _ring, talk)


def _line_is_free(world: World) -> None:
    for each in in_state(world, "ringing"):
        if each.answered is None:
            each.line_free = world.now


def answer(world: World) -> str:
    """Takes the line that has rung longest, or else one on hold. Raises `Refusal`."""
    waiting, talking = in_state(world, "ringing") or in_state(world, "held"), in_state(world, "talking")
    if not waiting:
        raise Refusal("No line is ringing." + (f" {talking[0].speaker} is on the line." if talking else ""))
    talk, held = waiting[0], ""
    for each in talking:
        each.state, held = "held", f" {each.speaker} is on hold, and ANSWER goes back."
        _line_is_free(world)
    talk.state = "talking"
    if talk.answered is None:
        talk.answered = world.now
        _open(world, talk)
    else:
        speak(world, talk, say(world, talk, "again") if can_talk(talk) else _opening(world, talk))
    return f"{talk.speaker} is on the line.{held}"


def can_talk(talk: Conversation) -> bool:
    """They can be understood, though they may not yet be willing."""
    manner = people.callers().manners[talk.caller.manner]
    return talk.settled or not manner.needs or manner.gives_way


def _opening(world: World, talk: Conversation) -> str:
    return pick(world, talk, people.callers().manners[talk.caller.manner].opens).replace("{}", talk.caller.text)


def _open(world: World, talk: Conversation) -> None:
    words = _opening(world, talk)
    speak(world, talk, words)
    notice_weapon(world, talk, words)
    world.after(time_to_queue(world.profile, talk.incident.event), _overdue, talk, True)
    if talk.caller.dropped:
        world.after(DROPS_AFTER_S, drop, talk)


def time_to_queue(profile: Profile, event: Event) -> int:
    priority = profile.priorities.get(event.priority or profile.call_type(event.type).priority)
    return URGENT_TO_QUEUE_S if priority and priority.urgent else TO_QUEUE_S


def hang_up(world: World) -> str:
    """Raises `Refusal`."""
    talk = on_the_line(world)
    _end(world, talk)
    _line_is_free(world)
    return f"The call with {talk.speaker} is over."


def drop(world: World, talk: Conversation) -> None:
    if talk.cut_off or talk.state not in ("talking", "held"):
        return
    talk.cut_off = True
    speak(world, talk, say(world, talk, "drops", phone=talk.caller.phone))
    _end(world, talk)
    _line_is_free(world)
    if "where" in talk.told:  # otherwise they ring again themselves
        talk.told["phone"], talk.incident.dropped = talk.caller.phone, True
        _amend(world, talk.incident, "dropped")


def notice_weapon(world: World, talk: Conversation, words: str, asked: bool = False) -> None:
    """The true call has its weapon only from when the trainee could know of it."""
    incident = talk.incident
    if incident.event.weapon and not incident.weapon_told and (asked or names_a_weapon([words])):
        incident.weapon_told = True
        _amend(world, incident, "weapon")


def _amend(world: World, incident: Incident, flag: str) -> None:
    if incident.traffic:
        incident.traffic.values[flag] = "yes"
        world.enter("EDIT", {"call": incident.traffic.call, flag: "yes"})


def _overdue(world: World, talk: Conversation, answered: bool) -> None:
    if answered or talk.answered is None:
        _queue(world, talk)


def _queue(world: World, talk: Conversation) -> Traffic | None:
    incident, event = talk.incident, talk.incident.event
    if incident.traffic:
        return incident.traffic
    landmark = event.knows.get(LANDMARK, "")
    as_known = {"weapon": incident.weapon_told, "dropped": incident.dropped, "location": landmark or event.location}
    if opened := callers.open_call(world, structs.replace(event, text="", **as_known)):
        number, values = opened
        said = {name: value for name, value in values.items() if value and name not in ("caller", "phone")}
        heard = Heard(world.now, "phone", talk.speaker, event.text, live=True)
        traffic = incident.traffic = Traffic(heard, "NEW", said, call=number, last_said=world.now)
        job = world.job(number)
        job.reported, job.also_at, traffic.also_at = traffic, event.location, event.location
        world.traffic.append(traffic)
    return incident.traffic


def for_new_call(world: World, order: Command) -> tuple[Traffic | None, str]:
    """As `matching.for_new_call`, where the entry may be for a caller who is still being questioned."""

    def fit(*places: str) -> float:
        return max(matching.likeness(place, order["location"]) for place in places)

    traffic, number = matching.for_new_call(world, order)
    taken = [each for each in world.conversations if each.answered is not None and not each.incident.traffic]
    if taken:
        talk, rival = max(taken, key=lambda each: fit(*each.places)), world.truth.board.calls.get(number)
        if (rival is None or fit(*talk.places) >= fit(rival.location)) and (queued := _queue(world, talk)):
            return queued, queued.call
    return traffic, number


def unfinished(world: World) -> bool:
    return any(each.state != "ended" or not each.incident.traffic for each in world.conversations)
