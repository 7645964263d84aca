"""dispatch doctor"""

import json
import time
from collections.abc import Iterator
from contextlib import ExitStack
from pathlib import Path

import click

from dispatch_tui.cli.doctor.finding import Finding
from dispatch_tui.cli.output import print_findings
from dispatch_tui.cli.shared import db_option, json_option, live_database


@click.command("doctor")
@db_option
@json_option
def command(db: Path | None, as_json: bool) -> None:
    """Check that this machine is ready for an outage.

    It says how to fix what it finds, and exits with 1 if there is a problem.

    \b
    Example:
      dispatch doctor
    """
    from dispatch_tui.core.commands import Refusal

    try:
        found = list(examine(db, time.time()))
    except Refusal as refusal:
        raise click.ClickException(str(refusal)) from None
    problems, warnings = (sum(each.state == state for each in found) for state in ("problem", "warning"))
    if as_json:
        click.echo(json.dumps({"ready": not problems, "checks": [each._asdict() for each in found]}))
    else:
        print_findings(((each.state, each.check), each.detail, each.fix) for each in found)
        counts = f"{problems} problem{'s' * (problems != 1)}, {warnings} warning{'s' * (warnings != 1)}"
        click.echo(f"\n{'NOT READY' if problems else 'Ready'} for an outage: {counts}.")
    raise SystemExit(1 if problems else 0)


def examine(db: Path | None, now: float) -> Iterator[Finding]:
    """Raises `Refusal` if the database has accounts and nobody signs in."""
    from dispatch_tui.cli.doctor import center, console, standby, storage
    from dispatch_tui.cli.sign_in import admit, at_terminal
    from dispatch_tui.desk.access import Guard
    from dispatch_tui.desk.desk import UnguardedDesk
    from dispatch_tui.journal import JournalError
    from dispatch_tui.journal.location import as_shared
    from dispatch_tui.system import quoted

    path, shared, desk = live_database(db), as_shared(db), None
    flag = " --db ADDRESS" if shared else f" --db {quoted(str(db))}" if db else ""  # an address may hold a password
    with ExitStack() as stack:
        try:
            if why_not := storage.unopened(path, flag):
                yield why_not
            else:
                desk = stack.enter_context(UnguardedDesk(path))
                admit(Guard(desk))
                yield storage.database(desk, path)
                yield from storage.unsent(desk, flag)
                yield storage.backup(desk, path, now, flag)
                yield standby.standby(path, now, flag)
                yield center.profile(desk, flag)
                yield center.line_up(desk, now, flag)
                yield center.streets(desk, now, flag)
                yield console.keys(desk.profile)
        except JournalError as error:
            yield Finding("database", "problem", str(error), f"dispatch verify{flag}")
        if shared:
            yield from storage.link(shared)
        yield from storage.disk(path, flag)
        yield from center.clock(desk, now)
    yield console.terminal(at_terminal())
    yield console.sound()
