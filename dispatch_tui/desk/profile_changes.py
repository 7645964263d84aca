"""How the profile that a database keeps differs from the one that its files would give today."""

from typing import NamedTuple

from dispatch_tui.desk.desk import read_profile
from dispatch_tui.policy.bundled import profile_names
from dispatch_tui.policy.mistake import Mistake
from dispatch_tui.policy.profile import Profile


class Changes(NamedTuple):
    newer: str  # the bundled profile, this one or the one it extends, that has changed since
    tables: tuple[str, ...]  # those that PROFILE would change
    mistake: Mistake | None  # why the profile's own file cannot be read


def changes(kept: Profile) -> Changes:
    try:
        source = read_profile(kept.origin)
    except Mistake as mistake:
        return Changes(_newer(kept), (), mistake)
    names = (name for name in kept.__struct_fields__ if name != "bundled_digest")
    tables = tuple(name for name in names if getattr(kept, name) != getattr(source, name))
    # A file that overrides all that changed beneath it has nothing to take up.
    return Changes(_newer(kept) if tables else "", tables, None)


def _newer(kept: Profile) -> str:
    name = next((name for name in (kept.origin, *kept.lineage) if name in profile_names()), "")
    return name if name and read_profile(name).bundled_digest != kept.bundled_digest else ""


def newer_words(kept: Profile, newer: str) -> str:
    extended = "" if kept.origin == newer else f", which {kept.name} extends"
    return f"There is a newer bundled profile {newer}{extended}."


def console_notice(kept: Profile) -> str:
    """Empty unless a bundled profile has changed. An agency that edits its own file knows that it has."""
    found = changes(kept)
    if not found.newer:
        return ""
    if found.mistake:
        return f"{newer_words(kept, found.newer)} To see what it changes, run: dispatch doctor"
    return f"{newer_words(kept, found.newer)} A supervisor can load it by typing PROFILE; running timers are kept."
