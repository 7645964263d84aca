"""The RADIO pane, and the panel that scrolls back through it."""

import re
from typing import Protocol

from dispatch_tui.console.lines import Ink, Line, Span, block, cell, fit, hanging, heading, wrap
from dispatch_tui.console.panels.panel import Panel, PanelRow, text_rows
from dispatch_tui.console.station import Station
from dispatch_tui.core.commands import plain_text
from dispatch_tui.training.practice import Practice
from dispatch_tui.training.traffic import Heard

LEAST_ROWS = 7
SCROLL_BACK = 400
_SPEAKER = 6
_FROM = {"phone": "PHONE", "terminal": "DATA", "coach": "COACH"}


class RadioStation(Station, Protocol):
    """What the radio pane needs of a practice console."""

    @property
    def shift(self) -> Practice: ...

    def audible(self, most: int) -> list[int]: ...

    def is_new(self, place: int) -> bool: ...

    def words_of(self, heard: Heard) -> str: ...

    def aside(self, heard: Heard) -> tuple[str, Ink] | None: ...

    def key_or_command(self, action: str) -> str: ...


def heard_lines(station: RadioStation, place: int, width: int) -> list[Line]:
    heard, new = station.shift.heard[place], station.is_new(place)
    words = plain_text(station.words_of(heard))
    if heard.channel == "coach":
        latest = not any(each.channel == "coach" for each in station.shift.heard[place + 1 :])
        edge: Ink = "held" if latest else "dim"
        return [
            (("       " if n else " COACH ", edge), (f" {row}", "warn" if latest else "dim"))
            for n, row in enumerate(wrap(with_keys(station, words), width - 9))
        ]
    name = plain_text(_FROM.get(heard.channel) or heard.speaker or "you")
    if heard.channel != "radio":
        words = f"{plain_text(heard.speaker) or 'you'}: {words}" if heard.speaker or _own(heard) else words
    ink: Ink = "dim" if _own(heard) else "strong" if new else "text"
    label: list[Span] = [
        ("●" if new else " ", "good"),
        (f"{station.view.clock(heard.at)} ", "dim"),
        (f"{cell(name, max(_SPEAKER, min(len(name), 10)))} ", "dim" if _own(heard) else "busy"),
    ]
    lines = hanging(label, words, width - 1, ink)
    if aside := station.aside(heard):
        lines += hanging([(" " * (_SPEAKER + 11), "dim")], plain_text(aside[0]), width - 1, aside[1])
    return lines


def _own(heard: Heard) -> bool:
    return not heard.speaker and heard.channel in ("radio", "phone")


def from_the_field(heard: Heard) -> bool:
    return heard.channel != "coach" and not _own(heard)


def with_keys(station: RadioStation, words: str) -> str:
    """{answered} becomes F4, or whatever the profile binds to it."""
    return re.sub(r"\{(\w+)\}", lambda found: station.key_or_command(found[1]) or found[0], words)


class Radio:
    """The feed that shows the latest traffic."""

    def __init__(self, station: RadioStation) -> None:
        self.station = station

    def _pinned(self) -> int | None:
        """The coach's step that the clock is waiting on stays in view, whatever is heard after it."""
        shift = self.station.shift
        places = reversed(range(len(shift.heard))) if shift.waiting_for else ()
        return next((place for place in places if shift.heard[place].channel == "coach"), None)

    def least_rows(self, width: int) -> int:
        latest = self.station.audible(3)
        places = {*latest, *([] if (pinned := self._pinned()) is None else [pinned])}
        return max(LEAST_ROWS, 1 + sum(len(heard_lines(self.station, place, width)) for place in places))

    def draw(self, width: int, height: int) -> list[Line]:
        station, room, pinned = self.station, height - 1, self._pinned()
        places = [place for place in station.audible(height + 20) if place != pinned]
        lines = [] if pinned is None else heard_lines(station, pinned, width)
        while places and len(lines) < room:
            above = heard_lines(station, places[-1], width)
            if lines and len(lines) + len(above) > room:
                if not station.is_new(places[-1]):
                    break
                # Its start names who is talking, so it is the end that gives way.
                above = above[: room - len(lines)]
                above[-1] = (*fit(above[-1], width - 7), ("… PgUp", "warn"))
            lines, places = above + lines, places[:-1]
        unseen = sum(map(station.is_new, places))
        note = "the clock waits for you" if pinned is not None else ""
        title = heading("RADIO", width, note, "PgUp earlier" if places and not unseen else "")
        if unseen:
            title = (*heading("RADIO", width - 22, note), (cell(f" ● {unseen} more new: PgUp", 22), "warn"))
        return block([title, *(lines or [(("   The air is quiet. Traffic appears here.", "dim"),)])], width, height)


class RadioPanel(Panel):
    title = "RADIO"
    hint = "PgUp PgDn scroll · Esc closes"
    covers_feed = True

    def __init__(self, station: RadioStation) -> None:
        super().__init__(station)
        self._radio_station = station
        self._following = True
        self._drawn: tuple[object, list[PanelRow]] = None, []

    def rows(self, width: int) -> list[PanelRow]:
        station = self._radio_station
        if self._drawn[0] != (key := (station.view, len(station.shift.heard), width)):
            lines = [line for place in station.audible(SCROLL_BACK) for line in heard_lines(station, place, width)]
            self._drawn = key, text_rows(lines)
        return self._drawn[1]

    def move(self, key: str) -> None:
        super().move(key)
        width, height = self._size
        self._following = self.top + height >= len(self.rows(width))

    def draw(self, width: int, height: int) -> list[Line]:
        if self._following:
            self.top = len(self.rows(width - 2))
        return super().draw(width, height)
