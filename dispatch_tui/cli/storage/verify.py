"""dispatch verify"""

import json
import re
from collections.abc import Iterator
from contextlib import contextmanager
from datetime import UTC, datetime
from pathlib import Path
from typing import TYPE_CHECKING

import click
from msgspec import structs

from dispatch_tui.cli.output import working
from dispatch_tui.cli.shared import db_option, existing_database, json_option
from dispatch_tui.core.commands import plain_text
from dispatch_tui.journal import JournalError, need_psycopg
from dispatch_tui.journal.location import as_shared

if TYPE_CHECKING:
    from dispatch_tui.journal.verify.verdict import Verdict

LEAST_HASH_DIGITS = 12
FROM_BACKUP = "Run dispatch restore BACKUP --db FILE, and then dispatch move FILE postgresql://..."


def _hash(typed: str) -> str:
    if not re.fullmatch(rf"[0-9a-fA-F]{{{LEAST_HASH_DIGITS},64}}", typed):
        raise click.UsageError(
            f"Give the hash from the briefing or export, or at least its first {LEAST_HASH_DIGITS} digits."
        )
    return typed.lower()


HEAD = (click.IntRange(1, 2**62), _hash)


@contextmanager
def journal_errors() -> Iterator[None]:
    try:
        yield
    except JournalError as error:
        raise click.ClickException(str(error)) from None


@click.command("verify")
@db_option
@click.option(
    "--head",
    type=HEAD,
    metavar="ENTRY HASH",
    help="Also check that this entry and hash, from a briefing or an export, are still in the journal.",
)
@json_option
def command(db: Path | None, head: tuple[int, str] | None, as_json: bool) -> None:
    """Check that the record is complete and unaltered.

    It checks the journal and everything worked out from it, and exits with 1 if there is damage.

    \b
    Example:
      dispatch verify
    """
    try:
        with journal_errors(), working("Checking the record"):
            verdict = _verdict(path := existing_database(db), head)
    except click.ClickException as error:
        if as_json:
            click.echo(json.dumps({"ok": False, "error": error.message, "faults": []}))
        raise
    if as_json:
        found: dict[str, object] = {
            "ok": verdict.ok,
            "format": verdict.format,
            "entries": verdict.entries,
            "replayed": verdict.replayed,
        }
        faults = {"fault_count": verdict.counts.total(), "faults": list(map(structs.asdict, verdict.faults))}
        found |= {"expunged": list(map(structs.asdict, verdict.orders)), "unscrubbed": verdict.unscrubbed}
        found |= {"beyond_head": verdict.beyond_head}
        click.echo(json.dumps(found | {"journal": {"entry": verdict.last, "hash": verdict.hash}} | faults))
    else:
        click.echo("\n".join(_lines(path, verdict, head)))
    if not verdict.ok:
        raise SystemExit(1)


def _verdict(path: Path, head: tuple[int, str] | None) -> "Verdict":
    from dispatch_tui.journal.verify.database import verify

    if not (shared := as_shared(path)):
        return verify(path, head)
    need_psycopg()
    from dispatch_tui.journal.postgres.verify import verify_shared

    return verify_shared(shared, head)


def _lines(path: Path, verdict: "Verdict", head: tuple[int, str] | None) -> Iterator[str]:
    shared = as_shared(path)
    name = f"{shared.center}, with its copy {path}," if shared else path
    if verdict.ok:
        derived = "and everything worked out from them" if verdict.replayed else "in an older format"
        yield f"{name} is sound: entries 1 to {verdict.last} {derived}."
        yield f"Head: entry {verdict.last}, hash {verdict.hash}"
        if head:
            yield f"Entry {head[0]} is there, with that hash."
        yield from _expungements(verdict)
        yield from _rescue_copy(path, verdict)
        return
    yield f"{name} is DAMAGED. It was left untouched."
    yield from (f"  {fault.text}" for fault in verdict.faults)
    if more := verdict.counts.total() - len(verdict.faults):
        yield f"  And {more:,} more."
    yield from _rescue_copy(path, verdict)
    if shared:
        yield "If the fault is in the copy, close this machine's consoles and move it away: a new one is made."
        yield f"If it is on the server, move a sound backup or copy to an empty database. {FROM_BACKUP}"
    elif verdict.record_whole:
        yield "The entries themselves are undamaged. To repair the rest from them: dispatch rebuild"
    else:
        yield "To go back to a backup, keeping this file beside it: dispatch restore"


def _rescue_copy(path: Path, verdict: "Verdict") -> Iterator[str]:
    """An overwritten file can be whole, and still not be the record."""
    from dispatch_tui.journal.backups.taking import latest_backup, reaches
    from dispatch_tui.journal.missing import lost_by_console

    if cause := lost_by_console(path):
        yield f"CAUTION: this file {cause}"
    latest = None if as_shared(path) else latest_backup(path)
    if latest and latest.kind == "rescue" and not (verdict.ok and reaches(path, latest.path)):
        yield f"CAUTION: a console rescued its copy to {latest.path}, which may have entries that this file lacks."
        yield "Try that first: close every console, then run dispatch restore"


def _expungements(verdict: "Verdict") -> Iterator[str]:
    for order in verdict.orders:
        yield plain_text(order.told(f"{datetime.fromtimestamp(order.at, UTC).astimezone():%Y-%m-%d %H:%M}"))
    if verdict.beyond_head:
        first, last = verdict.beyond_head
        yield (
            f"CAUTION: that head does not prove entries {first} to {last}, because entry {last} has been expunged "
            "since. Check the order above against the court's, and give a later head."
        )
    if verdict.unscrubbed:
        yield "The expunged words may still be in this file's free pages or its log. To finish: dispatch do ORDERS"
