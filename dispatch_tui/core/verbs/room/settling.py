"""Late entries that no longer fitted the board."""

from dispatch_tui.core.commands import Command, Field, Refusal, remark
from dispatch_tui.core.draft import Draft
from dispatch_tui.core.registry import verb, with_note
from dispatch_tui.core.traits import DESK_WORK


@verb(
    "SETTLED",
    "Console",
    "Mark a late entry that did not fit as dealt with",
    Field("number", "number"),
    remark(),
    traits=DESK_WORK.but(number_in="unsettled"),
)
def settled(draft: Draft, command: Command) -> str:
    key = str(int(command["number"]))
    if not (row := draft.board.unsettled.get(key)):
        raise Refusal(f"There is no late entry {key} to settle. SETTLE lists them.")
    draft.put("unsettled", key, None)
    draft.undoable = False  # so that UNDO reaches the command that was retyped
    return with_note(f"Settled late entry {key} ({row.text})", command["note"] or "dismissed")
