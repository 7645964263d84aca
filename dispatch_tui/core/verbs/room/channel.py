"""Holding the channel, plain language and patches (F3, W10, M10)."""

from msgspec import structs

from dispatch_tui.core.board import Owed
from dispatch_tui.core.commands import Command, Field, Refusal, option, remark
from dispatch_tui.core.draft import Draft
from dispatch_tui.core.registry import verb, with_note
from dispatch_tui.core.traits import DIRECTION
from dispatch_tui.core.words import say

# Enough to cover any ladder that is still being climbed.
HOLDS_KEPT = 40


def track_hold(draft: Draft) -> None:
    """After any command: keep the record of when the channel was held, which lengthens graces (C2)."""
    board = draft.board
    # On an open channel, only a unit that this command changed can have begun to hold it.
    units = board.units.values() if board.channel_held else filter(None, map(board.units.get, draft.touched("units")))
    held = board.room.held_at is not None or any(
        unit.emergency and not unit.emergency.channel_released for unit in units
    )
    if held and not board.channel_held:
        draft.tally.holds = (*board.tally.holds[-HOLDS_KEPT:], (draft.now, None))
    elif board.channel_held and not held:
        *earlier, (start, _) = board.tally.holds
        # A hold that is undone never was, and so lengthens no grace.
        draft.tally.holds = (*earlier, (start, max(start, draft.now))) if draft.undoes is None else tuple(earlier)


@verb(
    "HOLD",
    "Channel",
    "Hold the channel for emergency traffic",
    remark(),
    traits=DIRECTION.but(effect="changes channel", in_shift_log=True, highlighted=True),
)
def hold(draft: Draft, command: Command) -> str:
    room = draft.room
    if room.held_at is None:
        room.held_at = draft.now
        room.owed += (Owed(kind="supervisor", source="hold", due=draft.now, rule=draft.profile.hold.cite),)
    draft.words = say(draft, "hold")
    return with_note("Channel held", command["note"]) + draft.prompt("tell_neighbours")


@verb(
    "RESUME",
    "Channel",
    "Release the channel hold",
    option("by", help="the supervisor, during an emergency"),
    traits=DIRECTION.but(effect="changes channel", in_shift_log=True),
)
def resume(draft: Draft, command: Command) -> str:
    if not draft.board.channel_held:
        raise Refusal("The channel is not held. HOLD holds it.")
    for unit in draft.on_duty():
        if unit.emergency:
            if not command["by"]:
                raise Refusal(f"{unit.id} has an emergency. Name the supervisor who decided: RESUME; by=name")
            unit = draft.edit_unit(unit.id)
            assert unit.emergency
            unit.emergency = structs.replace(unit.emergency, channel_released=True)
            draft.warnings.append(f"{unit.id}'s emergency is still open.")
    draft.room.held_at = None
    draft.room.owed = tuple(owed for owed in draft.room.owed if owed.source != "hold")
    draft.words = say(draft, "resume")
    return f"Channel open{', by ' + command['by'] if command['by'] else ''}."


@verb(
    "PLAIN",
    "Channel",
    "Switch to plain language, with no codes",
    Field("switch", "choice", choices=("on", "off")),
    traits=DIRECTION,
)
def plain(draft: Draft, command: Command) -> str:
    draft.room.plain = command["switch"] == "on"
    if draft.room.patch and not draft.room.plain:
        draft.warnings.append("It stays on until PATCH OFF.")
    return f"Plain language {command['switch']}."


@verb(
    "PATCH",
    "Channel",
    "Log a patch with another agency, and switch to plain language",
    Field("agency", help="who is patched in, or OFF"),
    traits=DIRECTION.but(effect="changes channel"),
)
def patch(draft: Draft, command: Command) -> str:
    if command["agency"].lower() == "off":
        draft.room.patch = ""
        return "Patch ended."
    draft.room.patch = command["agency"]
    return f"Patched with {command['agency']}. Use plain language and the agency's name."
