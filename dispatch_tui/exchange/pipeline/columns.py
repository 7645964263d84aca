"""Chooses which column of a file holds each of an importer's fields. Every import uses this one chooser.

It works in four stages: guesses from the file alone, then the user's `--map` over them, then filling the gaps from
the columns that are left, and last a refusal if a required field has no column.
"""

import re
from collections.abc import Callable, Iterable, Mapping, Sequence
from typing import Any

from msgspec import Struct, structs

from dispatch_tui.core.commands import nearest
from dispatch_tui.exchange.pipeline.corrections import Corrections
from dispatch_tui.exchange.pipeline.doubts import Answer, Doubt, Unsettled, some_values
from dispatch_tui.exchange.tables import Table, TableError, find_columns

SAMPLE_ROWS = 300
BY_VALUES, AS_GIVEN = "by its values", "as you gave it"

CellTest = Callable[[str], object]
# False or nought if the column cannot be the field's. Otherwise the higher, the likelier.
ColumnTest = Callable[["FileColumn", "ColumnChoice"], float]
Step = Callable[["ColumnChoice"], None]


class FileColumn(Struct, frozen=True, eq=False):
    """One column of a file, with a sample of its values."""

    index: int
    name: str
    words: frozenset[str]  # of its name, for an importer that scores headings word by word
    sample: Sequence[str]  # with no blanks

    def share(self, test: CellTest) -> float:
        return sum(1 for value in self.sample if test(value)) / len(self.sample) if self.sample else 0

    def mostly(self, test: CellTest) -> bool:
        return self.share(test) > 0.6

    @property
    def variety(self) -> int:
        return len(set(self.sample))

    @property
    def shown(self) -> str:
        return f"{self.name} ({some_values(self.sample) or 'empty'})"


class ImportField(Struct, frozen=True):
    """One thing that an importer reads from a file, with the headings and the values that give its column away."""

    name: str
    headings: str = ""  # joined by commas, the best first; the field's own name is tried last
    confirm: ColumnTest | None = None  # a column with such a heading is taken only if it passes this too
    guess: ColumnTest | None = None  # finds the column by its values, where no heading does
    always_guess: bool = False  # even in a file whose headings are trusted
    required: str = ""  # what the refusal calls it, if a file is no use without it
    or_else: tuple[str, ...] = ()  # other fields that will do in place of a required one
    aliases: tuple[str, ...] = ()  # other names for it in --map
    secret: bool = False  # its values are never shown as samples


class ColumnChoice:
    """The columns chosen so far for a file's fields. Each step of the chooser adds to it."""

    def __init__(self, table: Table, columns: list[FileColumn], fields: Sequence[ImportField], context: Any) -> None:
        self.table, self.columns = table, columns
        self.fields = {field.name: field for field in fields}
        self.context = context  # whatever the importer's own tests need, such as the profile
        self.given: dict[str, list[FileColumn]] = {}  # by the user; an empty list is "none"
        self.corrected = False  # whether `given` has been applied yet
        self.chosen: dict[str, list[FileColumn]] = {}  # several are joined
        self.remarks: dict[str, str] = {}
        self.set_aside: set[FileColumn] = set()  # offered to no further field
        self.trusts_headings = table.has_header
        self.doubts: dict[str, Doubt] = {}  # by field

    def take(self, name: str, columns: list[FileColumn], remark: str = "") -> None:
        self.chosen[name], self.remarks[name] = columns, remark

    def wants(self, name: str) -> bool:
        """Whether a column is still to be found for a field."""
        return name not in self.chosen and not (self.corrected and name in self.given)

    @property
    def free(self) -> list[FileColumn]:
        taken = self.set_aside.union(*self.chosen.values())
        return [column for column in self.columns if column not in taken]

    @property
    def indexes(self) -> dict[str, int]:
        """Each field's place in a row, for an importer that joins no columns."""
        return {name: columns[0].index for name, columns in self.chosen.items()}

    def cells(self, column: FileColumn) -> list[str]:
        """All of a column's cells, blank ones too."""
        return [row[column.index] for _, row in self.table.rows]

    def most(self, column: FileColumn, test: CellTest) -> bool:
        """Whether over half of the filled cells in the whole column pass."""
        cells = list(filter(None, self.cells(column)))
        return sum(bool(test(cell)) for cell in cells) * 2 > len(cells)

    def question(self, name: str, text: str, likeliest: Iterable[FileColumn] = ()) -> Doubt:
        """Asks which column holds a field. Any that has values may be the answer."""
        filled = [column for column in dict.fromkeys((*likeliest, *self.free, *self.columns)) if column.sample]
        secret = {column for field, columns in self.chosen.items() if self.fields[field].secret for column in columns}
        answers = [column_answer(name, column) for column in filled if column not in secret]
        if not self.fields[name].required:
            answers.append(Answer("No column holds it", Corrections(columns={name: "none"})))
        return Doubt(text, f"If another column holds it, give --map {name}=COLUMN.", tuple(answers))

    def doubt(self, name: str, text: str, likeliest: Iterable[FileColumn] = ()) -> None:
        """The user's word is not doubted, and the first doubt about a field is enough."""
        if name not in self.given:
            self.doubts.setdefault(name, self.question(name, text, likeliest))

    def doubt_guess(self, name: str) -> None:
        self.doubt(
            name, f"The {name.replace('_', ' ')} is guessed to be {self.chosen[name][0].shown}.", self.chosen[name]
        )

    def refusal(self, name: str, called: str) -> Unsettled:
        advice = f"Name it with --map {name}=COLUMN. The columns: {', '.join(self.table.columns)}."
        return Unsettled(structs.replace(self.question(name, f"No column holds the {called}."), advice=advice))

    def confirms(self, name: str, column: FileColumn) -> bool:
        test = self.fields[name].confirm
        return not test or bool(test(column, self))


def column_answer(name: str, *columns: FileColumn) -> Answer:
    # A heading that is a number, or "none", would be taken for something else.
    names = [
        str(each.index + 1) if each.name.isdecimal() or each.name.lower() == "none" else each.name for each in columns
    ]
    return Answer(" + ".join(column.shown for column in columns), Corrections(columns={name: "+".join(names)}))


def most_cells(test: CellTest) -> ColumnTest:
    """Makes a test of a column from a test of one cell."""
    return lambda column, choice: choice.most(column, test)


def by_headings(choice: ColumnChoice) -> None:
    """Gives each field the column that has one of its headings."""
    wanted = {name: tuple(field.headings.split(", ")) for name, field in choice.fields.items()}
    for name, at in find_columns(choice.table, wanted).items() if choice.table.has_header else ():
        if choice.confirms(name, choice.columns[at]):
            choice.take(name, [choice.columns[at]])


def by_values(*order: str) -> Step:
    """Makes the step that gives each field still wanting the free column that its `guess` likes best.

    The fields choose in this order, or else in that of their list. Among equal columns the first wins.
    """

    def step(choice: ColumnChoice) -> None:
        for field in map(choice.fields.__getitem__, order or choice.fields):
            if field.guess and choice.wants(field.name) and (field.always_guess or not choice.trusts_headings):
                likely = {column: score for column in choice.free if (score := field.guess(column, choice))}
                if likely:
                    choice.take(field.name, [max(likely, key=likely.__getitem__)], BY_VALUES)

    return step


class FieldList(Struct, frozen=True):
    """An importer's fields, with the steps that find their columns. The default steps suit most files."""

    subject: str  # begins the sentence "A line-up has no field beet."
    fields: tuple[ImportField, ...]
    before_map: tuple[Step, ...] = (by_headings,)
    after_map: tuple[Step, ...] = (by_values(),)
    joins: bool = False  # whether --map may join columns with "+", and write spaces for underscores


def choose_columns(
    table: Table,
    fields: FieldList,
    given: Mapping[str, str],
    context: Any = None,
    columns: list[FileColumn] | None = None,
) -> ColumnChoice:
    """`given` names a column, or its number, for a field; "none" leaves the field out. Raises `TableError`."""
    choice = ColumnChoice(table, columns or _sampled(table), fields.fields, context)
    named = _joined_columns if fields.joins else _one_column
    choice.given = {_field_named(name, fields): named(text, choice.columns) for name, text in given.items()}
    for step in (*fields.before_map, _apply_map, *fields.after_map):
        step(choice)
    for field in fields.fields:
        if field.required and not choice.chosen.keys() & {field.name, *field.or_else}:
            raise choice.refusal(field.name, field.required)
    # With no header every column is a guess, and the reader picks which of them to doubt.
    for name in choice.chosen if table.has_header else ():
        if choice.remarks.get(name) == BY_VALUES:
            choice.doubt_guess(name)
    return choice


def _sampled(table: Table) -> list[FileColumn]:
    rows = table.rows[:SAMPLE_ROWS]
    return [
        FileColumn(at, name, frozenset(), [cells[at] for _, cells in rows if cells[at]])
        for at, name in enumerate(table.columns)
    ]


def _apply_map(choice: ColumnChoice) -> None:
    """The user's word replaces any guess about the same field or the same column."""
    claimed = set[FileColumn]().union(*choice.given.values())
    choice.chosen = {
        name: columns
        for name, columns in choice.chosen.items()
        if name not in choice.given and claimed.isdisjoint(columns)
    }
    for name, columns in choice.given.items():
        if columns:
            choice.take(name, columns, AS_GIVEN)
    choice.corrected = True


def _field_named(name: str, fields: FieldList) -> str:
    spelt = re.sub(r"[ -]", "_", name.strip().lower()) if fields.joins else name
    for field in fields.fields:
        if spelt in (field.name, *field.aliases):
            return field.name
    raise TableError(f"{fields.subject} has no field {name}. {nearest(name, [field.name for field in fields.fields])}")


def _one_column(text: str, columns: list[FileColumn]) -> list[FileColumn]:
    if text.lower() in ("", "none"):
        return []
    if named := [column for column in columns if column.name.casefold() == text.casefold()]:
        return named[:1]
    if text.isdecimal() and 1 <= int(text) <= len(columns):
        return [columns[int(text) - 1]]
    raise TableError(f"There is no column {text}. {nearest(text, [column.name for column in columns])}")


def _joined_columns(text: str, columns: list[FileColumn]) -> list[FileColumn]:
    def plain(name: str) -> str:
        return " ".join(name.casefold().replace("_", " ").split())

    by_name = {str(column.index + 1): column for column in columns}
    by_name |= {plain(column.name): column for column in reversed(columns)}
    if plain(text) == "none":
        return []
    parts = [text] if plain(text) in by_name else text.split("+")
    for part in parts:
        if plain(part) not in by_name:
            hint = "" if part.strip().isdigit() else nearest(part, [column.name for column in columns])
            raise TableError(f"The file has no column {part.strip()}. {hint or f'Give 1 to {len(columns)}.'}")
    return [by_name[plain(part)] for part in parts]
