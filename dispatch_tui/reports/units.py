"""What units did with their time, and where they fell short (M10)."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Sequence

from dispatch_tui.core.board import Assignment, Call, natural
from dispatch_tui.reports.model import Chart, Column, Figure, Section, Series, Table, TableRow, Tone
from dispatch_tui.reports.review import Review

Jobs = dict[str, list[tuple[Call, Assignment]]]

_STATUSES = {
    "AV": "Available",
    "PA": "Pending available",
    "DP": "Dispatched",
    "ER": "En route",
    "AR": "On scene",
    "CL": "Changed location",
    "TR": "Transporting",
    "TA": "Transport arrived",
    "OS": "Out of service",
}
_USES: dict[str, tuple[tuple[str, ...], Tone]] = {
    "On calls": (("DP", "ER", "AR", "CL", "TR", "TA"), "main"),
    "Available": (("AV", "PA"), "light"),
    "Out of service": (("OS",), "grey"),
}
_FAIR = (
    "A no-answer is a call to the unit that the dispatcher logged as unanswered. A check that nobody made is never "
    "counted against the unit."
)


def jobs_by_unit(calls: Iterable[Call], imported: bool) -> Jobs:
    jobs: Jobs = defaultdict(list)
    for call in calls:
        for job in call.assignments if imported or call.origin != "import" else ():
            if job.unit:
                jobs[job.unit.upper()].append((call, job))
    return jobs


def time_by_status(review: Review, name: str) -> Counter[str]:
    spent: Counter[str] = Counter()
    end = min(review.period.until, review.now)
    # From the last back, so that a late entry takes its time from whatever it overtook.
    for at, status in reversed(review.statuses.get(name, ())):
        start = max(at, review.period.since)
        if status != "OFF" and start < end:
            spent[status] += end - start
        end = min(end, at)
    return spent


def _calls(jobs: Sequence[tuple[Call, Assignment]]) -> int:
    return len({call.number for call, _ in jobs})


def units_section(review: Review, jobs: Jobs) -> Section | None:
    spent = {name: time_by_status(review, name) for name in {*review.statuses, *jobs}}
    names = sorted((name for name in spent if spent[name] or name in jobs), key=natural)
    if not names:
        return None
    unanswered = Counter(each.unit for each in review.no_answers)
    uncoded = Counter(each.unit for each in review.no_dispositions)
    series = [
        Series(use, [sum(spent[name][status] for status in statuses) for name in names], tone)
        for use, (statuses, tone) in _USES.items()
    ]
    columns = (
        Column("unit", "Unit"),
        Column("calls", "Calls", "count"),
        Column("on_duty_s", "On duty", "span"),
        Column("on_calls_s", "On calls", "span"),
        Column("no_answers", "No-answers", "count"),
        Column("no_disposition", "Cleared with no disposition", "count"),
    )
    rows = [
        TableRow((name, _calls(jobs.get(name, ())), spent[name].total(), busy, unanswered[name], uncoded[name]))
        for name, busy in zip(names, series[0].values, strict=True)
    ]
    chart = Chart("time_chart", "Time on duty", "bars", "span", names, series, stacked=True)
    return Section("units", "Units", (), [chart, Table("units", "By unit", columns, rows)], [_FAIR])


def unit_section(review: Review, name: str, jobs: Sequence[tuple[Call, Assignment]]) -> Section:
    spent = time_by_status(review, name)
    unanswered = [each for each in review.no_answers if each.unit == name]
    uncoded = [each for each in review.no_dispositions if each.unit == name]
    figures = [
        Figure("calls", "Calls", _calls(jobs)),
        Figure("on_duty_s", "On duty", spent.total(), "span"),
        Figure("no_answers", "No-answers", len(unanswered), bad=bool(unanswered)),
        Figure("no_disposition", "Cleared with no disposition", len(uncoded), bad=bool(uncoded)),
        Figure("emergencies", "Emergencies", sum(alarm.unit == name for alarm in review.alarms)),
    ]
    statuses = [status for status in _STATUSES if spent[status]]
    labels, times = [_STATUSES[status] for status in statuses], [spent[status] for status in statuses]
    lapses = [(each, "called, and did not answer") for each in unanswered]
    lapses += [(each, "cleared with no disposition") for each in uncoded]
    lapse_columns = (
        Column("at", "When", "time"),
        Column("what", "What"),
        Column("call", "Call"),
        Column("by", "Logged by"),
    )
    call_columns = (
        Column("dispatched", "Sent", "time"),
        *(Column(key, key.capitalize()) for key in ("call", "type", "location")),
        Column("arrived", "Arrived", "time"),
        Column("left", "Left", "time"),
        Column("dispositions", "Codes"),
    )
    call_rows = [
        TableRow(
            (
                job.dispatched,
                call.number,
                call.type,
                call.location,
                job.arrived,
                job.cleared,
                ",".join(call.dispositions),
            )
        )
        for call, job in sorted(jobs, key=lambda pair: pair[1].dispatched or pair[0].received)
    ]
    lapse_rows = [TableRow((each.at, what, each.call, each.operator)) for each, what in sorted(lapses)]
    parts: list[Table | Chart] = [
        Chart("time_by_status", "Time by status", "bars", "span", labels, [Series("Time", times)]),
        Table("noncompliance", "Noncompliance", lapse_columns, lapse_rows),
        Table("calls", "Calls", call_columns, call_rows),
    ]
    return Section("unit", "Activity and noncompliance", figures, parts, [_FAIR])
