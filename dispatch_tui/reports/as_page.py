"""A report as one page that needs no other file. The template draws; this works out where."""

from functools import partial
from itertools import count

from msgspec import Struct

from dispatch_tui.exchange.exports.pages import render
from dispatch_tui.policy.durations import spell_duration
from dispatch_tui.reports.model import Chart, Report, Table, spelt, spelt_rows, titled

_MOST_STEPS = 6
_SPAN_STEPS_S = (1, 5, 10, 15, 30, 60, 120, 300, 600, 900, 1800, 3600, 7200, 14400, 21600, 43200)


class Scale(Struct, frozen=True):
    top: float
    ticks: list[tuple[float, str]]  # each a share of the axis, and its label


def scale_of(chart: Chart) -> Scale:
    """An axis from nought to a round number."""
    highest = max([*(max(each) for each in chart.ends()), *(target or 0 for target in chart.targets)])
    unit = 86400 if chart.kind == "span" else 1
    small = _SPAN_STEPS_S if chart.kind == "span" else ()
    large = (unit * digit * 10**power for power in count() for digit in (1, 2, 5))
    step = next(step for steps in (small, large) for step in steps if step * _MOST_STEPS >= highest)
    steps = max(int(-(-highest // step)), 1)
    spell = spell_duration if chart.kind == "span" else "{:,}".format
    return Scale(step * steps, [(n / steps, spell(n * step) if n else "0") for n in range(steps + 1)])


def as_page(report: Report) -> str:
    return render(
        "report.html",
        title=report.title,
        subtitle=report.subtitle,
        report=report,
        is_table=lambda part: isinstance(part, Table),
        spelt=partial(spelt, zone=report.zone),
        spelt_rows=partial(spelt_rows, zone=report.zone),
        titled=titled,
        scale_of=scale_of,
    )
