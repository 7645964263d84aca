"""dispatch outage: take over from the main CAD, and hand its calls back."""

from collections.abc import Callable
from pathlib import Path
from typing import TYPE_CHECKING

import click
from msgspec import structs

from dispatch_tui.cli.shared import db_option, existing_database, live_database, open_copy, open_desk, profile_option

if TYPE_CHECKING:
    from dispatch_tui.console.station import Station
    from dispatch_tui.desk import Desk, Reply
    from dispatch_tui.feeds.standby.picture import Picture

# After this long, whoever types `dispatch outage` has a new one on their hands, whatever was left of the last.
STILL_HANDING_BACK_S = 24 * 3600
STALE_SHOWN = 10


@click.command("outage")
@db_option
@profile_option
@click.option("--operator", metavar="ID", help="Your operator id.")
@click.option(
    "--began",
    metavar="WHEN",
    help='When the main CAD went down, to start without the console: now, 14:05 or "2026-03-02 14:05".',
)
@click.option(
    "--line-up",
    metavar="FILE|UNITS",
    help="The units on duty: a file, call signs joined by commas, or the word stored.",
)
@click.option(
    "--export",
    metavar="FILE",
    help="The main CAD's last export. Without it, the calls that the standby last saw are used.",
)
@click.option("--all", "every", is_flag=True, help="Also take over the calls that look too old to be open.")
@click.option("--earlier", is_flag=True, help="Use the calls that the standby saw before the main CAD's list emptied.")
@click.option("--latest", is_flag=True, help="Use the standby's latest list, even if it has just emptied.")
@click.option(
    "--calls", metavar="PREFIX|NUMBER", help="How to number new calls: a prefix such as OUT, or the first number."
)
@click.option("--cases", metavar="PREFIX|NUMBER", help="How to number new cases: a prefix, or the first number.")
@click.option("--dry-run", is_flag=True, help="Show what would be done, and record nothing.")
@click.option(
    "--end",
    "ended",
    metavar="[WHEN]",
    is_flag=False,
    flag_value="now",
    help="End the outage, because the main CAD is back.",
)
@click.option("--list", "listing", is_flag=True, help="List the calls to enter again in the main CAD.")
def command(
    db: Path | None,
    profile: str | None,
    operator: str | None,
    every: bool,
    earlier: bool,
    latest: bool,
    dry_run: bool,
    ended: str | None,
    listing: bool,
    **start: str | None,
) -> None:
    """Take over dispatching when the main CAD is down.

    With no options, it opens the console and guides you through the start.

    \b
    Examples:
      dispatch outage
      dispatch outage --began 14:05 --line-up stored --export calls.csv
      dispatch outage --end
    """
    given = {name: value for name, value in start.items() if value}
    starting = bool(given or every or earlier or latest)
    if starting and (ended or listing):
        raise click.UsageError("--end and --list are for afterwards. Give them on their own.")
    if earlier and latest:
        raise click.UsageError("Give --earlier or --latest, and not both.")
    if (earlier or latest) and "export" in given:
        raise click.UsageError(
            f"--{'earlier' if earlier else 'latest'} is for the standby's picture. Leave out --export."
        )
    if not (starting or ended or listing or dry_run):
        from dispatch_tui.cli.live import open_console

        open_console(db, profile, operator, _guide)
        return

    from dispatch_tui.core.commands import Refusal

    path = existing_database(db) if ended or listing else live_database(db)
    try:
        # Always rehearsed on a copy first, so that a bad file or time leaves nothing half done.
        with open_copy(path, profile, operator or "script") as rehearsal:
            if ended or listing:
                work = _handing_back(ended)
            else:
                pictures = [] if "export" in given else _pictures(rehearsal, path, every, earlier, latest)
                work = _taking_over(rehearsal, given, every, pictures)
            lines = work(rehearsal)
        if dry_run:
            lines.append("Dry run: nothing was recorded.")
        elif starting or ended:
            with open_desk(path, None if path.exists() else profile, operator or "script") as desk:
                lines = work(desk)
            lines += [
                "No alarm sounds until a console is open. Run: dispatch" + (f" --db {db}" if db else "")
            ] * starting
    except Refusal as refusal:
        raise click.ClickException(str(refusal)) from None
    click.echo("\n".join(lines))


def _guide(station: "Station", ask_operator: bool) -> None:
    from dispatch_tui.console.panels.outage.reentry import ReentryPanel, calls_left
    from dispatch_tui.console.panels.outage.start import guided_start, start_from_standby
    from dispatch_tui.core.outage.outages import last_outage

    last = last_outage(station.desk.board)
    if last and last.ended is None:
        return
    if last and last.ended and station.view.now - last.ended < STILL_HANDING_BACK_S and calls_left(station):
        station.show(ReentryPanel(station))
    elif not start_from_standby(station, ask_operator):
        station.open(guided_start(station, ask_operator))
    elif ask_operator:
        # The calls come first. Until somebody gives an id, entries must not bear the last operator's.
        station.press("escape")
        station.desk.seat = structs.replace(station.desk.seat, operator="console")


def _pictures(desk: "Desk", path: Path, every: bool, earlier: bool, latest: bool) -> list["Picture"]:
    """The standby's picture to take over, and any from before it. An outage under way has had its turn at them."""
    from dispatch_tui.core.commands import Refusal
    from dispatch_tui.core.outage.outages import running
    from dispatch_tui.feeds.standby.store import StoreError, read_standby
    from dispatch_tui.feeds.standby.taking import ALL_WENT, likeliest, pictures_for

    try:
        pictures = pictures_for(desk, standby := read_standby(path))
    except StoreError as error:  # the outage must begin all the same
        click.echo(f"WARNING: {error}", err=True)
        pictures, standby = [], None
    if every and not pictures:
        raise click.UsageError("--all needs --export FILE.")
    if earlier and not pictures[1:]:
        raise Refusal("The standby has no earlier picture. Leave out --earlier.")
    if running(desk.board) and not (every or earlier or latest):
        return []
    for trouble in standby.troubles.values() if standby else ():
        click.echo(f"WARNING: {trouble}", err=True)
    if pictures and not (earlier or latest) and likeliest(pictures) is not pictures[0]:
        click.echo(f"CHECK: {ALL_WENT} --latest takes the empty one.")
        return pictures[1:]
    return pictures[earlier:]


def _said(reply: "Reply") -> str:
    from dispatch_tui.core.commands import Refusal

    if not reply.ok:
        raise Refusal(reply.message)
    return reply.text


def _taking_over(
    reader: "Desk", given: dict[str, str], every: bool, pictures: list["Picture"]
) -> Callable[["Desk"], list[str]]:
    """Reads the files once, and returns the work."""
    from dispatch_tui.core.commands import command as order
    from dispatch_tui.core.outage.outages import running
    from dispatch_tui.core.times import dated
    from dispatch_tui.core.verbs.room.outage import down_since
    from dispatch_tui.exchange.importers.calls import takeover
    from dispatch_tui.feeds.standby import taking
    from dispatch_tui.feeds.standby.picture import ON_DUTY_S, age

    line_up = given.get("line_up", "")
    units = (
        takeover.read_units(takeover.typed_path(line_up), reader.profile) if takeover.names_a_file(line_up) else None
    )
    under_way = running(reader.board)
    began = under_way.began if under_way else down_since(reader.situation(), given.get("began", ""))
    export = (
        takeover.read_export(takeover.typed_path(given["export"]), reader.profile, reader.now(), began)
        if "export" in given
        else None
    )

    def work(desk: "Desk") -> list[str]:
        if outage := running(desk.board):
            since = dated(outage.began, desk.profile.tz)
            lines = [f"Outage {outage.number} has been under way since {since}. It keeps its time and its numbers."]
        else:
            values = given | {"what": "start", "when": given.get("began", "")}
            lines = [_said(desk.submit(order(desk.language.verbs["OUTAGE"], values)))]
        if line_up:
            lines.append(_said(units(desk) if units else takeover.put_on_duty(desk, line_up)))
        if pictures:
            lines.append(f"The standby's picture is {age(pictures[0], desk.now(), desk.profile.tz)}.")
            lines += [
                f"CHECK: The one before it has {len(each.calls)} open. --earlier takes that." for each in pictures[1:]
            ]
        if export or pictures:
            offered = takeover.offer(desk, export) if export else taking.offer_picture(desk, pictures[0])
            chosen = [call for call in offered.calls if every or call.number in offered.recent]
            lines += [*(f"CHECK: {doubt.text}" for doubt in offered.doubts), *offered.notes]
            rows = {
                call.number: f"  {call.number}  {dated(call.received, desk.profile.tz)}  P{call.marked_priority} "
                f"{call.type}, {call.location or 'no location'}  ({offered.units(call)})"
                for call in offered.calls
            }
            lines += [rows.pop(call.number) for call in chosen]
            lines.append(_said(takeover.take_over(desk, offered, (call.number for call in chosen))))
            if rows:
                rank = desk.profile.rank
                stale = sorted(
                    (call for call in offered.calls if call.number in rows), key=lambda call: rank(call.priority)
                )
                looks, them = ("looks", "it") if len(rows) == 1 else ("look", "them")
                lines.append(f"{len(rows)} more in the export {looks} too old to be open. --all takes {them} too.")
                lines += [rows[call.number] for call in stale[:STALE_SHOWN]]
                lines += [f"  and {len(rows) - STALE_SHOWN:,} more, none of them more urgent"] * (
                    len(rows) > STALE_SHOWN
                )
        if pictures and not line_up:
            lines += map(_said, taking.put_line_up_on_duty(desk, taking.line_up(desk, pictures[0], ON_DUTY_S)))
        return lines

    return work


def _handing_back(ended: str | None) -> Callable[["Desk"], list[str]]:
    from dispatch_tui.core.commands import Refusal, plain_text
    from dispatch_tui.core.commands import command as order
    from dispatch_tui.core.outage.outages import changes_to_enter, last_outage, reentry_facts, reentry_list

    def work(desk: "Desk") -> list[str]:
        if not last_outage(desk.board):
            raise Refusal("No outage is on record. Start one with: dispatch outage")
        verb = desk.language.verbs["OUTAGE"]
        lines = [_said(desk.submit(order(verb, {"what": "end", "when": ended})))] if ended else []
        calls = reentry_list(desk.board, desk.records)
        lines.append(f"RE-ENTRY LIST: {sum(not call.is_handed_back for call in calls)} of {len(calls)} left")
        for call in calls:
            mark, state = "x" if call.is_handed_back else " ", "STILL OPEN" if call.on_board else "closed"
            lines += ["", f"[{mark}] {call.tag} {state}   main CAD number: {call.handed_back or '_' * 14}"]
            facts = [*changes_to_enter(call), *reentry_facts(call, desk.profile)]
            lines += [f"    {label:<9}{plain_text(text)}" for label, text in facts]
        return lines

    return work
