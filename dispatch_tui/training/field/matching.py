"""Which traffic an entry answers. Lenient, so that a slip is named as a slip and not as an invention."""

from rapidfuzz import fuzz

from dispatch_tui.core.commands import Command
from dispatch_tui.core.registry import traits_of
from dispatch_tui.training.field.world import World
from dispatch_tui.training.traffic import Traffic

# An answer to a check is good for this long, and so is the guess that the wrong unit was typed.
FRESH_S = 120
SAME_PLACE = 0.8


def alike(first: str, second: str) -> bool:
    return first == second or any(word in traits_of(second).news for word in traits_of(first).news)


def likeness(first: str, second: str) -> float:
    return fuzz.ratio(first.lower(), second.lower()) / 100


def _candidates(world: World, verb: str) -> list[Traffic]:
    found = (each for each in world.unentered() if alike(each.verb, verb))
    return [each for each in found if not alike(verb, "OK") or world.now - each.last_said <= FRESH_S]


def for_unit(world: World, order: Command, name: str) -> Traffic | None:
    verb = order.verb.name
    found = _candidates(world, verb)
    if own := [each for each in found if each.unit == name]:
        return max(own, key=lambda each: likeness(each.values.get("location", ""), order["location"]))
    officer = world.officers.get(name)
    if officer and (not officer.reachable or officer.trouble or just_said(world, verb, name)):
        return None
    return next((each for each in found if each.unit and world.now - each.last_said <= FRESH_S), None)


def just_said(world: World, verb: str, name: str) -> bool:
    """The entry only repeats what the unit last said, or logs that it was heard a moment ago."""
    officer = world.officers.get(name)
    if officer and alike(verb, "OK"):
        return world.now - officer.spoke_at < FRESH_S // 2 and not officer.unanswered
    return bool(officer and officer.last and officer.last.entered and alike(officer.last.verb, verb))


def for_call(world: World, verb: str, tag: str, number: str | None) -> list[Traffic]:
    found = _candidates(world, verb)
    return [
        each for each in found if tag in (each.values.get("call"), each.values.get("target")) or each.call == number
    ]


def for_new_call(world: World, order: Command) -> tuple[Traffic | None, str]:
    """The traffic, and the true call. A second entry of a call has the call alone."""

    def fit(location: str, code: str) -> float:
        return likeness(location, order["location"]) + 0.15 * (code == order["type"].upper())

    waiting = (each for each in reversed(_candidates(world, "NEW")) if each.verb == "NEW")
    best = max(waiting, key=lambda each: fit(each.values["location"], each.values["type"]), default=None)
    known = (call for call in world.truth.board.calls.values() if world.shown_as(call.number))
    twin = max(known, key=lambda call: fit(call.location, call.type), default=None)
    to_beat = max(fit(best.values["location"], best.values["type"]) if best else 0, SAME_PLACE)
    if twin and fit(twin.location, twin.type) > to_beat:
        return None, twin.number
    return best, best.call if best else ""


def for_verb(world: World, order: Command) -> Traffic | None:
    """For a command that names no unit or call; its choices, such as start or end, must agree."""
    choices = [each.name for each in order.verb.fields if each.kind == "choice"]
    found = reversed(_candidates(world, order.verb.name))
    return next((each for each in found if all(each.values.get(name, "") == order[name] for name in choices)), None)
