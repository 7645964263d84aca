"""Procedure compliance: every duty, and what became of it."""

from collections import Counter, defaultdict
from collections.abc import Callable, Sequence

from dispatch_tui.core.duties import KINDS
from dispatch_tui.core.duties.duty import AT_ONCE_S
from dispatch_tui.reports.audit import AuditedDuty
from dispatch_tui.reports.model import Chart, Column, Figure, Section, Series, Table, TableRow, Tone, Value

# A summary lists only this many of the duties that went wrong.
WORST_SHOWN = 10
_STANDINGS: dict[str, tuple[str, Tone]] = {
    "on_time": ("On time", "good"),
    "late": ("Late", "warn"),
    "not_done": ("Not done", "bad"),
    "excused": ("Excused", "grey"),
}
_NOTES = (
    "On time is within the profile's grace for a check, an emergency, a hit or a call-back, within target for a "
    f"dispatch, and otherwise within {AT_ONCE_S} s of coming due; dispositions and roll-call answers have no limit. "
    "Not done: its time ran out, and it was then withdrawn, lapsed or is still owed. Excused: withdrawn in time, or "
    "not yet overdue; these are left out of the share.",
    "Each attempt of a check is a duty. One that nobody made counts against dispatch, never against the officer. "
    "An entry that was struck out does not count as doing a duty.",
)
_DUTY_COLUMNS = (
    Column("due", "Due", "time"),
    Column("duty", "Duty"),
    Column("rule", "Rule"),
    Column("outcome", "Outcome"),
    Column("at", "At", "time"),
    Column("after_s", "After due", "span"),
    Column("by", "By"),
    *(Column(key, "") for key in ("kind", "unit", "call", "result", "standing", "command")),
    *(Column(key, "", "count") for key in ("attempt", "allowed_s", "entry")),
    Column("recorded", "", "time"),
)


def standing(outcome: AuditedDuty) -> str:
    if outcome.result == "met":
        return "late" if outcome.late else "on_time"
    # A duty that only a mistaken entry gave rise to was never really owed.
    return "not_done" if outcome.late and outcome.command != "UNDO" else "excused"


def at_fault(outcome: AuditedDuty) -> bool:
    return standing(outcome) in ("late", "not_done")


def duty_words(outcome: AuditedDuty) -> str:
    attempt = f", attempt {outcome.attempt}" if outcome.attempt > 1 else ""
    return outcome.duty.text + attempt + (f" and {outcome.repeats:,} more" if outcome.repeats else "")


def outcome_words(outcome: AuditedDuty) -> str:
    verb = outcome.command.partition(" ")[0].rstrip(";")
    if outcome.result == "owed":
        return ("not yet called" if outcome.attempt else "still owed") + (", overdue" if outcome.late else "")
    if outcome.result == "lapsed":
        return "lapsed, not done" if outcome.late else "lapsed"
    entered = ", entered afterwards" if outcome.recorded > outcome.at else ""
    if outcome.result == "met":
        return f"met{' late' if outcome.late else ''} ({verb}{entered})"
    return f"{'not done, then ' if at_fault(outcome) else ''}withdrawn ({verb}{entered})"


def duty_table(key: str, title: str, outcomes: Sequence[AuditedDuty], note: str = "") -> Table:
    def row(each: AuditedDuty) -> TableRow:
        duty = each.duty
        values: tuple[Value, ...] = (
            *(each.due, duty_words(each), duty.rule, outcome_words(each)),
            *(None if each.result == "owed" else each.at, each.after_s, each.by),
            *(duty.kind, duty.unit, duty.call, each.result, standing(each), each.command),
            *(each.attempt or None, each.allowed_s, each.seq or None, each.recorded or None),
        )
        return TableRow(values, "bad" if at_fault(each) else "dim" if standing(each) == "excused" else "")

    return Table(key, title, _DUTY_COLUMNS, [row(each) for each in outcomes], note)


def compliance_section(outcomes: Sequence[AuditedDuty], brief: bool = False) -> Section:
    counts = Counter(map(standing, outcomes))
    figures = [
        Figure("duties", "Duties", len(outcomes)),
        Figure("share_on_time", "On time", _share(counts), "share"),
        Figure("late", "Met late", counts["late"], bad=counts["late"] > 0),
        Figure("not_done", "Not done", counts["not_done"], bad=counts["not_done"] > 0),
        Figure("owed", "Still owed", sum(each.result == "owed" for each in outcomes)),
    ]
    by_kind = _grouped(outcomes, lambda each: each.duty.kind)
    kinds = {name: by_kind[name] for name in KINDS if name in by_kind}
    tallies = [Counter(map(standing, group)) for group in kinds.values()]
    series = [Series(name, [tally[key] for tally in tallies], tone) for key, (name, tone) in _STANDINGS.items()]
    operators = dict(sorted(_grouped([each for each in outcomes if each.result == "met"], lambda e: e.by).items()))
    parts: list[Table | Chart] = [
        Chart("kind_chart", "Duties, by kind", "bars", "count", list(kinds), series, stacked=True),
        _tallies("kind", "By kind", kinds, list(_STANDINGS)),
        _tallies("operator", "By the operator who did it", operators, ["on_time", "late"]),
    ]
    if brief:
        faults = sorted(filter(at_fault, outcomes), key=lambda each: (each.duty.rank, -each.after_s))
        worst = sorted(faults[:WORST_SHOWN], key=lambda each: each.due)
        more = f"The {len(worst)} most serious of {len(faults):,}. The compliance report lists every duty."
        parts.append(duty_table("faults", "Late or not done", worst, more if len(faults) > len(worst) else ""))
    else:
        parts.append(duty_table("duties", "Every duty", outcomes))
    return Section("compliance", "Procedure compliance", figures, parts, _NOTES)


def _share(counts: Counter[str]) -> float | None:
    judged = counts.total() - counts["excused"]
    return counts["on_time"] / judged if judged else None


def _grouped(outcomes: Sequence[AuditedDuty], name: Callable[[AuditedDuty], str]) -> dict[str, list[AuditedDuty]]:
    groups = defaultdict(list)
    for each in outcomes:
        groups[name(each)].append(each)
    return groups


def _tallies(by: str, title: str, groups: dict[str, list[AuditedDuty]], standings: list[str]) -> Table:
    columns = [
        Column(by, by.capitalize()),
        Column("duties", "Duties", "count"),
        *(Column(key, _STANDINGS[key][0], "count") for key in standings),
        Column("share_on_time", "Share on time", "share"),
        Column("longest_s", "Longest wait", "span"),
    ]
    rows = []
    for name, group in groups.items():
        counts, longest = Counter(map(standing, group)), max(each.after_s for each in group)
        rows.append(TableRow((name, len(group), *(counts[key] for key in standings), _share(counts), longest)))
    return Table(f"by_{by}", title, columns, rows)
