"""Calls out of the record, a piece at a time: a long export needs little memory, and takes no lock."""

from collections.abc import Callable, Iterable, Iterator
from itertools import chain
from pathlib import Path

from msgspec import structs

from dispatch_tui.core.board import Call, Note
from dispatch_tui.core.commands import Refusal
from dispatch_tui.desk import Desk
from dispatch_tui.desk.briefing import head
from dispatch_tui.desk.period import Period
from dispatch_tui.desk.public_record import NOTICE, public_copy
from dispatch_tui.exchange.exports.file import write_private
from dispatch_tui.exchange.exports.rows import HEAD, call_json, csv_lines, json_list

FORMATS = ("csv", "json", "eido", "html")


def format_of(path: Path) -> str | None:
    """The format that a file's name implies."""
    name = path.name.lower()
    endings = {".csv": "csv", ".eido.json": "eido", ".eido": "eido", ".json": "json", ".html": "html", ".htm": "html"}
    return next((form for ending, form in endings.items() if name.endswith(ending)), None)


def export_text(
    desk: Desk,
    period: Period,
    form: str,
    agency_id: str = "",
    counted: Callable[[int], None] | None = None,
    public: bool = False,
) -> Iterator[str]:
    """`counted` hears how many calls have gone so far. Raises `Refusal` or `JournalError`."""

    def counting(calls: Iterable[Call]) -> Iterator[Call]:
        for count, call in enumerate(calls, 1):
            if counted:
                counted(count)
            yield _for_the_public(desk, call) if public else call

    profile = desk.profile
    with desk.journal.reading():
        reached = "{} {}".format(*head(desk))
        if form == "csv":
            yield from csv_lines(counting(period.calls(desk)), profile, reached)
        elif form == "json":
            yield from json_list(call_json(call, profile) | {HEAD: reached} for call in counting(period.calls(desk)))
        elif form == "eido":
            from dispatch_tui.exchange.exports.eido import Issuer

            issuer = Issuer(desk.board, desk.records, desk.now(), reached, agency_id)
            yield from json_list(map(issuer.document, counting(period.calls(desk))))
        elif form == "html":
            from dispatch_tui.exchange.exports.printed import call_cards

            calls = _open_first(desk, period) if period.outage else period.calls(desk)
            yield from call_cards(counting(calls), profile, period, desk.now(), reached)
        else:
            raise Refusal(f"There is no format {form}. Use {', '.join(FORMATS)}.")


def export_calls(desk: Desk, period: Period, form: str, path: Path, agency_id: str = "", public: bool = False) -> int:
    """Writes the file and returns how many calls it holds. Raises `Refusal` or `JournalError`.

    A console runs this in a thread, with a `Desk` opened in that thread.
    """
    total = 0

    def counted(count: int) -> None:
        nonlocal total
        total = count

    # Without the mark, Excel reads UTF-8 as the machine's own code page.
    mark = ["\ufeff"] if form == "csv" else []
    write_private(path, chain(mark, export_text(desk, period, form, agency_id, counted, public)), desk.journal.path)
    return total


def _for_the_public(desk: Desk, call: Call) -> Call:
    """Each call says so itself, since every format has notes and a row may be passed on without its file."""
    public = public_copy(call, desk.records.entries_about(call.number))
    return structs.replace(public, notes=(*public.notes, Note(at=call.received, by="", text=NOTICE)))


def _open_first(desk: Desk, period: Period) -> Iterator[Call]:
    """The re-entry list's order. A call that closes between the two readings still appears once."""
    still_open = {call.number: call for call in period.calls(desk) if call.on_board}
    yield from sorted(still_open.values(), key=lambda call: (desk.profile.rank(call.priority), call.received))
    yield from (call for call in period.calls(desk) if call.number not in still_open)
