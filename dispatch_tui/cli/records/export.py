"""dispatch export"""

import errno
import sys
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path

import click

from dispatch_tui.cli.records.period import chosen_period, period_options
from dispatch_tui.cli.shared import db_option, existing_database, head_lines, open_desk
from dispatch_tui.core.commands import Refusal
from dispatch_tui.system import reader_left

out_option = click.option(
    "--out",
    type=click.Path(dir_okay=False, readable=False, path_type=Path),
    callback=lambda _context, _option, path: None if path == Path("-") else path,
    metavar="FILE",
    help="Write to this file, instead of standard output.",
)
public_option = click.option(
    "--public",
    is_flag=True,
    help="Leave out callers, people, phones, private notes and the details of calls that were not for broadcast.",
)


@contextmanager
def refusals() -> Iterator[None]:
    try:
        yield
    except Refusal as refusal:
        raise click.ClickException(str(refusal)) from None


def to_standard_output(pieces: Iterable[str]) -> None:
    """As bytes: the terminal's own encoding could lose letters."""
    try:
        sys.stdout.buffer.writelines(piece.encode(errors="replace") for piece in pieces)
        sys.stdout.buffer.flush()
    except OSError as error:
        if reader_left(error):
            raise BrokenPipeError(errno.EPIPE, error.strerror) from None  # click ends quietly
        raise click.ClickException(f"The output was cut short: {error.strerror}.") from None


@click.group("export")
def command() -> None:
    """Export the record, for another system or for paper.

    \b
    Example:
      dispatch export calls --out calls.csv
    """


@command.command("calls")
@db_option
@click.option(
    "--format",
    "form",
    type=click.Choice(["csv", "json", "eido", "html"], case_sensitive=False),
    help="The format. By default it goes by the ending of the --out file's name.",
)
@out_option
@period_options
@click.option("--agency-id", default="", metavar="DOMAIN", help="For EIDO: the agency's domain name.")
@public_option
def export_calls(
    db: Path | None,
    form: str | None,
    out: Path | None,
    since: str | None,
    until: str | None,
    outage: str | None,
    agency_id: str,
    public: bool,
) -> None:
    """Export calls as CSV, JSON, NENA EIDO or printable cards.

    It writes every call, unless you give an outage or dates.

    \b
    Example:
      dispatch export calls --outage last --out calls.csv
    """
    from dispatch_tui.desk.briefing import head
    from dispatch_tui.exchange.exports import calls as export

    form = form or (export.format_of(out) if out else None)
    if not form:
        raise click.UsageError("Give --format csv, json, eido or html.")
    with open_desk(existing_database(db)) as desk, refusals():
        period = chosen_period(desk, since, until, outage)
        if out:
            count = export.export_calls(desk, period, form, out, agency_id, public)
            click.echo(f"Wrote {count:,} call{'' if count == 1 else 's'} ({period.name}) to {out}.", err=True)
            click.echo(head_lines(*head(desk)), err=True)
        else:
            to_standard_output(export.export_text(desk, period, form, agency_id, public=public))
