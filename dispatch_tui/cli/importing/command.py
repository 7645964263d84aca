"""Runs `dispatch import`: a subcommand for each importer, all with the same sequence of steps."""

import gc
from collections.abc import Iterator
from contextlib import contextmanager, nullcontext
from typing import TYPE_CHECKING, Any

import click
from msgspec import structs

from dispatch_tui.cli.importing.request import ImportRequest, import_options, plain_failures
from dispatch_tui.cli.output import ProgressBar

if TYPE_CHECKING:
    from dispatch_tui.desk import Reply
    from dispatch_tui.exchange.pipeline.importer import Importer, ImportOption


class ImportKinds(click.Group):
    """The subcommands of `dispatch import`, each made from its importer when it is asked for."""

    def list_commands(self, ctx: click.Context) -> list[str]:
        from dispatch_tui.exchange.importers.registry import all_importers

        return sorted(importer.name for importer in all_importers())

    def get_command(self, ctx: click.Context, cmd_name: str) -> click.Command | None:
        from dispatch_tui.exchange.importers.registry import importer_named

        importer = importer_named(cmd_name)
        return subcommand(importer) if importer else None


@click.group("import", cls=ImportKinds)
def command() -> None:
    """Load units, calls, streets or other lists from a file.

    It reads CSV, TSV, JSON, xlsx and xls, gzipped or not.

    \b
    Example:
      dispatch import units line-up.xlsx --dry-run
    """


def subcommand(importer: "Importer[Any]") -> click.Command:
    example = f"\b\nExample:\n  dispatch import {importer.name} FILE --dry-run"

    @click.command(importer.name, help=f"{importer.help}\n\n{example}")
    @import_options
    def run(**given: Any) -> None:
        own = {option.name: given.pop(option.name) for option in importer.options}
        run_import(importer, ImportRequest(**given), own)

    run.params += map(_click_option, importer.options)
    return run


def _click_option(option: "ImportOption") -> click.Option:
    names = [option.flag, option.name]
    if option.choices:
        return click.Option(names, type=click.Choice(option.choices, not option.any_case), help=option.help)
    if option.metavar:
        return click.Option(names, metavar=option.metavar, help=option.help)
    return click.Option(names, is_flag=True, help=option.help)


def run_import(importer: "Importer[Any]", request: ImportRequest, options: dict[str, Any]) -> None:
    """Reads the file, saves the mapping, stores what was read, and reports. A bad file leaves no database behind."""
    from dispatch_tui.exchange.pipeline.importer import ImportJob

    notes, reply = list[str](), None
    with plain_failures(), _uncollected(), ProgressBar() as progress:
        with request.desk(create=False) if importer.needs_profile or importer.rehearsed else nullcontext() as desk:
            progress.show("Reading")
            corrections = request.corrections(importer.name, notes, options)
            profile = desk.profile if desk else None
            job = ImportJob(request.file, corrections, profile, options, request.dry_run, progress.show)
            read = importer.read(job)
            progress.clear()
            if read.fault:
                raise request.fail(read, notes, dict.fromkeys(importer.counts, 0))
            if desk and importer.rehearsed:
                reply = _accepted(importer.store(desk, read, structs.replace(job, dry_run=True)))
                progress.clear()
        request.remember(importer.name, corrections, notes)
        if reply is None or not request.dry_run:
            with request.desk(create=not request.dry_run) as desk:
                reply = _accepted(importer.store(desk, read, job))
    read.warnings += reply.lines
    request.report(read, notes, reply.data, reply.message)


def _accepted(reply: "Reply") -> "Reply":
    if not reply.ok:
        raise click.ClickException(reply.message)
    return reply


@contextmanager
def _uncollected() -> Iterator[None]:
    """Rows hold no cycles, and searching a large file's for them again and again only slows the import."""
    gc.disable()
    try:
        yield
    finally:
        gc.enable()
