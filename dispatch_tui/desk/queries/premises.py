"""PREMISES finds address notes (M10)."""

from dispatch_tui.core.commands import Command, optional
from dispatch_tui.core.reference.premises import expiry_text, find_notes, told
from dispatch_tui.core.traits import SEARCH
from dispatch_tui.core.verbs.reference.premises import GROUP
from dispatch_tui.desk.desk import Desk, desk_verb
from dispatch_tui.desk.reply import Reply

NO_NOTES = "There are no address notes. Add one with PREMISE, or load a file with dispatch import premises."


@desk_verb(
    "PREMISES",
    GROUP,
    "Find address notes and hazards",
    optional("words", help="an address, or any word"),
    traits=SEARCH,
)
def look_up(desk: Desk, command: Command) -> Reply:
    lines, listed = [], []
    for row in find_notes(desk.situation(), command["words"]):
        until = expiry_text(row, desk.profile.tz)
        lines.append(f"  {row.number}  {told(row)}{until and f' Through {until}.'}")
        facts = {name: getattr(row, name) for name in ("number", "address", "note", "hazard")}
        listed.append(facts | {"expires": until or None})
    message = f"Address notes: {len(listed):,}." if listed or command["words"] else NO_NOTES
    return Reply(True, message, lines=tuple(lines), data={"premises": listed})
