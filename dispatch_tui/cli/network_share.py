"""The warning about a database on a network share."""

from pathlib import Path

import click

from dispatch_tui.system import network_share


def warn_of_share(path: Path | None) -> str:
    """Prints it on standard error, and returns it. Empty for a local file."""
    if not (kind := network_share(path) if path else ""):
        return ""
    warning = (
        f"The database is on a network share ({kind}), where entries can be lost or the file damaged. "
        "Keep it on a local disk; for several machines, use SSH or PostgreSQL."
    )
    click.echo(f"WARNING: {warning}", err=True)
    return warning
