"""A call that was worked on paper, entered afterwards with its own times."""

from dispatch_tui.core import assignments
from dispatch_tui.core.board import Assignment, Note
from dispatch_tui.core.commands import Command, Field, Refusal, listed, option, remark
from dispatch_tui.core.draft import Draft, is_call_sign
from dispatch_tui.core.numbers import known_call
from dispatch_tui.core.outage.outages import last_outage, outage_at
from dispatch_tui.core.outage.takeover import Boarding, ask_for_checks, put_on_board, waive_the_past
from dispatch_tui.core.registry import verb
from dispatch_tui.core.times import dated, following, latest, past_moment, read_clock, span
from dispatch_tui.core.traits import DESK_WORK
from dispatch_tui.core.verbs.calls.taking import known_priority, known_type

# A longer step between two times on a card is far more often a slip than a wait, so it needs its date.
LONGEST_STEP_S = 12 * 3600
# A call may have been open when the main CAD went down, but seldom for longer than this.
LONGEST_BEFORE_OUTAGE_S = 4 * 3600
STEPS = ("dispatched", "arrived", "cleared")


@verb(
    "CARD",
    "Outage",
    "Enter a paper card, with its own times",
    Field("type", "type"),
    Field("location", "place"),
    remark("text", "what the card says"),
    Field("received", "time", "option", help="2340, or with its date"),
    option("units", "units"),
    option("dispatched", "time"),
    option("arrived", "time"),
    option("cleared", "time", help="empty if it is still open"),
    option("codes", "codes"),
    option("date", help="if it was days ago: 2026-03-02"),
    option("caller"),
    option("phone"),
    option("p", "priority", help="if not the usual one for the type"),
    option("number", "word", help="if the card has one"),
    option("case", "word", help="if the card has one"),
    traits=DESK_WORK.but(counted_against="calls"),
    timeless=True,
)
def paper_card(draft: Draft, command: Command) -> str:
    code, times = known_type(draft, command["type"]), _times(draft, command)
    received, cleared = times["received"], times.get("cleared")
    names = listed(command["units"])
    _refuse_slips(draft, command, code, received, names)
    _doubt_the_day(draft, command, received)
    outage = outage_at(draft.board, received) or last_outage(draft.board)
    number, case = command["number"].upper(), command["case"].upper()
    call = assignments.file_call(draft, code, command["location"], received, outage, number, case)
    call.origin, call.caller, call.phone = "paper", command["caller"], command["phone"]
    call.priority = known_priority(draft, command["p"]) if command["p"] else call.priority
    call.notes = (Note(at=received, by=draft.operator, text=command["text"]),) if command["text"] else ()
    assignments.add_dispositions(draft, call, command["codes"])
    sent, arrived = times.get("dispatched"), times.get("arrived")
    call.assignments = tuple(
        Assignment(unit=name, dispatched=sent, arrived=arrived, left=cleared)
        for name in names or ([""] if sent or arrived else [])
    )
    entered = f"Card {call.tag} {call.type}, {call.location}, received {dated(received, draft.profile.tz, draft.now)}"
    if cleared is not None:
        call.state, call.closed = "closed", cleared
        call.outcome = "" if call.dispositions else "no code on the card"
        return f"{entered}, closed."
    boarding = Boarding()
    put_on_board(draft, call, {}, boarding)
    waive_the_past(draft, call, draft.now)
    ask_for_checks(draft, boarding)
    if call.state == "active" and not call.units:
        draft.warnings.append("No timer runs, since the card names no unit. Send one with DP.")
    checks = f" Check {', '.join(call.units)} now." if call.units else ""
    return f"{entered}, is still open and on the board.{checks}"


def _refuse_slips(draft: Draft, command: Command, code: str, received: int, names: list[str]) -> None:
    for name in names:
        if not is_call_sign(name):
            raise Refusal(f"{name} is not a call sign. Join several with commas.")
    if command["number"] and known_call(draft, command["number"].upper()):
        raise Refusal(f"There is a call {command['number']} already. Leave the number out to get a new one.")
    for other in list(draft.records.calls(received, received + 1)):
        same = (other.origin, other.type, other.location.casefold()) == ("paper", code, command["location"].casefold())
        if same and [job.unit for job in other.assignments if job.unit] == names and not command["number"]:
            raise Refusal(
                f"That card was already entered as {other.tag}. If this is a different one, give it a number."
            )


def _doubt_the_day(draft: Draft, command: Command, received: int) -> None:
    """A time of day that is a little ahead of the clock is read as yesterday's."""
    zone, undated = draft.profile.tz, read_clock(command["received"]) and not command["date"]
    outage = outage_at(draft.board, received) or last_outage(draft.board)
    if outage and outage.began - received > LONGEST_BEFORE_OUTAGE_S:
        early = f"{dated(received, zone)}, {span(outage.began - received)} before the outage began"
        if undated and draft.now - received > LONGEST_STEP_S:
            raise Refusal(f"Received {command['received']} would be {early}. Check it, or add its date.")
        draft.warnings.append(f"That is {early}; UNDO if it is wrong.")
    elif undated and draft.now - received > LONGEST_STEP_S and not (outage and outage.ended):
        draft.warnings.append(f"That is {span(draft.now - received)} ago; UNDO if it is wrong.")


def _times(draft: Draft, command: Command) -> dict[str, int]:
    """Each time is the first such after the one before, so a card may cross midnight."""
    zone = draft.profile.tz
    times = {"received": _received(draft, command)}
    for step in filter(command.values.get, STEPS):
        earlier, since = list(times.items())[-1]
        when = read_clock(command[step])
        # A time written without seconds is in order if it is in the same minute.
        at = following(when, since - since % 60, zone) if when else past_moment(command[step], draft.now, zone)
        if at > draft.now or at < since - since % 60 or (when and at - since > LONGEST_STEP_S):
            raise Refusal(
                f"{step.capitalize()} {command[step]} is not between {earlier} {dated(since, zone)} and now. "
                "If it is over 12 hours later, add its date."
            )
        times[step] = max(at, since)
    return times


def _received(draft: Draft, command: Command) -> int:
    zone, when, outage = draft.profile.tz, read_clock(command["received"]), last_outage(draft.board)
    if when and command["date"]:
        return past_moment(f"{command['date']} {command['received']}", draft.now, zone)
    # Cards are often typed up a day or two later.
    if when and outage and outage.ended and (at := latest(when, outage.ended, zone)) >= outage.began - 59:
        return at
    return past_moment(command["received"], draft.now, zone)
