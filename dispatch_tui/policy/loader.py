"""From a bundled name or a TOML file to a checked `Profile`.

A profile is a stack of files: `standard` at the bottom, each one above changing only what it names.
"""

import re
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from typing import Any

import msgspec
from msgspec import inspect

from dispatch_tui.policy.bundled import DEFAULT_PROFILE, PROFILES, profile_names
from dispatch_tui.policy.checks import faults
from dispatch_tui.policy.mistake import Mistake, did_you_mean
from dispatch_tui.policy.profile import Profile, Rule
from dispatch_tui.policy.toml_file import conform, read_toml

Table = dict[str, Any]

# Codes are typed in any letter case, so they are kept in one.
_CODE_TABLES = ("priorities", "types", "dispositions", "hit_flags", "aliases")
_CODE_KEYS = {"priority", "priorities", "takes", "types", "always", "weapon_priority"}
_CODE_KEYS |= {"plate_states", "plate_types"}


@dataclass
class _Layer:
    name: str
    file: str
    settings: Table
    replace: list[str]


def load_profile(name_or_file: str) -> Profile:
    """Raises `Mistake` with the file, the key and the fix."""
    if name_or_file.lower() in profile_names():
        return _bundled(name_or_file.lower())
    path = _locate(name_or_file, Path(), "", "")
    return _build(_layers(path, ()), str(path.resolve()))


@cache
def _bundled(name: str) -> Profile:
    return _build(_layers(PROFILES / f"{name}.toml", ()), name)


@cache
def _shape() -> inspect.StructType:
    shape = inspect.type_info(Profile)
    assert isinstance(shape, inspect.StructType)
    return shape


def _locate(name: str, beside: Path, file: str, key: str) -> Path:
    if name.lower() in profile_names():
        return PROFILES / f"{name.lower()}.toml"
    for path in (beside / Path(name).expanduser(), beside / f"{name}.toml"):
        if path.is_file():
            return path
    fix = f"{name!r} is neither a bundled profile nor a file. {did_you_mean(name, profile_names())}"
    raise Mistake(file, key, fix)


def _layers(path: Path, above: tuple[Path, ...]) -> list[_Layer]:
    """The files that make up this profile, bottom first."""
    file, path = str(path), path.resolve()
    if path in above:
        raise Mistake(file, "extends", "This profile extends itself. Name a bundled profile instead.")
    raw = read_toml(path)
    words = inspect.VarTupleType(inspect.StrType())
    extends, replace, include = (
        conform(raw.pop(key, []), words, file, key) for key in ("extends", "replace", "include")
    )
    tables = [field.name for field in _shape().fields if isinstance(field.type, inspect.DictType)]
    for table in set(replace) - set(tables):
        raise Mistake(file, "replace", f"{table!r} cannot be replaced. {did_you_mean(table, tables)}")
    if len(extends) > 1:
        raise Mistake(file, "extends", "Name one profile.")
    settings = _settings(raw, file)
    name = settings.setdefault("name", path.stem)
    below = []
    if path != (PROFILES / f"{DEFAULT_PROFILE}.toml").resolve():
        parent = _locate(extends[0] if extends else DEFAULT_PROFILE, path.parent, file, "extends")
        below = _layers(parent, (*above, path))
    included = [path.parent / part for part in include]
    own = [_Layer(name, str(part), _settings(read_toml(part), str(part)), []) for part in included]
    own.append(_Layer(name, file, settings, []))
    own[0].replace = replace
    return below + own


def _settings(raw: Table, file: str) -> Table:
    settings: Table = conform(raw, _shape(), file)
    for table in settings.keys() & _CODE_TABLES:
        settings[table] = {code.upper(): entry for code, entry in settings[table].items()}
    if "cover" in settings:
        settings["cover"] = {code.lower(): entry for code, entry in settings["cover"].items()}
    _upper_codes(settings)
    return settings


def _upper_codes(table: Table) -> None:
    for key, value in table.items():
        if key == "backup_on" and isinstance(value, dict):
            table[key] = {code.upper(): how for code, how in value.items()}
        elif isinstance(value, dict):
            _upper_codes(value)
        elif key in _CODE_KEYS and value:
            table[key] = value.upper() if isinstance(value, str) else [code.upper() for code in value]


def _merge(base: Table, over: Table, shape: inspect.Type, author: str) -> Table:
    merged = dict(base)
    for key, value in over.items():
        if isinstance(shape, inspect.DictType):
            inner = shape.value_type
            if value is False:
                merged.pop(key, None)
                continue
        else:
            assert isinstance(shape, inspect.StructType)
            inner = next(field.type for field in shape.fields if field.name == key)
        merged[key] = _merge(base.get(key, {}), value, inner, author) if isinstance(value, dict) else value
    # Pointing a timer at another ladder leaves its interval, and so its citation, the parent's.
    if isinstance(shape, inspect.StructType) and issubclass(shape.cls, Rule) and over.keys() - {"ladder"}:
        parent = base.get("stated_by", author)
        merged["stated_by"] = author
        if parent != author:
            merged["reading"] = over.get("reading", False)
            merged["rule"] = over.get("rule", f"(changes {parent} {base.get('rule', '')}".rstrip() + ")")
    return merged


def _rescale(merged: Table, scale: Table) -> None:
    """Move what was inherited onto a new priority scale, as each priority's `takes` says."""
    becomes = {old: new for new, entry in scale.items() if entry for old in entry.get("takes", ())}
    for entry in merged.get("types", {}).values():
        entry["priority"] = becomes.get(entry.get("priority"), entry.get("priority"))
    for entry in merged.get("calls", {}).values():
        entry["priorities"] = [becomes.get(old, old) for old in entry.get("priorities", ())]
    if "weapon_priority" in merged:
        merged["weapon_priority"] = becomes.get(merged["weapon_priority"], merged["weapon_priority"])


def _build(layers: list[_Layer], origin: str) -> Profile:
    merged: Table = {}
    for layer in layers:
        for table in layer.replace:
            merged.pop(table, None)
        _rescale(merged, layer.settings.get("priorities", {}))
        merged = _merge(merged, layer.settings, _shape(), layer.name)
    lineage = list(dict.fromkeys(layer.name for layer in reversed(layers)))[1:]
    merged |= {"lineage": lineage, "origin": origin}
    if missing := _missing(merged, _shape(), ""):
        raise Mistake(_blame(layers, missing), missing, "This key is needed. Add it.")
    try:
        profile = msgspec.convert(merged, Profile)
    except msgspec.ValidationError as error:
        raise Mistake(layers[-1].file, "", f"{error}.") from None
    for key, fix in faults(profile, _bundled(DEFAULT_PROFILE) if lineage else profile):
        raise Mistake(_blame(layers, key), key, fix)
    return profile


def _missing(value: Any, shape: inspect.Type, key: str) -> str | None:
    """The first key that is needed and that no layer gave."""
    if isinstance(shape, inspect.StructType):
        for field in shape.fields:
            if field.required and field.name not in value:
                return key + field.name
        inside = [(field.name, field.type) for field in shape.fields if field.name in value]
    elif isinstance(shape, inspect.DictType):
        inside = [(name, shape.value_type) for name in value]
    else:
        return None
    return next(filter(None, (_missing(value[name], inner, f"{key}{name}.") for name, inner in inside)), None)


def _blame(layers: list[_Layer], key: str) -> str:
    """The file to mend: the top one of the user's own that names this table, else the top one."""
    table, entry, *_ = (*re.split(r"\.", key), "")
    for layer in reversed(layers):
        section = layer.settings.get(table)
        named = entry in section if isinstance(section, dict) else section is not None
        if named and not Path(layer.file).is_relative_to(PROFILES):
            return layer.file
    return layers[-1].file
