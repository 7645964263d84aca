"""Reads one of a call's times from a row."""

import re
from collections.abc import Sequence
from datetime import timedelta
from functools import cached_property

from msgspec import Struct

from dispatch_tui.core.times import Zone, local
from dispatch_tui.exchange.importers.calls.values import BLANKS
from dispatch_tui.exchange.pipeline.columns import (
    FileColumn,
)
from dispatch_tui.exchange.pipeline.doubts import Doubt
from dispatch_tui.exchange.tables.dates import DateColumn, date_column

_NOUGHTS = re.compile(r"[0:.]+")  # far more often "not yet" than the stroke of midnight
_EARLY_S = 2 * 3600  # a time of day this little before the call came in is a slip, not tomorrow


class Clock(Struct, dict=True):
    """One time of a call: a column, or a date column and a time column."""

    columns: tuple[FileColumn, ...]
    readers: tuple[DateColumn, ...]
    zone: Zone
    doubt: Doubt | None = None
    until: int | None = None  # a received time with no date is the latest such time up to this

    @property
    def name(self) -> str:
        return " + ".join(column.name for column in self.columns)

    @property
    def format(self) -> str:
        return " ".join(reader.format for reader in self.readers)

    @cached_property
    def kind(self) -> str:
        return "datetime" if len(self.readers) == 2 else self.readers[0].kind

    def read(self, cells: Sequence[str], received: int | None = None) -> int | None:
        """None for a blank. Raises `ValueError`, with the reason, for what is no time."""
        text = cells[self.columns[-1].index]
        if text in BLANKS:
            return None
        if len(self.readers) == 2:
            return self.readers[0].read_with(cells[self.columns[0].index], self.readers[1], text, received)
        if self.kind != "time":
            return self.readers[0].read(text, received)
        if received is None:
            return None if self.until is None else self._latest(text, self.until)
        day = local(received, self.zone).date()
        for days in (-1, 0, 1):
            at = self._iso_days.read_with((day + timedelta(days)).isoformat(), self.readers[0], text, received)
            if at is not None and at >= received - _EARLY_S:
                not_yet = _NOUGHTS.fullmatch(text) and (len(text) > 5 or not 0 <= at - received <= 3600)
                return None if not_yet else at
        return None

    def _latest(self, text: str, until: int) -> int | None:
        day = local(until, self.zone).date()
        times = (self._iso_days.read_with(str(day - timedelta(back)), self.readers[0], text) for back in (0, 1))
        return next((at for at in times if at is not None and at <= until), None)

    def read_if_sound(self, cells: Sequence[str], received: int | None = None) -> int | None:
        try:
            return self.read(cells, received)
        except ValueError:
            return None

    @cached_property
    def _iso_days(self) -> DateColumn:
        days = date_column(["2001-12-31"], self.zone)
        assert days
        return days
