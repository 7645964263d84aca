"""Be on the lookout (F6)."""

from dispatch_tui.core.board import Bolo
from dispatch_tui.core.commands import Command, Field, Refusal, option, remark
from dispatch_tui.core.draft import Draft
from dispatch_tui.core.plates import matches
from dispatch_tui.core.reference.lookup import ERASE, corrected
from dispatch_tui.core.registry import verb, with_note
from dispatch_tui.core.times import following, read_clock, to_the_minute
from dispatch_tui.core.traits import DESK_WORK
from dispatch_tui.core.words import bolo_summary
from dispatch_tui.policy.durations import read_duration

DETAILS = ("type", "time", "place", "direction", "person", "vehicle", "weapons")
_NUMBER = Field("number", "number")
_PLATE = option("plate", help="several joined by commas")
_DESCRIBED = tuple(option(name, "place" if name == "place" else "text") for name in DETAILS)
_EXPIRES = option("expires", help="2 h, 3 days, or a time of day")
_MARKS = (
    option("routine", "yes", help="not repeated to units that come on later"),
    option("confidential", "yes", help="never included in the words to say"),
)
_LONGEST_S = 366 * 86400


@verb(
    "BOLO",
    "Inquiries",
    "Be on the lookout",
    Field("text"),
    remark("more"),
    _PLATE,
    *_DESCRIBED,
    _EXPIRES,
    *_MARKS,
    traits=DESK_WORK.but(counted_against="bolos"),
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
        plates=_plates(command["plate"]),
        details={name: command[name] for name in DETAILS if command[name]},
        routine=bool(command["routine"]),
        confidential=bool(command["confidential"]),
    )
    draft.put("bolos", str(new.number), new)
    _warn_of_matches(draft, new)
    return f"BOLO {new.number}{' (confidential)' if new.confidential else ''}: {bolo_summary(new)}."


@verb(
    "REBOLO",
    "Inquiries",
    "Correct a BOLO, or extend it",
    _NUMBER,
    option("extend", help="2 h or 3 days more"),
    option("text"),
    remark("more", "added to its text"),
    _PLATE,
    *_DESCRIBED,
    _EXPIRES,
    *_MARKS,
    traits=DESK_WORK.but(number_in="bolos"),
)
def correct_bolo(draft: Draft, command: Command) -> str:
    old = _named(draft, command)
    new: Bolo = draft.edit("bolos", str(old.number))
    new.text = "; ".join(filter(None, (command["text"] or old.text, command["more"])))
    new.plates = () if command["plate"] == ERASE else _plates(command["plate"]) or old.plates
    details = {name: corrected(old.details.get(name, ""), command[name]) for name in DETAILS}
    new.details = {name: text for name, text in details.items() if text}
    for mark in (each.name for each in _MARKS if each.name in command.values):
        setattr(new, mark, bool(command[mark]))
    new.expires = _new_expiry(draft, old, command)
    if new == old:
        raise Refusal(f"That changes nothing in BOLO {old.number}. Give extend=, text=, plate= or another part.")
    if new.expires <= draft.now:
        raise Refusal(f"BOLO {old.number} has expired. Add extend=2 h to bring it back.")
    reworded = bolo_summary(new) != bolo_summary(old)
    if reworded or old.expires <= draft.now:  # what the field was told no longer holds
        new.broadcast = False
        _warn_of_matches(draft, new)
    for call in list(draft.board.calls.values()) if reworded else ():
        if (told := f"bolo {new.number}") in call.done:
            draft.edit_call(call.number).done = tuple(each for each in call.done if each != told)
    until = to_the_minute(new.expires, draft.profile.tz, draft.now)
    secret = " (confidential)" if new.confidential else ""
    return f"BOLO {new.number}{secret} {'corrected' if reworded else 'changed'}, until {until}: {bolo_summary(new)}."


def _new_expiry(draft: Draft, old: Bolo, command: Command) -> int:
    if not command["extend"]:
        return _expiry(draft, command["expires"]) if command["expires"] else old.expires
    if command["expires"]:
        raise Refusal("Give extend= or expires=, not both.")
    if not (seconds := read_duration(command["extend"])):
        raise Refusal(f"extend={command['extend']} is not a length of time. Type extend=2 h or extend=3 days.")
    return min(max(old.expires, draft.now) + seconds, draft.now + _LONGEST_S)


def _plates(typed: str) -> tuple[str, ...]:
    return tuple(filter(None, (plate.strip().upper() for plate in typed.split(","))))


def _warn_of_matches(draft: Draft, wanted: Bolo) -> None:
    for call in draft.board.calls.values():
        for match in (match for match in matches(draft, call) if match.bolo == wanted):
            draft.warnings.append(f"{'MATCHES' if match.exact else 'MAY MATCH'} THE PLATE ON {call.tag}.")


def _expiry(draft: Draft, typed: str) -> int:
    if not typed:
        return draft.now + draft.profile.bolo.after
    if seconds := read_duration(typed):
        return draft.now + min(seconds, _LONGEST_S)
    if when := read_clock(typed):
        return following(when, draft.now + 1, draft.profile.tz)
    raise Refusal(f"expires={typed} is not a time. Type expires=2 h, expires=3 days or expires=18:00.")


@verb(
    "UNBOLO",
    "Inquiries",
    "Cancel a BOLO",
    _NUMBER,
    remark("reason"),
    traits=DESK_WORK.but(number_in="bolos", taken_as="act"),
)
def cancel_bolo(draft: Draft, command: Command) -> str:
    number = _named(draft, command).number
    draft.put("bolos", str(number), None)
    return with_note(f"BOLO {number} cancelled", command["reason"])


def _named(draft: Draft, command: Command) -> Bolo:
    number = str(int(command["number"]))
    if number not in draft.board.bolos:
        live = ", ".join(str(each.number) for each in draft.live_bolos()) or "none"
        raise Refusal(f"There is no BOLO {number}. Active BOLOs: {live}.")
    return draft.board.bolos[number]
