"""Gives the language what it needs of a desk, and carries out what a line was read as."""

from collections.abc import Callable
from functools import partial

from msgspec import structs

from dispatch_tui.core.board import Call, Note
from dispatch_tui.core.commands import Command, Prompt, Refusal
from dispatch_tui.core.situation import Situation
from dispatch_tui.core.words import LONGEST_GIST, sentences
from dispatch_tui.desk.duplicates import located
from dispatch_tui.desk.reply import Reply
from dispatch_tui.desk.view import DeskView
from dispatch_tui.journal import JournalError
from dispatch_tui.language.grammar import Language
from dispatch_tui.language.loose.reading import NEW_CALL, Asked, Reading, Scene
from dispatch_tui.language.loose.weapons import names_a_weapon, reports_a_weapon

_ENTRIES_SEARCHED = 50


def scene_at(desk: DeskView, language: Language, operator: str, situation: Situation) -> Scene:
    return Scene(language, situation, partial(_listed, desk), partial(_last_call, desk, operator))


def _listed(desk: DeskView, place: str) -> bool:
    try:
        return located(desk, place) is not None
    except JournalError:  # a call for help must be read even when the street file cannot be
        return False


def _last_call(desk: DeskView, operator: str) -> str:
    """The call that this operator last entered or touched, or the one that it was merged into."""
    board, records = desk.board, desk.records
    for entry in records.latest_changes(operator, _ENTRIES_SEARCHED):
        changed = {change.key for change in entry.changes if change.table == "calls"}
        for number in (name for name in entry.about if name in changed):
            call = board.calls.get(number) or records.closed_call(number)
            if call and call.merged_into:
                call = board.calls.get(call.merged_into) or records.closed_call(call.merged_into)
            if call:
                return call.tag if call.on_board else call.number
    return ""


def refused(refusal: Refusal) -> Reply:
    offer = {"offer": refusal.offer} if isinstance(refusal, Asked) and refusal.offer else {}
    return Reply(False, str(refusal).strip(), prompts=refusal.prompts, data=offer)


def carry_out(scene: Scene, reading: Reading, submit: Callable[[Command], Reply]) -> Reply:
    """One reply for all of a line's commands. After a refusal, only a call for help is still carried out."""
    replies: list[Reply] = []
    armed = ""
    for order in reading.orders:
        if all(reply.ok for reply in replies) or order.verb.traits.raises_alarm:
            opened = {"call": scene.last_call()} if replies and order["call"] == NEW_CALL else {}
            replies.append(submit(Command(order.verb, order.values | opened)))
            armed = armed or _call_with_a_weapon(scene, order, replies[-1])
            if armed and order.verb.traits.effect == "sends units":
                replies[-1] = _with_weapon_said(scene, order, replies[-1])
    reply = _as_one(reading, replies)
    reply = _with_weapon_offer(reply, armed) if armed else reply
    return structs.replace(reply, data=reply.data | {"offer": reading.offer}) if reading.offer else reply


def _call_with_a_weapon(scene: Scene, order: Command, reply: Reply) -> str:
    """The call, not yet marked, on which this command has put words that name a weapon, or sent a unit unwarned."""
    if reply.ok and order.verb.traits.effect == "sends units":
        call = _sent_to(scene, order)
        return call.tag if call and _weapon_notes(scene, call) and not names_a_weapon(scene, reply.words) else ""
    if not (reply.ok and reports_a_weapon(scene, order)):
        return ""
    if order.verb.traits.opens_call:
        return scene.last_call() if reply.entry and not reply.delayed else ""
    named = order["call"] or order["target"] or order["unit"] or order["units"].split(",")[0]
    call = scene.call_of(named) if scene.unit(named) else scene.open_call(named)
    return call.tag if call and not call.weapon else ""


def _sent_to(scene: Scene, order: Command) -> Call | None:
    return scene.open_call(order["call"]) if order["call"] else scene.call_of(order["unit"])


def _weapon_notes(scene: Scene, call: Call) -> list[Note]:
    return [note for note in call.notes if not (call.weapon or note.struck) and names_a_weapon(scene, note.text)]


def _with_weapon_said(scene: Scene, order: Command, reply: Reply) -> Reply:
    """Whoever is sent hears the latest note of a weapon, unless it is not for the air (G6, B5)."""
    call = _sent_to(scene, order)
    notes = [note for note in _weapon_notes(scene, call) if not note.private] if call and not call.quiet else []
    if not (notes and reply.words):
        return reply
    return structs.replace(reply, words=sentences(reply.words, notes[-1].text[:LONGEST_GIST]))


def _with_weapon_offer(reply: Reply, tag: str) -> Reply:
    offer = f"EDIT {tag}; weapon=yes"
    hint = Prompt(f" If a weapon is involved, type {offer}.")
    data, prompts = reply.data | {"offer": offer}, (*reply.prompts, hint)
    said = reply.message if reply.message.endswith((".", "?", "!")) else f"{reply.message}."
    return structs.replace(reply, message=said + hint.text, warned=True, data=data, prompts=prompts)


def _as_one(reading: Reading, replies: list[Reply]) -> Reply:
    if len(reading.orders) == 1 and not (reading.loose or reading.warnings):
        return replies[0]
    taken = [reply for reply in replies if reply.ok]
    read_as = {"read_as": [order.text for order in reading.orders]} if reading.loose else {}
    shown = f"[{reading.text}] " if reading.loose else ""
    if not taken:
        why = " ".join([replies[0].message, *(reading.warnings if reading.offer else ())])
        return structs.replace(replies[0], message=shown + why, data=replies[0].data | read_as)
    # What went wrong or was assumed comes first, since a long reply is cut at its end.
    failed = [f"NOT DONE: {reply.message}" for reply in replies if not reply.ok]
    said = [*failed, *reading.warnings, *(reply.message for reply in taken)]
    return structs.replace(
        taken[-1],
        message=shown + " ".join(said),
        words=next((reply.words for reply in reversed(taken) if reply.words), ""),
        warned=bool(failed or reading.warnings) or any(reply.warned for reply in taken),
        data={name: value for reply in taken for name, value in reply.data.items()} | read_as,
        prompts=tuple(prompt for reply in replies for prompt in reply.prompts),
    )
