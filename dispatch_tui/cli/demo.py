"""dispatch demo"""

import click

from dispatch_tui.cli.live import need_terminal, show


@click.command("demo")
def command() -> None:
    """A practice shift already under way. It never touches the live database."""
    from dispatch_tui.console.station import Station
    from dispatch_tui.training.demo import Demo

    need_terminal()
    demo = Demo()
    with demo.desk:
        station = Station(demo.desk, practice=True)
        station.tickers.append(demo.tick)
        show(station)
