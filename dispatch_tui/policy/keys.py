"""The [keys] table: keys as people write them, turned into Textual's names."""

import re

from dispatch_tui.policy.mistake import Mistake

Bindings = dict[str, list[str]]

_SPELLINGS = {
    "control": "ctrl",
    "ctl": "ctrl",
    "option": "alt",
    "ins": "insert",
    "pgup": "pageup",
    "pgdn": "pagedown",
    "return": "enter",
    "esc": "escape",
    "del": "delete",
    "spacebar": "space",
}
_EDITING = {"enter", "tab", "escape", "backspace", "delete", "space", "home", "end", "left", "right", "up", "down"}
_EDITING |= {"pageup", "pagedown"}
# A terminal sends Ctrl+H, I, J and M as Backspace, Tab and Enter. The line editor has the others.
_EDITING_WITH_CTRL = set("ahijmkuw[")
_EXAMPLES = 'Use a function key, or Ctrl or Alt with a letter: "F5", "Ctrl+V", "Alt+B".'


def key_name(written: str) -> str:
    """Raises `ValueError` with the fix."""
    text = re.sub(r"^\^(?=.)", "ctrl+", written.strip().lower())
    text = re.sub(r"\b(f|page)[ -](?=[0-9]|up|down)|[ _-]?arrow[ _-]?", lambda found: found[1] or "", text)
    *held, key = (_SPELLINGS.get(part, part) for part in re.split(r"(?<=\w)\s*[-+ ]\s*(?=\S)", text))
    modifiers = sorted(set(held))
    types = len(key) == 1 and modifiers in ([], ["shift"])
    if types or key in _EDITING or (modifiers == ["ctrl"] and key in _EDITING_WITH_CTRL):
        raise ValueError(f"{written!r} is needed for typing and editing. {_EXAMPLES}")
    named = re.fullmatch(r"f([1-9]|1[0-9]|2[0-4])|insert", key)
    name = "+".join([*modifiers, key])
    if not ((named and set(held) <= {"alt", "ctrl", "shift"}) or re.fullmatch(r"ctrl\+[a-z]|alt\+[a-z0-9]", name)):
        raise ValueError(f"{written!r} is not a key that terminals send. {_EXAMPLES}")
    return name


def read_bindings(table: dict[str, list[str] | bool], file: str) -> Bindings:
    """One file's table. A name in capitals is a verb; any other is an action."""
    bindings: Bindings = {}
    owners: dict[str, str] = {}
    for name, written in table.items():
        bindings[name] = []
        for item in written if isinstance(written, list) else ():
            for part in re.split(r"(?<=\w)\s*,\s*(?=\S)", item):
                try:
                    key = key_name(part)
                except ValueError as error:
                    raise Mistake(file, f"keys.{name}", str(error)) from None
                if owners.setdefault(key, name) != name:
                    fix = f"{part!r} is also given to {owners[key]}. A key does one thing; change one of them."
                    raise Mistake(file, f"keys.{name}", fix)
                if key not in bindings[name]:
                    bindings[name].append(key)
    return bindings


def without(inherited: Bindings, own: Bindings) -> Bindings:
    """A key that a file assigns is taken away from the action that had it."""
    taken = {key for keys in own.values() for key in keys}
    return {name: [key for key in keys if key not in taken] for name, keys in inherited.items()}
