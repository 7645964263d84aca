"""dispatch import directory"""

from typing import Any

import click

from dispatch_tui.cli.importing.options import Request, import_options
from dispatch_tui.cli.importing.phone_list import import_phone_list


@click.command("directory")
@import_options
def command(**options: Any) -> None:
    """Load the directory of outside agencies: name, category and phone."""
    from dispatch_tui.exchange.importers.directory import DIRECTORY

    import_phone_list(Request(**options), "directory", DIRECTORY)
