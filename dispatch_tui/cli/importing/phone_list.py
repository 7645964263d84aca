"""What importing the wrecker list and the directory have in common."""

from typing import TYPE_CHECKING

import click

from dispatch_tui.cli.importing.options import Request, plain_failures

if TYPE_CHECKING:
    from dispatch_tui.exchange.importers.phone_list import Layout
    from dispatch_tui.exchange.importers.saved_mapping import Kind


def import_phone_list(request: Request, name: "Kind", layout: "Layout") -> None:
    from dispatch_tui.exchange.importers.phone_list import read_list, record_list

    notes = list[str]()
    with plain_failures():
        corrections = request.corrections(name, notes)
        read = read_list(layout, request.file, corrections)
        if not read.records:
            raise request.fail(read, notes, {"added": 0, "updated": 0}, f"{request.file.name} lists nobody.")
        request.remember(name, corrections, notes)
    with request.desk(create=not request.dry_run) as desk:
        reply = record_list(desk, layout, read, request.dry_run)
    if not reply.ok:
        raise click.ClickException(reply.message)
    request.report(read, notes, reply.data, reply.message)
