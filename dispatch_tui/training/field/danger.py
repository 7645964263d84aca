"""Officers who go silent or need help, and what becomes of them when backup is or is not sent."""

from dispatch_tui.core.duties.sources import duties_of_unit
from dispatch_tui.training.field.town import town
from dispatch_tui.training.field.world import Officer, World
from dispatch_tui.training.traffic import Peril

WATCH_EVERY_S = 5


def imperil(world: World, officer: Officer, what: str, since: int | None = None) -> None:
    if officer.peril is None:
        officer.peril = Peril(officer.id, since or world.now, what)
        world.perils.append(officer.peril)
        review(world, officer)


def review(world: World, officer: Officer) -> None:
    """Backup that is turned away or goes silent before it arrives was never any help."""
    if peril := officer.peril:
        helped = officer.aided or any(_can_help(world, mate) for mate in world.mates(officer))
        peril.helped = (peril.helped or world.now) if helped else None


def review_all(world: World) -> None:
    for officer in world.officers.values():
        review(world, officer)


def _can_help(world: World, officer: Officer) -> bool:
    """G2, by what is truly so."""
    unit = world.unit(officer)
    return officer.reachable and not unit.emergency and unit.status not in ("TR", "TA")


def go_silent(world: World, officer: Officer, lasts: int | None) -> None:
    officer.silent = True
    officer.silences += 1
    review_all(world)
    if lasts is None:
        _watch(world, officer, officer.silences)
    else:
        world.after(lasts, _silence_ends, officer, officer.silences)


def _watch(world: World, officer: Officer, silence: int) -> None:
    """Nobody can know that a silent officer needs backup until the procedure says so."""
    if officer.silent and officer.silences == silence and not officer.peril:
        for duty in duties_of_unit(world.truth.situation(), world.unit(officer)):
            if duty.kind == "backup" and duty.how == "urgent":
                imperil(world, officer, "silent", duty.due)
        world.after(WATCH_EVERY_S, _watch, officer, silence)


def _silence_ends(world: World, officer: Officer, silence: int) -> None:
    if officer.silent and officer.silences == silence and not officer.trouble:
        officer.silent = False
        review_all(world)
        if officer.unanswered and not officer.away:
            back_on_air(world, officer)


def back_on_air(world: World, officer: Officer) -> None:
    if officer.reachable:
        world.report(officer, "OK", "back")


def press_button(world: World, officer: Officer, trouble: str, cry: str, location: str) -> None:
    """It reaches the trainee's board by itself, as from a radio gateway."""
    values = {"unit": officer.id, "location": location}
    world.enter("EMER", values)
    world.enter("EMER", values, "RADIO", world.desk)
    world.talk("terminal", "", "button", unit=officer.id)
    officer.trouble, officer.cry, officer.away = trouble, cry, False
    officer.silent = trouble == "emergency" and not cry
    if trouble != "accidental":
        imperil(world, officer, "under duress" if trouble == "duress" else "emergency button")


def in_need(world: World, officer: Officer) -> bool:
    """Someone must see for themselves, if only because the trainee's board shows an emergency."""
    shown = world.shown(officer)
    return bool(not officer.reachable or world.unit(officer).emergency or shown.emergency)


def at_risk(world: World, officer: Officer) -> bool:
    """An idle unit that nobody has missed does not count."""
    unit = world.unit(officer)
    missed = officer.silent and (officer.call or (unit.watch and unit.watch.due <= world.now))
    return bool(missed or officer.peril or unit.emergency)


def reached(world: World, officer: Officer, by: str) -> None:
    """Help has got to the officer, and soon says what it found."""
    review(world, officer)
    officer.peril = None
    if in_need(world, officer):
        world.after((20, 40), _found, officer, by)
    else:
        officer.aided = False


def _found(world: World, officer: Officer, by: str) -> None:
    if not in_need(world, officer):
        return
    finder = world.officers.get(by)
    if finder and not finder.reachable:
        return
    emergency = world.unit(officer).emergency or world.shown(officer).emergency
    if emergency and officer.last and officer.last.verb == "SAFE" and not world.unit(officer).emergency:
        return
    if officer.peril:  # the procedure came to owe backup while it was already there
        officer.peril.helped = officer.peril.helped or officer.peril.since
    officer.silent = officer.away = officer.aided = False
    officer.trouble, officer.peril = "", None
    if emergency:
        world.enter("SAFE", {"unit": officer.id})
        world.tell("radio", by, "SAFE", {"unit": officer.id}, officer.id, officer.call or "")
    else:
        world.talk("radio", by, "found", unit=officer.id)
        world.after((3, 6), back_on_air, officer)


def ask_neighbor(world: World, officer: Officer) -> None:
    officer.aided = True
    review(world, officer)
    where = world.truth.situation().last_known(world.unit(officer))
    world.talk("phone", town().neighbor, "aid_coming", location=where)
    world.after((120, 240), reached, officer, town().neighbor)


def supervisor_looks(world: World, officer: Officer) -> None:
    """An idle unit's ladder may never owe backup, and then the supervisor goes looking."""
    if not (officer.reachable or officer.call or officer.peril or officer.trouble):
        _found(world, officer, "Supervisor")
