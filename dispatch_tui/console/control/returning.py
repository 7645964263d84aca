"""Brings an interrupted call's form back, without letting it swallow what was meant for the command line.

A dispatcher types without looking, and may not see that the form is back. So what is typed straight into a form that
has come back is watched, and goes to the command line if it turns out to be about a unit.
"""

import re

from dispatch_tui.console.control.host import Host
from dispatch_tui.console.editing.form import Form
from dispatch_tui.core.commands import Refusal
from dispatch_tui.core.duties import Rank
from dispatch_tui.core.registry import VERBS, traits_of
from dispatch_tui.language.loose.line import read_line
from dispatch_tui.language.loose.place_words import split_place

NAMED_WITHIN = 4  # words


def bring_back_if_over(station: Host) -> None:
    """Called after Enter or Esc, and never by the clock, which must not move the focus."""
    reply, view = station.reply, station.view
    if not station.drafts.parked or station.form or station.line.text or station.panel or station.sign_in:
        return
    in_danger = view.emergencies or (view.duties and view.duties[0].rank <= Rank.DANGER)
    # Another call, just sent, has its narrative still to come.
    narrating = reply.entry and (traits_of(reply.entry.verb).effect == "opens call" or reply.entry.verb == "NOTE")
    if reply.ok and not (in_danger or narrating or station.leaving):
        station.drafts.bring_back()


def rescue_call_sign(station: Host) -> None:
    """Before a function key: `214` F8 is meant to clear 214."""
    form = station.form
    if (
        form
        and form.returned
        and form.returned.by_itself
        and form.returned.typed.strip().upper() in station.view.board.units
    ):
        _move_to_line(station)


def rescue_command(station: Host) -> None:
    """Before Enter."""
    form = station.form
    if form and form.returned and (is_command(station, form.returned.typed) or _is_from_a_unit(station, form)):
        _move_to_line(station)


def _is_from_a_unit(station: Host, form: Form) -> bool:
    """A call sign and then words, even ones that make no command, unless the box could well go on that way."""
    assert form.returned
    typed, was, kind = form.returned.typed, form.returned.editor, form.box.field.kind
    words, scene = typed.split(), station.desk.scene(station.language, station.view)
    if not words[1:] or typed[0] == " " or kind in ("units", "secret") or not scene.unit(words[0].split(",")[0]):
        return False
    before = "" if form.returned.offered else was.text[: was.cursor].lower()
    if before[-1:].strip():
        return True  # it would run on from the last word
    if not before and kind == "text":
        return False  # a caller's "214 is next door"
    a_room = bool(before.split()) and before.split()[-1] in scene.words.numbered_places | scene.words.near_places
    return not (a_room or split_place(scene, words)[0])


def is_command(station: Host, text: str) -> bool:
    """A caller's words can read like a command, as "on foot" does, but they do not name a unit or a call."""
    if not text or text[0] in " .":  # which go on from what the box held
        return False
    board, language = station.view.board, station.language
    verb_first = language.split(text)[0] in language.verbs
    named = set(re.split(r"[\s,;]+", text.upper())[:NAMED_WITHIN])
    known = not named.isdisjoint(board.units) or any(call.tag in named for call in board.calls.values())
    try:
        order = read_line(station.desk.scene(language, station.view), text).orders[0]
    except Refusal:
        return known and verb_first
    whom = [order[each.name] for each in order.verb.slot("word") if each.kind in ("unit", "units", "call", "target")]
    if any(whom):
        return known or (order.verb.traits.raises_alarm and any(map(str.isdigit, whom[0])))
    return verb_first and order.verb.name in VERBS


def _move_to_line(station: Host) -> None:
    assert station.form
    text = station.form.take_back_typing()
    station.drafts.park()
    station.line.set(text.strip())
