"""A unit's traffic that was typed into a form, by a dispatcher who did not leave the form first."""

from msgspec import structs

from dispatch_tui.console.control.host import Host
from dispatch_tui.console.control.returning import is_command
from dispatch_tui.console.editing.form import Form
from dispatch_tui.console.forms.special import form_for
from dispatch_tui.core.registry import VERBS
from dispatch_tui.language.loose.doubts import no_emergency_for, unit_in_danger
from dispatch_tui.language.loose.place_words import split_place

_FREE_TEXT = ("text", "place", "secret")  # where a call sign may be a room or a house
_SHORTEST_WORD = 4  # letters; anything shorter before a call sign is likelier a mistyped command


def take_stray_command(station: Host) -> None:
    """Before Enter. In a box for a type, a unit or a code, "214 needs help" can only be for the command line."""
    form = station.form
    if not (form and form.verb.name in VERBS) or form.box.field.kind in _FREE_TEXT:
        return
    text, scene = form.box.editor.text.strip(), station.desk.scene(station.language, station.view)
    words = text.split()
    # In a box for codes, "arr 214" is an arrest and not an arrival.
    anywhere = form.box.field.kind == "type" or (bool(words) and words[0].upper() not in scene.profile.dispositions)
    if anywhere and any(map(scene.unit, words)) and is_command(station, text):
        form.box.editor.set("")
        form.touched = any(each.editor.text and not each.offered for each in form.boxes)
        station.drafts.park()
        station.line.set(text)


def is_traffic(station: Host, text: str) -> bool:
    """A command, or what was surely meant for one. For a box that expects neither, such as an operator's id."""
    words, scene = text.split(), station.desk.scene(station.language, station.view)
    if not words[1:]:
        return False
    if scene.unit(words[0].split(",")[0]):
        return is_command(station, text) or not split_place(scene, words)[0]
    named = all(scene.unit(word) or (word[0] == "#" and scene.open_call(word)) for word in words[1:])
    return is_command(station, text) or (named and (len(words[0]) < _SHORTEST_WORD or bool(words[2:])))


def enter_from_id_box(station: Host) -> bool:
    """At Enter. After a crash the console asks who is there, and the radio does not wait. True if it was traffic."""
    form = station.form
    if not (form and form.box.field.name == "id" and _is_no_name(station, text := form.box.editor.text.strip())):
        return False
    form.box.editor.set("")
    form.touched = any(each.editor.text and not each.offered for each in form.boxes)
    station.drafts.park()
    station.line.set(text)
    station.send_line()
    if station.reply.ok and form.verb.name == "OPERATOR" and not (station.form or station.view.emergencies):
        station.drafts.open(form_for(station, "OPERATOR", id=station.desk.seat.operator))
    elif station.reply.ok:
        whose = f"It is logged under {station.desk.seat.operator}. If that is not you, type OPERATOR and your id."
        station.say(structs.replace(station.reply, message=f"{station.reply.message} {whose}"))
    return True


def _is_no_name(station: Host, text: str) -> bool:
    words = text.split()
    scene = station.desk.scene(station.language, station.view)
    return is_traffic(station, text) or bool(
        words[1:] and (any(map(scene.unit, words)) or len(words) > 3 or words[0][0] in ".#")
    )


def warn_of_call_for_help(station: Host, form: Form) -> None:
    """After Enter. In a call's details "215 needs help" may be about a room, so it is pointed out and not taken."""
    if form.verb.name not in VERBS:
        return
    scene, reply = station.desk.scene(station.language, station.view), station.reply
    found = (unit_in_danger(scene, each.editor.text.split()) for each in form.boxes if each.field.takes_many_words)
    if unit := next(filter(None, found), ""):
        advice = no_emergency_for(unit)
        data = reply.data | {"offer": f"HELP {unit}"}
        station.say(structs.replace(reply, message=f"{advice} {reply.message}", warned=True, data=data))
