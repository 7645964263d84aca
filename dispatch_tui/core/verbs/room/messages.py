"""A message to another position, which waits until it is read."""

from dispatch_tui.core.commands import Command, Field, Refusal
from dispatch_tui.core.draft import Draft
from dispatch_tui.core.registry import verb
from dispatch_tui.core.rows.messages import EVERYONE, POSITIONS, Message
from dispatch_tui.core.traits import DESK_WORK

MOST_WAITING = 500
# Nobody can say when everyone has read a message, so one to everyone is kept for this long.
TO_EVERYONE_S = 12 * 3600
_TRAITS = DESK_WORK.but(tied_to_call=False, taken_as="act")


@verb(
    "MSG",
    "Shift",
    "Send a message to another position",
    Field("to", "word", help=f"an operator's id, {', '.join(POSITIONS)} or {EVERYONE}"),
    Field("text"),
    traits=_TRAITS,
    verbatim=True,
)
def send_message(draft: Draft, command: Command) -> str:
    to = command["to"].rstrip(":,")
    if to.lower() in (EVERYONE, *POSITIONS):
        to = to.lower()
    elif not _is_operator(draft, to):
        if to.upper() in draft.board.units:
            raise Refusal(f"{to.upper()} is a unit, and a message goes only to a console. Use the radio or its MDC.")
        draft.warnings.append(f"Nobody has worked here as {to}. The message will wait until somebody does.")
    for key, old in list(draft.board.messages.items()):
        if old.to == EVERYONE and draft.now - old.at > TO_EVERYONE_S:
            draft.put("messages", key, None)
    if len(draft.board.messages) >= MOST_WAITING:
        raise Refusal(f"{MOST_WAITING} messages are waiting to be read. SEEN and a number clears one.")
    draft.tally.messages += 1
    number = draft.tally.messages
    draft.put(
        "messages", str(number), Message(number=number, at=draft.now, by=draft.operator, to=to, text=command["text"])
    )
    return f"Message {number} to {to}: {command['text']}"


def _is_operator(draft: Draft, name: str) -> bool:
    known = any(each.casefold() == name.casefold() for each in (*draft.board.operators, draft.operator))
    return known or any(draft.records.last_change(each) for each in (name, name.upper()))


@verb("SEEN", "Shift", "Mark a message as read", Field("number", "number"), traits=_TRAITS.but(number_in="messages"))
def seen(draft: Draft, command: Command) -> str:
    key = str(int(command["number"]))
    if (message := draft.board.messages.get(key)) is None:
        raise Refusal(f"No message {key} is waiting. MESSAGES lists those that are.")
    if message.to == EVERYONE:
        draft.edit("messages", key).read_by += (draft.operator,)
    else:
        draft.put("messages", key, None)
    draft.undoable = False  # or UNDO would take this back, and not the entry before it
    return f"{draft.operator} has read message {key} from {message.by}."
