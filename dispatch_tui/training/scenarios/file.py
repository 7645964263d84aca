"""From a TOML file that a trainer wrote to a checked `Scenario`."""

import os
import re
from pathlib import Path
from typing import Any

import msgspec
from msgspec import inspect

from dispatch_tui.core.commands import listed, plain_text
from dispatch_tui.desk.desk import read_profile
from dispatch_tui.policy.bundled import profile_names
from dispatch_tui.policy.mistake import Mistake, did_you_mean, raise_any
from dispatch_tui.policy.toml_file import conform, read_toml, renamed, tidy_name
from dispatch_tui.training.scenarios.checks import own_faults, profile_faults
from dispatch_tui.training.scenarios.scenario import Car, Event, Scenario

Table = dict[str, Any]

_LISTS = {"units": Car, "events": Event}
_EXAMPLES = {"title": '"A quiet night"', "id": '"214"', "at": '"2 min"', "what": '"call"'}


def read_scenario(path: Path) -> Scenario:
    """Raises `Mistake`. It is held against the profiles it names; with none named, against the one it is run under."""
    file = str(path)
    raw = renamed(read_toml(path), _plural, file)
    if not raw:
        raise Mistake(file, "", "There is nothing in it. Check that it was saved.")
    mistakes: list[Mistake] = []
    rows = {name: _rows(raw.pop(name, []), name, file, mistakes) for name in _LISTS}
    top = _table(raw, Scenario, file, "", mistakes)
    top["profiles"] = [_profile(name, path, mistakes) for name in _names(top.get("profiles", []))]
    raise_any(mistakes)
    try:
        scenario = msgspec.convert({"on_roads": True} | top | rows | {"name": plain_text(path.stem)}, Scenario)
    except msgspec.ValidationError as error:
        raise Mistake(file, "", f"{error}.") from None
    found = own_faults(scenario)
    for name in scenario.profiles:
        known = {key for key, _ in found}
        found += [fault for fault in profile_faults(scenario, read_profile(name)) if fault[0] not in known]
    raise_any([Mistake(file, key, fix) for key, fix in found])
    return msgspec.structs.replace(scenario, events=tuple(sorted(scenario.events, key=lambda event: event.at)))


def _plural(name: str) -> str:
    return f"{tidy_name(name)}s" if tidy_name(name) in ("unit", "event", "profile") else tidy_name(name)


def _names(items: list[str]) -> list[str]:
    return [word.strip() for item in items for word in item.split(",") if word.strip()]


def _profile(name: str, scenario: Path, mistakes: list[Mistake]) -> str:
    """A bundled name, or an agency's own file, which is looked for beside the scenario."""
    if name.lower() in profile_names():
        return name.lower()
    for path in (scenario.parent / os.path.expanduser(name + ending) for ending in ("", ".toml")):
        if os.path.isfile(path):
            return str(path.resolve())
    fix = f"{name!r} is neither a bundled profile nor a file beside this one. {did_you_mean(name, profile_names())}"
    mistakes.append(Mistake(str(scenario), "profiles", fix))
    return name


def _rows(value: Any, name: str, file: str, mistakes: list[Mistake]) -> list[Table]:
    rows = []
    for place, item in enumerate(value if isinstance(value, list) else [value], 1):
        if isinstance(item, dict):
            rows.append(_tidied(_table(item, _LISTS[name], file, f"{name}.{place}.", mistakes)))
        elif name == "units" and (isinstance(item, str) or (isinstance(value, list) and type(item) is int)):
            rows += [{"id": sign} for sign in listed(str(item))]
        else:
            mistakes.append(Mistake(file, name, f"Write [[{name}]] above each one, and its keys on the lines below."))
    return rows


def _table(raw: Table, kind: type, file: str, above: str, mistakes: list[Mistake]) -> Table:
    """Key by key, so that one run of the checker names every mistake."""
    shape = inspect.type_info(kind)
    assert isinstance(shape, inspect.StructType)
    fields = {field.name: field for field in shape.fields if field.name != "name"}
    given, table = renamed(raw, tidy_name, file, above.rstrip(".")), {}
    for name, value in given.items():
        try:
            if name not in fields:
                raise Mistake(file, above + name, _unknown(name, list(fields), bool(above)))
            if name == "at" and re.fullmatch(r"[0-9]+(:[0-9]+)+", str(value)):
                raise Mistake(file, above + name, 'Give the time since the start, not the clock: "2 min 30 s".')
            table[name] = conform(value, fields[name].type, file, above + name)
        except Mistake as mistake:
            mistakes.append(mistake)
    for name in (name for name, field in fields.items() if field.required and name not in given):
        mistakes.append(Mistake(file, above + name, f"This key is needed. Add it: {name} = {_EXAMPLES[name]}."))
    return table


def _unknown(name: str, fields: list[str], nested: bool) -> str:
    if name == "name":
        return f"Unknown key. Did you mean {next(key for key in ('title', 'officers', 'caller') if key in fields)}?"
    if nested and name in Scenario.__struct_fields__:
        return f"Move {name} to the top of the file, above the first [[heading]]."
    for heading, kind in _LISTS.items():
        if name in kind.__struct_fields__ and name not in ("unit",):
            return f"This key belongs under a [[{heading}]] heading. Add one above it."
    return f"Unknown key. {did_you_mean(name, fields)}"


def _tidied(row: Table) -> Table:
    """Codes are typed in any letter case, so they are kept in one."""
    for name in row.keys() & {"id", "unit", "type", "priority", "plate"}:
        row[name] = row[name].upper()
    if "hit" in row:
        row["hit"] = listed(" ".join(row["hit"]))
    if "knows" in row:  # false is how a profile takes an entry away, and here means that nothing is known
        row["knows"] = {tidy_name(topic): plain_text(words) for topic, words in row["knows"].items() if words}
    if "traits" in row:
        row["traits"] = _names(row["traits"])
    if row.get("what") == "cover" and "text" in row:
        row["text"] = row["text"].lower()
    if until := row.get("until", "").strip("{}"):
        row["until"] = until
    return row
