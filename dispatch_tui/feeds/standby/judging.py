"""Decides whether to believe a file, and makes the next picture from one that is believed."""

import re

from msgspec import structs

from dispatch_tui.core.outage.takeover import last_activity
from dispatch_tui.core.times import Zone, dated
from dispatch_tui.feeds.standby.picture import EARLIER_KEPT_S, SEEN_LATELY_S, Each, FeedCall, Picture, Shape, Standby
from dispatch_tui.feeds.standby.reading import Reading, Rejected, is_open, latest_time
from dispatch_tui.feeds.standby.sources import Arrival
from dispatch_tui.feeds.standby.store import Store

DROPPED = "dropped off the main CAD's list"
FORGOTTEN = "not heard of again from the main CAD"
JUST_NOW_S = 5 * 60  # how long a call that dropped off, or came back, is pointed out
FORGOTTEN_AFTER_S = 14 * 86400  # a call whose closing file never came
FAR_BACK_S = 3600
CONTENT_KEPT = 500_000  # bytes
HALVED_FROM = 4  # calls

_NEEDED = ("id", "received", "type", "location")
_ALWAYS_HEADED = ("CSV", "TSV", "Excel workbook", "Excel XML", "web page")  # others leave out a field that is empty


def each_file(reading: Reading, name: str) -> Each:
    """A document that is one call, or a file named after its one call, tells of a change. Any other is a list."""
    numbers = {each.call.external_id for each in reading.calls}
    named = len(numbers) == 1 and "" not in numbers and re.search(rf"(?<!\d){re.escape(min(numbers))}(?!\d)", name)
    return "change" if reading.one_record or named else "list"


def check_shape(last: Shape | None, reading: Reading) -> None:
    """Raises `Rejected`."""
    shape = reading.shape
    if last is None:
        if not reading.calls and reading.headings and len(reading.headings) < 3:
            raise Rejected("it is not a list of calls")
        return
    if shape.kind != last.kind:
        raise Rejected(f"it is {shape.kind}, and the feed has been {last.kind}", unusual=True)
    if reading.cut_short or (last.has_end and reading.lacks_end):
        raise Rejected("it ends too soon, so it is only half written", unusual=True)
    if not reading.headings or (reading.calls and shape.told != last.told):  # the user has corrected the columns
        return
    needed = [field for field in last.columns if shape.kind in _ALWAYS_HEADED or field in _NEEDED]
    gone = [field for field in needed if not {*last.columns[field].split(" + ")} & {*reading.headings}]
    # One call may simply lack a type or an address.
    if gone and (shape.kind in _ALWAYS_HEADED or len(reading.calls) > 2 or {"id", "received"} & {*gone}):
        names = ", ".join(last.columns[field] for field in gone)
        raise Rejected(f"it lacks {names}, which the feed has had", unusual=True)
    was, now = last.columns.get("id"), shape.columns.get("id", "no column")
    if reading.calls and was and was != now:
        raise Rejected(f"its calls are numbered by {now}, and the feed's by {was}", unusual=True)


def check_age(store: Store, reading: Reading, zone: Zone) -> None:
    """Of a whole list. One that has a newer call is newer, whatever any clock says. Raises `Rejected`."""
    standby = store.standby
    newest = _newest(reading)
    if not standby.picture or newest > standby.newest:
        return
    if reading.made < standby.made:
        raise Rejected(f"it is from {dated(reading.made, zone)}, which is older than the last", unusual=True)
    # An old file that is copied in has a new time, so its calls must give it away.
    strangers = [
        each.call for each in reading.calls if is_open(each.call) and each.call.number not in standby.picture.calls
    ]
    if strangers and newest < standby.newest:
        revived = any(store.closed(call.number) for call in strangers)
        if revived or (len(strangers) == len(reading.calls) and standby.newest - newest > FAR_BACK_S):
            raise Rejected(f"it is older than the last: its newest call is from {dated(newest, zone)}", unusual=True)


def _newest(reading: Reading) -> int:
    """A mistyped year must not make every later list look old."""
    return max((at for each in reading.calls if (at := each.call.received) <= reading.as_of + 86400), default=0)


def take_list(store: Store, reading: Reading, arrival: Arrival, now: int) -> None:
    """Whatever is not in it has closed."""
    standby = store.standby
    before = standby.picture or Picture(0)
    listed = {each.call.number for each in reading.calls}
    # A row that could not be read is still in the file, and its call may well be open.
    text = arrival.content.replace(b"\0", b"").decode("latin-1").upper() if reading.rows_left_out else ""
    back = [each.call.number for each in reading.calls if is_open(each.call) and each.call.number not in before.calls]
    back = [number for number in back if store.closed(number)] if _newest(reading) <= standby.newest else []
    calls = {}
    for number, known in before.calls.items():
        if number not in listed and text and (not known.call.external_id or known.call.external_id.upper() in text):
            calls[number] = known
        elif number not in listed:
            _close(store, known, DROPPED, reading.as_of, now)
    _take(store, reading, calls, now, arrival.content if len(arrival.content) <= CONTENT_KEPT else b"")
    assert standby.picture
    standby.picture = picture = _with_changes(standby.picture, before, listed, back)
    unnamed = [number for number, each in picture.calls.items() if each.last_named]
    if any(before.calls[number].units for number in unnamed):
        if not (
            standby.earlier and _is_fresh(standby, reading) and any(each.last_named for each in before.calls.values())
        ):
            standby.earlier = before
    elif len(calls) * 2 < len(before.calls) and (not calls or len(before.calls) >= HALVED_FROM):
        if not (standby.earlier and len(standby.earlier.calls) > len(before.calls) and _is_fresh(standby, reading)):
            standby.earlier = before
    elif standby.earlier and (
        (standby.earlier.calls.keys() <= calls.keys() and not unnamed) or (calls and not _is_fresh(standby, reading))
    ):
        standby.earlier = None
    standby.made, standby.newest = min(reading.made, now + 86400), max(standby.newest, _newest(reading))


def _with_changes(picture: Picture, before: Picture, listed: set[str], back: list[str]) -> Picture:
    """Notes what a sound list may do, but a faulty one does too: lose units, drop calls, or bring them back."""
    now, calls = picture.as_of, dict(picture.calls)
    for number, known in before.calls.items():
        if (told := calls.get(number)) and not told.units and any(job.left is None for job in told.call.assignments):
            calls[number] = structs.replace(told, last_named=list(known.units) or known.last_named)
    gone = [structs.replace(each, made=now) for each in before.calls.values() if each.call.number not in calls]
    busy = {unit for each in calls.values() for unit in each.units}
    dropped = [
        each
        for each in (*gone, *before.dropped)
        if each.call.number not in listed and {*each.units, *each.last_named} - busy and now - each.made <= JUST_NOW_S
    ]
    returned = before.returned | dict.fromkeys(back, now)
    return structs.replace(
        picture,
        calls=calls,
        dropped=dropped,
        returned={number: at for number, at in returned.items() if number in calls and now - at <= JUST_NOW_S},
        emptied=0 if listed else now if len(gone) > 1 else before.emptied,
    )


def _is_fresh(standby: Standby, reading: Reading) -> bool:
    return bool(standby.earlier and reading.as_of - standby.earlier.as_of <= EARLIER_KEPT_S)


def take_change(store: Store, reading: Reading, now: int, zone: Zone) -> None:
    """It says nothing of the calls that are not in it. Raises `Rejected`."""
    calls = dict(store.standby.picture.calls) if store.standby.picture else {}
    for told in reading.calls:
        known = calls.get(told.call.number) or store.closed(told.call.number)
        if known and _is_behind(told, known):
            name = told.call.external_id or told.call.number
            raise Rejected(f"it is older than what is known of {name}, from {dated(known.made, zone)}")
    for number, known in list(calls.items()):
        if reading.as_of - max(known.made, latest_time(known.call)) > FORGOTTEN_AFTER_S:
            _close(store, calls.pop(number), FORGOTTEN, None, now)
    _take(store, reading, calls, now)
    store.standby.earlier = None


def _is_behind(told: FeedCall, known: FeedCall) -> bool:
    """A call that is reopened loses its closing time, so its own times alone cannot say."""
    ahead = latest_time(told.call) - latest_time(known.call)
    if ahead < 0 and told.made > known.made:
        return last_activity(told.call) < last_activity(known.call)
    return (ahead < 0 or (ahead == 0 and told.made < known.made)) and told.call != known.call


def _close(store: Store, known: FeedCall, outcome: str, at: int | None, now: int) -> None:
    closed = None if at is None else max(at, latest_time(known.call))
    store.note_closed(FeedCall(structs.replace(known.call, outcome=outcome, closed=closed), known.made), now)


def _take(store: Store, reading: Reading, calls: dict[str, FeedCall], now: int, content: bytes = b"") -> None:
    """Puts the file's calls among `calls`, and makes the picture of them."""
    standby = store.standby
    before = standby.picture or Picture(0)
    as_of, units = reading.as_of, dict(before.units)
    if standby.each == "change" and before.as_of <= now:
        as_of = max(as_of, before.as_of)
    for told in reading.calls:
        call = told.call
        if is_open(call):
            calls[call.number] = told
            if call.number not in before.calls:
                store.note_open(call.number)
        else:
            calls.pop(call.number, None)
            store.note_closed(told, now)
        for job in call.assignments:
            if job.unit:
                seen = reading.as_of if job.unit in told.units else job.left or latest_time(call)
                units[job.unit] = max(units.get(job.unit, 0), min(seen, as_of))
    lately = {unit: at for unit, at in units.items() if as_of - at <= SEEN_LATELY_S}
    standby.picture = Picture(
        as_of, calls, lately, reading.warnings, reading.doubts, reading.shape.told, content, unread=reading.unread
    )
    if _facts(calls) != _facts(before.calls) or not standby.changed:
        standby.changed = as_of
    # A file with no calls shows too little, and may not be the feed's at all.
    shape, last = reading.shape, standby.shape
    if reading.calls and (not last or shape.calls >= last.calls or shape.told != last.told):
        standby.shape = shape


def _facts(calls: dict[str, FeedCall]) -> dict[str, object]:
    return {number: (each.call, each.units) for number, each in calls.items()}
