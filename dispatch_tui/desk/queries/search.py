"""FIND searches every entry and call on record."""

import re
from contextlib import suppress
from datetime import date, timedelta
from typing import Any

from msgspec import Struct

from dispatch_tui.core.board import Call
from dispatch_tui.core.commands import Command, Refusal, Verb, option, optional
from dispatch_tui.core.times import Zone, dated, iso, local
from dispatch_tui.core.traits import SEARCH
from dispatch_tui.core.words import plate_of
from dispatch_tui.desk.desk import DESK_VERBS, Desk
from dispatch_tui.desk.period import read_period
from dispatch_tui.desk.reply import Reply
from dispatch_tui.journal.history import Found
from dispatch_tui.journal.matching import Query
from dispatch_tui.journal.words import words_in

SHOWN = 50
MOST_SHOWN = 2000
MOST_WORDS = 12

FIND = Verb(
    "FIND",
    "Console",
    "Search all calls and log entries, newest first",
    SEARCH,
    (
        optional("words", help="a number, plate, address, name, phone, date, or the start of any word"),
        option("unit", "word", help="only this call sign"),
        option("plate", help="only this whole plate"),
        option("from", help="the first day: 2026-03-02, 3/2/2026 or yesterday"),
        option("to", help="the last day"),
        option("only", "choice", ("calls", "entries")),
        option("limit", "number", help=f"how many to show, if not {SHOWN}"),
    ),
    timeless=True,
)

_YEAR_FIRST = re.compile(r"((?:19|20)[0-9]{2})[-/]([0-9]{1,2})[-/]([0-9]{1,2})")
_MONTH_FIRST = re.compile(r"([0-9]{1,2})/([0-9]{1,2})/((?:19|20)?[0-9]{2})")


class Results(Struct, frozen=True):
    """What a search found, and whether there is more."""

    query: Query
    asked: str  # the search, as it was understood
    found: list[Found]
    more: bool

    @property
    def count(self) -> str:
        if self.more:
            return f"The newest {len(self.found):,} matches"
        return {0: "No match", 1: "1 match"}.get(len(self.found), f"{len(self.found):,} matches")


def search(desk: Desk, command: Command, limit: int = 0) -> Results:
    """Raises `Refusal`, or `JournalError`."""
    limit = limit or int(command["limit"] or SHOWN)
    if not 0 < limit <= MOST_SHOWN:
        raise Refusal(f"The limit is from 1 to {MOST_SHOWN:,}. For older matches, add ; to= and a date.")
    query, asked = _read_query(desk, command)
    with desk.journal.reading():
        found = desk.records.search(query, limit + 1)
    return Results(query, asked, found[:limit], len(found) > limit)


def _read_query(desk: Desk, command: Command) -> tuple[Query, str]:
    today = local(desk.now(), desk.profile.tz).date()
    typed = command["words"].split()
    days = sorted(filter(None, (_day(word, today) for word in typed)))
    text = " ".join(word for word in typed if not _day(word, today))
    since, until = (" ".join(_day(word, today) or word for word in command[end].split()) for end in ("from", "to"))
    if days and (since or until):
        raise Refusal("Give the date among the words, or with from= and to=, but not both ways.")
    if days:
        since, until = days[0], days[-1]
    period = read_period(desk, since, until)
    unit, plate = command["unit"].upper(), command["plate"].upper()
    if not (text or unit or plate or since or until):
        raise Refusal("Type FIND and a number, plate, address, unit, name, phone, date or word.")
    if text and not words_in(text):
        raise Refusal(f"There is no letter or digit to look for in {text[:40]}.")
    if len(words_in(text)) > MOST_WORDS:
        raise Refusal(f"That is over {MOST_WORDS} words. A match must have them all, so keep only the most unusual.")
    when = "" if not (since or until) else f"on {since}" if since == until else period.name
    only = command["only"]
    asked = (text, unit and f"unit {unit}", plate and f"plate {plate}", when, only and f"{only} only")
    query = Query(text, unit, plate, "", period.since, period.until, calls=only != "entries", entries=only != "calls")
    return query, ", ".join(filter(None, asked))


def _day(word: str, today: date) -> str:
    """As 2026-03-02. Empty if it is not a date, since a case number can look much like one."""
    if word.lower() in ("today", "yesterday"):
        return str(today - timedelta(word.lower() == "yesterday"))
    with suppress(ValueError):
        if found := _YEAR_FIRST.fullmatch(word):
            return str(date(*map(int, found.groups())))
        if found := _MONTH_FIRST.fullmatch(word):
            month, day, year = map(int, found.groups())
            return str(date(year if year > 99 else 2000 + year, month, day))
    return ""


def summary(found: Found, query: Query) -> str:
    """One line. A call's ends with the first note that has a word searched for."""
    record = found.record
    if not isinstance(record, Call):
        return f"{'(struck out) ' if found.struck else ''}{record.message}"
    wanted = tuple(words_in(query.text))
    notes = [note.shown for note in record.notes if any(word.startswith(wanted) for word in words_in(note.text))]
    facts = (
        f"{record.number} {record.type} {record.location}".strip(),
        "OPEN" if record.on_board else "",
        plate_of(record) or record.description,
        *(each.label for each in record.persons),
        *(each.label for each in record.vehicles),
        record.case,
        f"{record.caller} {record.phone}".strip(),
        " ".join(dict.fromkeys(job.unit for job in record.assignments if job.unit)),
        " ".join(record.dispositions) or record.outcome,
        "imported" if record.origin == "import" else "",
        *notes[:1],
    )
    return ", ".join(filter(None, facts))


def kind(found: Found) -> str:
    return "call" if isinstance(found.record, Call) else "entry"


def _as_json(found: Found, query: Query, zone: Zone) -> dict[str, Any]:
    record = found.record
    common = {"kind": kind(found), "at": iso(found.at, zone), "text": summary(found, query)}
    if isinstance(record, Call):
        return common | {name: getattr(record, name) for name in ("number", "type", "location", "state")}
    names = ("seq", "operator", "about")
    return common | {name: getattr(record, name) for name in names} | {"command": record.text, "struck": found.struck}


def find(desk: Desk, command: Command) -> Reply:
    results, zone = search(desk, command), desk.profile.tz
    further = " For older ones, add to= or limit=." if results.more else ""
    return Reply(
        True,
        f"{results.count} for {results.asked}.{further}",
        lines=tuple(
            f"  {dated(each.at, zone)}  {kind(each):<5}  {summary(each, results.query)}" for each in results.found
        ),
        data={"found": [_as_json(each, results.query, zone) for each in results.found], "more": results.more},
    )


DESK_VERBS[FIND.name] = FIND, find
