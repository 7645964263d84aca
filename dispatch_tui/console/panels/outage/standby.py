"""The main CAD's calls and units, read-only and with their age, and the header's word on its feed."""

import os

from msgspec import Struct

from dispatch_tui.console.lines import BLANK, Ink, Line, Span, cell, fit, hanging, wrap
from dispatch_tui.console.panels.panel import Panel, PanelRow, text_rows
from dispatch_tui.console.registry import badge, screen_verb
from dispatch_tui.console.station import Station
from dispatch_tui.core.commands import Command, Refusal
from dispatch_tui.core.outage.outages import running
from dispatch_tui.core.times import span
from dispatch_tui.desk import Reply
from dispatch_tui.feeds.standby.picture import FeedCall, Picture, Standby, age
from dispatch_tui.feeds.standby.store import StoreError, is_running, read_standby
from dispatch_tui.journal.side_files import standby_path

RUNNING_ASKED_S = 10
UNCHANGED_S = 2 * 3600


class Watch(Struct):
    """What this console last read of the standby. It reads again only when the store has changed."""

    standby: Standby | None = None
    fault: str = ""
    stopped: bool = False
    looked: int = 0
    asked: int = 0
    signature: tuple[int, int] | None = None
    was_quiet: bool = False


def watch(station: Station, wait_s: float = 0) -> Watch:
    """Waiting for the store is only for a command that needs it."""
    seen, path, now = station.memory(Watch), station.desk.journal.path, station.view.now
    if path is None or station.practice or (seen.looked == now and not wait_s):
        return seen
    seen.looked = now
    try:
        status = os.stat(standby_path(path))
    except OSError:
        seen.standby = None
    else:
        # A file's time is too coarse to tell two writes in one moment apart, so a new one is read twice.
        if wait_s or seen.signature != (status.st_mtime_ns, status.st_size):
            try:
                seen.standby, seen.fault = read_standby(path, wait_s), ""
                settled = abs(now - status.st_mtime) > 2
                seen.signature = (status.st_mtime_ns, status.st_size) if settled else None
            except StoreError as error:  # as a rule it is being written, and the last reading stands
                seen.fault = "" if error.busy else str(error)
        if abs(now - seen.asked) >= RUNNING_ASKED_S:
            seen.stopped, seen.asked = not is_running(path), now
    return seen


def stand_by(station: Station) -> None:
    """For a console that has just opened. With nothing on its own board, it shows the main CAD's."""
    shown = StandbyPanel(station)

    def keep_up() -> None:
        seen = watch(station)
        if station.panel is shown and not _is_idle(station):  # nobody asked for it, and it would hide live work
            station.close_panel()
        quiet = bool(seen.standby and seen.standby.is_quiet(station.view.now)) and _is_idle(station)
        if quiet and not seen.was_quiet:
            station.answer(Reply(False, "The main CAD's feed has gone quiet. If the CAD is down, OUTAGE takes over."))
        seen.was_quiet = quiet

    if watch(station, 1).standby and _is_idle(station) and not station.panel:
        station.show(shown)
    station.start_ticking(keep_up)


def _is_idle(station: Station) -> bool:
    view = station.view
    return not (running(view.board) or view.units or view.calls)


def alerts(seen: Watch, now: int) -> list[tuple[str, Ink]]:
    """What makes the picture less than it seems, the worst first."""
    standby, found = seen.standby, list[tuple[str, Ink]]()
    if seen.fault:
        found.append((seen.fault, "banner"))
    if standby and (pictures := standby.pictures()):
        if standby.is_quiet(now):
            found.append((f"FEED QUIET FOR {span(now - pictures[0].as_of)}. Anything since is missing here.", "banner"))
        elif pictures[0].calls and now - standby.changed > UNCHANGED_S:
            found.append((f"The list keeps coming, but has not changed for {span(now - standby.changed)}.", "warn"))
    if standby and seen.stopped:
        found.append(("dispatch standby is not running on this machine.", "warn"))
    return found + [(text, "warn") for text in (reversed(standby.troubles.values()) if standby else ())]


def alert_rows(found: list[tuple[str, Ink]], width: int) -> list[PanelRow]:
    lines: list[Line] = []
    for text, ink in found:
        if ink == "banner":
            lines += [fit([(f"!! {part}", ink)], width, ink) for part in wrap(text, width - 3)]
        else:
            lines += hanging([("! ", ink)], text, width, ink)
    return text_rows(lines)


class StandbyPanel(Panel):
    title = "STANDBY"
    hint = "read-only · OUTAGE takes over"

    def __init__(self, station: Station) -> None:
        super().__init__(station)
        self._drawn: tuple[object, list[PanelRow]] = None, []

    def _picture(self) -> Picture | None:
        standby = watch(self.station).standby
        return next(iter(standby.pictures()), None) if standby else None

    def note(self) -> str:
        picture, view = self._picture(), self.station.view
        return f"main CAD {age(picture, view.now, view.profile.tz)}" if picture else ""

    def rows(self, width: int) -> list[PanelRow]:
        if self._drawn[0] != (key := (self.station.view.now, self.picked, width)):
            self._drawn = key, self._rows(width)
        return self._drawn[1]

    def _rows(self, width: int) -> list[PanelRow]:
        picture, now = self._picture(), self.station.view.now
        rows = alert_rows(alerts(watch(self.station), now), width)
        if not picture:
            return [*rows, PanelRow((("No usable file has come from the main CAD yet.", "warn"),))]
        rows += alert_rows(
            [
                (text, "warn")
                for text in [
                    *(each.text for each in (*picture.doubts_of_changes(), *picture.doubts)),
                    *picture.warnings,
                ]
            ],
            width,
        )
        rows.append(PanelRow((("CALLS ", "title"), (f"{len(picture.calls)} open there. No timer runs here.", "dim"))))
        number_width = min(max(map(len, picture.calls), default=0), 16)
        for each in sorted(picture.calls.values(), key=lambda each: (bool(each.units), -each.call.received)):
            rows.append(PanelRow(self._line(each, width, number_width), each.call.number))
            for note in each.call.notes if each.call.number == self.picked else ():
                rows += text_rows(hanging([("    ", "dim")], note.text, width))
        busy = sorted(f"{unit}\xa0{status}" for each in picture.calls.values() for unit, status in each.units.items())
        free = [f"{unit}\xa0({span(now - picture.units[unit])})" for unit in picture.free_units()]
        rows += text_rows([BLANK, (("UNITS ", "title"), ("" if busy or free else "The feed names no units.", "dim"))])
        rows += text_rows(hanging([("On calls   ", "dim")], ", ".join(busy), width, "busy") if busy else [])
        rows += text_rows(hanging([("Last seen  ", "dim")], ", ".join(free), width, "good") if free else [])
        return rows

    def _line(self, each: FeedCall, width: int, number_width: int) -> Line:
        call, third = each.call, max((width - number_width - 12) // 3, 4)
        units = ", ".join(f"{unit} {status}" for unit, status in each.units.items())
        units = units or "unit?" * any(job.left is None for job in call.assignments)
        return (
            (f"{cell(call.number, number_width)} {span(self.station.view.now - call.received):>5} ", "dim"),
            (
                f"{cell(call.priority.partition(' ')[0], 2)} {cell(call.type, third)} {cell(call.location, third)} ",
                "text",
            ),
            (" ".join(filter(None, (units, each.doubt and f"{each.doubt}?"))), "busy"),
        )


@screen_verb("STANDBY", "Show the main CAD's calls and units, as its feed last gave them", group="Outage")
def standby(station: Station, command: Command) -> None:
    seen = watch(station, 1)
    if not seen.standby:
        raise Refusal(seen.fault or "No feed is being followed. In another terminal, run: dispatch standby SOURCE")
    station.show(StandbyPanel(station))


@badge(order=95)
def standby_badge(station: Station) -> Span | None:
    seen, view = watch(station), station.view
    if not (seen.standby and (pictures := seen.standby.pictures())):
        return None
    quiet, old = seen.standby.is_quiet(view.now), span(max(view.now - pictures[0].as_of, 0))
    if outage := running(view.board):
        new = any(each.call.received > outage.began for each in pictures[0].calls.values())
        return (
            ("FEED IS BACK", "held") if new and not quiet and pictures != seen.standby.pictures(outage.number) else None
        )
    return (f"FEED QUIET {old}", "banner") if quiet else (f"STANDBY {old}", "held" if seen.stopped else "header")
