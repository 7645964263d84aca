"""People on the phone: they report, ring again when nobody comes, and may answer a call-back."""

from dispatch_tui.core.board import Call
from dispatch_tui.core.duties.calls import dispatch_due
from dispatch_tui.training.field.world import World
from dispatch_tui.training.scenarios.scenario import Event

PATIENCE_S = 150
MOST_RINGS = 2


def report_call(world: World, event: Event) -> None:
    """The caller says it all in one speech."""
    if opened := open_call(world, event):
        number, values = opened
        world.job(number).reported = world.tell("phone", event.caller, "NEW", values, call=number)


def open_call(world: World, event: Event) -> tuple[str, dict[str, str]] | None:
    """Puts it on the true board. Returns its number there, and the values of its entry."""
    values = {name: getattr(event, name) for name in ("type", "location", "text", "caller", "phone", "plate")}
    values |= {"p": event.priority, "weapon": "yes" * event.weapon, "dropped": "yes" * event.dropped}
    entry = world.enter("NEW", values | {"beat": event.beat})
    if entry is None:
        return None
    number = entry.about[0]
    job = world.job(number)
    if event.lasts is not None:
        job.lasts, job.scripted = event.lasts, True
    world.after(PATIENCE_S, _wait, number, MOST_RINGS)
    return number, values


def _wait(world: World, number: str, rings: int) -> None:
    call, job = world.truth.board.calls.get(number), world.job(number)
    if not (call and job.reported and rings) or call.arrived is not None or world.overtime:
        return
    first = job.reported
    if call.state == "holding" and first.entered is not None:
        due = dispatch_due(world.truth.situation(), call)
        if not world.shown_as(number):  # the trainee made it go away
            words = f"{world.wording.talk('rings_again')} {world.words_for('NEW', first.values)}"
            job.reported = world.tell("phone", first.heard.speaker, "NEW", first.values, call=number, words=words)
            rings -= 1
        elif due is not None and world.now > due + PATIENCE_S:
            world.talk("phone", first.heard.speaker, "still_waiting", location=call.location)
            rings -= 1
    world.after(PATIENCE_S, _wait, number, rings)


def would_answer(world: World, shown: Call) -> bool:
    """Counts as one ring."""
    if shown.number not in world.links:
        return False
    job = world.job(world.links[shown.number])
    job.rings_to_answer -= 1
    return job.rings_to_answer <= 0


def ring_back(world: World, shown: Call) -> None:
    job = world.job(world.links.get(shown.number, ""))
    if not job.ringing:
        job.ringing = True
        world.reply(picks_up, shown, would_answer(world, shown))


def picks_up(world: World, shown: Call, reached: bool) -> None:
    number = world.links.get(shown.number, "")
    world.job(number).ringing = False
    values = {"call": shown.tag, "result": "reached" if reached else "na"}
    world.tell("phone", shown.caller or "Caller", "CALLBACK", values, call=number)
