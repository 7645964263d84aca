"""Duties for a call that is holding while no unit is free (F8, M8)."""

from collections.abc import Iterator
from itertools import chain

from dispatch_tui.core.board import Call
from dispatch_tui.core.danger import rules_of_call
from dispatch_tui.core.draft import Draft
from dispatch_tui.core.duties.calls import duty_from_rule, is_excused
from dispatch_tui.core.duties.duty import Duty
from dispatch_tui.core.duties.sources import RoomSource, add_source
from dispatch_tui.core.situation import Situation
from dispatch_tui.policy.profile import CallRule, Profile


def _rules(profile: Profile) -> dict[str, CallRule]:
    return {name: rule for name, rule in profile.calls.items() if rule.when == "no-unit-free"}


def track_shortage(draft: Draft) -> None:
    """After any command: note when the last free unit was taken, and when one is free again."""
    if _rules(draft.profile):
        units = draft.board.units.values()
        # Those whose check is not yet due are tried first, since no ladder need be worked out for them.
        in_touch = (unit for unit in units if unit.watch is None or unit.watch.due > draft.now)
        short = not any(map(draft.can_be_sent, chain(in_touch, units)))
        if short != (draft.board.tally.none_free_since is not None):
            draft.tally.shortages += short
            draft.tally.none_free_since = draft.now if short else None


def _applies(situation: Situation, call: Call, name: str, rule: CallRule) -> bool:
    priority = situation.profile.priorities.get(call.priority)
    waits = priority is None or priority.target is not None or priority.when_available
    return (
        waits
        and situation.has_come(call.waiting_since + rule.after)
        and not is_excused(call, rule)
        and name not in call.done
        and name in rules_of_call(situation.profile, call)
    )


def _find(situation: Situation) -> Iterator[Duty]:
    rules, tally = _rules(situation.profile), situation.board.tally
    if not rules or not situation.nobody_free():
        return
    holding = sorted(situation.queue(), key=lambda call: call.received)
    told = tally.none_free_since is not None and situation.board.room.shortage_told == tally.shortages
    for name, rule in rules.items():
        calls = [] if rule.once and told else [call for call in holding if _applies(situation, call, name, rule)]
        for call in calls[: 1 if rule.once else None]:
            due = situation.or_now(max(call.waiting_since + rule.after, tally.none_free_since or 0))
            yield duty_from_rule(situation, call, name, rule, due)


def _meet(draft: Draft, duty: Duty) -> None:
    call = draft.call(duty.call or "")
    if draft.profile.calls[duty.ref].once:
        track_shortage(draft)  # the last free unit may have gone silent, with no command to note it
        draft.room.shortage_told = draft.board.tally.shortages
    else:
        call.done += (duty.ref,)


add_source(RoomSource(find=_find, meet=_meet))
