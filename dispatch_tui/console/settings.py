"""This user's theme and sound player, in a small TOML file. Nothing in it can stop the console."""

import os
import re
import tomllib
from pathlib import Path

from msgspec import Struct
from platformdirs import user_config_path

from dispatch_tui.system import private_folder

THEMES = ("dark", "light", "contrast")
MAP_STYLES = ("dots", "plain")

_THEME_LINE = re.compile(r"""^([ \t]*["']?theme["']?[ \t]*=[ \t]*)[^#\r\n]*?(?=[ \t]*(#|\r?$))""", re.MULTILINE)


class Settings(Struct, frozen=True):
    theme: str = THEMES[0]
    player: tuple[str, ...] = ()  # a program and its arguments
    trouble: str = ""  # what is wrong with the file
    map: str = MAP_STYLES[0]


def settings_path() -> Path:
    return user_config_path("dispatch-tui", appauthor=False) / "settings.toml"


def load_settings() -> Settings:
    """Whatever is wrong takes its default, and is named in `trouble`."""
    try:
        found = tomllib.loads(_text())
    except (OSError, ValueError, RecursionError) as error:
        return Settings(
            trouble=f"The settings could not be read, so the defaults are used: {_cause(error)} ({settings_path()})."
        )
    theme, player = found.pop("theme", THEMES[0]), found.pop("player", [])
    style = found.pop("map", MAP_STYLES[0])
    faults = [f"there is no setting {name!r}" for name in found]
    if style not in MAP_STYLES:
        style = MAP_STYLES[0]
        faults.append(f"map must be one of {', '.join(MAP_STYLES)}")
    if not isinstance(theme, str) or (theme := theme.lower()) not in THEMES:
        theme = THEMES[0]
        faults.append(f"theme must be one of {', '.join(THEMES)}")
    if not isinstance(player, list) or not all(isinstance(word, str) and word.isprintable() for word in player):
        player = []
        faults.append('player must be a list of words, like ["aplay", "-q"]')
    return Settings(
        theme, tuple(player), f"Setting ignored: {'; '.join(faults)} ({settings_path()})." * bool(faults), style
    )


def save_theme(theme: str) -> str:
    """Changes that one line, and leaves alone a file it cannot understand. Returns why it failed, if it did."""
    try:
        old = _text()
        wanted = {**tomllib.loads(old), "theme": theme}
        new, changed = _THEME_LINE.subn(rf'\1"{theme}"', old, count=1)
        new = new if changed else f'theme = "{theme}"\n{old}'
        if tomllib.loads(new) != wanted:
            raise ValueError("its theme line must be changed by hand")
        path = settings_path().resolve()
        draft = private_folder(path.parent) / f"{path.name}.{os.getpid()}"
        try:
            draft.write_bytes(new.encode())
            draft.replace(path)
        finally:
            draft.unlink(missing_ok=True)
    except (OSError, ValueError, RuntimeError) as error:
        return f"{_cause(error)} ({settings_path()})"
    return ""


def _text() -> str:
    try:
        data = settings_path().read_bytes()
    except FileNotFoundError:
        return ""
    # Notepad and PowerShell write these marks.
    return data.decode("utf-16" if data[:2] in (b"\xff\xfe", b"\xfe\xff") else "utf-8-sig")


def _cause(error: Exception) -> str:
    if isinstance(error, UnicodeError):
        return "it is not UTF-8 text"
    return error.strerror if isinstance(error, OSError) and error.strerror else str(error)
