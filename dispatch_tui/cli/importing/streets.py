"""dispatch import streets"""

from typing import TYPE_CHECKING, Any

import click

from dispatch_tui.cli.importing.options import Meter, Request, import_options, plain_failures

if TYPE_CHECKING:
    pass


@click.command("streets")
@import_options
@click.option(
    "--units",
    type=click.Choice(["feet", "meters"], case_sensitive=False),
    help="Of planar x and y. The default is feet.",
)
@click.option("--replace", "replacing", is_flag=True, help="Unload the street files loaded before.")
def command(units: str | None, replacing: bool, **options: Any) -> None:
    """Load addresses, intersections, mileposts and landmarks, with their coordinates and beats."""
    from dispatch_tui.exchange.importers.streets import read_streets, store_streets

    request, notes = Request(**options), list[str]()
    with plain_failures(), Meter() as meter:
        meter.say("Reading")
        corrections = request.corrections("streets", notes)
        read = read_streets(request.file, corrections, units, meter.of("Reading"))
        if not read.places:
            meter.say("")
            raise request.fail(read, notes, {"places": 0}, f"{request.file.name} lists no places.")
        request.remember("streets", corrections, notes)
        meter.say("Indexing")
        with request.desk(create=not request.dry_run) as desk:
            reply = store_streets(desk, read, replacing, request.dry_run)
    if not reply.ok:
        raise click.ClickException(reply.message)
    read.warnings += reply.lines
    request.report(read, notes, {"places": len(read.places), **reply.data}, reply.message)
