"""Calls for later: one that is put off, and one that recurs, such as a house watch."""

from dispatch_tui.core import assignments
from dispatch_tui.core.board import CANCELLED, Call
from dispatch_tui.core.commands import CALL, Command, Field, Refusal, option, remark
from dispatch_tui.core.draft import Draft
from dispatch_tui.core.limits import life_at_risk
from dispatch_tui.core.recurring import next_time
from dispatch_tui.core.registry import verb, with_note
from dispatch_tui.core.situation import Situation
from dispatch_tui.core.times import future_moment, to_the_minute
from dispatch_tui.core.traits import REQUEST
from dispatch_tui.core.verbs.reference.premises import read_expiry

LONGEST_S = 366 * 86400


@verb(
    "DEFER",
    "Calls",
    "Put a call off until a set time, or make it repeat",
    CALL,
    Field("when", help="minutes, 14:00, tomorrow 09:00, or now"),
    remark(),
    option("for", "unit", help="keep it for this unit"),
    option("every", help="day, 4 h, mon,wed,fri or never"),
    option("until", help="its last day: year-month-day, or 14 days"),
    traits=REQUEST.but(effect="revises"),
)
def defer(draft: Draft, command: Command) -> str:
    call, zone = draft.call(command["call"]), draft.profile.tz
    if call.state != "holding":
        way = f"FREE {call.units[0]} first." if call.units else f"REOPEN {call.tag} first."
        raise Refusal(f"Only a call that is waiting can be put off. {way}")
    at = draft.now if command["when"].lower() == "now" else future_moment(command["when"], draft.now, zone)
    if life_at_risk(draft.board, call) and (at > draft.now or command["every"]):
        raise Refusal(f"{call.tag} is urgent, so it cannot be put off. Dispatch it.")
    if at - draft.now > LONGEST_S:
        raise Refusal(f"{command['when']} is over a year away. Give an earlier date.")
    call.deferred_until, call.stacked_for = at, ""
    call.kept_for = draft.unit(command["for"]).id if command["for"] else call.kept_for
    _take_series(draft, call, command)
    message = with_note(f"{call.tag} {later_words(draft, call)}", command["note"])
    draft.note(call, message)
    return message


def _take_series(draft: Draft, call: Call, command: Command) -> None:
    if command["every"].lower() == "never":
        call.every, call.repeats_until, call.first_due = "", 0, 0
        return
    if command["until"] and not (command["every"] or call.every):
        raise Refusal("until= is for a call that recurs. Add every=day, or leave it out.")
    if command["every"]:
        first = next_time(command["every"], call.deferred_until, call.deferred_until - 1, draft.profile.tz)
        call.every, call.first_due, call.deferred_until = command["every"].lower(), first, first
        call.series_type, call.series_due, call.series_for = call.type, first, call.kept_for
    call.repeats_until = read_expiry(draft, command["until"], "until") or call.repeats_until
    if call.every and call.repeats_until <= call.deferred_until:
        raise Refusal(
            "A call that recurs needs a last day, after its first time. Add until= and a date, or until=14 days."
        )


def later_words(situation: Situation, call: Call) -> str:
    zone = situation.profile.tz
    words = f"is put off until {to_the_minute(call.deferred_until, zone, situation.now)}"
    words = words if call.deferred_until > situation.now else "is due now"
    words += f", kept for {call.kept_for}" if call.kept_for else ""
    last_day = to_the_minute(call.repeats_until - 1, zone).partition(" ")[0] if call.every else ""
    return words + (f", and recurs every {call.every} through {last_day}" if call.every else "")


def keep_later_calls(draft: Draft) -> None:
    """After any command: an urgent call comes back at once, and a recurring one that has ended gives way to the next.

    The next is opened in the entry that ends this one, so no restart or second console can open it twice.
    """
    for number in draft.touched("calls") if draft.undoes is None else ():
        call = draft.board.calls.get(number)
        if call and call.deferred_until > draft.now and call.on_board and life_at_risk(draft.board, call):
            call.deferred_until, call.kept_for = draft.now, ""
            draft.warnings.append(f"{call.tag} is urgent, so it is back in the queue.")
        if call and call.every and call.state in ("cleared", "closed"):
            _open_the_next(draft, call)


def _open_the_next(draft: Draft, call: Call) -> None:
    was, every, zone = draft.before.calls.get(call.number) or call, call.every, draft.profile.tz
    call.every = ""
    at = next_time(every, call.first_due, max(draft.now, call.series_due), zone)
    if call.outcome == CANCELLED or at >= call.repeats_until or call.series_type not in draft.profile.types:
        draft.warnings.append(f"{call.tag} does not recur again.")
        return
    following = assignments.open_call(draft, call.series_type, call.location)
    for name in ("caller", "phone", "beat", "quiet", "gist", "first_due", "repeats_until", "series_type", "series_for"):
        setattr(following, name, getattr(was, name))
    following.every, following.deferred_until, following.series_due = every, at, at
    following.kept_for = was.series_for
    draft.note(following, f"Follows {call.number}" + (f": {was.gist}" if was.gist else ""))
    draft.warnings.append(f"{following.tag} {later_words(draft, following)}.")
