"""The "do now" list."""

from collections.abc import Iterable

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
    view = station.view
    # The checklist shows the rest of a roll call; here it would bury everything after it.
    kept = view.first("roll-answer"), station.selection.duty(view)
    return [duty for duty in view.duties if duty.kind != "roll-answer" or duty in kept]


def least_duty_rows(station: Station, width: int) -> int:
    """Whatever else is open, the top duty and its words stay in view, and so does every check that is due."""
    lead = station.selection.duty(station.view) or next(iter(station.view.duties), None)
    return LEAST_DUTY_ROWS + len(_check_lines((duty for duty in station.view.duties if duty is not lead), width))


def _check_lines(duties: Iterable[Duty], width: int) -> list[Line]:
    """The checks among these, by call sign alone."""
    names = ", ".join(duty.target for duty in duties if duty.kind == "check")
    names = names[: width * (MOST_CHECK_ROWS + 1)]  # more than can be shown is not worth wrapping
    return at_most(hanging([(" " * 10 + "Check ", "warn")], names, width - 2, "warn"), MOST_CHECK_ROWS) if names else []


def _in_full(station: Station, listed: list[Duty], width: int, room: int) -> tuple[list[Line], list[Duty]]:
    """As many duties as there is room for, and those that are left out."""
    picked = station.selection.duty(station.view)
    start = max(listed.index(picked) - max(room - 3, 0), 0) if picked else 0
    lines: list[Line] = []
    shown = 0
    for duty in listed[start:]:
        if len(lines) >= room:
            break
        spare = room - len(lines) - (len(listed) - start - shown)
        lead = duty is (picked or listed[0])
        lines += _duty(
            station, duty, width, lead, picked is duty, extra=max(min(room - 1, 2), spare) if lead else spare
        )
        shown += 1
    return lines[:room], listed[:start] + listed[start + shown :]


def do_now(station: Station, width: int, height: int) -> list[Line]:
    listed, room = _listed(station), height - 1
    lines, left_out = _in_full(station, listed, width, room)
    while room > 1 and room + len(_check_lines(left_out, width)) >= height:
        room -= 1
        lines, left_out = _in_full(station, listed, width, room)
    lines += _check_lines(left_out, width)
    hidden = sum(duty.kind != "check" or room >= height - 1 for duty in left_out)
    note = f"{len(listed)} owed" + (f", {hidden} not shown" if hidden else "") if listed else ""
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
    words = f'"{duty.say}"'
    below: list[Line] = []
    if duty.say and not lead and width_of([*left, *rule]) + len(words) + 6 <= width:
        left += [("  say ", "dim"), (words, "say")]
    elif duty.say and extra > 0:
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
    return (("   Nothing is owed.", "good"), (f" Next: {what} in {span(due - view.now)}" if what else "", "dim"))
