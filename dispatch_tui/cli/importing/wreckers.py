"""dispatch import wreckers"""

from typing import Any

import click

from dispatch_tui.cli.importing.options import Request, import_options
from dispatch_tui.cli.importing.phone_list import import_phone_list


@click.command("wreckers")
@import_options
def command(**options: Any) -> None:
    """Load the wrecker list: company, phone, zone and class. Companies already there keep their turn."""
    from dispatch_tui.exchange.importers.wreckers import WRECKERS

    import_phone_list(Request(**options), "wreckers", WRECKERS)
