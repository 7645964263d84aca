"""dispatch made-up-feed: a stand-in for a main CAD, to try the standby on."""

import time
from contextlib import suppress
from pathlib import Path

import click

from dispatch_tui.system import quoted

EVERY_S = 5


@click.command("made-up-feed")
@click.argument("file", type=click.Path(dir_okay=False, path_type=Path))
@click.option("--once", is_flag=True, help="Write the list once, and exit.")
def command(file: Path, once: bool) -> None:
    """Pretend to be a main CAD, to try out the standby.

    It keeps writing made-up calls to FILE. Press Ctrl+C to act out that CAD going down.

    \b
    Example:
      dispatch made-up-feed feed.csv
    """
    from dispatch_tui.feeds.standby.made_up import active_calls, is_made_up

    try:
        if file.exists() and file.stat().st_size and not is_made_up(file):
            raise click.ClickException(f"{file} is not a made-up feed, so it is left alone. Name a new file.")
        file.write_text(active_calls(int(time.time())), "utf-8")
        click.echo(f"Made-up calls are in {file}. Follow them with: dispatch standby {quoted(str(file))} --db try.db")
        with suppress(KeyboardInterrupt):
            while not once:
                time.sleep(EVERY_S)
                file.write_text(active_calls(int(time.time())), "utf-8")
    except OSError as error:
        raise click.ClickException(f"Cannot write {file}: {error.strerror}.") from None
