"""The doctor's look at what a dispatcher works with: the keys, the terminal and the sound."""

import os
import re
import shutil

from dispatch_tui.cli.doctor.finding import Finding
from dispatch_tui.console.settings import load_settings, settings_path
from dispatch_tui.console.sound.sounds import player_trouble
from dispatch_tui.policy.profile import Profile

LEAST_COLUMNS, LEAST_ROWS = 80, 24


def keys(profile: Profile) -> Finding:
    """Terminals and desktops keep function keys for themselves, F1, F10 and F11 above all."""
    lone = [name for name, bound in profile.keys.items() if bound and all(re.search(r"f\d+$", key) for key in bound)]
    if lone:
        detail = f"These have only a function key, which a terminal may not pass on: {', '.join(lone)}."
        return Finding("keys", "warning", detail, "Give each a second key under [keys] in the profile; try KEYTEST.")
    return Finding("keys", "ok", "Every function key has a second key. To try them, type KEYTEST at the console.")


def terminal(attached: bool) -> Finding:
    if not attached:
        return Finding("terminal", "ok", "Not checked, because the doctor is not running in a terminal.")
    kind, (columns, rows) = os.environ.get("TERM", ""), shutil.get_terminal_size()
    if kind in ("dumb", "unknown"):
        return Finding("terminal", "problem", f"TERM={kind} cannot draw the board.", "Use a full terminal program.")
    detail = f"{columns}x{rows}{f', {kind}' * bool(kind)}."
    if columns < LEAST_COLUMNS or rows < LEAST_ROWS:
        return Finding("terminal", "warning", detail, f"Make the window at least {LEAST_COLUMNS}x{LEAST_ROWS}.")
    return Finding("terminal", "ok", detail)


def sound() -> Finding:
    settings = load_settings()
    if trouble := f"{settings.trouble} {player_trouble(settings)}".strip():
        return Finding("sound", "warning", trouble, f"Edit {settings_path()}; try SOUND.")
    through = settings.player[0] if settings.player else "the terminal's bell, which may be muted"
    return Finding("sound", "ok", f"Alarms sound through {through}. To hear them, type SOUND at the console.")
