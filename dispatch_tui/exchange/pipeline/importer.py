"""Defines what an importer is: a list of fields, a reader and a store. `dispatch import` supplies the rest."""

import re
from collections.abc import Callable, Iterable, Mapping
from pathlib import Path
from typing import Any, Generic, Self, TypeVar

from msgspec import Struct

from dispatch_tui.core.commands import plain_text
from dispatch_tui.desk import Desk, Reply
from dispatch_tui.exchange.pipeline.columns import ColumnChoice, FieldList, FileColumn
from dispatch_tui.exchange.pipeline.corrections import Corrections
from dispatch_tui.exchange.pipeline.doubts import Doubt
from dispatch_tui.exchange.tables import Table, read_table
from dispatch_tui.exchange.tables.model import Progress
from dispatch_tui.policy.profile import Profile


class ImportJob(Struct, frozen=True):
    """One file to import, with everything that the user said about it."""

    path: Path
    corrections: Corrections = Corrections()
    profile: Profile | None = None  # set for an importer that `needs_profile`
    options: Mapping[str, Any] = {}  # the values of the importer's own options
    dry_run: bool = False
    # Shows what is being done and, if that is known, the share of it that is finished.
    show: Callable[[str, float | None], None] = lambda doing, share: None

    def table(self, progress: Progress | None = None) -> Table:
        """Reads the file. Raises `TableError`."""
        told = self.corrections
        return read_table(self.path, progress, told.header, told.encoding or None, told.sheet or None)

    def progress(self, doing: str) -> Progress:
        return lambda share: self.show(doing, share)


class FileReading(Struct, kw_only=True):
    """The account of what a reader made of a file. Each importer adds the records that it read."""

    name: str = ""
    rows: int = 0
    merged: int = 0  # further rows of something already listed
    skipped: list[tuple[int, str]] = []  # line and reason
    warnings: list[str] = []  # all of them, the doubts first
    doubts: list[Doubt] = []
    unread: str = ""  # lists the columns left out, which is harmless; a short list has it among the warnings too
    mapping: list[tuple[str, str, str]] = []  # field, columns, and a format or remark
    description: str = ""
    fault: str = ""  # why nothing can be imported, if nothing can

    @classmethod
    def begin(cls, job: ImportJob, choice: ColumnChoice) -> Self:
        """Starts the account with what the table reader and the column chooser found."""
        table, chosen = choice.table, sorted(choice.indexes.items(), key=lambda pair: pair[1])
        return cls(
            name=job.path.name,
            rows=len(table.rows) + len(table.problems),
            skipped=list(table.problems),
            warnings=[*map(str, choice.doubts.values()), *table.warnings],
            doubts=list(choice.doubts.values()),
            mapping=[(name, table.columns[at], "") for name, at in chosen],
            description=table.description,
        )

    def doubt(self, doubt: Doubt) -> None:
        self.warnings.insert(len(self.doubts), str(doubt))
        self.doubts.append(doubt)

    def warn_of_unread(self, columns: Iterable[FileColumn]) -> None:
        self.unread = not_read(columns)
        if self.unread:
            self.warnings.append(self.unread)

    @property
    def lesser_warnings(self) -> list[str]:
        """Those that are neither doubts nor the list of unread columns."""
        return [warning for warning in self.warnings[len(self.doubts) :] if warning != self.unread]


def not_read(columns: Iterable[FileColumn]) -> str:
    names = ", ".join(column.name for column in columns)
    return names and plain_text(f"Not read: {names}. --map FIELD=COLUMN reads a column.")


class ImportOption(Struct, frozen=True):
    """A flag that only one kind of import has. One named after a field of `Corrections` is saved with a mapping."""

    flag: str
    name: str
    help: str
    metavar: str = ""  # with neither this nor `choices`, the flag takes no value
    choices: tuple[str, ...] = ()
    any_case: bool = True


R = TypeVar("R", bound=FileReading)


class Importer(Struct, Generic[R], frozen=True, kw_only=True):
    """One kind of import. Any module under `exchange/importers` that has one as `IMPORTER` adds a subcommand."""

    name: str  # of the subcommand, and of the folder of its saved mappings
    help: str
    fields: FieldList
    # Touches no database. Raises `TableError`.
    reader: Callable[[ImportJob, FieldList], R]
    # Changes nothing in a dry run. The reply's `data` are the counts in the JSON, and its `lines` are warnings.
    store: Callable[[Desk, R, ImportJob], Reply]
    counts: tuple[str, ...] = ("added", "updated")  # given as noughts when the file has nothing to import
    options: tuple[ImportOption, ...] = ()
    needs_profile: bool = False
    rehearsed: bool = False  # the store may refuse a whole file, so it is tried before a database is created

    def read(self, job: ImportJob) -> R:
        return self.reader(job, self.fields)


def cell_text(cell: str) -> str:
    """A cell as one line of plain text. Some programs save 5550101 as 5550101.0."""
    return re.sub(r"^([0-9]+)[.,]0$", r"\1", " ".join(plain_text(cell).split()))
