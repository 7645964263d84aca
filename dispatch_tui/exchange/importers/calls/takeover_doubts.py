"""The questions that a take-over asks about an export's statuses and priorities."""

from collections.abc import Callable, Iterator, Mapping, Sequence

from dispatch_tui.core.board import Assignment, Call
from dispatch_tui.core.outage.takeover import counted
from dispatch_tui.exchange.importers.calls.contradictions import is_contradiction
from dispatch_tui.exchange.importers.calls.priorities import BY_TYPE, PriorityScale
from dispatch_tui.exchange.pipeline.corrections import Corrections
from dispatch_tui.exchange.pipeline.doubts import Answer, Doubt, some_values
from dispatch_tui.policy.profile import Profile


def status_doubts(calls: Sequence[Call], in_doubt: Mapping[str, str]) -> Iterator[Doubt]:
    for status, which in _grouped(calls, lambda call: in_doubt.get(call.number, "")):
        answers = (
            Answer("It means open", Corrections(statuses={status: "open"})),
            Answer("It means closed", Corrections(statuses={status: "closed"})),
        )
        what = f"A row says {status}. It" if is_contradiction(status) else f"Status {status[:30]} is not known, and"
        yield Doubt(f"{what} is taken as open: {which}.", answers=answers)


def unit_doubts(calls: Sequence[Call]) -> Iterator[Doubt]:
    if unnamed := [call for call in calls if lacks_its_unit(call)]:
        yield Doubt(f"The status says that a unit is on it, but none is named: {_described(unnamed)}.")


def lacks_its_unit(call: Call) -> bool:
    """Only its status shows that somebody is on it."""
    return call.assignments == (Assignment(unit=""),)


def priority_doubts(calls: Sequence[Call], scale: PriorityScale, profile: Profile) -> Iterator[Doubt]:
    for written, which in _grouped(calls, lambda call: "" if scale.is_settled(call.priority) else call.priority):
        ways = {name: f"Priority {name}  {each.name}" for name, each in profile.priorities.items()}
        ways[BY_TYPE] = "Go by each call's type"
        answers = tuple(Answer(label, Corrections(priorities={written: name})) for name, label in ways.items())
        yield Doubt(
            f"Priority {written[:30]} is not in your profile, so the type's usual priority is used: {which}.",
            answers=answers,
        )
    if blank := [call for call in calls if not call.priority]:
        yield Doubt(f"No priority is given, so the type's usual priority is used: {_described(blank)}.")


def _grouped(calls: Sequence[Call], word: Callable[[Call], str]) -> list[tuple[str, str]]:
    """Each word in capitals, the commonest first, with some of the calls that have it."""
    groups: dict[str, list[Call]] = {}
    for call in calls:
        groups.setdefault(word(call).upper(), []).append(call)
    return [(key, _described(group)) for key, group in sorted(groups.items(), key=lambda pair: -len(pair[1])) if key]


def _described(calls: Sequence[Call]) -> str:
    return f"{counted(len(calls), 'call')} ({some_values(call.type or call.number for call in calls)})"
