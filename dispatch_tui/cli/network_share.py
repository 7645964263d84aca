"""The warning about a database on a network share."""

from pathlib import Path

from dispatch_tui.system import network_share


def share_warning(path: Path | None) -> str:
    """Empty for a local file."""
    if not (kind := network_share(path) if path else ""):
        return ""
    return (
        f"The database is on a network share ({kind}), where entries can be lost or the file damaged. "
        "Keep it on a local disk; for several machines, use SSH or PostgreSQL."
    )
