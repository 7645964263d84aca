"""Be on the lookout (F6)."""

from dispatch_tui.core.board import Bolo
from dispatch_tui.core.commands import Command, Field, Refusal, option, remark
from dispatch_tui.core.draft import Draft
from dispatch_tui.core.plates import bolos_matching
from dispatch_tui.core.registry import verb, with_note
from dispatch_tui.core.times import following, read_clock
from dispatch_tui.core.words import bolo_summary
from dispatch_tui.policy.durations import read_duration

_DETAILS = ("type", "time", "place", "direction", "person", "vehicle", "weapons")


@verb(
    "BOLO",
    "Inquiries",
    "Be on the lookout",
    Field("text"),
    remark("more"),
    option("plate", help="several joined by commas"),
    *(option(name, "place" if name == "place" else "text") for name in _DETAILS),
    option("expires", help="2 h, 3 days, or a time of day"),
    option("routine", "yes", help="not repeated to units that come on later"),
    option("confidential", "yes", help="never put in words to say"),
)
def bolo(draft: Draft, command: Command) -> str:
    for key, old in list(draft.board.bolos.items()):
        if old.expires <= draft.now:
            draft.put("bolos", key, None)
    draft.tally.bolos += 1
    new = Bolo(
        number=draft.tally.bolos,
        at=draft.now,
        expires=_expiry(draft, command["expires"]),
        text="; ".join(filter(None, (command["text"], command["more"]))),
        plates=tuple(filter(None, (plate.strip().upper() for plate in command["plate"].split(",")))),
        details={name: command[name] for name in _DETAILS if command[name]},
        routine=bool(command["routine"]),
        confidential=bool(command["confidential"]),
    )
    draft.put("bolos", str(new.number), new)
    for call in draft.board.calls.values():
        if new in bolos_matching(draft, call):
            draft.warnings.append(f"MATCHES THE PLATE ON {call.tag}.")
    return f"BOLO {new.number}{' (confidential)' if new.confidential else ''}: {bolo_summary(new)}."


def _expiry(draft: Draft, typed: str) -> int:
    if not typed:
        return draft.now + draft.profile.bolo.after
    if seconds := read_duration(typed):
        return draft.now + min(seconds, 366 * 86400)
    if when := read_clock(typed):
        return following(when, draft.now + 1, draft.profile.tz)
    raise Refusal(f"expires={typed} is not a time. Type expires=2 h, expires=3 days or expires=18:00.")


@verb("UNBOLO", "Inquiries", "Cancel a BOLO", Field("number", "number"), remark("reason"))
def cancel_bolo(draft: Draft, command: Command) -> str:
    number = str(int(command["number"]))
    if number not in draft.board.bolos:
        live = ", ".join(str(each.number) for each in draft.live_bolos()) or "none"
        raise Refusal(f"There is no BOLO {number}. Live ones: {live}.")
    draft.put("bolos", number, None)
    return with_note(f"BOLO {number} cancelled", command["reason"])
