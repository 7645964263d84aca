"""Where the shipped data lives."""

from functools import cache
from pathlib import Path
from typing import Any

_PACKAGE = Path(__file__).resolve().parent.parent

# A wheel carries data/ inside the package; a checkout keeps it beside the package.
DATA = _PACKAGE / "data" if (_PACKAGE / "data").is_dir() else _PACKAGE.parent / "data"
PROFILES = DATA / "profiles"
DEFAULT_PROFILE = "standard"


def profile_names() -> list[str]:
    """The bundled profiles, the default first."""
    names = (path.stem for path in PROFILES.glob("*.toml"))
    return sorted(names, key=lambda name: (name != DEFAULT_PROFILE, name))


@cache
def bundled_words() -> dict[str, Any]:
    """The words that people type in place of the strict commands."""
    import tomllib  # late, since most strict commands need none of them

    return tomllib.loads((DATA / "vocabulary.toml").read_text(encoding="utf-8"))
