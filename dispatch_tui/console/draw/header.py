"""The top line, and the banners under it."""

from dispatch_tui.console.draw.drawn import DrawnStation
from dispatch_tui.console.lines import Ink, Line, Span, ends, fit, width_of
from dispatch_tui.core.board import Unit
from dispatch_tui.core.car_words import car_words, doubt_words, miles_apart
from dispatch_tui.core.times import local, span
from dispatch_tui.core.words import say
from dispatch_tui.desk import Desk

EMERGENCIES_SHOWN = 3
HELD_SHOWN = 20
RENUMBERING_SHOWN_S = 300


def header(station: DrawnStation, width: int) -> Line:
    view, room = station.view, station.view.board.room
    ground: Ink = "practice" if station.practice else "header"
    mode: Span = (" PRACTICE ", "held") if station.practice else (" LIVE ", "live")
    badges: list[Span | None] = [
        (f"PATCH {room.patch[:16]}", "held") if room.patch else ("PLAIN", "held") if room.plain else None,
        *(show(station) for show in station.badges),
    ]
    right: list[Span] = []
    for text, ink in filter(None, badges):
        right += [(f" {text} ", ground if ink == "header" else ink), (" ", ground)]
    day = "%a %d %b  " if width >= 110 else ""
    right.append((f" {station.whose}  {local(view.now, view.profile.tz):{day}%H:%M:%S} ", ground))
    name = view.profile.agency if width < 100 else f"{view.profile.center} · {view.profile.agency}"
    left: list[Span] = [
        mode,
        (f" {'Nothing here is real · ' if station.practice and width >= 130 else ''}{name}", ground),
    ]
    return ends(left, right, width, ground) if width_of(right) < width - 10 else fit([mode, *right], width, ground)


def banners(station: DrawnStation, width: int, tall: bool) -> list[Line]:
    view = station.view
    lines: list[Line] = []
    for unit in view.emergencies[:EMERGENCIES_SHOWN]:
        lines += [_emergency(station, unit, width), *_car(station, unit, width)]
    if more := view.emergencies[EMERGENCIES_SHOWN:]:
        lines.append(fit([(f" AND {', '.join(unit.id for unit in more)}", "banner")], width, "banner"))
    if tall and view.unacknowledged:
        ink = _ink(station, view.unacknowledged[0])
        edge = fit([], width, ink)
        lines = [edge, *lines, edge]
    if view.board.channel_held and not view.prompts:
        lines.append(fit([(" CHANNEL HELD", "held")], width, "held"))
    elif view.board.channel_held:
        words: list[Span] = [(f' CHANNEL HELD  say "{say(view, "hold")}"', "held")]
        prompt: list[Span] = [(" Tell bordering agencies ", "held")]
        short: list[Span] = [(" Tell neighbors ", "held")]
        lines.append(ends(words, prompt if width_of(words + prompt) <= width else short, width, "held"))
    return lines + _trouble(station, width)


def _trouble(station: DrawnStation, width: int) -> list[Line]:
    desk, texts = station.desk, []
    cause = (desk.trouble.brief or str(desk.trouble)) if desk.trouble else station.trouble
    if desk.offline:
        texts.append(f" OFFLINE. Keep working: timers go on. Other consoles cannot see this one. {cause}")
    elif desk.state.sending:
        texts.append(" SENDING. The link is back. Keep working: new commands are sent after the earlier ones.")
    elif cause:
        action = "Put the file back, or type RESCUE. " if desk.journal.out_of_place() else ""
        texts.append(f" NOT RECORDING. {action}Timers go on. {cause}")
    if desk.held:
        latest = " · ".join(held.order.text.partition(";")[0] for held in reversed(desk.held[-HELD_SHOWN:]))
        where = "kept on disk" if not desk.outbox and desk.state.on_disk(desk.held[-1]) else "on this console only"
        texts.append(f" {len(desk.held)} {_unsaved(desk)}, {where}: {latest}")
    if unsent := desk.outbox:
        since = station.view.now - RENUMBERING_SHOWN_S
        if changes := [f"{was} is {now.tag}" for was, now in unsent.renumbered.items() if now.at > since]:
            texts.append(f" NEW NUMBERS (LINK lists them): {' · '.join(reversed(changes[-HELD_SHOWN:]))}")
        if unsent.unreadable:
            texts.append(f" UNSENT COMMANDS DAMAGED. Check the log for missing entries: {', '.join(unsent.unreadable)}")
    return [fit([(text, "held")], width, "held") for text in texts]


def _unsaved(desk: Desk) -> str:
    return "NOT SENT" if desk.outbox and desk.held[-1].ticket in desk.outbox.saved else "NOT RECORDED"


def _ink(station: DrawnStation, unit: Unit) -> Ink:
    return "flash" if unit in station.view.unacknowledged and station.view.now % 2 else "banner"


def _car(station: DrawnStation, unit: Unit, width: int) -> list[Line]:
    """On a line of its own, so that it never crowds out the officer's word."""
    if not (words := car_words(station.view, unit)):
        return []
    miles, ink = miles_apart(station.view, unit), _ink(station, unit)
    apart: list[Span] = [(f" {miles:.1f} MI FROM LAST WORD ", ink)] if miles else []
    lines = [ends([(f"    Car {words}", ink)], apart, width, ink)]
    if doubt := doubt_words(station.view, unit):
        lines.append(fit([(f"    {doubt}", ink)], width, ink))
    return lines


def _emergency(station: DrawnStation, unit: Unit, width: int) -> Line:
    view, emergency = station.view, unit.emergency
    assert emergency
    if emergency.acknowledged is None:
        state = f"{station.key_for('acknowledge', every=True)} acknowledge"
    elif emergency.confirmed:
        state = f"NEEDS HELP · ack {emergency.acknowledged_by}"
        state += " · SAFE ends it" if width >= 100 and view.prompts else ""
    else:
        state = f"ack {emergency.acknowledged_by}" + (
            " · HELP, NA, FALSE or SAFE" if width >= 100 and view.prompts else ""
        )
    recorded = station.desk.confirmed.units.get(unit.id)
    if station.desk.held and not (recorded and recorded.emergency == emergency):
        state = f"{_unsaved(station.desk)} · {state}"
    ink = _ink(station, unit)
    facts = " · ".join(filter(None, (view.last_known(unit), emergency.details)))
    return ends(
        [(f" !! EMERGENCY {unit.id}  {facts}", ink)], [(f" {span(view.now - emergency.at)}  {state} ", ink)], width, ink
    )
