"""Putting a short list that was read from a file into the journal, as one entry."""

from collections.abc import Callable

from msgspec import structs

from dispatch_tui.core.commands import Command, Refusal
from dispatch_tui.core.draft import Draft
from dispatch_tui.desk import Desk, Reply
from dispatch_tui.journal import JournalError


class _NothingNew(Exception):
    pass


def record_counted(
    desk: Desk, order: Command, title: str, take: Callable[[Draft], dict[str, int]], dry_run: bool
) -> Reply:
    """`take` changes the draft and counts its changes, which become the reply's `data`. With none, no entry is made."""
    counts: dict[str, int] = {}

    def decision(draft: Draft, _: Command) -> str:
        counts.update(take(draft))
        if not any(counts.values()):
            raise _NothingNew
        draft.undoable = False
        told = (f"{count} {what.replace('on_duty', 'put on duty')}" for what, count in counts.items())
        return f"{title}: {', '.join(told)}."

    try:
        desk.catch_up()
        if dry_run:
            draft = Draft(desk.board, desk.now(), desk.now(), desk.seat.operator, desk.records)
            reply = Reply(True, decision(draft, order))
        else:
            recorded = desk.record(order, decision)
            reply = Reply(True, recorded.message, entry=recorded.entry)
    except _NothingNew:
        reply = Reply(True, f"{title}: nothing new.")
    except Refusal as refusal:
        return Reply(False, str(refusal))
    except JournalError as error:
        return Reply(False, f"NOT RECORDED. {error}")
    return structs.replace(reply, data=counts)
