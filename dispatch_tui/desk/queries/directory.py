"""DIR looks up an outside agency (F11)."""

from dispatch_tui.core.commands import Command, optional
from dispatch_tui.core.reference.directory import directory
from dispatch_tui.core.verbs.reference.directory import PARTS
from dispatch_tui.desk.desk import Desk, desk_verb
from dispatch_tui.desk.reply import Reply

NO_DIRECTORY = "The directory is empty. Add an agency with CONTACT, or load a file with dispatch import directory."


@desk_verb(
    "DIR", "Directory", "Find a phone number in the directory", optional("words", help="a name, category or any word")
)
def look_up(desk: Desk, command: Command) -> Reply:
    found = directory(desk.board).search(command["words"])
    listed = [{part: getattr(each, part) for part in ("name", *PARTS)} for each in found]
    lines = tuple("  " + "  ".join(filter(None, each.values())) for each in listed)
    message = f"In the directory: {len(found)}." if desk.board.contacts else NO_DIRECTORY
    return Reply(True, message, lines=lines, data={"contacts": listed})
