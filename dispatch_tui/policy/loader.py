"""From a bundled name or a TOML file to a checked `Profile`.

A profile is a stack of files: `standard` at the bottom, each one above changing only what it names.
"""

import hashlib
import os
from collections.abc import Callable, Iterator
from functools import cache
from itertools import takewhile
from pathlib import Path
from typing import Any

import msgspec
from msgspec import Struct, inspect

from dispatch_tui.policy.bundled import DEFAULT_PROFILE, PROFILES, profile_names
from dispatch_tui.policy.checks import Fault, faults
from dispatch_tui.policy.idle import idle_keys
from dispatch_tui.policy.keys import read_bindings, without
from dispatch_tui.policy.mistake import Mistake, did_you_mean, near_miss, raise_any
from dispatch_tui.policy.profile import Profile, Rule
from dispatch_tui.policy.toml_file import STACKING_KEYS, conform, read_toml, renamed, tidy_name

Table = dict[str, Any]

# Codes and names are typed in any letter case, so they are kept in one.
_SPELLINGS: dict[str, Callable[[str], str]] = {
    **dict.fromkeys(("priorities", "types", "dispositions", "hit_flags", "aliases", "backup_on"), str.upper),
    **dict.fromkeys(("cover", "longest_for"), str.lower),
    **dict.fromkeys(("timers", "ladders", "calls", "say", "tow_checklist"), tidy_name),
    "keys": lambda name: name if name.isupper() else tidy_name(name),
}
_CODE_KEYS = {"priority", "priorities", "takes", "types", "always", "weapon_priority"}
_CODE_KEYS |= {"plate_states", "plate_types", "home_state"}
_LISTS_OF_WORDS = {"beats", "talk_groups", "tags", "priorities", "takes", "types", "always"}
_LISTS_OF_WORDS |= {"plate_states", "plate_types"}


class _Layer(Struct):
    name: str
    file: str
    settings: Table
    replace: list[str]

    @property
    def bundled(self) -> bool:
        return Path(self.file).is_relative_to(PROFILES)


def load_profile(name_or_file: str) -> Profile:
    """Raises `Mistake` with the file, the key and the fix."""
    if name_or_file.lower() in profile_names():
        return _bundled(name_or_file.lower())
    path = _locate(name_or_file, Path(), "", "")
    return _build(_layers(path, ()), str(path.resolve()))


def idle_settings(profile: Profile) -> list[Mistake]:
    """What the profile says to no effect."""
    return [Mistake(profile.origin, *each) for each in idle_keys(profile, _bundled(DEFAULT_PROFILE))]


@cache
def _bundled(name: str) -> Profile:
    return _build(_bundled_layers(PROFILES / f"{name}.toml"), name)


@cache
def _bundled_layers(path: Path) -> list[_Layer]:
    """Every other profile is built on these, and building changes no layer."""
    return _layers(path, ())


@cache
def _shape() -> inspect.StructType:
    shape = inspect.type_info(Profile)
    assert isinstance(shape, inspect.StructType)
    return shape


def _locate(name: str, beside: Path, file: str, key: str) -> Path:
    if name.lower() in profile_names():
        return PROFILES / f"{name.lower()}.toml"
    for path in (beside / os.path.expanduser(name + ending) for ending in ("", ".toml")):
        if os.path.isfile(path):
            return path
    if os.path.isfile(beside / f"{name}.txt"):
        raise Mistake(file, key, f"There is no {name}, but there is a {name}.txt. Take the .txt off its name.")
    fix = f"{name!r} is neither a bundled profile nor a file. {did_you_mean(name, profile_names())}"
    raise Mistake(file, key, fix)


def _layers(path: Path, above: tuple[Path, ...]) -> list[_Layer]:
    """The files that make up this profile, bottom first."""
    file, path = str(path), path.resolve()
    if path in above:
        raise Mistake(file, "extends", "This profile extends itself. Name a bundled profile instead.")
    raw = renamed(read_toml(path), tidy_name, file)
    if not raw:
        raise Mistake(file, "", 'There are no settings in it. Check that it was saved, or add extends = "standard".')
    words = inspect.VarTupleType(inspect.StrType())
    extends, replace, include = (conform(raw.pop(key, []), words, file, key) for key in STACKING_KEYS)
    replace = [tidy_name(table) for table in replace]
    tables = [field.name for field in _shape().fields if isinstance(field.type, inspect.DictType)]
    for table in set(replace) - set(tables):
        raise Mistake(file, "replace", f"{table!r} cannot be replaced. {did_you_mean(table, tables)}")
    if len(extends) > 1:
        raise Mistake(file, "extends", "Name one profile.")
    settings = _settings(raw, file)
    name = settings.get("name") or path.stem
    below = []
    if path != (PROFILES / f"{DEFAULT_PROFILE}.toml").resolve():
        parent = _locate(extends[0] if extends else DEFAULT_PROFILE, path.parent, file, "extends")
        below = _bundled_layers(parent) if parent.parent == PROFILES else _layers(parent, (*above, path))
    # Under its parent's name, a file's own rules could not be told from those it inherits.
    while name in (layer.name for layer in below):
        name += "-local"
    settings["name"] = name
    included = [_included(part, path.parent, file) for part in include]
    own = [_Layer(name, str(part), _settings(read_toml(part), str(part)), []) for part in included]
    own.append(_Layer(name, file, settings, []))
    own[0].replace = replace
    return below + own


def _included(part: str, beside: Path, file: str) -> Path:
    """A copy of a bundled profile still finds the files that it includes."""
    for folder in (beside, PROFILES):
        if os.path.isfile(folder / part):
            return folder / part
    raise Mistake(file, "include", f"There is no file {part!r} in {beside}. Correct the name, or take it out.")


def _settings(raw: Table, file: str) -> Table:
    settings: Table = conform(raw, _shape(), file)
    _respell(settings, _shape(), file, "")
    if "keys" in settings:
        settings["keys"] = read_bindings(settings["keys"], file)
    return settings


def _respell(table: Table, shape: inspect.StructType, file: str, above: str) -> None:
    for field in (field for field in shape.fields if table.get(field.name)):
        name, value = field.name, table[field.name]
        if isinstance(field.type, inspect.StructType):
            _respell(value, field.type, file, f"{above}{name}.")
        elif isinstance(field.type, inspect.DictType):
            value = renamed(value, _SPELLINGS.get(name, str), file, above + name)
            for code, entry in value.items():
                if entry and isinstance(field.type.value_type, inspect.StructType):
                    _respell(entry, field.type.value_type, file, f"{above}{name}.{code}.")
        elif name in ("timer", "ladder"):
            value = tidy_name(value)
        else:
            if name in _LISTS_OF_WORDS:  # "N1, N2" in one pair of quotes is still two
                value = [word.strip() for item in value for word in item.split(",") if word.strip()]
            if name in _CODE_KEYS:
                value = value.upper() if isinstance(value, str) else [code.upper() for code in value]
            elif name == "tags":
                value = [tag.lower() for tag in value]
        table[name] = value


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
    if old := merged.get("weapon", {}).get("priority"):
        # A scale written afresh may use the same name for something far less urgent, or not at all.
        kept = old if "priorities" in merged else ""
        merged["weapon"] = merged["weapon"] | {"priority": becomes.get(old, kept)}


def _build(layers: list[_Layer], origin: str) -> Profile:
    merged: Table = {}
    for layer in layers:
        below = merged
        merged = {table: value for table, value in merged.items() if table not in layer.replace}
        merged["keys"] = without(merged.get("keys", {}), layer.settings.get("keys", {}))
        _rescale(merged, layer.settings.get("priorities", {}))
        merged = _merge(merged, layer.settings, _shape(), layer.name)
        if not layer.bundled:
            raise_any([Mistake(layer.file, *fault) for fault in _idle(layer.settings, below, merged)])
    lineage = list(dict.fromkeys(layer.name for layer in reversed(layers)))[1:]
    merged |= {"lineage": lineage, "origin": origin, "bundled_digest": _bundled_digest(layers)}
    if missing := _missing(merged, _shape(), ""):
        raise Mistake(_blame(layers, missing), missing, _needed(missing, merged))
    try:
        profile = msgspec.convert(merged, Profile)
    except msgspec.ValidationError as error:
        raise Mistake(layers[-1].file, "", f"{error}.") from None
    found = faults(profile, _bundled(DEFAULT_PROFILE) if lineage else profile)
    raise_any([Mistake(_blame(layers, key), key, fix) for key, fix in found])
    return profile


def _bundled_digest(layers: list[_Layer]) -> str:
    """Of the settings alone, so that a changed comment or another install folder makes no newer profile."""
    settings = [(layer.settings, layer.replace) for layer in takewhile(lambda layer: layer.bundled, layers)]
    return hashlib.sha256(msgspec.json.encode(settings)).hexdigest()[:16]


def _idle(settings: Table, below: Table, merged: Table) -> Iterator[Fault]:
    """Settings that would change nothing, though whoever wrote them believes they do."""
    for table, entries in settings.items():
        for name, entry in entries.items() if table in _SPELLINGS else ():
            if entry is False and name not in below.get(table, {}):
                yield f"{table}.{name}", f"There is none to remove. {did_you_mean(name, below.get(table, {}))}"
    for name, ladder in settings.get("ladders", {}).items():
        back_to_back = ladder and merged["ladders"][name].get("back_to_back")
        if back_to_back and "spacing" in ladder:
            yield f"ladders.{name}.spacing", "This ladder is back to back. Use gap, or add back_to_back = false."
        if ladder and not back_to_back and ladder.get("gap"):
            yield f"ladders.{name}.gap", "This ladder is spaced. Use spacing, or add back_to_back = true."


def _needed(key: str, merged: Table) -> str:
    """An entry that lacks a key is often an old one, misspelt."""
    table, name, *_ = *key.split("."), ""
    hint = near_miss(name, merged.get(table, {}).keys() - {name}) if key.count(".") == 2 else ""
    return f"{name} is new, so it needs this key. {hint}" if hint else "This key is needed. Add it."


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
    table, entry, *_ = *key.split("."), ""
    for layer in reversed(layers):
        section = layer.settings.get(table)
        named = entry in section if isinstance(section, dict) else section is not None
        if named and not layer.bundled:
            return layer.file
    return layers[-1].file
