"""Where the dispatcher types: the reply, the command line or open form, and the key bar."""

import re

from rich.cells import cell_len

from dispatch_tui.console.form import Box, Form
from dispatch_tui.console.forms import radio_name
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
from dispatch_tui.console.station import Station
from dispatch_tui.core.commands import mask_pins
from dispatch_tui.language.completion import Choice, locate

REPLY_ROWS = 3
# On a narrow screen these leave the key bar first, the first of them first.
_EXPENDABLE = ("menu", "next_duty", "roll_call", "suspicious_stop", "send", "clear", "new_call", "no_answer")


def reply_lines(station: Station, width: int) -> list[Line]:
    reply = station.reply
    if not reply.message:
        return [BLANK]
    mark: Span = (" ✗ ", "alarm") if not reply.ok else (" ! ", "warn") if reply.warned else (" ✓ ", "good")
    ink: Ink = mark[1] if mark[1] != "good" else "text"
    lines = at_most(hanging([mark], reply.message, width - 1, ink), REPLY_ROWS)
    if reply.words:
        said: Line = (("  say ", "dim"), (f'"{reply.words}"', "say"))
        if width_of(lines[-1]) + width_of(said) < width:
            lines[-1] += said
        else:
            lines = lines[: REPLY_ROWS - 1] + hanging([("   say ", "dim")], said[1][0], width - 1, "say")[:2]
    return lines


def typing(text: str, cursor: int, width: int, ink: Ink) -> Line:
    """Text with its cursor, scrolled sideways to keep the cursor in view."""
    start = max(cursor - width + 2, 0)
    while start < cursor and cell_len(text[start:cursor]) > width - 3:
        start += 1
    before = "…" + text[start + 1 : cursor] if start else text[:cursor]
    return fit([(before, ink), (text[cursor : cursor + 1] or " ", "cursor"), (text[cursor + 1 :], ink)], width, ink)


def command_lines(station: Station, width: int) -> list[Line]:
    editor = station.line.editor
    prompt: Span = (f" {station.prompt} > ", "practice") if station.prompt else (" > ", "box")
    text = mask_pins(editor.text, keep_length=True)
    return [(prompt, *typing(text, editor.cursor, width - len(prompt[0]), "box")), _hint(station, width)]


def _hint(station: Station, width: int) -> Line:
    line = station.line
    parked: list[Span] = []
    if station.parked:
        parked = [(f" {len(station.parked)} parked: {station.key_for('park')} ", "held")]
    if not line.text.strip():
        return ends([(f"   {station.idle_hint()}", "dim" if station.feed else "faint")], parked, width)
    before = line.text[: line.editor.cursor]
    spot = locate(station.language, before)
    left: list[Span] = [("   ", "text")]
    if spot.verb:
        words = re.split(r"(\w+)", spot.verb.usage)
        left += [(word, "strong" if spot.field and word == spot.field.name else "dim") for word in words]
    choices, place = line.cycle[1:] if line.cycle else (station.completions(before)[1], None)
    complete = place is None and [choice.text for choice in choices] == before.upper().split()
    offered = [] if complete else _choices(choices, place)
    if not offered and spot.verb:
        offered = [(f"  {spot.field.help if spot.field and spot.field.help else spot.verb.summary}", "text")]
    if offered and width_of(left) > width // 2:
        left = list(fit(left, max(width // 2, width - width_of(offered) - width_of(parked))))
    return ends([*left, *offered], parked, width)


def _choices(choices: list[Choice], place: int | None) -> list[Span]:
    if not choices:
        return []
    first = place or 0
    spans: list[Span] = [("  Tab ", "dim"), (choices[first].text, "key" if place is None else "selected")]
    spans.append((f" {cell(choices[first].meaning, 40)}".rstrip(), "text"))
    return spans + [(f"  {choice.text}", "key") for choice in choices[first + 1 : first + 12]]


def form_height(form: Form) -> int:
    wants_list = any(each.choices or each.field.kind in ("type", "codes") for each in form.boxes)
    return 1 + max(len(form.boxes), 10 if wants_list else form.least_rows)


def form_lines(station: Station, form: Form, width: int, height: int) -> list[Line]:
    room = height - 1
    left_width = min(max(width * 11 // 20, 20), 90)
    label_width = max((len(each.label) for each in form.boxes), default=0) + 1
    top = window(len(form.boxes), room, 0, form.place)
    boxes = [_box(each, each is form.box, label_width, left_width) for each in form.boxes[top : top + room]]
    side_width = width - left_width - 1
    side = _side(station, form, side_width - 1, room)
    parked = f"{len(station.parked)} parked" if station.parked else ""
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


def _side(station: Station, form: Form, width: int, height: int) -> list[Line]:
    _, choices = form.choices(station)
    lines: list[Line] = hanging([], form.box.field.help, width, "dim") if form.box.field.help else []
    aside = form.aside(station, form.values, width) if form.aside else []
    place = form.highlighted(choices)
    room = max(height - len(lines), 1)
    if aside and form.box.field.kind != "type":
        room = max(min(room // 2, len(choices) + 1), room - len(aside), 1)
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


def key_bar(station: Station, width: int) -> Line:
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
