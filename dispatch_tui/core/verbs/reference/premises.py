"""Keeping address notes and hazards (M10)."""

import re
from contextlib import suppress
from datetime import date, datetime

from msgspec import structs

from dispatch_tui.core.commands import Command, Field, Refusal, option, remark
from dispatch_tui.core.draft import Draft
from dispatch_tui.core.reference.lookup import ERASE
from dispatch_tui.core.reference.premises import (
    MAX_NOTE,
    MAX_PREMISES,
    end_of,
    expiry_text,
    identity,
    notes_at,
    reads_as_hazard,
    same_place,
    told,
)
from dispatch_tui.core.registry import verb
from dispatch_tui.core.rows.premises import Premise
from dispatch_tui.core.times import instant, local, read_clock
from dispatch_tui.core.traits import DESK_WORK
from dispatch_tui.policy.durations import read_duration

GROUP = "Address notes"
_NUMBER = Field("number", "number", help="as PREMISES lists it")
_HAZARD = option("hazard", "yes", help="a danger to officers")
_EXPIRES = option("expires", help="year-month-day, 30 days, or never")
_LONGEST_S = 100 * 366 * 86400


@verb(
    "PREMISE",
    GROUP,
    "Add a note or hazard to an address",
    Field("location", "place"),
    remark("note", "what officers should know there"),
    _HAZARD,
    _EXPIRES,
    traits=DESK_WORK,
    timeless=True,
)
def add_note(draft: Draft, command: Command) -> str:
    address, note = command["location"], command["note"]
    if not note:
        raise Refusal(f"Give the note after a semicolon: PREMISE {address}; the note")
    for old in notes_at(draft.before, draft.now, [address]):
        if identity(old.address, old.note) == identity(address, note):
            raise Refusal(f"That is already address note {old.number}. REPREMISE {old.number} changes it.")
    hazard = bool(command["hazard"]) if "hazard" in command.values else reads_as_hazard(note)
    expires = read_expiry(draft, command["expires"])
    new = Premise(number=next_number(draft), address=address, note=note, hazard=hazard, expires=expires)
    make_room(draft, 1)
    return _keep(draft, new, "added")


@verb(
    "REPREMISE",
    GROUP,
    "Change an address note",
    _NUMBER,
    option("loc", "place"),
    remark("text", "the new wording"),
    _HAZARD,
    _EXPIRES,
    traits=DESK_WORK.but(number_in="premises"),
    timeless=True,
)
def change_note(draft: Draft, command: Command) -> str:
    old = _named(draft, command)
    if ERASE in (command["loc"], command["text"]):
        raise Refusal(f"A note needs its address and its words. UNPREMISE {old.number} removes it.")
    new = structs.replace(
        old,
        address=command["loc"] or old.address,
        note=command["text"] or old.note,
        hazard=bool(command["hazard"]) if "hazard" in command.values else old.hazard,
        expires=read_expiry(draft, command["expires"]) if command["expires"] else old.expires,
    )
    if new == old:
        raise Refusal(f"That changes nothing in address note {old.number}. Type {command.verb.usage}")
    return _keep(draft, new, "changed")


@verb(
    "UNPREMISE",
    GROUP,
    "Remove an address note",
    _NUMBER,
    remark("reason"),
    traits=DESK_WORK.but(number_in="premises"),
    timeless=True,
)
def remove_note(draft: Draft, command: Command) -> str:
    old = _named(draft, command)
    newest = old.number + 1 == next_number(draft)
    draft.put("premises", str(old.number), Premise(number=old.number) if newest else None)
    return f"Address note {old.number} removed. It was: {told(old)}"


def warn_of_hazards(draft: Draft, location: str) -> None:
    """In the entry itself, so that the record shows what the dispatcher was told."""
    draft.warnings += [told(row) for row in notes_at(draft.before, draft.recorded, [location]) if row.hazard]


def next_number(draft: Draft) -> int:
    return max((row.number for row in draft.board.premises.values()), default=0) + 1


def make_room(draft: Draft, wanted: int) -> None:
    """Expired notes stay, unseen, until their room is needed."""
    rows = draft.board.premises
    if len(rows) + wanted <= MAX_PREMISES:
        return
    spent = [key for key, row in rows.items() if not row.live(draft.now)]
    if (total := len(rows) - len(spent) + wanted) > MAX_PREMISES:
        raise Refusal(f"That would make {total:,} address notes, and the limit is {MAX_PREMISES:,}. Remove some first.")
    for key in spent:
        draft.put("premises", key, None)


def _keep(draft: Draft, row: Premise, how: str) -> str:
    if max(len(row.note), len(row.address)) > MAX_NOTE:
        raise Refusal(f"An address note may have {MAX_NOTE:,} characters. Shorten it, or split it into two notes.")
    draft.put("premises", str(row.number), row)
    for call in draft.board.calls.values():
        if call.state != "cleared" and same_place(call.location, row.address):
            draft.warnings.append(f"{call.tag} is open there{': tell ' if call.units else ''}{', '.join(call.units)}.")
    until = expiry_text(row, draft.profile.tz)
    return f"Address note {row.number} {how}, {f'through {until}' if until else 'with no expiry'}. {told(row)}"


def _named(draft: Draft, command: Command) -> Premise:
    row = draft.board.premises.get(str(int(command["number"])))
    if row is None or not row.live(draft.now):
        raise Refusal(f"There is no address note {command['number']}, or it has expired. PREMISES lists them.")
    return row


def read_expiry(draft: Draft, typed: str, key: str = "expires") -> int | None:
    zone, text = draft.profile.tz, typed.lower()
    if text in ("", ERASE, "never", "none"):
        return None
    if seconds := read_duration("1 day" if text == "tomorrow" else text):
        at = draft.now + min(seconds, _LONGEST_S)
        return end_of(local(at, zone).date(), zone) if "d" in text.replace("second", "") or text == "tomorrow" else at
    day, _, clock = text.partition(" ")
    today, when = local(draft.now, zone).date(), read_clock(clock)
    days = {today} if day == "today" else _readings(day)
    if len(days) > 1:
        raise Refusal(f"{key}={typed} could be either day. Type {' or '.join(map(str, sorted(days)))}.")
    if not days or (clock and when is None):
        raise Refusal(f"{key}={typed} is not a date. Type {key}={today}, {key}=30 days or {key}=never.")
    last = days.pop()
    at = end_of(last, zone) if when is None else instant(datetime.combine(last, when, zone))
    if at <= draft.now:
        raise Refusal(f"{key}={typed} has already passed. Give a later date.")
    return at


def _readings(text: str) -> set[date]:
    orders = []
    if found := re.fullmatch(r"(2[0-9]{3})[-/.]([0-9]{1,2})[-/.]([0-9]{1,2})", text):
        orders = [found.group(1, 2, 3)]
    elif found := re.fullmatch(r"([0-9]{1,2})[-/.]([0-9]{1,2})[-/.](2[0-9]{3})", text):
        orders = [found.group(3, 1, 2), found.group(3, 2, 1)]
    days = set()
    for order in orders:
        with suppress(ValueError):
            days.add(date(*map(int, order)))
    return days
