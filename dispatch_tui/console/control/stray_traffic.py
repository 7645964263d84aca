"""A unit's traffic that was typed into a call's form, by a dispatcher who did not leave the form first."""

from dispatch_tui.console.control.host import Host
from dispatch_tui.console.control.returning import is_command
from dispatch_tui.console.editing.drafts import opens_a_call
from dispatch_tui.console.editing.form import Form
from dispatch_tui.desk import Reply
from dispatch_tui.language.loose.doubts import unit_in_danger


def take_stray_command(station: Host) -> None:
    """Before Enter. No call type has a call sign in it, so "214 needs help" in that box is for the command line."""
    form = station.form
    if not (form and form.box.field.kind == "type" and opens_a_call(form.verb)):
        return
    text, units = form.box.editor.text.strip(), station.view.board.units
    if any(word in units for word in text.upper().split()) and is_command(station, text):
        form.box.editor.set("")
        form.touched = any(form.values.values())
        station.drafts.park()
        station.line.set(text)


def warn_of_call_for_help(station: Host, form: Form) -> None:
    """After Enter. In a call's details "215 needs help" may be about a room, so it is pointed out and not taken."""
    if not opens_a_call(form.verb):
        return
    scene, reply = station.desk.scene(station.language, station.view), station.reply
    found = (unit_in_danger(scene, each.editor.text.split()) for each in form.boxes if each.field.takes_many_words)
    if unit := next(filter(None, found), ""):
        advice = f"No emergency was raised for {unit}. If that unit is calling for help, type HELP {unit}."
        station.say(Reply(reply.ok, f"{advice} {reply.message}", reply.words, warned=True))
