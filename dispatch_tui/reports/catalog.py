"""The reports by name, and how each is put together."""

from collections.abc import Iterator
from functools import cached_property

from dispatch_tui.core.board import Call
from dispatch_tui.core.commands import Refusal, nearest
from dispatch_tui.core.draft import find_call
from dispatch_tui.core.times import to_the_minute
from dispatch_tui.desk import Desk
from dispatch_tui.desk.period import EARLIEST, LATEST, Period
from dispatch_tui.reports import NAMES
from dispatch_tui.reports.compliance import compliance_section
from dispatch_tui.reports.model import Report, Section
from dispatch_tui.reports.outages import outage_section
from dispatch_tui.reports.response import response_sections
from dispatch_tui.reports.review import Review, procedures
from dispatch_tui.reports.stretch import Stretch, audited, stretch_of
from dispatch_tui.reports.timeline import call_section, emergencies_section, emergency_section
from dispatch_tui.reports.units import jobs_by_unit, unit_section, units_section


def build(
    desk: Desk, name: str = "summary", subject: str = "", period: Period | None = None, same_priorities: bool = False
) -> Report:
    """Raises `Refusal` or `JournalError`."""
    if subject and name not in ("unit", "call", "emergency"):
        raise Refusal(f"The {name} report is not about one unit or call. Try: unit {subject}, or call {subject}.")
    maker = _Maker(desk, period or Period(), subject, same_priorities)
    with desk.journal.reading():
        sections: list[Section] = list(getattr(maker, name)())
    title = maker.title or NAMES[name]
    sections = sections or [
        Section("empty", "Nothing to report", notes=["Nothing of this kind was recorded in that period."])
    ]
    return Report(name, title, desk.profile.agency, maker.covering(), desk.now(), desk.profile.tz, sections)


class _Maker:
    """A method for each name in `NAMES`."""

    def __init__(self, desk: Desk, period: Period, subject: str, same_priorities: bool) -> None:
        self.desk, self.period, self.subject, self.same_priorities = desk, period, subject, same_priorities
        self.title = ""
        self.now = max(desk.now(), desk.board.at)
        self._received: list[int] = []  # of the first and last calls read
        self._timeless = False

    @cached_property
    def review(self) -> Review:
        return Review(self.desk, self.period, self.stretch, self.now)

    @cached_property
    def stretch(self) -> Stretch:
        return stretch_of(self.desk, self.period.since, self.period.until)

    def covering(self) -> str:
        if self._timeless:
            return ""
        if self._received and (self.period.since, self.period.until) == (EARLIEST, LATEST):
            first, last = (to_the_minute(at, self.desk.profile.tz) for at in self._received)
            return f"{self.period.name} (calls from {first} to {last})"
        return self.period.name

    def _calls(self) -> Iterator[Call]:
        first = call = None
        for call in self.period.calls(self.desk):
            first = first or call
            yield call
        self._received = [first.received, call.received] if first and call else []

    def summary(self) -> Iterator[Section]:
        yield from self.outage(brief=True)
        if self.review.alarms:
            yield emergencies_section(self.review.alarms, self.review.now)
        yield from self.response(brief=True)
        yield from self.compliance(brief=True)
        if self.desk.board.units:
            yield from self._units(imported=False)

    def response(self, brief: bool = False) -> Iterator[Section]:
        yield from response_sections(self._calls(), procedures(self.desk), self.same_priorities, brief)

    def compliance(self, brief: bool = False) -> Iterator[Section]:
        outcomes = audited(self.desk, self.stretch, lambda each: self.period.covers(min(each.due, each.at)), self.now)
        if outcomes:
            yield compliance_section(outcomes, brief)

    def _units(self, imported: bool) -> Iterator[Section]:
        if section := units_section(self.review, jobs_by_unit(self._calls(), imported)):
            yield section

    def unit(self) -> Iterator[Section]:
        if not self.subject:
            yield from self._units(imported=True)
            return
        name = self.subject.upper()
        calls = (call for call in self._calls() if any(job.unit.upper() == name for job in call.assignments))
        jobs = jobs_by_unit(calls, imported=True).get(name, [])
        if not jobs and name not in self.desk.board.units:
            raise Refusal(f"No unit {name} is on record in that period. {nearest(name, self.desk.board.units)}".strip())
        self.title = f"Unit {name}"
        yield unit_section(self.review, name, jobs)

    def call(self) -> Iterator[Section]:
        call = self._named_call()
        self.title, self._timeless = f"Call {call.number}", True
        yield call_section(self.desk, call, self.now)

    def _named_call(self) -> Call:
        if not self.subject:
            raise Refusal("Name the call, by its number or its last digits: call 7.")
        # A shell takes a bare # for a comment, so the digits alone will do.
        name = f"#{self.subject}" if self.subject.isdecimal() else self.subject
        exact = self.desk.board.calls.get(self.subject) or self.desk.records.closed_call(self.subject)
        return exact or find_call(self.desk.situation(), self.desk.records, name)

    def emergency(self) -> Iterator[Section]:
        name = self.subject.upper()
        alarms = [alarm for alarm in self.review.alarms if name in ("", alarm.unit)]
        if alarms:
            self.title = f"Emergency: unit {alarms[-1].unit}"
            yield emergency_section(self.desk, self.review, alarms[-1])
        if alarms[1:]:
            how = "The latest is shown in full. For another, name its unit, or end the period just after it began."
            yield emergencies_section(alarms, self.review.now, [how])

    def outage(self, brief: bool = False) -> Iterator[Section]:
        period = self.period
        for each in sorted(self.desk.board.outages.values(), key=lambda each: each.number):
            if each.began < period.until and (each.ended is None or each.ended >= period.since):
                if period.outage and each.system == period.outage.system and each.number != period.outage.number:
                    continue
                yield outage_section(each, list(self.desk.records.outage_calls(each.number)), self.desk.now(), brief)
