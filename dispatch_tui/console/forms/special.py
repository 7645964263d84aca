"""The forms that are more than a verb's fields in order."""

from collections.abc import Callable

from dispatch_tui.console.editing.form import Form, Values, box
from dispatch_tui.console.lines import Line, hanging
from dispatch_tui.console.selection import Subject
from dispatch_tui.console.station import Station
from dispatch_tui.core.commands import AT, Field, Verb, command, optional
from dispatch_tui.desk import Reply
from dispatch_tui.desk.typed_lines import carry_out
from dispatch_tui.language.completion import Choice
from dispatch_tui.language.loose.boxes import read_boxes

Maker = Callable[[Station, Verb], Form]
FORMS: dict[str, Maker] = {}

# By verb: may show something better than its form when that is asked for, and says whether it did.
AHEAD_OF_FORM: dict[str, Callable[[Station], bool]] = {}


def form_of(*names: str) -> Callable[[Maker], Maker]:
    def register(make: Maker) -> Maker:
        FORMS.update(dict.fromkeys(names, make))
        return make

    return register


def form_for(station: Station, name: str, subject: Subject | None = None, start: str = "", **values: str) -> Form:
    """Any verb's form, with the subject's unit and call filled in."""
    verb = station.language.verbs[name]
    form = FORMS[name](station, verb) if name in FORMS else Form(verb)
    unit, call = (subject.unit, subject.call and _typed_as(station, subject.call)) if subject else ("", "")
    other_units = verb.traits.effect == "sends units" or name == "ON"
    by_kind = {"unit": unit, "units": "" if other_units else unit, "call": call, "target": unit or call}
    known = {each.name: by_kind.get(each.kind, "") for each in verb.slot("word") if each.name not in ("into", "other")}
    return form.offer(known | values, start)


def _typed_as(station: Station, number: str) -> str:
    """A closed call's tag may since have gone to an open one."""
    call = station.view.board.calls.get(number)
    return call.tag if call else number


def _send_boxes(station: Station, verb: Verb, values: Values) -> Reply:
    scene = station.desk.scene()
    return carry_out(scene, read_boxes(scene, verb, values), station.desk.submit)


def _fields(verb: Verb) -> dict[str, Field]:
    return {each.name: each for each in verb.all_fields}


def radio_name(station: Station, verb: str) -> str:
    """What the agency calls this on the radio, such as 10-87: its own alias before an inherited one."""
    return next((alias for alias, meaning in reversed(station.desk.profile.aliases.items()) if meaning == verb), verb)


@form_of("TS", "SS")
def _stop(station: Station, verb: Verb) -> Form:
    """In the order the officer says it (W3)."""
    fields, profile = _fields(verb), station.desk.profile
    vehicle = box(fields["vehicle"], "state, plate", "state, plate, plate type; or a description")
    unit, location = box(fields["unit"]), box(fields["location"])

    def call_sign_first() -> bool:
        """It is typed from habit, though a unit is filled in already."""
        slip = unit.offered and location.editor.text.strip().upper() in station.view.board.units
        if slip:
            unit.editor.set(location.editor.text.strip())
            location.editor.set("")
            unit.offered = False
        return slip

    def state_alone() -> bool:
        """The plate that follows must not be filed as the location."""
        state = vehicle.editor.text.strip(" ,")
        slip = state.upper() in profile.plate_states
        if slip:
            vehicle.editor.set(f"{state} ")
            vehicle.mend = None  # a second Tab means it
        return slip

    location.mend, vehicle.mend = call_sign_first, state_alone

    def send(values: Values) -> Reply:
        if values["vehicle"] and values["again"].upper() in profile.plate_types:
            values = values | {"type": values["again"]}
        elif values["again"] and values["again"].casefold().split() != values["location"].casefold().split():
            # Either may be the right one, so backup is told both.
            values = values | {"location": f"{values['location']} (repeated as {values['again']})"}
        return _send_boxes(station, verb, values)

    boxes = [
        unit,
        location,
        vehicle,
        box(optional("again", "place"), "location again", "only if it differs"),
        *(box(fields[name]) for name in ("reason", "direction", "at")),
    ]
    return Form(verb, f"{radio_name(station, verb.name)} {verb.summary}", boxes, send)


@form_of("BK")
def _backup(station: Station, verb: Verb) -> Form:
    labels = {"units": "send", "unit": "to back up"}
    return Form(verb, boxes=[box(each, labels.get(each.name, "")) for each in verb.all_fields])


@form_of("NEW")
def _new_call(station: Station, verb: Verb) -> Form:
    def prompts(values: Values, width: int) -> list[Line]:
        profile = station.desk.profile
        kind = profile.types.get(values["type"].upper())
        lines: list[Line] = [((f"P{kind.priority} {kind.name}", "strong"),)] if kind else []
        if not station.view.prompts:
            return lines
        for question in kind.ask if kind else ():
            lines += hanging([("ask ", "dim")], question, width, "say")
        for question in profile.ask:
            lines += hanging([("ask ", "dim")], question, width, "dim" if kind and kind.ask else "say")
        return lines

    return Form(verb, "New call", aside=prompts)


@form_of("FORM")
def _menu(station: Station, verb: Verb) -> Form:
    def commands(typed: str) -> list[Choice]:
        words = typed.upper().split()
        meant = station.language.split(typed)[0]
        found = [
            each
            for each in station.language.verbs.values()
            if each.name == meant or all(word in f"{each.name} {each.summary} {each.group}".upper() for word in words)
        ]
        found.sort(key=lambda each: (each.name != meant, not each.name.startswith(typed.upper())))
        return [Choice(each.name, each.summary) for each in found if each.name != verb.name]

    picker = box(Field("command", "choice"), "what", "type any word from it: backup, tow, lookout")
    picker.choices = commands
    return Form(verb, "Every command", [picker])


def emergency_form(station: Station) -> Form:
    """The dispatcher heard the tone, so the emergency is raised and acknowledged in one step."""
    verbs = station.language.verbs
    fields = _fields(verbs["EMER"])

    def send(values: Values) -> Reply:
        raised = _send_boxes(station, verbs["EMER"], values)
        if not raised.ok:
            return raised
        acknowledged = station.desk.submit(command(verbs["ACK"], {"unit": values["unit"]}))
        message = f"{raised.message} {acknowledged.message}"
        return Reply(True, message, acknowledged.words, warned=True, entry=acknowledged.entry)

    boxes = [box(fields["unit"]), box(fields["location"]), box(AT)]
    return Form(verbs["EMER"], "Emergency: raise and acknowledge", boxes, send)
