"""dispatch gps"""

import ipaddress
import re
from contextlib import closing
from pathlib import Path
from typing import Any

import click

from dispatch_tui.cli.shared import db_option, existing_database, open_desk
from dispatch_tui.core.commands import Refusal
from dispatch_tui.desk.access import Guard, given_token
from dispatch_tui.feeds.gps.feed import Feed
from dispatch_tui.feeds.gps.listener import Limits, Network
from dispatch_tui.feeds.gps.tracker import MOST_DEVICES
from dispatch_tui.system import allow_open_files, asked_to_stop

LOOPBACK = "127.0.0.1"
SPARE_FILES = 64  # for the database, beside the connections
_USUAL = Limits()


class Address(click.ParamType):  # type: ignore[type-arg]  # it takes no type argument in click 8.3
    """HOST:PORT, or a port alone for loopback."""

    name = "HOST:PORT"

    def convert(self, value: Any, param: click.Parameter | None, ctx: click.Context | None) -> tuple[str, int]:
        found = re.fullmatch(r"(?:(?:\[([0-9A-Fa-f:.]+)\]|([A-Za-z0-9.-]*)):)?([0-9]{1,5})", value)
        if not found or int(found[3]) > 65535:
            self.fail(f"{value} is not an address. Write 10.0.0.5:5010, [fd00::5]:5010 or a port alone.", param, ctx)
        return found[1] or found[2] or LOOPBACK, int(found[3])


def _networks(context: click.Context, param: click.Parameter, values: tuple[str, ...]) -> list[Network]:
    try:
        return [ipaddress.ip_network(each.strip()) for value in values for each in value.split(",")]
    except ValueError as error:
        raise click.BadParameter(f"{error}. Write an address, or a network such as 10.20.0.0/16.") from None


@click.command("gps")
@click.option(
    "--udp", type=Address(), multiple=True, help="Listen here for UDP. A port alone accepts only this machine."
)
@click.option(
    "--tcp", type=Address(), multiple=True, help="Listen here for TCP. A port alone accepts only this machine."
)
@click.option(
    "--allow",
    metavar="NETWORK",
    multiple=True,
    callback=_networks,
    help="Take reports only from this address or network. Repeat it for more.",
)
@click.option(
    "--rate",
    type=click.IntRange(1),
    metavar="N",
    default=_USUAL.rate,
    help=f"The most GPS sentences a second from one sender. The default is {_USUAL.rate}.",
)
@click.option(
    "--connections",
    type=click.IntRange(1, _USUAL.connections if _USUAL.connections < 512 else MOST_DEVICES),
    metavar="N",
    default=_USUAL.connections,
    help="The most TCP connections at once.",
)
@db_option
def command(
    udp: list[tuple[str, int]],
    tcp: list[tuple[str, int]],
    allow: list[Network],
    rate: int,
    connections: int,
    db: Path | None,
) -> None:
    """Receive patrol cars' GPS positions, until stopped.

    The cars' routers send them as NMEA or TAIP.

    \b
    Example:
      dispatch gps --udp 10.0.0.5:5010 --allow 10.20.0.0/16
    """
    if not (udp or tcp):
        raise click.UsageError("Say where to listen, with --udp HOST:PORT, --tcp HOST:PORT or both.")
    with open_desk(existing_database(db), sign_in=False) as desk:
        guard = Guard(desk)
        if guard.shut and not given_token():
            way = "Make one with: dispatch operator token add gps"
            raise Refusal(f"This database has accounts, so the listener needs a token in DISPATCH_TOKEN. {way}")
        if guard.shut:
            guard.show_token(given_token())
        connections = max(allow_open_files(connections + SPARE_FILES) - SPARE_FILES, 1)
        limits = Limits(allow, rate, connections)
        with closing(Feed(desk, guard, limits, lambda words: click.echo(words, err=True))) as feed:
            taken = _listen(feed, [*(("udp", *each) for each in udp), *(("tcp", *each) for each in tcp)])
            stopping = asked_to_stop()
            _say_where(taken, bool(allow))
            while not stopping():
                feed.turn()
            feed.turn(0)
            feed.store()
            click.echo(feed.summary())


def _listen(feed: Feed, addresses: list[tuple[str, str, int]]) -> list[tuple[str, str, int]]:
    taken = []
    for protocol, host, port in addresses:
        try:
            taken.append((protocol, *feed.listener.listen(protocol, host, port)))
        except (OSError, UnicodeError) as error:
            cause = getattr(error, "strerror", "") or "that is not a host's name"
            raise click.ClickException(f"Cannot listen for {protocol.upper()} on {host}:{port}: {cause}.") from None
    return taken


def _say_where(taken: list[tuple[str, str, int]], senders_named: bool) -> None:
    for protocol, host, port in taken:
        if not (senders_named or ipaddress.ip_address(host).is_loopback):
            click.echo(
                f"WARNING: whoever can reach {host} can send false positions. Name the senders with --allow.", err=True
            )
        click.echo(f"Listening for {protocol.upper()} on {f'[{host}]' if ':' in host else host}:{port}.")
