"""Takes each new file into the picture, and passes closed calls and re-entered ones to the desk."""

import hashlib
import sqlite3
from collections.abc import Callable, Iterator
from contextlib import suppress
from itertools import islice

from msgspec import structs

from dispatch_tui.core.commands import Refusal, command, plain_text
from dispatch_tui.core.outage.outages import last_outage, reentry_list, running
from dispatch_tui.core.outage.takeover import counted
from dispatch_tui.desk import Desk
from dispatch_tui.exchange.importers.calls.load_history import load_history
from dispatch_tui.feeds.standby import judging
from dispatch_tui.feeds.standby.picture import Each, Standby
from dispatch_tui.feeds.standby.reading import Reading, Rejected, latest_time, read_arrival
from dispatch_tui.feeds.standby.reentry import matches
from dispatch_tui.feeds.standby.sources import Arrival, Source, SourceError
from dispatch_tui.feeds.standby.store import Store, StoreError
from dispatch_tui.journal import JournalError

DESK_EVERY_S = 2
# A closed call waits this long, since a list that was half written may bring it back. It also keeps the log short.
HISTORY_AFTER_S = 120
HISTORY_AT_ONCE = 5000
FILES_AT_ONCE = 100
TROUBLES_KEPT = 5
TROUBLE_KEPT_S = 12 * 3600
LOOKS_LIKE_CHANGES = 5  # lists running, each of one call, and none of them empty

_SOURCE, _LIST, _DATABASE = "the source", "the list", "the database"
_WAY_OUT = " If it is right, start dispatch standby once with --start-again."


class Follower:
    def __init__(self, desk: Desk, store: Store, source: Source, say: Callable[[str], None]) -> None:
        self.desk, self.store, self.source, self.say = desk, store, source, say
        self.stopping: Callable[[], bool] = lambda: False
        self._desk_due = 0.0
        self._notice = ""
        self._compared: object = None
        self._last: tuple[bytes, Reading] | None = None
        self._singles = 0
        self._store_trouble = ""

    @property
    def standby(self) -> Standby:
        return self.store.standby

    def begin(self, each: Each | None = None, quiet_s: int | None = None, again: bool = False) -> None:
        """With `again`, the last file that was put aside is read as the first of a new kind."""
        with self.store.writing():
            standby = self.standby
            other = standby.source != self.source.shown or bool(each and standby.each not in (None, each))
            if other and standby.source == self.source.shown:  # what was taken to have closed was misjudged
                self.store.forget_closed()
            if other:  # its picture can be taken over until there is a new one, but is no base for changes
                standby.picture, standby.earlier, standby.each = None, standby.picture or standby.earlier, None
            if other or not standby.picture:
                self.store.keep_only_files([])
            if other or again:
                self.store.forget_file(standby.unusual)
                standby.shape, standby.made, standby.newest, standby.troubles = None, 0, 0, {}
            standby.source, standby.each = self.source.shown, each or standby.each
            standby.quiet_s = standby.quiet_s if quiet_s is None else quiet_s

    def step(self, now: float, last: bool = False) -> None:
        """One look at the source. On the `last`, no closed call is left waiting."""
        try:
            arrivals = self.source.arrivals(now)
            while self._take_some(arrivals, now) == FILES_AT_ONCE and not self.stopping():
                pass
            if last or not 0 < self._desk_due - now <= DESK_EVERY_S:
                self._desk_due = now + DESK_EVERY_S
                with self.store.writing():
                    self._tell_desk(int(now), last)
            self._store_trouble = ""
        except StoreError as error:
            self.source.forget()
            if last:
                raise
            if self._store_trouble != (said := str(error)):
                self._store_trouble = said
                self.say(said)

    def _take_some(self, arrivals: Iterator[Arrival], now: float) -> int:
        count = 0
        with self.store.writing():
            try:
                for count, arrival in enumerate(islice(arrivals, FILES_AT_ONCE), 1):
                    if count == 1:
                        self._notice_outage()
                        self._desk_due = 0
                    self._take(arrival, int(now))
                self._trouble(_SOURCE, "")
            except SourceError as error:
                self._trouble(_SOURCE, str(error))
        if self.source.notice != self._notice:
            self._notice = self.source.notice
            self.say(self._notice)
        return count

    def _take(self, arrival: Arrival, now: int) -> None:
        standby, zone = self.standby, self.desk.profile.tz
        # A name such as 44_2026031421290012.xml begins with its call's number, and a later file about 44 mends it.
        about = _LIST if standby.each == "list" else plain_text(arrival.name.partition("_")[0])
        before = standby.picture
        try:
            reading = self._read(arrival, now)
            each = standby.each or judging.each_file(reading, arrival.name)
            judging.check_shape(standby.shape, reading)
            if each == "list":
                judging.check_age(self.store, reading, zone)
                self._doubt_lists(reading)
                judging.take_list(self.store, reading, arrival, now)
            else:
                judging.take_change(self.store, reading, now, zone)
        except Rejected as rejected:
            self._trouble(about, f"{arrival.name} was not used: {rejected}.{_WAY_OUT * rejected.unusual}")
            standby.unusual = arrival.name if rejected.unusual and arrival.name.isprintable() else standby.unusual
            standby.troubled = min(arrival.stamp or arrival.written, now)
            return
        except Exception as error:  # no file may end a service that has months to run
            if isinstance(error, sqlite3.Error):
                raise
            self._trouble(about, f"{arrival.name} was not used: reading it failed with {error!r}.")
            return
        standby.each = each if reading.calls else standby.each
        self._trouble(about, "")
        if each == "list" or reading.as_of - standby.troubled > TROUBLE_KEPT_S:
            standby.troubles = {key: text for key, text in standby.troubles.items() if key in (_SOURCE, _DATABASE)}
        if standby.picture and (not before or before.calls.keys() != standby.picture.calls.keys()):
            self.say(f"{plain_text(arrival.name)}: {counted(len(standby.picture.calls), 'open call')}.")
        for doubt in standby.picture.doubts_of_changes() if standby.picture else ():
            if before and doubt not in before.doubts_of_changes():
                self.say(plain_text(doubt.text))

    def _read(self, arrival: Arrival, now: int) -> Reading:
        """A list is often written again unchanged, and then only its time is new."""
        digest = hashlib.sha256(arrival.content).digest()
        if self._last and self._last[0] == digest and self._last[1].timed_by_file and not arrival.stamp:
            at, last = min(arrival.written, now), self._last[1]
            return structs.replace(
                last, made=at, as_of=at, calls=[structs.replace(each, made=at) for each in last.calls]
            )
        self._last = None
        reading = read_arrival(arrival, self.desk.profile, now, self.standby.shape)
        self._last = digest, reading
        return reading

    def _doubt_lists(self, reading: Reading) -> None:
        picture, says_status = self.standby.picture, {"status", "closed"} & reading.shape.columns.keys()
        if len(reading.calls) != 1 or not says_status:
            self._singles = 0
        elif picture and picture.calls.keys() - {reading.calls[0].call.number}:
            self._singles += 1
        if self._singles >= LOOKS_LIKE_CHANGES:
            doubt = "Each file has one call, and is taken for the whole list. If each is a change, give --each change."
            reading.warnings = list(dict.fromkeys([doubt, *reading.warnings]))

    def _trouble(self, about: str, text: str) -> None:
        """Each is said once. An empty text ends it."""
        troubles, text = self.standby.troubles, plain_text(text)
        if troubles.get(about, "") == text:
            return
        troubles.pop(about, None)
        if text:
            troubles[about] = text
            self.say(text)
        while len(troubles) > TROUBLES_KEPT:
            del troubles[next(iter(troubles))]

    # The desk

    def _notice_outage(self) -> None:
        """Keeps the pictures that a take-over may still want, before the feed can change them."""
        with suppress(JournalError):  # `_tell_desk` reports it
            self.desk.catch_up()
        if (outage := running(self.desk.board)) and outage.number != self.standby.outage:
            self.standby.at_outage, self.standby.outage = self.standby.pictures(), outage.number
            self.standby.outage_noticed = False

    def _tell_desk(self, now: int, last: bool) -> None:
        standby = self.standby
        try:
            self.desk.catch_up()
            self._notice_outage()
            if not running(self.desk.board):
                standby.at_outage = []
                self._tick_off()
                if last or self.store.waiting(now - HISTORY_AFTER_S, 1):
                    self._fill_history(now, now if last else now - HISTORY_AFTER_S // 4)
            elif not standby.outage_noticed:
                began = max((each.as_of for each in standby.at_outage), default=0)
                self._fill_history(now, now, until=began)
                standby.outage_noticed = True
                self.say("An outage has begun. The feed changes nothing here until it ends.")
            self._trouble(_DATABASE, "")
        except (JournalError, Refusal) as error:
            self._trouble(_DATABASE, f"Closed calls are waiting to go into the history: {error}")

    def _fill_history(self, now: int, before: int, until: int | None = None) -> None:
        """`until` leaves out what the feed has said since then."""
        while waiting := self.store.waiting(before, HISTORY_AT_ONCE):
            closed = [each for each in waiting if until is None or latest_time(each.call) <= until]
            if closed:
                load_history(self.desk, [each.call for each in closed], "the main CAD's closed calls")
                self.store.note_in_history(closed, now)
            if len(closed) < HISTORY_AT_ONCE:
                return

    def _tick_off(self) -> None:
        desk, standby, outage = self.desk, self.standby, last_outage(self.desk.board)
        if not (outage and standby.picture) or self._compared == (key := (desk.board.seq, standby.picture)):
            return
        with desk.journal.reading():
            listed = reentry_list(desk.board, desk.records)
        likely = {}
        if not all(call.handed_back for call in listed):
            # A call that only dropped off may be one that the main CAD lost.
            closed = [each for each in self.store.closed_since(outage.began) if each.made > outage.began]
            for match in matches(listed, [*closed, *standby.picture.calls.values()], outage, desk.profile):
                values = {"call": match.call.number, "number": match.number}
                if match.sure and (reply := desk.submit(command(desk.language.verbs["HANDBACK"], values))).ok:
                    self.say(reply.message)
                else:
                    likely[match.call.number] = match.number
        standby.likely, self._compared = likely, key
