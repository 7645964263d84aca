"""Date columns: one format for a whole column, chosen from its values, and no guess where they leave a doubt."""

import re
from collections.abc import Callable, Sequence
from datetime import date, datetime, timedelta, tzinfo
from typing import Literal

from msgspec import Struct

from dispatch_tui.core.times import instant, local
from dispatch_tui.exchange.tables.date_forms import (
    COMPACT_DAY,
    COMPACT_EITHER_ORDER,
    COUNTS,
    DAY_FORMS,
    NUMBER,
    OPEN_TO_EITHER_ORDER,
    Clock,
    Count,
    names_a_time,
    names_a_time_of_day,
    read_clock,
    read_day,
)

Order = Literal["mdy", "dmy"]

_EPOCH = datetime(1970, 1, 1)  # noqa: DTZ001 - a wall clock's reading, with no zone yet
_MIDNIGHT = Clock(0)
# What databases write for "no time".
_BLANKS = {"", "-", "--", "null", "none", "n/a", "na", "nan", "nat", "#n/a", "\\n", "(null)", "<null>"}
_NO_DAYS = {date(1899, 12, 30), date(1899, 12, 31), date(1900, 1, 1)}
_ZERO_DATE = re.compile(r"(0000-00-00|0001-01-01|00/00/0000)\b")


class DateDoubt(ValueError):
    """A value has two readings, and its column does not show which is meant."""


class DateColumn(Struct):
    """How one column writes its times. A value that the column's doubt touches is refused with `DateDoubt`."""

    kind: Literal["datetime", "date", "time"]
    format: str
    zone: tzinfo | None = None
    doubt: str = ""
    doubt_kind: Literal["", "order", "half-day"] = ""
    order: Order | None = None
    _form: re.Pattern[str] | Count | None = None
    _read_order: Order | None = None
    _lost_half: bool = False
    _lost_year: bool = False
    _digits: int = 0  # Of a time with no colons, such as 1430.
    _fraction: bool = False

    def read(self, text: str, after: int | None = None) -> int | None:
        """Epoch seconds, or seconds since midnight in a time column; None for a blank.

        In the hour that repeats when clocks go back, the first reading is taken unless it is before `after`.
        """
        parts = self._parts(text)
        if parts is None:
            return None
        day, clock = parts
        return clock.seconds if day is None or self.kind == "time" else self._instant(day, clock, after)

    def read_with(
        self, date_text: str, time_column: "DateColumn", time_text: str, after: int | None = None
    ) -> int | None:
        """This column's day at another column's time of day; None if the time is blank."""
        time_parts = time_column._parts(time_text)
        if time_parts is None:
            return None
        day, clock = self._parts(date_text) or (None, _MIDNIGHT)
        if day is None:
            raise ValueError(f"the time {time_text!r} has no date")
        # An epoch day is midnight either in UTC or here.
        if isinstance(self._form, Count) and clock.offset is not None and clock.seconds:
            day = local(self._instant(day, clock, None), self.zone).date()
        return self._instant(day, time_parts[1], after)

    def _instant(self, day: date, clock: Clock, after: int | None) -> int:
        seconds = (day.toordinal() - 719_163) * 86400 + clock.seconds
        if clock.offset is not None:
            return seconds - clock.offset
        wall = (_EPOCH + timedelta(0, seconds)).replace(tzinfo=self.zone)
        try:
            first = instant(wall)
        except OverflowError:
            raise ValueError(f"{day} is too early for this computer's clock") from None
        return max(first, instant(wall.replace(fold=1))) if after is not None and first < after else first

    def _parts(self, text: str) -> tuple[date | None, Clock] | None:
        text = text.strip()
        if len(text) < 7 and text.lower() in _BLANKS:
            return None
        try:
            parts = self._split(text)
        except DateDoubt:
            raise
        except ValueError as error:
            if _is_blank(text):
                return None
            raise ValueError(f"{text[:40]!r} does not fit {self.format}{f': {error}' if error.args else ''}") from None
        if self._lost_half and parts[1].either_half:
            raise DateDoubt(f"{text!r} does not say AM or PM")
        return None if parts[0] in _NO_DAYS and self.kind != "time" and not parts[1].seconds else parts

    def _split(self, text: str) -> tuple[date | None, Clock]:
        form = self._form
        if form is None:
            return None, self._time_of_day(text)
        if isinstance(form, Count):
            number = _number(text)
            if not form.low <= number < form.high:
                raise ValueError
            days, seconds = divmod(form.seconds(number), 86400)
            return date.fromordinal(days + 719_163), Clock(seconds, None if form.local else 0)
        found = form.match(text)
        if not found:
            raise ValueError
        year, month, day, clock = found.group("y", "m", "d", "clock")
        if form in OPEN_TO_EITHER_ORDER:
            if self._read_order is None and int(month) != int(day) and max(int(month), int(day)) <= 12:
                raise DateDoubt(f"{text!r} does not show which is the day and which the month")
            if self._read_order == "dmy" or (self._read_order is None and int(month) > 12):
                month, day = day, month
            if self._lost_year:
                raise DateDoubt(f"{text!r} does not show which is the day and which the year")
        return read_day(year, month, day), read_clock(clock) if clock else _MIDNIGHT

    def _time_of_day(self, text: str) -> Clock:
        if self._fraction:
            if not 0 <= (share := _number(text)) < 1:
                raise ValueError
            return Clock(round(share * 86400))
        if self._digits and text.isdigit() and len(text) <= self._digits:
            return read_clock(text.zfill(self._digits))  # A spreadsheet drops the zeros of 0005.
        if not self._digits and ":" not in text and text[-1] not in "mM.":
            raise ValueError
        return read_clock(text)


def date_column(
    values: Sequence[str], zone: tzinfo | None, order: Order | None = None, name: str = "", twenty_four: bool = False
) -> DateColumn | None:
    """The column's format, or None if it does not hold dates or times. A zone of None is this computer's.

    `order` settles day and month unless the values plainly show the other; `twenty_four` settles AM and PM.
    """
    sample = _sample(values)
    column = _best_fit(sample, name) if sample else None
    if column is None:
        return None
    column.zone = zone
    if isinstance(column._form, Count):
        if column._form.local and not any(re.search(r"[.,]\d*[1-9]", text) for text in values):
            column.kind = "date"
    elif not column._digits and not column._fraction:
        _survey(column, values, order, twenty_four)
    return column


def _is_blank(text: str) -> bool:
    return text.lower() in _BLANKS or text == "0" or bool(_ZERO_DATE.match(text))


def _number(text: str) -> float:
    found = NUMBER.fullmatch(text)
    if not found:
        raise ValueError
    if "e" in text[-4:].lower() and len(found[1]) < 14:
        raise ValueError("a spreadsheet has rounded it")
    return float(found[1].replace(",", "."))


def _sample(values: Sequence[str]) -> list[str]:
    """Up to about a hundred values from all through the column, however few of its cells are filled."""
    filled = list(filter(None, values))
    for step in (len(filled) // 100 + 1, 1):
        if sample := [text for value in filled[::step] if not _is_blank(text := value.strip())]:
            return sample[:: len(sample) // 101 + 1]
    return []


def _best_fit(sample: list[str], name: str) -> DateColumn | None:
    def share(column: DateColumn) -> float:
        return sum(_fits(column._split, text) for text in sample) / len(sample)

    written = [DateColumn("datetime", label, _form=form) for form, label in DAY_FORMS.items()]
    best = max([*written, DateColumn("time", "")], key=share)
    if share(best) >= 0.5:
        return best
    # Bare numbers are more often ids or amounts, so they need the name's support and a closer fit.
    numbers = []
    if names_a_time(name) or all(re.match(r"\d{8}T\d{4}|/Date\(", text) for text in sample):
        numbers.append((DateColumn("datetime", "YYYYMMDD", _form=COMPACT_DAY), 0.6))
        numbers.append((DateColumn("datetime", "{first}{second}YYYY", _form=COMPACT_EITHER_ORDER), 0.6))
        numbers += [(DateColumn("datetime", count.name, _form=count), 0.6) for count in COUNTS]
    if names_a_time_of_day(name):
        lengths = sorted(map(len, sample))
        numbers.append((DateColumn("time", "fraction of a day", _fraction=True), 0.9))
        if lengths[len(lengths) // 2] >= 3:
            digits = 6 if lengths[len(lengths) // 2] > 4 and sample[0].isdigit() else 4
            numbers.append((DateColumn("time", "hhmmss"[:digits], _digits=digits), 0.9))
    return next((column for column, needed in numbers if share(column) >= needed), None)


def _fits(read: Callable[..., object], *texts: str) -> bool:
    try:
        read(*texts)
    except ValueError as error:
        return isinstance(error, DateDoubt)
    return True


def _survey(column: DateColumn, values: Sequence[str], order: Order | None, twenty_four: bool) -> None:
    """Look at every value for what a sample can miss: one day above 12, one afternoon, one lost AM."""
    distinct = dict.fromkeys(map(str.strip, values))
    days: dict[tuple[str, ...], re.Match[str]] = {}
    clocks: dict[str, str] = {}
    if isinstance(column._form, re.Pattern):
        for found in filter(None, map(column._form.match, distinct)):
            days.setdefault(found.group("y", "m", "d"), found)
            if clock := found["clock"]:
                clocks.setdefault(clock, found.string)
        if column._form in OPEN_TO_EITHER_ORDER:
            _settle_order(column, days, order)
        first = next(iter(days.values()))
        names = ("DD", "MM") if column._read_order == "dmy" else ("MM", "DD")
        year = "Y" * len(first["y"])
        column.format = column.format.format(first=names[0], second=names[1], mark=first["mark"], year=year)
        twenty_four |= bool(re.search(r"\dT\d", first.string))
    else:
        clocks = {text: text for text in distinct if ":" in text or text[-1:] in ("m", "M", ".")}
    read = {}
    for text in clocks:
        try:
            read[text] = read_clock(text)
        except ValueError:
            continue
    if days and not any(clock.seconds or clock.offset is not None for clock in read.values()):
        column.kind = "date"
        return
    if days and all(year in ("1899", "1900") for year, _, _ in days):
        column.kind = "time"  # A database's way of keeping a time of day.
        column.doubt, column.doubt_kind, column._read_order = "", "", column._read_order or "mdy"
    column.format = f"{column.format} {_clock_label(read)}".strip()
    if not twenty_four and (lost := _lost_half(read)):
        column._lost_half = True
        if not column.doubt:
            column.doubt, column.doubt_kind = f"{clocks[lost[0]]!r} may be AM or PM: {lost[1]}.", "half-day"


def _settle_order(column: DateColumn, days: dict[tuple[str, ...], re.Match[str]], given: Order | None) -> None:
    proofs: dict[Order, list[str]] = {"mdy": [], "dmy": []}
    open_to_both = []
    for (year, first, second), found in days.items():
        as_mdy, as_dmy = _fits(read_day, year, first, second), _fits(read_day, year, second, first)
        if as_mdy != as_dmy:
            proofs["mdy" if as_mdy else "dmy"].append(found.string)
        elif as_mdy and int(first) != int(second):
            open_to_both.append(found.string)
    likelier, other = sorted(proofs, key=lambda order: -len(proofs[order]))
    # A slip among many days is that row's fault, not the column's.
    if len(proofs[likelier]) > 10 * len(proofs[other]):
        column.order = likelier
    column._read_order = column.order or given
    if column.order == "dmy" and not given and _year_may_lead(list(days)):
        column.order = column._read_order = None
        column._lost_year = True
        column.doubt = f"{proofs['dmy'][0]!r} may start with the day or the year: the last number changes most often."
    elif not column._read_order and proofs[other]:
        column.doubt = f"{proofs['mdy'][0]!r} has the month first, but {proofs['dmy'][0]!r} has the day first."
    elif not column._read_order and open_to_both:
        column.doubt = f"{open_to_both[0]!r} may have the month or the day first: no date has a day above 12."
    if column.doubt:
        column.doubt_kind = "order"


def _year_may_lead(days: list[tuple[str, ...]]) -> bool:
    lasts, firsts = {day[0] for day in days}, {day[1] for day in days}
    return len(lasts) > len(firsts) and all(len(last) == 2 and 1 <= int(last) <= 31 for last in lasts)


def _clock_label(clocks: dict[str, Clock]) -> str:
    label = "hh:mm:ss" if any(re.match(r"\d+\D\d\d[:.]\d\d|\d{6}", text) for text in clocks) else "hh:mm"
    if any(clock.marked for clock in clocks.values()):
        label += " AM"
    return label + " with zone" * any(clock.offset is not None for clock in clocks.values())


def _lost_half(clocks: dict[str, Clock]) -> tuple[str, str] | None:
    """A time that may be in either half of the day, and why."""
    bare = {text: clock for text, clock in clocks.items() if not clock.marked}
    unsure = [text for text, clock in bare.items() if clock.either_half]
    # Midnight proves nothing: it is also what a date with no time is given.
    if not unsure or any(clock.seconds and not clock.either_half for clock in bare.values()):
        return None
    if len(bare) < len(clocks):
        return unsure[0], "other times in its column say which, and this one does not"
    hours = {bare[text].seconds // 3600 for text in unsure}
    unpadded = [text for text in unsure if not text[:2].isdigit()]
    if unpadded or (len(unsure) >= 24 and {12, 1} <= hours):
        return (unpadded or unsure)[0], "every hour in its column is from 1 to 12, and none says which"
    return None
