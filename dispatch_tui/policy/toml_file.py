"""Reading a TOML file that a person wrote, against the shape it should have.

Whatever has one sensible meaning is read; anything else is a `Mistake` naming file, key and fix.
"""

import datetime
import re
import tomllib
from pathlib import Path
from typing import Any

from msgspec import inspect

from dispatch_tui.policy.durations import read_duration
from dispatch_tui.policy.mistake import Mistake, did_you_mean
from dispatch_tui.policy.text_file import decode_text

MAX_FILE_BYTES = 2_000_000


def read_toml(path: Path) -> dict[str, Any]:
    try:
        with path.open("rb") as file:
            raw = file.read(MAX_FILE_BYTES + 1)
    except (OSError, ValueError) as error:
        raise Mistake(str(path), "", f"cannot be read: {getattr(error, 'strerror', None) or error}.") from None
    if len(raw) > MAX_FILE_BYTES:
        raise Mistake(str(path), "", f"is over the limit of {MAX_FILE_BYTES:,} bytes.")
    text = decode_text(raw)
    try:
        return tomllib.loads(text)
    except (ValueError, RecursionError) as error:
        raise Mistake(str(path), "", _syntax_fix(text, str(error))) from None


def _syntax_fix(text: str, error: str) -> str:
    found = re.search(r"\s*\(at line (\d+), column \d+\)", error)
    if not found:
        return f"{error}. Look for a quote or bracket that is never closed."
    line = text.split("\n")[int(found[1]) - 1].strip()
    if re.search("[“”‘’]", line):
        fix = 'Use straight quotes ("), not curly ones.'
    elif "twice" in error or "overwrite" in error:
        fix = "This was already given further up; keep one."
    elif "\\" in line:
        fix = "Write a backslash twice, or use single quotes."
    else:
        fix = 'Write key = value, with text in double quotes: after = "5 min".'
    return f"line {found[1]}: {line[:80]!r}: {error[: found.start()]}. {fix}"


def conform(value: Any, shape: inspect.Type, file: str, key: str = "") -> Any:
    """`value` made to fit `shape`. Keys may be missing, since another file may supply them."""

    def mistake(fix: str) -> Mistake:
        return Mistake(file, key, fix)

    def inner(item: Any, item_shape: inspect.Type, name: object) -> Any:
        return conform(item, item_shape, file, f"{key}.{name}" if key else str(name))

    match shape:
        case inspect.Metadata(extra_json_schema={"description": "duration"}):
            seconds = read_duration(str(value)) if not isinstance(value, bool) else None
            if seconds is None:
                raise mistake(f'{value!r} is not a length of time. Give the unit: "5 min", "90 s" or "2 h".')
            return seconds
        case inspect.Metadata(extra_json_schema={"description": "time of day"}):
            text = value.isoformat("minutes") if isinstance(value, datetime.time) else str(value)
            if not (clock := re.fullmatch(r"([01]?[0-9]|2[0-3]):([0-5][0-9])", text.strip())):
                raise mistake(f'{value!r} is not a time of day. Use the 24-hour clock: "06:00".')
            return int(clock[1]) * 3600 + int(clock[2]) * 60
        case inspect.Metadata():
            return conform(value, shape.type, file, key)
        case inspect.UnionType():
            if value is False or str(value).lower() == "none":
                return None
            return conform(value, shape.types[0], file, key)
        case inspect.StructType() | inspect.DictType() if not isinstance(value, dict):
            raise mistake(f"This is a table of settings. Write [{key}] and put its keys on the lines below.")
        case inspect.StructType():
            fields = {field.name: field.type for field in shape.fields}
            tidy = {name.lower().replace("-", "_"): item for name, item in value.items()}
            for name in tidy.keys() - fields.keys():
                raise Mistake(file, f"{key}.{name}".lstrip("."), f"Unknown key. {did_you_mean(name, fields)}")
            return {name: inner(item, fields[name], name) for name, item in tidy.items()}
        case inspect.DictType():
            # `NAME = false` takes an inherited entry away.
            return {
                name: False if item is False else inner(item, shape.value_type, name) for name, item in value.items()
            }
        case inspect.VarTupleType():
            items = value if isinstance(value, list) else [value]
            return [inner(item, shape.item_type, place) for place, item in enumerate(items, 1)]
        case inspect.TupleType():
            if not isinstance(value, list) or len(value) != len(shape.item_types):
                raise mistake(f"Give a list of {len(shape.item_types)} values in square brackets.")
            return [conform(*pair, file, key) for pair in zip(value, shape.item_types, strict=True)]
        case inspect.LiteralType():
            if (word := str(value).strip().lower()) not in shape.values:
                raise mistake(f"{value!r} is not known here. {did_you_mean(word, map(str, shape.values))}")
            return word
        case inspect.BoolType():
            answer = {"true": True, "yes": True, "false": False, "no": False}.get(str(value).lower())
            if answer is None:
                raise mistake(f"{value!r} is neither true nor false. Write one of them.")
            return answer
        case inspect.IntType():
            if not re.fullmatch(r"[0-9]{1,9}", str(value).strip()):
                raise mistake(f"{value!r} is not a whole number. Write one, such as 2.")
            return int(value)
        case inspect.FloatType():
            if not re.fullmatch(r"-?[0-9]{1,12}(\.[0-9]+)?", str(value).strip()):
                raise mistake(f"{value!r} is not a number. Write one, such as 1.5.")
            return float(value)
        case _:
            if isinstance(value, bool | list | dict):
                raise mistake("This should be text in double quotes.")
            return re.sub(r"[\x00-\x1f\x7f-\x9f]+", " ", str(value)).strip()
