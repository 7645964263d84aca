"""Which column of another system's table holds which part of a call: by its name, checked against its values."""

import re
from collections.abc import Callable, Iterable

from msgspec import Struct

from dispatch_tui.core.times import Zone
from dispatch_tui.exchange.importers.calls import values as looks
from dispatch_tui.exchange.importers.calls.address_parts import address_parts
from dispatch_tui.exchange.importers.calls.clock import Clock
from dispatch_tui.exchange.importers.calls.foreign_types import TypeMatcher
from dispatch_tui.exchange.importers.calls.identity import Clashes, clashes
from dispatch_tui.exchange.importers.calls.times import TIMES, Clocks
from dispatch_tui.exchange.importers.calls.words import is_known, name_score, status_meaning
from dispatch_tui.exchange.pipeline.columns import (
    BY_VALUES,
    CellTest,
    ColumnChoice,
    ColumnTest,
    FieldList,
    FileColumn,
    ImportField,
    by_values,
    choose_columns,
)
from dispatch_tui.exchange.pipeline.corrections import Corrections
from dispatch_tui.exchange.pipeline.doubts import Doubt
from dispatch_tui.exchange.pipeline.phones import is_other_number
from dispatch_tui.exchange.tables import Table, TableError

_FEW = 0.1  # of the rows
_ASKED_ABOUT = ("id", "type", "priority", "location", "unit", "status")


class CallColumns(Struct):
    """The columns chosen for each part of a call, with the readers of its times."""

    finder: Clocks
    types: TypeMatcher
    clocks: dict[str, Clock] = {}
    columns: dict[str, list[FileColumn]] = {}  # several are joined
    originals: dict[str, FileColumn] = {}  # read where the final type or priority is blank
    remarks: dict[str, str] = {}
    warnings: list[str] = []
    doubts: list[Doubt] = []
    unread: list[FileColumn] = []
    questions: dict[str, Doubt] = {}  # by field: how to have it read from another column

    def lines(self) -> list[tuple[str, str, str]]:
        lines = []
        for name in (field.name for field in _FIELDS):
            if clock := self.clocks.get(name):
                lines.append((name, clock.name, clock.format))
            elif columns := self.columns.get(name):
                lines.append((name, " + ".join(column.name for column in columns), self.remarks.get(name, "")))
        return lines


def call_columns(
    table: Table, fields: FieldList, zone: Zone, told: Corrections, types: TypeMatcher, until: int | None = None
) -> CallColumns:
    """Runs the column chooser over a table of calls. Raises `TableError`."""
    columns = looks.columns_of(table)
    finder = Clocks(table, columns, zone, told, until)
    mapping = CallColumns(finder, types, warnings=finder.warnings)
    choice = choose_columns(table, fields, told.columns, mapping, columns)
    mapping.columns, mapping.remarks = choice.chosen, choice.remarks
    mapping.doubts = [*choice.doubts.values(), *finder.doubts]
    used = [*choice.chosen.values(), mapping.originals.values(), *(each.columns for each in mapping.clocks.values())]
    mapping.unread = [each for each in columns if each.sample and not any(each in group for group in used)]
    mapping.questions = {name: choice.question(name, f"Which column holds the {name}?") for name in _ASKED_ABOUT}
    mapping.questions["received"] = Doubt("Which column holds the time received?", "", finder.received_answers())
    return mapping


def _find_times(choice: ColumnChoice) -> None:
    """Times come first, since an id is judged by them. No other field is offered a time, a flag or an empty column."""
    if choice.given.get("received") == []:
        raise TableError("A call needs the time it was received, so received cannot be none.")
    mapping: CallColumns = choice.context
    taken = {column for columns in choice.given.values() for column in columns}
    for name in [name for name in choice.chosen if name in TIMES]:
        mapping.clocks[name] = mapping.finder.given(name, choice.chosen.pop(name))
    mapping.finder.find([name for name in TIMES if name not in choice.given], mapping.clocks, taken)
    choice.set_aside |= taken | {column for column in mapping.finder.kinds if not column.mostly(looks.is_number)}
    choice.set_aside |= {column for column in choice.free if not column.sample or _is_flag(column)}


def _by_scored_headings(choice: ColumnChoice) -> None:
    """Headings of calls vary too much to list, so they are scored word by word, from data/call_columns.toml."""
    for name in filter(choice.wants, _HEADING_ORDER):
        free = choice.free
        ranked = [column for column in _ranked(name, free) if choice.confirms(name, column)]
        if name == "type":
            # "Call type" is sometimes how the call came in.
            ranked.sort(key=lambda column: column.mostly(looks.is_source))
        if name == "id":
            ranked.sort(key=lambda column: _clashes(column, choice).ever > _FEW)
        if ranked:
            together = {"location": address_parts, "unit": _all_units}.get(name)
            choice.take(name, together(ranked[0], free) if together else ranked[:1])
            original = next((column for column in ranked[1:] if "original" in column.words), None)
            if original and name in ("type", "priority"):
                choice.context.originals[name], choice.remarks[name] = original, f"where blank, {original.name}"
    # Under a header that is mostly understood, a strange column is seldom one of ours.
    choice.trusts_headings = sum(is_known(column.words) for column in choice.columns) > len(choice.columns) / 2


def _find_point(choice: ColumnChoice) -> None:
    if choice.wants("point") and not {"latitude", "longitude"} <= choice.chosen.keys():
        columns = [*choice.free, *choice.chosen.get("location", [])]
        if points := [column for column in columns if column.mostly(looks.point)]:
            choice.take("point", points[:1], "latitude and longitude")


def _type_by_its_words(choice: ColumnChoice) -> None:
    """Whatever its heading, a column of short phrases that mostly name kinds of call is likely the type."""
    chosen = choice.chosen.get("type", [])
    if "type" in choice.given or (chosen and _names_types(chosen[0], choice) > 0.1):
        return
    others = [each for each in (*choice.free, *choice.chosen.get("notes", ())) if not each.mostly(looks.is_outcome)]
    shares = {each: _names_types(each, choice) for each in others if each not in choice.given.get("notes", ())}
    best = max(shares, key=shares.__getitem__, default=None)
    if best is None or shares[best] < (0.6 if chosen else 0.3):
        return
    if chosen:
        choice.doubt("type", f"The type is read from {chosen[0].shown}, but may be {best.shown}.", [best, *chosen])
        return
    if choice.chosen.get("notes") == [best]:
        del choice.chosen["notes"]
    choice.take("type", [best], BY_VALUES)


def _names_types(column: FileColumn, choice: ColumnChoice) -> float:
    """The share of its values that do."""
    sample = column.sample[:: len(column.sample) // 40 + 1]
    phrases = [text for text in sample if len(text) <= 60 and looks.is_wordy(text) and not looks.is_address(text)]
    return sum(choice.context.types.match(text) is not None for text in phrases) / max(len(sample), 1)


def _check(choice: ColumnChoice) -> None:
    """Doubts a missing field, a weak guess, and a received time that may be some other time or record's."""
    for name in ("id", "type", "location"):
        if name not in choice.chosen:
            named = _ranked(name, choice.free)
            why = f" {named[0].shown} does not look like one." if named else ""
            if name == "id":
                why += " Each call is numbered by its time and place."
            choice.doubt(name, f"No column was found for the {name}.{why}", named)
    for name in ("priority", "unit"):  # with no header, a district or a beat looks just the same
        if choice.remarks.get(name) == BY_VALUES:
            choice.doubt_guess(name)
    received = choice.context.clocks["received"]
    if "received" not in choice.given and all("occurred" in column.words for column in received.columns):
        text = f"Received is read from {received.name}, which may be when it happened and not when it was reported."
        answers = choice.context.finder.received_answers()
        choice.doubts["received"] = Doubt(text, "If another column holds it, give --map received=COLUMN.", answers)
    if (first := re.match(r"(.+)\.1\.", received.name)) and received.name.replace(".1.", ".2.") in choice.table.columns:
        text = f"Each record lists several {first[1]}, and only the first is read. Export one record for each call."
        choice.doubts["received"] = Doubt(text)


def _explain(choice: ColumnChoice) -> None:
    """Says which statuses are taken as open."""
    for column in choice.chosen.get("status", [])[:1]:
        taken_as_open = ", ".join(sorted(set(filter(looks.is_open_status, looks.values(choice.table, column.index)))))
        choice.remarks["status"] = f"open: {taken_as_open}" if taken_as_open else "none is known to mean open"


def _ranked(name: str, columns: Iterable[FileColumn]) -> list[FileColumn]:
    def rank(column: FileColumn) -> float:
        score = name_score(name, column.words)
        if name == "location":
            return score + 2 * column.share(looks.is_address) - 2 * column.share(looks.point)
        # Between a type's code and its words, the words mean more to another agency.
        return score + (name == "type" and column.mostly(looks.is_wordy))

    return sorted((column for column in columns if name_score(name, column.words) > 0), key=rank, reverse=True)


def _is_flag(column: FileColumn) -> bool:
    """Yes or no; but N is also north, and somebody's disposition."""
    return column.share(looks.is_flag) == 1 and not column.words & {"direction", "disposition"}


def _could_be_phone(text: str) -> bool:
    return sum(map(str.isdigit, text)) >= 3 and not is_other_number(text)


def _is_count(column: FileColumn) -> bool:
    return all(len(text) == 1 and text.isdigit() for text in column.sample)


def _is_degrees(column: FileColumn, limit: int) -> bool:
    return column.mostly(lambda text: re.fullmatch(r"-?\d+[.,]\d{3,}", text) and looks.degrees(text, limit))


def _clashes(column: FileColumn, choice: ColumnChoice) -> Clashes:
    places = choice.chosen.get("location") or _ranked("location", choice.columns)[:1]
    places = places or [each for each in choice.columns if each.mostly(looks.is_address)][:1]
    return clashes(choice.table, column, choice.context.clocks["received"], places)


def _tells_calls_apart(column: FileColumn, choice: ColumnChoice) -> bool:
    """A wrong id would fold different calls into one. One that is plainly headed may start again each day."""
    found, sure = _clashes(column, choice), name_score("id", column.words) >= 8
    return found.filled >= 0.5 and found.soon <= _FEW and (sure or found.ever <= 0.2)


def _holds_statuses(column: FileColumn, choice: ColumnChoice) -> bool:
    """The status of something else, such as "Export Status", is told by having no value that a call's would."""
    if "status" not in column.words:
        return column.mostly(status_meaning)
    plainly = all(is_known(frozenset({word})) for word in column.words)
    return plainly or any(status_meaning(text) or looks.is_outcome(text) for text in column.sample)


def _all_units(main: FileColumn, free: list[FileColumn]) -> list[FileColumn]:
    """Unit 1, Unit 2 and so on, or the primary unit and its backups."""

    def backs_up(column: FileColumn) -> bool:
        return column.words == {"backup"} or column.words - {"number"} in ({"backup", "unit"}, {"other", "unit"})

    def numbered(column: FileColumn) -> bool:
        return bool(column.words) and column.words == main.words and any(map(str.isdigit, column.name))

    more = [each for each in free if each is not main and not _is_count(each) and (backs_up(each) or numbered(each))]
    return sorted([main, *more], key=lambda each: (backs_up(each), each.index))


def _can_be_id(column: FileColumn, choice: ColumnChoice) -> bool:
    return column.mostly(looks.is_code) and not column.mostly(looks.is_moment) and _tells_calls_apart(column, choice)


def _looks_like_id(column: FileColumn, choice: ColumnChoice) -> float:
    return (
        not is_known(column.words)
        and column.mostly(lambda text: looks.is_code(text) and len(text) > 4 and " " not in text)
        and not column.mostly(looks.is_call_sign)
        and _tells_calls_apart(column, choice)
        and column.variety
    )


def _unnamed(likelihood: Callable[[FileColumn], float]) -> ColumnTest:
    """A column is guessed at only if its heading says nothing."""
    return lambda column, _: not is_known(column.words) and likelihood(column)


def _share_over(least: float, test: CellTest) -> ColumnTest:
    return _unnamed(lambda column: (share := column.share(test)) > least and share)


_FIELDS = (
    ImportField("id", confirm=_can_be_id, guess=_looks_like_id, always_guess=True, aliases=("number", "external_id")),
    *(ImportField(name, aliases=("enroute",) if name == "en_route" else ()) for name in TIMES),
    ImportField("type", guess=_unnamed(lambda column: column.mostly(looks.is_wordy) and column.variety)),
    ImportField(
        "priority",
        confirm=lambda column, _: column.variety <= 60,
        guess=_unnamed(lambda column: column.share(looks.is_priority) == 1 and column.variety <= 6),
    ),
    ImportField(
        "location",
        confirm=lambda column, _: not column.mostly(looks.is_number) and not column.mostly(looks.is_only_point),
        guess=_share_over(0.4, looks.is_address),
        always_guess=True,
        aliases=("address",),
    ),
    ImportField(
        "unit",
        confirm=lambda column, _: not _is_count(column),
        guess=_unnamed(lambda column: column.mostly(looks.is_call_sign) and column.variety),
        aliases=("units",),
    ),
    ImportField(
        "status",
        confirm=_holds_statuses,
        guess=_unnamed(lambda column: column.share(status_meaning) > 0.1 and column.variety <= 30),
        always_guess=True,
    ),
    ImportField("unit_status"),
    ImportField("disposition", guess=_share_over(0.4, looks.is_outcome)),
    ImportField("beat"),
    ImportField(
        "latitude",
        confirm=lambda column, _: column.mostly(lambda text: looks.degrees(text, 90)),
        guess=_unnamed(lambda column: _is_degrees(column, 90) and 1 + column.mostly(lambda text: text[0] != "-")),
    ),
    ImportField(
        "longitude",
        confirm=lambda column, _: column.mostly(lambda text: looks.degrees(text, 180)),
        guess=_unnamed(lambda column: _is_degrees(column, 180)),
    ),
    ImportField("point"),
    ImportField("caller", confirm=lambda column, _: column.mostly(looks.is_wordy)),
    ImportField("phone", confirm=lambda column, _: column.mostly(_could_be_phone)),
    ImportField("notes"),
)
# A column goes to the first of these that wants it.
_HEADING_ORDER = (
    *("latitude", "longitude", "priority", "unit_status", "status", "disposition", "phone", "caller"),
    *("id", "unit", "location", "type", "beat", "notes"),
)
_VALUE_ORDER = ("latitude", "longitude", "id", "location", "status", "disposition", "type", "priority", "unit")

CALL_FIELDS = FieldList(
    "A call",
    _FIELDS,
    before_map=(),
    after_map=(
        _find_times,
        _by_scored_headings,
        _find_point,
        by_values(*_VALUE_ORDER),
        _type_by_its_words,
        _check,
        _explain,
    ),
    joins=True,
)
