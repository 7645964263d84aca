"""A unit that was sent to the wrong place finds nothing, and whoever is waiting for it says where they are."""

from dispatch_tui.core.board import Call
from dispatch_tui.training.field.world import Officer, World
from dispatch_tui.training.likeness import can_be_found

# An officer's car, with its lights on, is found in the end. A caller's house is not.
FINDS_AN_OFFICER_S = 240
_SAYS_AGAIN_S = 120


def wrong_place(world: World, officer: Officer, call: Call) -> str:
    """Where the trainee's board sends the officer, if the call cannot be found from there."""
    situation = world.desk.situation()
    shown = situation.call_of(world.shown(officer))
    if not (world.units_get_lost and shown and call.location):
        return ""
    there, job = _already_there(world, officer), world.job(call.number)
    given = [shown.location, *(world.shown(mate).location for mate in there)]
    true = [call.location, job.also_at, *(world.unit(mate).location for mate in there)]
    remarks = [note.text for note in shown.notes]
    if any(can_be_found(place, typed, remarks) for place in true if place for typed in given):
        return ""
    if there and officer.lost_since is not None and world.now - officer.lost_since >= FINDS_AN_OFFICER_S:
        return ""
    return shown.location or "their last location"


def find_nothing(world: World, officer: Officer, call: Call, place: str) -> None:
    if officer.lost_since is None:
        officer.lost_since = world.now
    elif world.now - officer.spoke_at < _SAYS_AGAIN_S:
        return
    world.talk("radio", officer.id, "nothing_here", unit=officer.id, location=place)
    world.after((8, 15), _put_right, officer, call.number)


def _already_there(world: World, officer: Officer) -> list[Officer]:
    return [mate for mate in world.mates(officer) if world.unit(mate).status not in ("DP", "ER")]


def _put_right(world: World, officer: Officer, number: str) -> None:
    call, shown = world.call_of(officer), world.desk.situation().call_of(world.shown(officer))
    if not (call and shown and call.number == number and wrong_place(world, officer, call)):
        return
    if any(each.verb == "EDIT" and each.call == number for each in world.unentered()):
        return
    values, reported = {"call": shown.tag, "loc": call.location}, world.job(number).reported
    if mate := next((each for each in _already_there(world, officer) if each.reachable), None):
        world.tell("radio", mate.id, "EDIT", values, call=number, words=world.words_for("EDIT", values, "officer"))
    elif reported and reported.heard.channel == "phone":
        world.tell("phone", reported.heard.speaker or "Caller", "EDIT", values, call=number)
