"""dispatch demo"""

import click

from dispatch_tui.cli.live import need_terminal, show


@click.command("demo")
def command() -> None:
    """A practice shift already under way. It writes nothing, and never touches the live database."""
    need_terminal()
    from dispatch_tui.console.practice.showcase import showcase

    show(showcase())
    click.echo("That was a made-up shift. For the course, with a coach and scores: dispatch practice")
