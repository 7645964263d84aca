"""Our own CSV and JSON exports, read back.

A spreadsheet rounds long numbers, turns 3-4 into a date and drops letters its encoding lacks. So beside the
plain columns each call carries its whole record as one piece of ASCII JSON, which none of that touches.
"""

import json
import math
import re
from typing import Any

import msgspec
from msgspec.structs import replace

from dispatch_tui.core.board import Call
from dispatch_tui.core.commands import plain_text
from dispatch_tui.exchange.importers.calls.rows import STILL_OPEN
from dispatch_tui.exchange.tables import Table

RECORD = "dispatch_record"

# Plain columns in which a person's correction counts on the way back.
CORRECTABLE = (
    *("external_id", "case", "type", "priority", "location", "beat", "caller", "phone"),
    *("plate_state", "plate", "plate_type", "description", "handed_back"),
)

_LIVE = ("stamp", "stacked_for", "callbacks_left", "owed", "done")
_TIMES = frozenset({"received", "closed", "dispatched", "en_route", "arrived", "left", "at"})
_YEAR_1, _YEAR_9999 = -62_135_400_000, 253_402_100_000
_FORMULA = re.compile(r"[\s']*[=+\-@＝＋－＠]|['\t\r]")
_MONTH = r"(?:jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)[a-z]*"
_DATE = re.compile(rf"(?:\d{{1,4}}|{_MONTH})(?:[-/.:, ]*(?:(?<!\d)\d{{1,4}}|{_MONTH}|[ap]m?)){{1,6}}", re.I)
_PHONE = re.compile(r"(?:\d{3}\D)?\d{3}\D\d{4}")


def guarded(text: str) -> str:
    """With an apostrophe in front of what a spreadsheet would run. One that is there already gets another."""
    return f"'{text}" if _FORMULA.match(text) else text


def unguarded(cell: str) -> str:
    return cell[1:] if cell[:1] == "'" and _FORMULA.match(cell, 1) else cell


def record_of(call: Call) -> str:
    fields = msgspec.to_builtins(call)
    for name in _LIVE:
        fields.pop(name, None)
    return json.dumps(fields, separators=(",", ":"))


def is_own(table: Table) -> bool:
    return RECORD in _places(table)


def own_calls(table: Table) -> tuple[list[Call], list[tuple[int, str]]]:
    """The calls in order received, and the skipped rows with line and reason. Of a repeated call, the last counts."""
    places = _places(table)
    plain = [(name, places[name]) for name in CORRECTABLE if name in places]
    calls: dict[str, Call] = {}
    skipped = []
    for line, cells in table.rows:
        try:
            call = _read(cells[places[RECORD]])
        except (ValueError, msgspec.MsgspecError, RecursionError) as error:
            fix = f"Export it again, or delete the column {RECORD} to import the plain columns alone"
            skipped.append((line, f"its {RECORD} cannot be read ({error}). {fix}"))
            continue
        corrected = {
            name: plain_text(unguarded(cells[place]))
            for name, place in plain
            if not _is_same(getattr(call, name), cells[place])
        }
        outcome = STILL_OPEN if call.state in ("holding", "active") else call.outcome
        changes: dict[str, Any] = {"state": "closed", "outcome": outcome, **corrected}
        calls[call.number] = replace(call, **changes)
    return sorted(calls.values(), key=lambda call: (call.received, call.number)), skipped


def _places(table: Table) -> dict[str, int]:
    return {name.lower().replace(" ", "_"): place for place, name in enumerate(table.columns)}


def _read(record: str) -> Call:
    if not record:
        raise ValueError("it is blank")
    fields = json.loads(record, object_hook=_checked)
    if not isinstance(fields, dict) or not fields.get("number"):
        raise ValueError("it has no call number")
    return msgspec.convert({name: value for name, value in fields.items() if name not in _LIVE}, Call)


def _checked(fields: dict[str, Any]) -> dict[str, Any]:
    """The file may have been edited: nothing in it may upset a screen or a calendar."""
    for name, value in fields.items():
        if isinstance(value, str):
            fields[name] = _printable(value)
        elif isinstance(value, list):
            fields[name] = [_printable(item) if isinstance(item, str) else item for item in value]
        elif isinstance(value, int | float) and not _YEAR_1 < value < _YEAR_9999:
            raise ValueError(f"{name} is {'not a time' if name in _TIMES else 'out of range'}")
    return fields


def _printable(text: str) -> str:
    return text if text.isprintable() else plain_text(text)


def _is_same(value: str, cell: str) -> bool:
    """Whether the cell is this value, or what a spreadsheet makes of it, rather than a person's correction."""
    if cell == value:
        return True
    value, cell = (" ".join(text.lstrip("'").casefold().split()) for text in (value, cell))
    if cell == value or value == f'="{cell}"':
        return True
    if not value.isascii():
        # Any letter outside ASCII may have become a question mark, a plainer letter or a few wrong ones.
        letters, saved_letters = iter(cell), set(cell)
        lost = sum(not letter.isascii() and letter not in saved_letters for letter in value)
        rest_kept = all(letter in letters for letter in re.sub(r"[^!-~]", "", value))
        same_digits = re.findall("[0-9]", value) == re.findall("[0-9]", cell)
        return lost > 0 and rest_kept and same_digits and len(cell) <= len(value) + 3 * lost
    try:
        number, saved = float(value), float(cell.replace(",", "."))
    except ValueError:
        return bool(_DATE.fullmatch(value) and _DATE.fullmatch(cell) and not _PHONE.fullmatch(cell))
    return math.isclose(number, saved, rel_tol=1e-2 if "e" in cell else 1e-14)
