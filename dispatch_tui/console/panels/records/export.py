"""Exporting calls from the console."""

from pathlib import Path

from dispatch_tui.console.background import run_in_background
from dispatch_tui.console.registry import screen_verb
from dispatch_tui.console.station import Station
from dispatch_tui.core.commands import Command, Field, Refusal, option
from dispatch_tui.desk import Desk, Reply
from dispatch_tui.desk.period import read_period


@screen_verb(
    "EXPORT",
    "Write calls to a file",
    Field("file", help="ending in .csv, .json, .eido.json or .html"),
    option("from", help="2026-03-02, or 2026-03-02 14:00"),
    option("to"),
    option("outage", "word", help="its number, or last"),
    option("public", "yes", help="leave out callers, people, phones and private notes"),
)
def export(station: Station, command: Command) -> Reply:
    from dispatch_tui.exchange.exports.calls import export_calls, format_of

    path = Path(command["file"]).expanduser().absolute()
    form = format_of(path)
    if form is None:
        raise Refusal("End the file's name with .csv, .json, .eido.json or .html, to say which format.")
    if path.exists():
        raise Refusal(f"{path} is already there. Choose another name.")
    period = read_period(station.desk, command["from"], command["to"], command["outage"])

    def write(desk: Desk) -> Reply:
        count = export_calls(desk, period, form, path, public=bool(command["public"]))
        return Reply(True, f"Calls written to {path}{', as a public copy' * bool(command['public'])}: {count}.")

    station.desk.state.trace(command.text)
    run_in_background(station, write)
    return station.reply
