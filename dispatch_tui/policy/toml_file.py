"""Reading a TOML file that a person wrote, against the shape it should have.

Whatever has one sensible meaning is read; anything else is a `Mistake` naming file, key and fix.
"""

import datetime
import re
import tomllib
from collections.abc import Callable, Iterable
from pathlib import Path
from typing import Any

from msgspec import inspect

from dispatch_tui.policy.durations import read_duration
from dispatch_tui.policy.mistake import Mistake, did_you_mean, near_miss
from dispatch_tui.policy.text_file import decode_text

MAX_FILE_BYTES = 2_000_000
MAX_DEPTH = 20
_TOO_DEEP = f"This is nested more than {MAX_DEPTH} deep, and no setting is. Take it out."
_DEEP_KEY = re.compile(rf"""(?m)^[ \t\[]*+(?:(?:[\w-]++|"[^"\n]*+"|'[^'\n]*+')[ \t]*+\.[ \t]*+){{{MAX_DEPTH * 5}}}""")
# These say how files are stacked, so they are not settings of the profile itself.
STACKING_KEYS = ("extends", "replace", "include")
FILLED_IN = ("lineage", "origin", "bundled_digest", "stated_by")
# TOML puts a key into whichever table was opened last, so these are easily typed into the wrong one.
_TOP_KEYS = {*STACKING_KEYS, "agency", "center", "source", "zone", "beats", "talk_groups", "weapon_priority"}
_TOP_KEYS |= {"idle_lock"}
_TOP_KEYS |= {"plate_states", "plate_types"}


def read_toml(path: Path) -> dict[str, Any]:
    try:
        with path.open("rb") as file:
            raw = file.read(MAX_FILE_BYTES + 1)
    except (OSError, ValueError) as error:
        raise Mistake(str(path), "", f"cannot be read: {getattr(error, 'strerror', None) or error}.") from None
    if len(raw) > MAX_FILE_BYTES:
        raise Mistake(str(path), "", f"is over the limit of {MAX_FILE_BYTES:,} bytes.")
    if raw.startswith((b"{\\rtf", b"PK\x03\x04", b"\xd0\xcf\x11\xe0", b"%PDF")):
        raise Mistake(str(path), "", "is a word processor's document. Save it as plain text.")
    # Pasted from a document or an email, a space may be one of these look-alikes.
    text = re.sub("[\u200b\ufeff]", "", re.sub("[\u00a0\u202f]", " ", decode_text(raw)))
    if key := _DEEP_KEY.search(text):  # which tomllib would take minutes over
        line = text.count("\n", 0, key.start()) + 1
        raise Mistake(str(path), "", f"line {line}: {_TOO_DEEP}")
    try:
        table = tomllib.loads(text + "\n")  # so that a fault in the last line is reported with its number
    except (ValueError, RecursionError) as error:
        raise Mistake(str(path), "", _syntax_fix(text, str(error))) from None
    _check_sizes(table, str(path), ())
    return table


def _check_sizes(value: Any, file: str, key: tuple[str, ...]) -> None:
    """Python cannot even print a value far past these."""
    if len(key) > MAX_DEPTH:
        raise Mistake(file, ".".join(key[:3]), _TOO_DEEP)
    if isinstance(value, int) and value.bit_length() > 64:
        raise Mistake(file, ".".join(key), "This number is too large. If it is text, put it in double quotes.")
    if isinstance(value, dict | list):
        for name, item in value.items() if isinstance(value, dict) else enumerate(value, 1):
            _check_sizes(item, file, (*key, str(name)))


def _syntax_fix(text: str, error: str) -> str:
    found = re.search(r" ?\(at line (\d+), column \d+\)", error)
    if not found:
        return f"{error}. Look for a quote or bracket that is never closed."
    line = text.split("\n")[int(found[1]) - 1].strip()
    if re.search("[“”‘’]", line):
        fix = 'Use straight quotes ("), not curly ones.'
    elif line.startswith("```"):
        fix = "Delete the lines of backticks; they are not part of the file."
    elif "twice" in error or "overwrite" in error:
        fix = "This was already given further up; keep one."
    elif re.search(r"=\s*(True|False|TRUE|FALSE|(?i:yes|no))\s*($|[,}#])", line):
        fix = "Write true or false, in small letters."
    elif line.count("{") > line.count("}") or re.search(r",\s*}", line):
        fix = "Keep everything between { and } on one line, with no comma before the }."
    elif "\\" in line:
        fix = "Write a backslash twice, or use single quotes."
    else:
        fix = 'Write key = value, with text in double quotes: after = "5 min".'
    return f"line {found[1]}: {line[:80]!r}: {error[: found.start()]}. {fix}"


def tidy_name(name: str) -> str:
    return re.sub(r"[\s-]+", "_", name.strip().lower())


def renamed(table: dict[str, Any], spell: Callable[[str], str], file: str, key: str = "") -> dict[str, Any]:
    """The table with its names in one spelling."""
    tidy: dict[str, Any] = {}
    for name, item in table.items():
        if spell(name) in tidy:
            raise Mistake(file, f"{key}.{name}".lstrip("."), "This is given twice, in two spellings. Keep one.")
        tidy[spell(name)] = item
    return tidy


def _unknown(name: str, item: Any, fields: Iterable[str], key: str) -> str:
    if key:
        return f"Unknown key. {did_you_mean(name, fields)}"
    known = [*fields, *STACKING_KEYS]
    if near_miss(name, known) or (isinstance(item, dict) and all(isinstance(part, dict) for part in item.values())):
        return f"Unknown key. {did_you_mean(name, known)}"
    return "Unknown key. If it belongs to a table, put that table's heading, such as [timers], above it."


def conform(value: Any, shape: inspect.Type, file: str, key: str = "") -> Any:
    """`value` made to fit `shape`. Keys may be missing, since another file may supply them."""
    if key and isinstance(value, dict):
        for name in filter(_TOP_KEYS.__contains__, value):
            raise Mistake(file, f"{key}.{name}", f"Move {name} to the top of the file, above the first [heading].")

    match shape:
        case inspect.Metadata(extra_json_schema={"description": "duration"}):
            return _duration(value, file, key)
        case inspect.Metadata(extra_json_schema={"description": "time of day"}):
            return _time_of_day(value, file, key)
        case inspect.Metadata():
            return conform(value, shape.type, file, key)
        case inspect.UnionType():
            if value is False or str(value).lower() == "none":
                return None
            return conform(value, shape.types[0], file, key)
        case inspect.StructType() | inspect.DictType():
            return _table(value, shape, file, key)
        case inspect.VarTupleType():
            items = value if isinstance(value, list) else [value]
            return [conform(item, shape.item_type, file, _inside(key, place)) for place, item in enumerate(items, 1)]
        case inspect.TupleType():
            if not isinstance(value, list) or len(value) != len(shape.item_types):
                raise Mistake(file, key, f"Give a list of {len(shape.item_types)} values in square brackets.")
            return [conform(*pair, file, key) for pair in zip(value, shape.item_types, strict=True)]
        case _:
            return _single_value(value, shape, file, key)


def _inside(key: str, name: object) -> str:
    return f"{key}.{name}" if key else str(name)


def _duration(value: Any, file: str, key: str) -> int:
    seconds = read_duration(str(value)) if not isinstance(value, bool) else None
    if seconds is None:
        raise Mistake(file, key, f'{value!r} is not a length of time. Give the unit: "5 min", "90 s" or "2 h".')
    return seconds


def _time_of_day(value: Any, file: str, key: str) -> int:
    """In seconds after midnight."""
    text = value.isoformat("minutes") if isinstance(value, datetime.time) else str(value)
    if not (clock := re.fullmatch(r"([01][0-9]|2[0-3]|24(?=:?00)|[0-9](?=:)):?([0-5][0-9])", text.strip())):
        raise Mistake(file, key, f'{value!r} is not a time of day. Use the 24-hour clock: "06:00".')
    return int(clock[1]) % 24 * 3600 + int(clock[2]) * 60


def _table(value: Any, shape: inspect.StructType | inspect.DictType, file: str, key: str) -> dict[str, Any]:
    if not isinstance(value, dict):
        if key.rpartition(".")[2].isdigit() and ".attempts." in key:
            raise Mistake(
                file, key, 'Give each attempt in braces: attempts = [{}, {}, { owes = ["backup", "supervisor"] }].'
            )
        raise Mistake(file, key, f"This is a table of settings. Write [{key}] and put its keys on the lines below.")
    if isinstance(shape, inspect.DictType):
        # `NAME = false` takes an inherited entry away.
        return {
            name: False if item is False else conform(item, shape.value_type, file, _inside(key, name))
            for name, item in value.items()
        }
    fields = {field.name: field.type for field in shape.fields if field.name not in FILLED_IN}
    tidy = renamed(value, tidy_name, file, key)
    for name in (name for name in tidy if name not in fields):
        raise Mistake(file, f"{key}.{name}".lstrip("."), _unknown(name, tidy[name], fields, key))
    return {name: conform(item, fields[name], file, _inside(key, name)) for name, item in tidy.items()}


def _single_value(value: Any, shape: inspect.Type, file: str, key: str) -> str | bool | int | float:
    match shape:
        case inspect.LiteralType():
            if (word := tidy_name(str(value)).replace("_", "-")) not in shape.values:
                raise Mistake(file, key, f"{value!r} is not known here. {did_you_mean(word, map(str, shape.values))}")
            return word
        case inspect.BoolType():
            answer = {"true": True, "yes": True, "false": False, "no": False}.get(str(value).lower())
            if answer is None:
                raise Mistake(file, key, f"{value!r} is neither true nor false. Write one of them.")
            return answer
        case inspect.IntType():
            if not re.fullmatch(r"[0-9]{1,9}", str(value).strip()):
                raise Mistake(file, key, f"{value!r} is not a whole number. Write one, such as 2.")
            return int(value)
        case inspect.FloatType():
            if not re.fullmatch(r"-?[0-9]{1,12}(\.[0-9]+)?", str(value).strip()):
                raise Mistake(file, key, f"{value!r} is not a number. Write one, such as 1.5.")
            return float(value)
        case _:
            if isinstance(value, bool | list | dict):
                raise Mistake(file, key, "This should be text in double quotes.")
            return re.sub(r"[\x00-\x1f\x7f-\x9f]+", " ", str(value)).strip()
