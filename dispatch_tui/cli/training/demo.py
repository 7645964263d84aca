"""dispatch demo"""

import click

from dispatch_tui.cli.live import need_terminal, show


@click.command("demo")
def command() -> None:
    """See the console at work on a made-up shift.

    It saves nothing, and never touches the live database.

    \b
    Example:
      dispatch demo
    """
    need_terminal()
    from dispatch_tui.console.practice.showcase import showcase

    show(showcase())
    click.echo("That was a made-up shift. For the course, with a coach and scores: dispatch practice")
