"""Coach steps, which hold the clock until the trainee has done what they ask."""

from dispatch_tui.core.registry import traits_of
from dispatch_tui.training.field import matching
from dispatch_tui.training.field.world import World
from dispatch_tui.training.scenarios.scenario import Event

AHEAD_S = 60  # a trainee may be this far ahead of the coach


def step(world: World, event: Event) -> bool:
    """False while it must wait. A step that could not be carried out would hold the clock for ever."""
    wanted = event.until.upper()
    heard = any(matching.alike(each.verb, wanted) and world.stands(each) for each in world.unentered())
    if wanted and not heard:
        for at, done in world.unprompted:
            if world.now - at <= AHEAD_S and matching.alike(done, wanted):
                world.unprompted.remove((at, done))
                return True
        traits = traits_of(wanted)
        on_its_way = "return" not in traits.news and any(each.answering for each in world.officers.values())
        if traits.taken_as == "report" and not on_its_way:
            return False
    world.hear("coach", "Coach", event.text)
    world.waiting_for = event.until
    return True


def awaits(world: World, done: str) -> bool:
    return bool(world.waiting_for) and matching.alike(world.waiting_for.upper(), done.upper())


def notice(world: World, done: str) -> None:
    if awaits(world, done):
        world.waiting_for = ""
    else:
        world.unprompted.append((world.now, done.upper()))
