"""Which column of another system's table holds which part of a call: by its name, checked against its values."""

import re
from collections.abc import Callable, Iterable

from msgspec import Struct

from dispatch_tui.core.commands import nearest
from dispatch_tui.exchange.importers.calls import values as looks
from dispatch_tui.exchange.importers.calls.times import TIMES, Clock, Clocks
from dispatch_tui.exchange.importers.calls.values import Column
from dispatch_tui.exchange.importers.calls.words import is_known, name_score, status_meaning
from dispatch_tui.exchange.tables import Table, TableError

FIELDS = (
    *("id", *TIMES, "type", "priority", "location", "unit", "status", "unit_status", "disposition"),
    *("beat", "latitude", "longitude", "point", "caller", "phone", "notes"),
)
_OTHER_NAMES = {"number": "id", "external_id": "id", "address": "location", "enroute": "en_route", "units": "unit"}

# A column goes to the first of these that wants it.
_BY_NAME: dict[str, Callable[[Column], bool]] = {
    "latitude": lambda column: column.mostly(lambda text: looks.degrees(text, 90)),
    "longitude": lambda column: column.mostly(lambda text: looks.degrees(text, 180)),
    "priority": lambda column: column.variety <= 60,
    "unit_status": lambda column: True,
    "status": lambda column: "status" in column.words or column.mostly(status_meaning),
    "disposition": lambda column: True,
    "phone": lambda column: True,
    "caller": lambda column: column.mostly(looks.is_wordy),
    "id": lambda column: column.mostly(looks.is_code) and not column.mostly(looks.is_moment),
    "unit": lambda column: not _is_count(column),
    "location": lambda column: not column.mostly(looks.is_number) and not column.mostly(looks.is_only_point),
    "type": lambda column: True,
    "beat": lambda column: True,
    "notes": lambda column: True,
}

# For columns whose names say nothing: above nought, how likely each is.
_BY_VALUES: dict[str, Callable[[Column], float]] = {
    "latitude": lambda column: _is_degrees(column, 90) and 1 + column.mostly(lambda text: text[0] != "-"),
    "longitude": lambda column: _is_degrees(column, 180),
    "id": lambda column: (
        column.mostly(lambda text: looks.is_code(text) and len(text) > 4 and " " not in text)
        and not column.mostly(looks.is_call_sign)
        and column.variety
    ),
    "location": lambda column: column.share(looks.is_address) > 0.4 and column.share(looks.is_address),
    "status": lambda column: column.share(status_meaning) > 0.1 and column.variety <= 30,
    "disposition": lambda column: column.share(looks.is_outcome) > 0.4 and column.share(looks.is_outcome),
    "type": lambda column: column.mostly(looks.is_wordy) and column.variety,
    "priority": lambda column: column.share(looks.is_priority) == 1 and column.variety <= 6,
    "unit": lambda column: column.mostly(looks.is_call_sign) and column.variety,
}


class Mapping(Struct):
    clocks: dict[str, Clock] = {}
    columns: dict[str, list[Column]] = {}  # several are joined
    originals: dict[str, Column] = {}  # read where the final type or priority is blank
    remarks: dict[str, str] = {}
    warnings: list[str] = []

    def lines(self) -> list[tuple[str, str, str]]:
        lines = []
        for name in FIELDS:
            if clock := self.clocks.get(name):
                lines.append((name, clock.name, clock.format))
            elif columns := self.columns.get(name):
                lines.append((name, " + ".join(column.name for column in columns), self.remarks.get(name, "")))
        return lines


def choose_columns(table: Table, columns: list[Column], clocks: Clocks, corrections: dict[str, str]) -> Mapping:
    given = {_field(name): _named(text, columns) for name, text in corrections.items()}
    if given.get("received") == []:
        raise TableError("A call needs the time it was received, so received cannot be none.")
    mapping = Mapping(warnings=clocks.warnings)
    for name, chosen in given.items():
        if chosen and name in TIMES:
            mapping.clocks[name] = clocks.given(name, chosen)
        elif chosen:
            mapping.columns[name], mapping.remarks[name] = chosen, "as you gave it"
    taken = {column for chosen in given.values() for column in chosen}
    clocks.find([name for name in TIMES if name not in given], mapping.clocks, taken)
    taken |= {column for column in clocks.kinds if not column.mostly(looks.is_number)}
    free = [column for column in columns if column not in taken and column.sample and not _is_flag(column)]

    def take(name: str, chosen: list[Column], remark: str = "") -> None:
        mapping.columns[name], mapping.remarks[name] = chosen, remark
        free[:] = [column for column in free if column not in chosen]

    for name, suits in _BY_NAME.items():
        ranked = [] if name in given else [column for column in _ranked(name, free) if suits(column)]
        if name == "id":
            ranked = [column for column in ranked if _tells_calls_apart(table, column, mapping.clocks["received"])]
        if name == "type":
            # "Call type" is sometimes how the call came in.
            ranked.sort(key=lambda column: column.mostly(looks.is_source))
        if ranked:
            together = {"location": _address, "unit": _all_units}.get(name)
            take(name, together(ranked[0], free) if together else ranked[:1])
            original = next((column for column in ranked[1:] if "original" in column.words), None)
            if original and name in ("type", "priority"):
                mapping.originals[name], mapping.remarks[name] = original, f"where blank, {original.name}"
    if "point" not in given and not {"latitude", "longitude"} <= mapping.columns.keys():
        points = [column for column in [*free, *mapping.columns.get("location", [])] if column.mostly(looks.point)]
        if points:
            take("point", points[:1], "latitude and longitude")
    # Under a header that is mostly understood, a strange column is seldom one of ours.
    named = sum(is_known(column.words) for column in columns) > len(columns) / 2
    for name, likelihood in _BY_VALUES.items():
        if name in given or name in mapping.columns or (named and name not in ("id", "location", "status")):
            continue
        unnamed = [column for column in free if not is_known(column.words) and likelihood(column)]
        if name == "id":
            unnamed = [column for column in unnamed if _tells_calls_apart(table, column, mapping.clocks["received"])]
        if unnamed:
            take(name, [max(unnamed, key=likelihood)], "by its values")
    for column in mapping.columns.get("status", [])[:1]:
        taken_as_open = ", ".join(sorted(set(filter(looks.is_open_status, looks.values(table, column.index)))))
        mapping.remarks["status"] = f"open: {taken_as_open}" if taken_as_open else "none is known to mean open"
    if free and not table.has_header:
        left = ", ".join(column.name for column in free)
        mapping.warnings.append(f"Not recognised, so left out: {left}. Name one as in --map beat={free[0].index + 1}.")
    return mapping


def _field(name: str) -> str:
    spelt = re.sub(r"[ -]", "_", name.strip().lower())
    spelt = _OTHER_NAMES.get(spelt, spelt)
    if spelt not in FIELDS:
        raise TableError(f"A call has no field {name}. {nearest(name, FIELDS)}")
    return spelt


def _named(text: str, columns: list[Column]) -> list[Column]:
    """The columns a correction names."""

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


def _ranked(name: str, columns: Iterable[Column]) -> list[Column]:
    def rank(column: Column) -> float:
        score = name_score(name, column.words)
        if name == "location":
            return score + 2 * column.share(looks.is_address)
        # Between a type's code and its words, the words mean more to another agency.
        return score + (name == "type" and column.mostly(looks.is_wordy))

    return sorted((column for column in columns if name_score(name, column.words) > 0), key=rank, reverse=True)


def _is_flag(column: Column) -> bool:
    """Yes or no; but N is also north, and somebody's disposition."""
    return column.share(looks.is_flag) == 1 and not column.words & {"direction", "disposition"}


def _is_count(column: Column) -> bool:
    return all(len(text) == 1 and text.isdigit() for text in column.sample)


def _is_degrees(column: Column, limit: int) -> bool:
    return column.mostly(lambda text: re.fullmatch(r"-?\d+[.,]\d{3,}", text) and looks.degrees(text, limit))


def _tells_calls_apart(table: Table, column: Column, received: Clock) -> bool:
    """A wrong id would fold different calls into one, so rows that share it must have come in together."""
    rows = [cells for _, cells in table.rows[:2000]]
    first: dict[str, int] = {}
    filled = apart = 0
    for cells in rows:
        text = cells[column.index]
        if text not in looks.BLANKS:
            filled += 1
            if (at := received.read_if_sound(cells)) is not None:
                apart += abs(first.setdefault(text, at) - at) > 3 * 3600
    sure = name_score("id", column.words) >= 8
    return filled >= len(rows) / 2 and (sure or apart <= filled / 5)


def _all_units(main: Column, free: list[Column]) -> list[Column]:
    """Unit 1, Unit 2 and so on, or the primary unit and its backups."""

    def backs_up(column: Column) -> bool:
        return column.words == {"backup"} or column.words - {"number"} in ({"backup", "unit"}, {"other", "unit"})

    def numbered(column: Column) -> bool:
        return bool(column.words) and column.words == main.words and any(map(str.isdigit, column.name))

    more = [each for each in free if each is not main and not _is_count(each) and (backs_up(each) or numbered(each))]
    return sorted([main, *more], key=lambda each: (backs_up(each), each.index))


def _address(main: Column, free: list[Column]) -> list[Column]:
    """The columns that make up an address, in the order it is said."""

    def part(needs: Iterable[str], cross: bool = False, test: looks.Test = bool) -> list[Column]:
        for column in free:
            crossing = "cross" in column.words
            named = any(column.words.issuperset(words.split()) for words in needs)
            if named and crossing == cross and column not in (main, *used) and column.mostly(test):
                used.append(column)
                return [column]
        return []

    used = [column for column in free if column.words & {"census", "group", "code", "description"}]
    used += [column for column in free if re.search(r"[\W_a-z]I[dD]$|[\W_]id$", column.name)]  # such as block_id
    apartment = part(["apartment"])
    if main.share(looks.is_numbered) > 0.3:
        return [main, *apartment]
    house = re.compile(r"\d[\dXx-]{0,5}[A-Za-z]?( (?i:block|blk)( of)?)?").fullmatch
    number = part(["house", "address number", "street number", "block", "address"], test=house)
    compass = re.compile(r"[NSEW]{1,2}|north|south|east|west", re.I).fullmatch
    sides = []
    for cross in (False, True):
        direction, suffix = part(["direction"], cross, compass), part(["suffix", "street type"], cross)
        sides.append([*direction, *(part(["cross"], cross) if cross else [main]), *suffix])
    return [*number, *sides[0], *apartment, *sides[1]]
