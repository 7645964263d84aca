"""Response times by priority, hour and beat, against the profile's dispatch targets."""

from bisect import bisect_right
from collections import Counter, defaultdict
from collections.abc import Callable, Iterable, Sequence
from statistics import median
from typing import NamedTuple

from dispatch_tui.core.board import Board, Call, natural
from dispatch_tui.core.duties.calls import dispatch_due
from dispatch_tui.core.duties.duty import AT_ONCE_S
from dispatch_tui.core.situation import Situation
from dispatch_tui.core.times import local
from dispatch_tui.policy.profile import Profile
from dispatch_tui.reports.model import Chart, Column, Figure, Section, Series, Table, TableRow, Value

NONE = "(none)"
_METHOD = (
    "Times run from when the call was received to the first unit dispatched, and to the first to arrive, as "
    "minutes:seconds. The 90th percentile is by nearest rank: the shortest recorded time that 90% did not exceed."
)
_COLUMNS = (
    Column("dispatched", "Calls sent", "count"),
    Column("dispatch_median_s", "Dispatch median", "span"),
    Column("dispatch_p90_s", "Dispatch 90th", "span"),
    Column("target_s", "Target", "span"),
    Column("within_target", "Within target", "share"),
    Column("arrived", "Calls reached", "count"),
    Column("arrival_median_s", "Arrival median", "span"),
    Column("arrival_p90_s", "Arrival 90th", "span"),
)


class Timed(NamedTuple):
    priority: str
    hour: str
    beat: str
    dispatch_s: int | None
    arrival_s: int | None
    target_s: int | None


class Measures(NamedTuple):
    """In the order of `_COLUMNS`."""

    dispatched: int
    dispatch_median: float | None
    dispatch_p90: int | None
    target: int | None
    within: float | None
    arrived: int
    arrival_median: float | None
    arrival_p90: int | None


def ninetieth(ordered: Sequence[int]) -> int | None:
    return ordered[(9 * len(ordered) + 9) // 10 - 1] if ordered else None


def measure(calls: Sequence[Timed], with_target: bool = False) -> Measures:
    sent = sorted(call.dispatch_s for call in calls if call.dispatch_s is not None)
    reached = sorted(call.arrival_s for call in calls if call.arrival_s is not None)
    judged = [(c.dispatch_s, c.target_s) for c in calls if c.dispatch_s is not None and c.target_s is not None]
    targets = {target for _, target in judged}
    return Measures(
        len(sent),
        median(sent) if sent else None,
        ninetieth(sent),
        targets.pop() if with_target and len(targets) == 1 else None,
        sum(took <= target for took, target in judged) / len(judged) if judged else None,
        len(reached),
        median(reached) if reached else None,
        ninetieth(reached),
    )


class _Targets:
    """The dispatch target that the duty engine gives, under the profile in force at the time."""

    def __init__(self, procedures: Sequence[Board]) -> None:
        self._boards = procedures
        self._starts = [board.at for board in procedures[1:]]
        self._known: dict[tuple[int, str, str], int | None] = {}

    def of(self, call: Call, at: int) -> int | None:
        key = bisect_right(self._starts, at), call.type, call.priority
        if key not in self._known:
            board = self._boards[key[0]]
            priority = board.profile.priorities.get(call.priority)
            blank = Call(number="", type=call.type, priority=call.priority, location="", received=0)
            due = dispatch_due(Situation(board, 0), blank) if priority and not priority.record_only else None
            self._known[key] = None if due is None else max(due, AT_ONCE_S)
        return self._known[key]


class _Tally:
    def __init__(self) -> None:
        self.calls = 0
        self.timed: list[Timed] = []
        self.no_dispatch: Counter[str] = Counter()
        self.no_arrival: Counter[str] = Counter()

    def add(self, call: Call, profile: Profile, foreign: bool, targets: _Targets | None) -> None:
        self.calls += 1
        sent, arrived = call.dispatched, call.arrived
        neither = _no_response(call, profile, foreign, sent, arrived)
        no_dispatch = neither or ("no dispatch time" if sent is None else "")
        no_arrival = neither or _no_arrival(call, sent, arrived)
        self.no_dispatch[no_dispatch] += 1
        self.no_arrival[no_arrival] += 1
        if not (no_dispatch and no_arrival):
            self.timed.append(
                Timed(
                    call.written_priority or call.priority or NONE,
                    f"{local(call.received, profile.tz).hour:02}",
                    call.beat or NONE,
                    None if no_dispatch or sent is None else sent - call.received,
                    None if no_arrival or arrived is None else arrived - call.received,
                    targets.of(call, sent) if targets and sent is not None else None,
                )
            )


def _no_response(call: Call, profile: Profile, foreign: bool, sent: int | None, arrived: int | None) -> str:
    if not foreign and (profile.call_type(call.type).stop or (call.type == "COVER" and arrived == call.received)):
        return "begun by the officer"
    if not foreign and call.on_view:
        return "begun by the officer"
    if call.deferred_until:
        return "put off until a set time"
    if call.merged_into:
        return "duplicate of another call"
    if sent is not None:
        return "out of order: dispatched before received" if sent < call.received else ""
    if arrived is not None:
        return ""
    if call.origin in ("import", "paper") or call.assignments:
        return "no dispatch or arrival time"
    if call.state == "holding":
        return "still holding"
    return f"never dispatched: {call.outcome}" if call.outcome and not foreign else "never dispatched"


def _no_arrival(call: Call, sent: int | None, arrived: int | None) -> str:
    if arrived is None:
        return "still on the way" if call.state == "active" else "no arrival time"
    if arrived < (call.received if sent is None else sent):
        return f"out of order: arrived before {'received' if sent is None else 'dispatched'}"
    return "out of order: closed before arrival" if call.closed is not None and call.closed < arrived else ""


def response_sections(
    calls: Iterable[Call], procedures: Sequence[Board], same_priorities: bool = False, brief: bool = False
) -> list[Section]:
    """`procedures` holds a board for each profile in turn. Another system's calls are never pooled with ours."""
    profile, targets = procedures[-1].profile, _Targets(procedures)
    ours, theirs = _Tally(), _Tally()
    for call in calls:
        foreign = call.origin in ("import", "takeover")
        (theirs if foreign else ours).add(call, profile, foreign, targets if same_priorities or not foreign else None)
    judged = f'Targets are for dispatch, from the profile in force at the time; "at once" is taken as {AT_ONCE_S} s.'
    unjudged = "Priorities are the other system's, as written, and are not compared with this profile's targets."
    at_once = sum(call.dispatch_s == 0 for call in theirs.timed)
    on_view = f"{at_once:,} of the calls show no wait at all, as a call begun by an officer would; they are counted."
    sections = []
    if ours.calls:
        sections.append(_section("response", "Response times", ours, profile.rank, [judged], brief))
    if theirs.calls:
        notes = [judged if same_priorities else unjudged, *([on_view] if at_once else [])]
        title = "Response times: calls from another system"
        rank = profile.rank if same_priorities else lambda _: 0
        sections.append(_section("response_imported", title, theirs, rank, notes, brief))
    return sections


def _section(key: str, title: str, tally: _Tally, rank: Callable[[str], int], notes: list[str], brief: bool) -> Section:
    whole = measure(tally.timed)
    figures = [
        Figure("calls", "Calls", tally.calls),
        Figure("left_out", "Left out of dispatch times", tally.calls - whole.dispatched),
        Figure("dispatch_median_s", "Median to dispatch", whole.dispatch_median, "span"),
        Figure("within_target", "Dispatched within target", whole.within, "share"),
        Figure("arrival_median_s", "Median to arrival", whole.arrival_median, "span"),
        Figure("arrival_p90_s", "90% reached within", whole.arrival_p90, "span"),
    ]
    priorities = dict(sorted(_grouped(tally, "priority").items(), key=lambda pair: rank(pair[0])))
    hours, beats = _grouped(tally, "hour"), _grouped(tally, "beat")
    day = {f"{hour:02}": hours.get(f"{hour:02}") or measure([]) for hour in range(24)}
    parts: list[Table | Chart] = [
        _chart("priority", "Time to dispatch, by priority", priorities),
        _table("priority", priorities, whole),
        _chart("hour", "Median time to dispatch, by hour received", day if hours else {}),
    ]
    if not brief:
        parts.append(_table("hour", hours))
        named = beats if set(beats) != {NONE} else {}
        parts += [_chart("beat", "Median time to dispatch, by beat", named), _table("beat", named)]
    reasons = sorted(filter(None, tally.no_dispatch | tally.no_arrival), key=lambda why: -tally.no_arrival[why])
    columns = (
        Column("reason", "Reason"),
        Column("dispatch", "From dispatch times", "count"),
        Column("arrival", "From arrival times", "count"),
    )
    rows = [TableRow((why, tally.no_dispatch[why], tally.no_arrival[why])) for why in reasons]
    parts.append(Table("left_out", "Records left out", columns, rows))
    if not tally.timed:
        return Section(key, title, figures[:2], parts, ["None of these calls has a response time."])
    no_beats = ["No call has a beat."] if not brief and set(beats) == {NONE} else []
    return Section(
        key, title, [each for each in figures if each.value is not None], parts, [_METHOD, *no_beats], " ".join(notes)
    )


def _grouped(tally: _Tally, by: str) -> dict[str, Measures]:
    groups: dict[str, list[Timed]] = defaultdict(list)
    for call in tally.timed:
        groups[getattr(call, by)].append(call)
    names = sorted(groups, key=lambda name: (name == NONE, natural(name)))
    return {name: measure(groups[name], with_target=by == "priority") for name in names}


def _table(by: str, groups: dict[str, Measures], whole: Measures | None = None) -> Table:
    def values(name: str, measures: Measures) -> tuple[Value, ...]:
        return name, *measures

    rows = [TableRow(values(name, measures)) for name, measures in groups.items()]
    if whole and len(rows) > 1:
        rows.append(TableRow(values("All", whole), "total"))
    return Table(f"by_{by}", f"By {by}", (Column(by, by.capitalize()), *_COLUMNS), rows)


def _chart(by: str, title: str, groups: dict[str, Measures]) -> Chart:
    measures = list(groups.values())
    series = [
        Series("Median", [each.dispatch_median for each in measures]),
        Series("90th percentile", [each.dispatch_p90 for each in measures], "light"),
    ]
    if by != "priority":
        # With priorities mixed, the 90th percentile is so long that it would flatten the medians.
        return Chart(f"{by}_chart", title, "columns" if by == "hour" else "bars", "span", list(groups), series[:1])
    labels, targets = [f"Priority {name}" for name in groups], [each.target for each in measures]
    return Chart("priority_chart", title, "bars", "span", labels, series, targets=targets)
