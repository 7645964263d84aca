"""dispatch import premises"""

from typing import Any

import click

from dispatch_tui.cli.importing.options import Request, import_options, plain_failures


@click.command("premises")
@import_options
@click.option("--dates", type=click.Choice(["mdy", "dmy"]), help="Whether 03/04 has the month or the day first.")
def command(dates: str | None, **options: Any) -> None:
    """Load address notes: address, note, expiry, and a hazard mark if there is one."""
    from dispatch_tui.exchange.importers.phone_list import record_list
    from dispatch_tui.exchange.importers.premises import PREMISES, read_premises

    request, notes = Request(**options), list[str]()
    # Tried first without creating the database, so that a failed import leaves none behind.
    with plain_failures(), request.desk(create=False) as desk:
        corrections = request.corrections("premises", notes, dates=dates)
        read = read_premises(request.file, desk.profile.tz, corrections)
        if not read.records:
            raise request.fail(read, notes, {"added": 0, "updated": 0}, f"{request.file.name} has no notes.")
        reply = record_list(desk, PREMISES, read, dry_run=True)
    if reply.ok and not request.dry_run:
        with request.desk(create=True) as desk:
            reply = record_list(desk, PREMISES, read)
    if not reply.ok:
        raise click.ClickException(reply.message)
    with plain_failures():
        request.remember("premises", corrections, notes)
    read.warnings = list(dict.fromkeys(read.warnings))
    request.report(read, notes, reply.data, reply.message)
