"""The "do now" list."""

from functools import lru_cache

from dispatch_tui.console.lines import (
    Ink,
    Line,
    Span,
    at_most,
    block,
    ends,
    fit,
    hanging,
    heading,
    inked,
    width_of,
)
from dispatch_tui.console.offers import recommender
from dispatch_tui.console.station import Station
from dispatch_tui.core.duties import Duty, Rank
from dispatch_tui.core.duties.calls import dispatch_due
from dispatch_tui.core.outage.outages import running
from dispatch_tui.core.times import span
from dispatch_tui.places.recommend import sends_a_unit
from dispatch_tui.places.recommend_words import duty_words

LEAST_DUTY_ROWS = 3
MOST_CHECK_ROWS = 6

_SAY = " " * 10 + "say "


def _listed(station: Station) -> list[Duty]:
    """The checklist shows the rest of a roll call; here it would bury everything after it."""
    view = station.view
    if len(roll := view.of_kind("roll-answer")) < 2:
        return view.duties
    picked = station.selection.duty(view)
    return [duty for duty in view.duties if duty.kind != "roll-answer" or duty is roll[0] or duty is picked]


def least_duty_rows(station: Station, width: int) -> int:
    """Whatever else is open, the top duty and its words stay in view, and so does every check that is due."""
    lead = station.selection.duty(station.view) or next(iter(station.view.duties), None)
    return LEAST_DUTY_ROWS + len(_check_lines(station, [lead] if lead else [], width))


def _check_lines(station: Station, shown: list[Duty], width: int) -> tuple[Line, ...]:
    """The checks that are not among those shown, by call sign alone."""
    most = width * (MOST_CHECK_ROWS + 1)  # more than can be shown is not worth wrapping
    in_full = {duty.unit for duty in shown if duty.kind == "check"}
    checks = station.view.of_kind("check")[: most // len("1, ") + len(in_full)]
    return _wrapped_checks(", ".join([duty.unit or "" for duty in checks if duty.unit not in in_full])[:most], width)


@lru_cache(maxsize=8)
def _wrapped_checks(names: str, width: int) -> tuple[Line, ...]:
    lines = hanging([(" " * 10 + "Check ", "warn")], names, width - 2, "warn") if names else []
    return tuple(at_most(lines, MOST_CHECK_ROWS))


def _in_full(station: Station, listed: list[Duty], width: int, room: int) -> tuple[list[Line], list[Duty]]:
    """The lines of as many duties as there is room for, and those duties."""
    picked = station.selection.duty(station.view)
    start = max(listed.index(picked) - max(room - 3, 0), 0) if picked else 0
    lines: list[Line] = []
    shown: list[Duty] = []
    for duty in listed[start : start + room]:
        if len(lines) >= room:
            break
        spare = room - len(lines) - (len(listed) - start - len(shown))
        lead = duty is (picked or listed[0])
        lines += _duty(
            station, duty, width, lead, picked is duty, extra=max(min(room - 1, 2), spare) if lead else spare
        )
        shown.append(duty)
    return lines[:room], shown


def do_now(station: Station, width: int, height: int) -> list[Line]:
    listed = _listed(station)
    # The checks that cannot be shown in full, however the rest turns out, take their rows first.
    could_fit = station.view.duties if station.selection.pane == "duties" else listed[: height - 1]
    room = max(height - 1 - len(_check_lines(station, could_fit, width)), min(height - 1, 1))
    lines, shown = _in_full(station, listed, width, room)
    while room + len(checks := _check_lines(station, shown, width)) >= height and room > 1:
        room -= 1
        lines, shown = _in_full(station, listed, width, room)
    lines += checks
    hidden = len(listed) - len(shown)
    if room < height - 1:
        hidden -= len(station.view.of_kind("check")) - sum(duty.kind == "check" for duty in shown)
    note = f"{len(listed)} due" + (f", {hidden} not shown" if hidden else "") if listed else ""
    does_it = "" if "next_duty" in station.withheld else f"{station.key_for('next_duty')} does it · "
    hint = f"{does_it}{station.key_for('why')} why" if listed else ""
    title = heading("DO NOW", width, note, hint, station.selection.pane == "duties")
    return block([title, *(lines or [_calm(station)])], width, height)


def _duty(station: Station, duty: Duty, width: int, lead: bool, picked: bool, extra: int) -> list[Line]:
    """`extra` is how many more rows its words may take."""
    danger = duty.rank <= Rank.DANGER
    ink: Ink = "alarm" if danger else "warn" if duty.rank <= Rank.ROLL else "text"
    mark = "►" if lead else "!" if danger else " "
    left: list[Span] = [(f" {mark}{'+' + span(station.view.now - duty.due):>7} ", ink), (duty.text, ink)]
    if whose := station.view.mark(duty):
        left[1:1] = [(whose, "held" if whose.isupper() else "dim"), (" ", "text")]
    after_text = len(left)
    if duty.detail and duty.detail not in duty.text:
        left.append((f"  {duty.detail}", "text" if danger else "dim"))
    offer = _offer(station, duty)
    place = len(left) if width_of([*left, *offer]) <= width else after_text  # never the part that is cut off
    left[place:place] = offer
    rule: list[Span] = [(f" {duty.rule} ", "dim")]
    say = station.view.words_of(duty)
    words = f'"{say}"'
    below: list[Line] = []
    if say and not lead and width_of([*left, *rule]) + len(words) + 6 <= width:
        left += [("  say ", "dim"), (words, "say")]
    elif say and extra > 0:
        below = at_most(hanging([(_SAY, "dim")], words, width - 2, "say"), extra)
    elif not duty.unit and (call := station.view.board.calls.get(duty.call or "")):
        left.append((f"  {call.location}", "dim"))
    if lead and duty.phones and width_of([*left, *rule]) > width:  # a number cut short is no use
        below = at_most(hanging([(" " * 9 + "ring ", "dim")], ", ".join(duty.phones), width - 2, "strong"), 2) + below
    if offer and width_of([*left, *rule]) > width:  # the citation gives way to who to send
        if below and width_of([*below[-1], *rule]) <= width:
            below[-1] = ends(below[-1], rule, width)
        rule = []
    first = ends(left, rule, width)
    return [inked(fit(first, width), "selected") if picked else first, *below]


def _offer(station: Station, duty: Duty) -> list[Span]:
    if sends_a_unit(duty):
        with station.carrying_on():  # the duty is shown whatever happens here
            advice = recommender(station)
            return [(f"  {duty_words(advice, duty)}", "strong" if advice.offer(duty) else "dim")]
    return []


def _calm(station: Station) -> Line:
    view = station.view
    if not view.units and not view.calls:
        start: Line = (("   No unit is on duty. Type ", "dim"), ("ON 214", "key"))
        if running(view.board):
            return (*start, (", or ", "dim"), ("TAKEOVER", "key"), (" for a line-up or an export.", "dim"))
        return (*start, (", or ", "dim"), ("OUTAGE", "key"), (" if the main CAD is down.", "dim"))
    coming = [(p.next_due, f"check {u.id}") for u in view.own_units if u.watch and (p := view.climb(u))]
    coming += [(due, f"dispatch {c.tag}") for c in view.own_calls if (due := dispatch_due(view, c)) is not None]
    due, what = min(coming, default=(0, ""))
    return (("   Nothing is due.", "good"), (f" Next: {what} in {span(due - view.now)}" if what else "", "dim"))
