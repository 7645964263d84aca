"""An officer's way through a call: acknowledge, drive, arrive, work, clear."""

from collections.abc import Callable

from dispatch_tui.core.board import Call
from dispatch_tui.core.danger import rules_of_call
from dispatch_tui.core.entries import Entry
from dispatch_tui.core.words import plate_of
from dispatch_tui.training.field import cars, danger, searching, town
from dispatch_tui.training.field.world import TRAINEE, Officer, World

Step = Callable[[World, Officer, Call], None]

LOOK_AGAIN_S = 15
# How long past the end of the work an officer waits for a return, or for backup that nobody sends.
PATIENCE_S = 420


def follow(world: World, entry: Entry) -> None:
    """After every true entry: an officer whose call has changed starts afresh."""
    for change in entry.changes:
        if change.table != "units":
            continue
        officer = world.officers.setdefault(change.key, Officer(change.key))
        unit, left = world.unit(officer), officer.call
        if unit.call == left:
            continue
        officer.call, officer.plan, officer.lost_since = unit.call, officer.plan + 1, None
        if left and not (officer.silent or officer.trouble):
            officer.peril = None
        if left in world.truth.board.calls:
            world.after((25, 45), give_disposition, officer, left)
        if unit.status == "DP":
            _plan(world, officer, (4, 9), _acknowledge)
        elif unit.call:
            _plan(world, officer, 1, _work)
        elif officer.turned_down:
            world.after(10, _take_waiting_call, officer)
    danger.review_all(world)


def _plan(world: World, officer: Officer, wait: int | tuple[int, int], step: Step) -> None:
    world.after(wait, _take_step, officer, officer.plan, step)


def _take_step(world: World, officer: Officer, plan: int, step: Step) -> None:
    call = world.call_of(officer)
    if plan != officer.plan or call is None:
        return
    if officer.reachable and not world.unit(officer).emergency:
        step(world, officer, call)
    else:
        _plan(world, officer, LOOK_AGAIN_S, step)


def _acknowledge(world: World, officer: Officer, call: Call) -> None:
    if world.unit(officer).status == "DP":
        world.report(officer, "ER")
    priority = world.profile.priorities.get(call.priority)
    hurry = (priority and priority.urgent) or any(mate.peril or mate.silent for mate in world.mates(officer))
    least_s, most_s = (50, 110) if hurry else (70, 200)
    wait_s = world.dice.randint(least_s, most_s)
    if (drive_s := cars.seconds_to(officer, call.destination_of(officer.id))) is not None:
        wait_s = min(max(drive_s, least_s // 2), most_s)  # a shift is short, so a long drive is cut
    _plan(world, officer, wait_s, _arrive)
    _plan(world, officer, 20, _offer_command)


def _arrive(world: World, officer: Officer, call: Call) -> None:
    if world.unit(officer).status in ("DP", "ER"):
        if place := searching.wrong_place(world, officer, call):
            searching.find_nothing(world, officer, call, place)
            _plan(world, officer, LOOK_AGAIN_S, _arrive)
            return
        if officer.lost_since is not None:
            officer.lost_since = None
            _plan(world, officer, (20, 50), _get_there)
            return
    _get_there(world, officer, call)


def _get_there(world: World, officer: Officer, call: Call) -> None:
    if world.unit(officer).status in ("DP", "ER"):
        world.report(officer, "AR")
    for mate in world.mates(officer):
        danger.reached(world, mate, officer.id)
    _plan(world, officer, (12, 25), _brief)
    _work(world, officer, call)


def _offer_command(world: World, officer: Officer, call: Call) -> None:
    rules = rules_of_call(world.profile, call).values()
    wanted = any(
        len(call.units) >= rule.units if rule.when == "crowded" else rule.when != "officer-help" or call.help_at
        for rule in rules
        if rule.owes == "command"
    )
    if (
        wanted
        and not call.command
        and not any(each.verb == "IC" and each.call == call.number for each in world.recent())
    ):
        take_command(world, officer, call)


def _brief(world: World, officer: Officer, call: Call) -> None:
    job = world.job(call.number)
    if call.command and call.command.unit == officer.id and not job.briefed:
        job.briefed = True
        post, staging, route = world.dice.sample(town.town().streets, 3)
        take_command(world, officer, call, post=post, staging=staging, route=route)
    elif any(owed.kind == "command" and owed.unit == officer.id for owed in call.owed):
        take_command(world, officer, call)


def take_command(world: World, officer: Officer, call: Call, **details: str) -> None:
    if shown := world.shown_as(call.number):
        values = {"call": shown.tag, "unit": officer.id, **details}
        world.tell("radio", officer.id, "IC", values, officer.id, call.number)


def _work(world: World, officer: Officer, call: Call) -> None:
    job = world.job(call.number)
    if job.ends is None:
        lasts = job.lasts if job.scripted or call.type != "COVER" else 90
        if world.ends is not None and not job.scripted:
            lasts = min(lasts, max(world.ends - world.now - world.dice.randint(20, 60), 60))
        job.ends = world.now + lasts
    _plan(
        world, officer, max(job.ends - world.now, 0 if len(call.units) == 1 else 60) + world.dice.randint(0, 8), _clear
    )


def stay(world: World, officer: Officer, seconds: int) -> None:
    """Something has come up that keeps the officer at the scene."""
    if officer.call and (job := world.job(officer.call)).ends is not None:
        job.ends = max(job.ends, world.now + seconds)


def _clear(world: World, officer: Officer, call: Call) -> None:
    job, unit = world.job(call.number), world.unit(officer)
    needy = [mate for mate in world.mates(officer) if not mate.reachable or world.unit(mate).emergency]
    for mate in needy:
        danger.reached(world, mate, officer.id)
    overdue_s = world.now - (job.ends or 0)
    if needy or overdue_s < 0 or (overdue_s < PATIENCE_S and _kept_waiting(world, officer, call)):
        _plan(world, officer, 45 if needy else LOOK_AGAIN_S, _clear)
    elif job.hit and not (job.transported or job.scripted or (world.ends and world.ends - world.now < 600)):
        job.transported = True
        world.report(officer, "TR", destination=town.town().jail)
        _plan(world, officer, (150, 280), _clear)
    elif unit.status == "TR":
        world.report(officer, "TA")
        _plan(world, officer, (60, 150), _clear)
    else:
        stop = world.profile.call_type(call.type).stop and not job.hit
        world.report(officer, "CLR", codes=job.code, note=world.dice.choice(town.town().enforcement) if stop else "")


def _kept_waiting(world: World, officer: Officer, call: Call) -> bool:
    unit = world.unit(officer)
    owed = any(each.kind in ("inquiry", "backup") for each in (*call.owed, *unit.owed))
    return bool(owed or unit.hit or officer.peril or any(world.unit(mate).hit for mate in world.mates(officer)))


def give_disposition(world: World, officer: Officer, number: str, asked: bool = False) -> None:
    """For a call that it left without giving one."""
    call, shown = world.truth.board.calls.get(number), world.shown_as(number)
    owed = call is not None and call.state == "cleared" and not call.dispositions
    if owed and not officer.reachable:
        world.after(60, give_disposition, officer, number)
    elif owed or asked:
        code = world.job(number).code
        if owed:
            world.enter("DISP", {"call": number, "codes": code})
        if shown:
            world.tell("radio", officer.id, "DISP", {"call": shown.tag, "codes": code}, call=number)


def run_inquiry(world: World, officer: Officer, number: str) -> None:
    """Where dispatch runs no checks the officer does, and only a hit is copied to the console."""
    call, job = world.truth.board.calls.get(number), world.job(number)
    if call and not job.returned and (job.hit or any(owed.kind == "inquiry" for owed in call.owed)):
        job.returned = True
        world.after((8, 16), _inquiry_returns, officer, call)


def _inquiry_returns(world: World, officer: Officer, call: Call) -> None:
    flags = world.job(call.number).hit
    verb, values = ("HIT", {"unit": officer.id, "flags": " ".join(flags)}) if flags else ("NOHIT", {"unit": officer.id})
    words = world.words_for(verb, values | {"about": plate_of(call) or "THE SUBJECT"})
    world.tell("terminal", "", verb, values, officer.id, call.number, words)
    known = [world.profile.hit_flags[flag] for flag in flags]
    if officer.call == call.number and flags:
        stay(world, officer, 60)
        if any(flag.backup_on.get(call.type, flag.backup) == "urgent" for flag in known):
            danger.imperil(world, officer, "wanted hit")


def send(world: World, officer: Officer, shown: Call, backs: Officer | None = None) -> None:
    """The trainee has sent the officer to a call on their own board, or to another officer."""
    number = backs.call if backs else world.links.get(shown.number)
    if (
        world.unit(officer).emergency
        or world.unit(officer).status in ("OS", "OFF")
        or officer.call not in (None, number)
    ):
        officer.turned_down = True
        world.after((3, 6), _turn_down, officer)
        return
    officer.turned_down = False
    if backs:
        if world.enter("BK", {"units": officer.id, "unit": backs.id}, TRAINEE) and backs.call:
            world.links.setdefault(shown.number, backs.call)
    elif not world.enter("DP", {"units": officer.id, "call": number or ""}, TRAINEE):
        _send_on_a_fools_errand(world, officer, shown)
    if world.unit(officer).status == "AR" and officer.reachable:
        for mate in world.mates(officer):
            danger.reached(world, mate, officer.id)


def _send_on_a_fools_errand(world: World, officer: Officer, shown: Call) -> None:
    """Nobody called about it, or it is over. The officer goes all the same, and finds nothing."""
    values = {"type": shown.type, "location": shown.location, "p": shown.priority}
    if entry := world.enter("NEW", values, TRAINEE):
        number = world.links[shown.number] = entry.about[0]
        world.job(number).lasts = 60
        if number not in world.truth.board.calls:
            world.enter("REOPEN", {"call": number}, TRAINEE)
        world.enter("DP", {"units": officer.id, "call": number}, TRAINEE)


def _turn_down(world: World, officer: Officer) -> None:
    if officer.reachable and officer.turned_down:
        world.talk("radio", officer.id, "tied_up", unit=officer.id, location=world.unit(officer).location or "my last")


def _take_waiting_call(world: World, officer: Officer) -> None:
    unit = world.shown(officer)
    if officer.turned_down and unit.status == "DP" and unit.call:
        send(world, officer, world.desk.board.calls[unit.call])


def call_off(world: World, officer: Officer, number: str | None, even_on_scene: bool) -> None:
    officer.turned_down = False
    wanted = officer.call and officer.call == number and (even_on_scene or world.unit(officer).status in ("DP", "ER"))
    if wanted and world.enter("FREE", {"unit": officer.id}, TRAINEE) and officer.reachable:
        world.talk("radio", officer.id, "called_off", unit=officer.id)
