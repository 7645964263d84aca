"""Holds the options that every import takes, and prints its progress and the account of what was read."""

import json
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING, Any, TypeVar

import click
from msgspec import Struct, structs

from dispatch_tui.cli.output import print_table
from dispatch_tui.cli.shared import UserPath, db_option, json_option, live_database, open_desk, profile_option

if TYPE_CHECKING:
    from dispatch_tui.desk import Desk
    from dispatch_tui.exchange.pipeline.corrections import Corrections
    from dispatch_tui.exchange.pipeline.importer import FileReading

F = TypeVar("F", bound=Callable[..., object])

SKIPPED_SHOWN = 20

_FILE = UserPath(path_type=Path, readable=False)  # the reader says better what is wrong with a file
_OPTIONS = (
    click.argument("file", type=_FILE),
    db_option,
    profile_option,
    click.option("--dry-run", is_flag=True, help="Say what would be imported, and change nothing."),
    click.option(
        "--map",
        "maps",
        metavar="FIELD=COLUMN",
        multiple=True,
        help="Say which column holds a field: its name, its number, or none. Repeat it for more.",
    ),
    click.option("--header/--no-header", default=None, help="Whether the file has a row of column headings."),
    click.option("--encoding", metavar="NAME", help="The file's text encoding, such as cp1252 or utf-16."),
    click.option("--sheet", metavar="NAME", help="Which sheet of a workbook to read."),
    click.option("--save-mapping", is_flag=True, help="Remember these corrections for files with the same columns."),
    click.option("--mapping", type=_FILE, metavar="FILE", help="Use the corrections in this file."),
    click.option("--all-skipped", is_flag=True, help=f"List every skipped row, not only the first {SKIPPED_SHOWN}."),
    json_option,
)


def import_options(command: F) -> F:
    """Adds the fields of `ImportRequest` as parameters."""
    for option in reversed(_OPTIONS):
        command = option(command)
    return command


class ImportRequest(Struct):
    """The file and the options that the user gave to `dispatch import`."""

    file: Path
    db: Path | None
    profile: str | None
    dry_run: bool
    maps: tuple[str, ...]
    header: bool | None
    encoding: str | None
    sheet: str | None
    save_mapping: bool
    mapping: Path | None
    all_skipped: bool
    as_json: bool

    @contextmanager
    def desk(self, create: bool) -> Iterator["Desk"]:
        """Unless `create`, a database that is not there yet is stood in for by one in memory."""
        path = live_database(self.db)
        there = path.is_file() and path.stat().st_size
        with open_desk(path if create or there else None, self.profile, "import", "import") as desk:
            if there:
                self.profile = None  # so that a mismatch with the database's own is said once
            yield desk

    def corrections(self, kind: str, notes: list[str], own: dict[str, Any]) -> "Corrections":
        """The options, over a saved mapping. `own` are those of this kind of import."""
        from dispatch_tui.exchange.pipeline.corrections import Corrections
        from dispatch_tui.exchange.pipeline.saved_mapping import read_mapping, saved_mapping_for

        columns = {}
        for pair in self.maps:
            name, equals, column = pair.partition("=")
            if not (equals and name.strip()):
                raise click.UsageError(f"--map {pair} needs a field and a column: --map location=Address")
            columns[name.strip().lower().replace("-", "_")] = column.strip() or "none"
        file = self.mapping or saved_mapping_for(self.file, kind)
        saved = read_mapping(file) if file else Corrections()
        if file and not self.mapping:
            notes.append(f"Using the mapping saved for these columns, {file}. Delete it to stop.")
        more = {name: value for name, value in own.items() if name in Corrections.__struct_fields__}
        more = {name: value for name, value in more.items() if value is not False}  # a flag left off says nothing
        given = {"header": self.header, "encoding": self.encoding, "sheet": self.sheet, **more}
        told = {name: value for name, value in given.items() if value is not None}
        return structs.replace(saved, columns=saved.columns | columns, **told)

    def remember(self, kind: str, corrections: "Corrections", notes: list[str]) -> None:
        from dispatch_tui.exchange.pipeline.saved_mapping import save_mapping

        if self.save_mapping:
            notes.append(f"Saved the mapping as {save_mapping(self.file, corrections, kind)}.")

    def report(self, read: "FileReading", notes: list[str], counts: dict[str, int], summary: str) -> None:
        if self.as_json:
            account = {
                "rows": read.rows,
                **counts,
                "merged": read.merged,
                "skipped": len(read.skipped),
                "warnings": read.warnings,
                "doubts": list(map(str, read.doubts)),
                "not_read": read.unread,
                "notes": notes,
                "dry_run": self.dry_run,
                "mapping": [{"field": f, "columns": c, "remark": r} for f, c, r in read.mapping],
                "skipped_rows": [{"line": line, "reason": reason} for line, reason in read.skipped],
            }
            click.echo(json.dumps(account))
            return
        from dispatch_tui.core.commands import plain_text

        lines = [f"{self.file.name}: {read.description}", *(f"CHECK: {doubt}" for doubt in read.doubts), *notes]
        click.echo("\n".join(map(plain_text, lines)))
        print_table(
            ((name, f"{columns}  ({how})" if how else columns) for name, columns, how in read.mapping), indent=2
        )
        lines = [read.unread] * bool(read.unread)
        lines += [f"Warning: {warning}" for warning in read.lesser_warnings]
        shown = read.skipped if self.all_skipped else read.skipped[:SKIPPED_SHOWN]
        lines += [f"Skipped line {line}: {reason}" for line, reason in shown]
        if more := len(read.skipped) - len(shown):
            lines.append(f"{more:,} more were skipped. --all-skipped lists them.")
        merged = f", {read.merged:,} merged" if read.merged else ""
        lines += [f"Rows: {read.rows:,} read{merged}, {len(read.skipped):,} skipped.", summary]
        if self.dry_run:
            lines.append("This was a dry run: nothing was imported.")
        click.echo("\n".join(map(plain_text, lines)))

    def fail(self, read: "FileReading", notes: list[str], counts: dict[str, int]) -> click.ClickException:
        """For a file that was read but gave nothing. Its skipped rows say why."""
        self.report(read, notes, counts, "Nothing was imported.")
        return click.ClickException(read.fault)


@contextmanager
def plain_failures() -> Iterator[None]:
    from dispatch_tui.core.commands import plain_text
    from dispatch_tui.exchange.tables import TableError

    try:
        yield
    except TableError as error:
        raise click.ClickException(plain_text(str(error))) from None
    except MemoryError:
        raise click.ClickException("There is not enough memory for this file. Split it into smaller ones.") from None
