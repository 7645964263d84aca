"""Draws the foot of the screen: the reply, the command line or open form, and the key bar."""

import re

from msgspec import structs
from rich.cells import cell_len

from dispatch_tui.console.call_context import ContextCache, of_draft
from dispatch_tui.console.draw.drawn import DrawnStation
from dispatch_tui.console.draw.hints import hazard_lines, hint_lines
from dispatch_tui.console.editing.form import Box, Form
from dispatch_tui.console.forms.special import radio_name
from dispatch_tui.console.line_meaning import meaning_of_line
from dispatch_tui.console.lines import (
    BLANK,
    Ink,
    Line,
    Span,
    at_most,
    beside,
    block,
    cell,
    ends,
    fit,
    hanging,
    heading,
    inked,
    width_of,
    window,
)
from dispatch_tui.console.registry import ACTIONS
from dispatch_tui.core.commands import mask_pins
from dispatch_tui.core.registry import traits_of
from dispatch_tui.desk import Reply
from dispatch_tui.desk.context import Context, Hint, merge_offer
from dispatch_tui.desk.duplicates import Offered
from dispatch_tui.language.completion import Choice, locate

REPLY_ROWS = 3
HINT_ROWS = 4
LEAST_NOTE = 8
# On a narrow screen these leave the key bar first, the first of them first.
_EXPENDABLE = ("menu", "next_duty", "roll_call", "suspicious_stop", "send", "clear", "new_call", "no_answer")
CHOICES_SHOWN = 12


def reply_lines(station: DrawnStation, width: int) -> list[Line]:
    """Hazards get rows of their own, across the screen: those of the last entry, or of the one being typed."""
    reply, typed = station.reply, Context()
    with station.carrying_on():
        typed = of_draft(station)
    hints = [Hint(**each) for each in reply.data.get("context", ())]
    message = reply.message
    for hint in hints:
        message = message.replace(f" {hint.text}", "")
    merging: list[Line] = []
    if offer := reply.data.get("merge"):
        message = message.removesuffix(f" {merge_offer(offer['command'])}")
        keys = "" if station.form else station.key_for("merge", every=True)
        how = f"{keys} merges them ({offer['command']})" if keys else f"{offer['command']} merges them"
        merging = [(("     ", "text"), (how, "key"))]
    lines = _said(structs.replace(reply, message=message), width) if message else []
    coming = hazard_lines(typed.hints, width)
    twin = [hint for hint in hints if hint.kind == "duplicate"]
    lines += [] if coming else hazard_lines(hints, width)
    lines += hint_lines(twin, width, 2, "   ") + merging
    lines += hint_lines([hint for hint in hints if hint not in twin], width, HINT_ROWS - len(twin), "   ")
    return lines + _invitation(station) + coming or [BLANK]


def _invitation(station: DrawnStation) -> list[Line]:
    """A call is best sent as soon as it has a type and a place, so the dispatcher is shown how to go on."""
    entry, calls = station.reply.entry, station.view.board.calls
    if station.form or not entry or traits_of(entry.verb).effect != "opens call":
        return []
    call = next((calls[number] for number in entry.about if number in calls), None)
    how = f" adds a line to {call.tag} while the caller talks, and every position sees it" if call else ""
    return [(("   . text", "key"), (how, "dim"))] if call else []


def _said(reply: Reply, width: int) -> list[Line]:
    mark: Span = (" ✗ ", "alarm") if not reply.ok else (" ! ", "warn") if reply.warned else (" ✓ ", "good")
    ink: Ink = mark[1] if mark[1] != "good" else "text"
    lines = at_most(hanging([mark], reply.message, width - 1, ink), REPLY_ROWS)
    if reply.words:
        said: Line = (("  say ", "dim"), (f'"{reply.words}"', "say"))
        if width_of(lines[-1]) + width_of(said) < width:
            lines[-1] += said
        else:
            lines = lines[: REPLY_ROWS - 1] + at_most(hanging([("   say ", "dim")], said[1][0], width - 2, "say"), 3)
    return lines


def typing(text: str, cursor: int, width: int, ink: Ink) -> Line:
    """Text with its cursor, scrolled sideways to keep the cursor in view."""
    start = max(cursor - width + 2, 0)
    while start < cursor and cell_len(text[start:cursor]) > width - 3:
        start += 1
    before = "…" + text[start + 1 : cursor] if start else text[:cursor]
    return fit([(before, ink), (text[cursor : cursor + 1] or " ", "cursor"), (text[cursor + 1 :], ink)], width, ink)


def command_lines(station: DrawnStation, width: int) -> list[Line]:
    editor = station.line.editor
    prompt: Span = (f" {station.prompt} > ", "practice") if station.prompt else (" > ", "box")
    text = mask_pins(editor.text, keep_length=True)
    return [(prompt, *typing(text, editor.cursor, width - len(prompt[0]), "box")), _hint(station, width)]


def _hint(station: DrawnStation, width: int) -> Line:
    line = station.line
    parked: list[Span] = []
    if station.parked:
        parked = [(f" {len(station.parked)} parked: {station.key_for('park')} ", "held")]
    if offer := station.line.offer(station.reply, station.view.prompts):
        return ends([("   Tab ", "dim"), (offer, "key")], parked, width)
    if not line.text.strip():
        return ends([(f"   {station.idle_hint()}", "dim" if station.feed else "faint")], parked, width)
    before = line.text[: line.editor.cursor]
    spot = locate(station.language, before)
    left: list[Span] = [("   ", "text")]
    reading = None
    with station.carrying_on():
        reading = meaning_of_line(station)
    if reading:
        left += [("means ", "dim"), (reading.text, "warn" if reading.warnings else "strong")]
    elif spot.verb:
        words = re.split(r"(\w+)", spot.verb.usage)
        left += [(word, "strong" if spot.field and word == spot.field.name else "dim") for word in words]
    choices, place = line.cycle[1:] if line.cycle else (station.completions(before, CHOICES_SHOWN)[1], None)
    complete = place is None and [choice.text for choice in choices] == before.upper().split()
    offered = [] if complete else _choices(choices, place, bool(spot.field and spot.field.kind == "codes"))
    if not offered and spot.verb and not reading:
        offered = [(f"  {spot.field.help if spot.field and spot.field.help else spot.verb.summary}", "text")]
    if offered and not reading and width_of(left) > width // 2:
        left = list(fit(left, max(width // 2, width - width_of(offered) - width_of(parked))))
    return ends([*left, *offered], parked, width)


def _choices(choices: list[Choice], place: int | None, explained: bool = False) -> list[Span]:
    """The first is shown with its meaning, and so are the rest if they are to be `explained`."""
    if not choices:
        return []
    first = place or 0
    spans: list[Span] = [("  Tab ", "dim"), (choices[first].text, "key" if place is None else "selected")]
    spans.append((f" {cell(choices[first].meaning, 40)}".rstrip(), "text"))
    for choice in choices[first + 1 : first + CHOICES_SHOWN]:
        spans += [(f"  {choice.text}", "key"), (f" {choice.meaning}" if explained else "", "text")]
    return spans


def form_height(form: Form) -> int:
    wants_list = any(each.choices or each.field.kind in ("type", "codes") for each in form.boxes)
    return 1 + max(len(form.boxes), 10 if wants_list else form.least_rows)


def form_lines(station: DrawnStation, form: Form, width: int, height: int) -> list[Line]:
    room = height - 1
    left_width = min(max(width * 11 // 20, 20), 90)
    label_width = max((len(each.label) for each in form.boxes), default=0) + 1
    top = window(len(form.boxes), room, 0, form.place)
    boxes = [_box(each, each is form.box, label_width, left_width) for each in form.boxes[top : top + room]]
    side_width = width - left_width - 1
    side = _side(station, form, side_width - 1, room)
    parked = f"{len(station.parked)} parked" if station.parked else ""
    note_room = width - len(f" {form.title}  {parked}:   {form.hint} ─")
    # The form may be covering the queue. A locked screen names no place.
    if station.parked_calls and note_room > LEAST_NOTE and not station.sign_in:
        parked += f": {cell(str(station.parked_calls[0]), note_room).rstrip()}"
    title = heading(form.title, width, parked, form.hint, lit=True)
    right: list[Line] = [((" ", "text"), *line) for line in side]
    return [title, *beside(block(boxes, left_width, room), block(right, side_width, room))]


def _box(box: Box, current: bool, label_width: int, width: int) -> Line:
    text = "*" * len(box.editor.text) if box.field.kind == "secret" else mask_pins(box.editor.text, keep_length=True)
    label = cell(box.label + ("*" if box.field.required else ""), label_width)
    left: Line = ((f" {'›' if current else ' '}{label} ", "strong" if current else "dim"),)
    room = width - width_of(left) - 1
    if not current:
        return (*left, (cell(text or box.field.help, room), "text" if text else "faint"))
    if box.offered:
        return (*left, *fit([(text, "selected"), (" ", "cursor")], room, "box"))
    return (*left, *typing(text, box.editor.cursor, room, "box"))


def _side(station: DrawnStation, form: Form, width: int, height: int) -> list[Line]:
    _, choices = form.choices(station)
    lines: list[Line] = hanging([], form.box.field.help, width, "dim") if form.box.field.help else []
    # The choices keep a few rows.
    known = _known(station, form, width, height - len(lines) - (min(len(choices) + 1, height // 3) if choices else 0))
    aside = known + (form.aside(form.values, width) if form.aside else [])
    place = form.highlighted(choices)
    room = max(height - len(lines), 1)
    if aside and form.box.field.kind != "type":
        room = max(min(room // 2, len(choices) + 1), room - len(aside), 1)
    if known:
        room = max(min(room, height - len(lines) - len(known)), 0)
    if choices and room > 1:
        lines.append(((f"↓ picks, of {len(choices)}", "dim"),))
        room -= 1
    top = window(len(choices), room, 0, place)
    shown = choices[top : top + room]
    wide = max((len(choice.text) for choice in shown), default=0)
    for n, choice in enumerate(shown, top):
        line: Line = ((f"{'›' if n == place else ' '}{choice.text:<{wide}} ", "key"), (choice.meaning, "text"))
        lines.append(inked(fit(line, width), "selected") if n == place else line)
    return lines + aside


def _known(station: DrawnStation, form: Form, width: int, rows: int) -> list[Line]:
    hints, twin = of_draft(station)
    keys = station.key_for("merge") if twin and rows > 1 else ""
    values = form.values
    station.memory(ContextCache).offered = (
        (values.get("type", ""), values["location"], Offered.of(twin)) if twin else None
    )
    lines = hint_lines(hints, width, max(rows - bool(keys), 0))
    return [((f"{keys} sends, merged with {twin.tag}", "key"),), *lines] if keys and twin else lines


def key_bar(station: DrawnStation, width: int) -> Line:
    names = {verb: radio_name(station, verb) for verb in ("TS", "SS")}
    items = {
        name: (key, ACTIONS[name].label.format_map(names))
        for name in station.desk.profile.keys
        if name in ACTIONS and name not in station.withheld and ACTIONS[name].label and (key := station.key_for(name))
    }

    def needed(gap: int) -> int:
        return sum(len(key) + 1 + len(label) + gap for key, label in items.values())

    for name in _EXPENDABLE:
        if needed(1) > width:
            items.pop(name, None)
    gap = max(gap for gap in (1, 2, 3) if gap == 1 or needed(gap) <= width)
    spans: list[Span] = []
    for key, label in items.values():
        spans += [(f" {key}", "key"), (f" {label}{' ' * (gap - 1)}", "text")]
    return fit(spans, width)
