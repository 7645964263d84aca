"""The guided start of an outage, its menu, the form for paper cards, and the header's badges."""

from functools import partial

from dispatch_tui.console.editing.form import Box, Form, Values, box
from dispatch_tui.console.forms.guided import GuidedForm
from dispatch_tui.console.forms.special import AHEAD_OF_FORM, form_for, form_of
from dispatch_tui.console.lines import Span
from dispatch_tui.console.panels.outage.from_standby import has_picture, offer_standby
from dispatch_tui.console.panels.outage.takeover import Takeover, existing_file, load
from dispatch_tui.console.registry import badge, screen_verb
from dispatch_tui.console.station import Station
from dispatch_tui.core.commands import Command, Field, Refusal, Verb, command, listed, optional
from dispatch_tui.core.draft import is_call_sign
from dispatch_tui.core.numbers import SAFE_PREFIX, read_series
from dispatch_tui.core.outage.outages import last_outage, running
from dispatch_tui.core.outage.takeover import TAKEOVER
from dispatch_tui.core.times import past_moment, span
from dispatch_tui.core.verbs.room.outage import down_since
from dispatch_tui.desk import Reply
from dispatch_tui.exchange.importers.calls.takeover import names_a_file
from dispatch_tui.language.completion import Choice

_FILES = ("line_up", "export")
_MENU = {
    "CARD": "Enter paper cards",
    "TAKEOVER": "Load a line-up or an export",
    "REENTRY": "Calls to hand back",
    "END": "The main CAD is back",
}
_CARD_ORDER = "received type location units dispatched arrived cleared codes text caller phone p date number case"


def _file_boxes(station: Station) -> list[Box]:
    stored = sum(not unit.on_duty for unit in station.desk.board.line_up)
    line_up = box(optional("line_up"), "line-up", "a file, or call signs: 214,215")
    line_up.choices = lambda typed: (
        [Choice("stored", f"all {stored} units on file")] if stored and "stored".startswith(typed.lower()) else []
    )
    export = "leave it empty for the standby's picture" if has_picture(station) else "its open calls, if you have it"
    return [line_up, box(optional("export"), "CAD export", export)]


def _load(station: Station, values: Values, said: list[Reply]) -> Reply:
    """With no export, the standby's picture is offered, unless only a line-up was wanted."""
    reply = load(station, values["line_up"], values["export"], said)
    if not values["export"] and (said or not values["line_up"]):
        offer_standby(station)
    return reply


def start_from_standby(station: Station, ask_operator: bool = False) -> bool:
    """False if there is no picture to start from."""

    def other_way() -> None:
        station.open(guided_start(station, ask_operator))

    afterwards = "Type OPERATOR and your id." if ask_operator else ""
    return not running(station.desk.board) and offer_standby(station, other_way, afterwards)


AHEAD_OF_FORM["OUTAGE"] = start_from_standby


def _check_line_up(typed: str) -> None:
    if names_a_file(typed):
        existing_file(typed)
    elif odd := [name for name in listed(typed) if not is_call_sign(name)]:
        raise Refusal(f"{odd[0]} is neither a file nor a call sign.")


def guided_start(station: Station, ask_operator: bool = False) -> Form:
    verb = station.language.verbs["OUTAGE"]

    def send(values: Values) -> Reply:
        if ask_operator and not station.desk.board.operators:
            station.enter(f"OPERATOR {values['id']}")
        # The briefing, or the last outage's re-entry list, would keep the checklist from opening.
        station.close_panel()
        started = station.desk.submit(command(verb, values | {"what": "start"}))
        return _load(station, values, [started]) if started.ok else started

    numbers = "A prefix the main CAD never uses, or the first of a block of numbers kept for outages."
    boxes = [
        *([box(Field("id", "word"), "operator", "your operator id")] if ask_operator else []),
        box(
            optional("when"), "down since", "When it went down: 14:05, 10 min ago, yesterday 23:40 or 2026-03-02 14:05."
        ),
        *_file_boxes(station),
        box(optional("calls", "word"), "call numbers", numbers),
        box(optional("cases", "word"), "case numbers", numbers),
    ]
    checks = {
        "when": lambda typed: down_since(station.desk.situation(), typed),
        "line_up": _check_line_up,
        "export": existing_file,
        "calls": read_series,
        "cases": read_series,
    }
    form = GuidedForm(verb, "The main CAD is down", boxes, send, checks, _FILES)
    return form.offer({"when": "now", "calls": SAFE_PREFIX, "cases": SAFE_PREFIX})


@form_of("OUTAGE")
def _outage(station: Station, verb: Verb) -> Form:
    if not running(station.desk.board):
        return guided_start(station)

    def send(values: Values) -> Reply:
        if (chosen := values["next"].upper()) not in _MENU:
            raise Refusal(f"Pick one of {', '.join(_MENU)}.")
        if chosen == "END":
            station.open(_ending(station, verb))
        else:
            station.enter(chosen)
        return station.reply

    picker = box(Field("next", "choice"), "what next")
    picker.choices = lambda typed: [Choice(*item) for item in _MENU.items() if item[0].startswith(typed.upper())]
    return Form(verb, "The main CAD is down", [picker], send)


def _ending(station: Station, verb: Verb) -> Form:
    def send(values: Values) -> Reply:
        return station.desk.submit(command(verb, values | {"what": "end"}))

    boxes = [box(optional("when"), "back since", "14:05, 10 min ago, or yesterday 23:40"), box(optional("note"))]
    return Form(verb, "The main CAD is back", boxes, send).offer({"when": "now"})


@form_of("TAKEOVER")
def _takeover(station: Station, verb: Verb) -> Form:
    def send(values: Values) -> Reply:
        if not running(station.desk.board):
            raise Refusal("No outage is under way. OUTAGE starts one.")
        return _load(station, values, [])

    checks = {"line_up": _check_line_up, "export": existing_file}
    return GuidedForm(verb, "Take over", _file_boxes(station), send, checks, _FILES)


@screen_verb(TAKEOVER.name, TAKEOVER.summary, *TAKEOVER.fields, group=TAKEOVER.group)
def takeover(station: Station, order: Command) -> Reply | None:
    down, checklist = running(station.desk.board), station.memory(Takeover).waiting
    if down and order["file"]:
        existing_file(order["file"])
        station.close_panel()
        return load(station, "", order["file"], [])
    if down and checklist and station.panel is not checklist:
        station.show(checklist)
    else:
        station.close_panel()
        station.open(form_for(station, "TAKEOVER" if down else "OUTAGE", export=order["file"]))
    return None


@form_of("CARD")
def _card(station: Station, verb: Verb) -> Form:
    def send(values: Values) -> Reply:
        reply = station.desk.submit(command(verb, values))
        if reply.ok:
            day = values["received"].rpartition(" ")[0] or values["date"]
            following = form_for(station, "CARD", date=day)
            # A date carried over unseen would put the next card on the wrong day.
            following.title += f", dated {day}" if day else ""
            station.open(following)
        return reply

    fields = {each.name: each for each in verb.fields}
    boxes = [box(fields[name]) for name in _CARD_ORDER.split()]
    outage = last_outage(station.desk.board)
    entered = sum(call.origin == "paper" for call in station.desk.records.outage_calls(outage.number)) if outage else 0
    read_time = partial(past_moment, zone=station.desk.profile.tz)
    checks = dict.fromkeys(
        ("received", "dispatched", "arrived", "cleared"), lambda typed: read_time(typed, station.desk.now())
    )
    title = f"Paper card: {entered} entered" if outage else "Paper card"
    return GuidedForm(verb, title, boxes, send, checks, sends_from="text")


@badge(order=100)
def outage_badge(station: Station) -> Span | None:
    view = station.view
    down = [
        f"{system.upper()} DOWN {span(view.now - outage.began)}"
        for system in ("cad", "radio")
        if (outage := running(view.board, system))
    ]
    return (" · ".join(down), "held") if down else None
