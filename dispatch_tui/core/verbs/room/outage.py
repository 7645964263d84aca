"""Down and return times of the main CAD and the radio, and handing calls back (M10)."""

from typing import Literal

from msgspec import structs

from dispatch_tui.core import assignments
from dispatch_tui.core.board import Outage, Unit
from dispatch_tui.core.commands import CALL, Command, Field, Refusal, option, optional, remark, some_of
from dispatch_tui.core.draft import Draft
from dispatch_tui.core.numbers import SAFE_PREFIX, read_series
from dispatch_tui.core.outage.outages import enlist, last_outage, reentry_list, running
from dispatch_tui.core.outage.takeover import counted
from dispatch_tui.core.registry import verb
from dispatch_tui.core.rows.calls import HANDED_BACK
from dispatch_tui.core.situation import Situation
from dispatch_tui.core.times import Zone, dated, past_moment, span
from dispatch_tui.core.traits import DESK_WORK, DIRECTION, REQUEST
from dispatch_tui.policy.durations import read_duration

System = Literal["cad", "radio"]

# How far before an outage to look for calls that were open when it began and have closed since.
LONGEST_CALL_S = 14 * 24 * 3600

WHEN = optional("when", help="14:05, 10 min ago, yesterday 23:40 or 2026-03-02 14:05; empty is now")
_NAMES = {"cad": "The main CAD", "radio": "The radio"}


def _moment(typed: str, now: int, zone: Zone) -> int:
    ago = read_duration(typed.lower().removesuffix("ago"))
    if ago is None:
        return past_moment(typed, now, zone)
    if ago > 24 * 3600:
        raise Refusal(f"{typed} is over a day ago. Give the date and the time instead.")
    return now - ago


def down_since(situation: Situation, typed: str, system: System = "cad") -> int:
    """When a new outage began. Raises `Refusal`."""
    zone, last = situation.profile.tz, last_outage(situation.board, system)
    if last and last.ended is None:
        back = "OUTAGE END" if system == "cad" else "RADIO UP"
        raise Refusal(f"{_NAMES[system]} has been down since {dated(last.began, zone)}. {back} ends that.")
    began = _moment(typed, situation.now, zone) if typed else situation.now
    if last and last.ended and began < last.ended - 59:
        raise Refusal(f"The last outage ran until {dated(last.ended, zone)}. Give a later time.")
    return max(began, last.ended or began) if last else began


def _go_down(draft: Draft, command: Command, system: System) -> Outage:
    began = down_since(draft, command["when"] or command["at"], system)
    number = max((each.number for each in draft.board.outages.values()), default=0) + 1
    outage = Outage(number=number, began=began, system=system, note=command["note"])
    draft.put("outages", str(number), outage)
    if draft.recorded - began > 12 * 3600:
        draft.warnings.append(f"That is {span(draft.recorded - began)} ago; UNDO if it is wrong.")
    return outage


def _come_back(draft: Draft, command: Command, system: System) -> str:
    zone, found = draft.profile.tz, running(draft.board, system)
    if found is None:
        raise Refusal(
            f"{_NAMES[system]} is not logged as down. {'OUTAGE START' if system == 'cad' else 'RADIO DOWN'} does that."
        )
    ended = _moment(command["when"], draft.recorded, zone) if command["when"] else draft.now
    if ended < found.began:
        raise Refusal(f"It went down at {dated(found.began, zone)}. Give a later time.")
    outage: Outage = draft.edit("outages", str(found.number))
    outage.ended, outage.note = ended, "; ".join(filter(None, (outage.note, command["note"])))
    outage.handing_back = system == "cad"
    return f"{_NAMES[system]} is back at {dated(ended, zone, draft.recorded)}, after {span(ended - outage.began)}."


@verb(
    "OUTAGE",
    "Outage",
    "Log that the main CAD is down, or is back",
    Field("what", "choice", choices=("start", "end")),
    WHEN,
    remark(),
    option("calls", "word", help=f"a prefix, or the next call number; {SAFE_PREFIX} if left out"),
    option("cases", "word", help=f"a prefix, or the next case number; {SAFE_PREFIX} if left out"),
    traits=DESK_WORK.but(in_shift_log=True),
)
def outage(draft: Draft, command: Command) -> str:
    if command["what"] == "end":
        back = _come_back(draft, command, "cad")
        left = sum(not call.is_handed_back for call in reentry_list(draft.board, draft.records))
        return f"{back} {counted(left, 'call')} to hand back."
    down = _go_down(draft, command, "cad")
    down.call_series, down.case_series = read_series(command["calls"]), read_series(command["cases"])
    down.calls_before, down.cases_before = draft.board.tally.calls, draft.board.tally.cases
    closed_since = [
        call.number
        for call in draft.records.calls(down.began - LONGEST_CALL_S)
        if call.origin != "import"
        and call.closed is not None
        and call.closed >= down.began
        and call.outcome != HANDED_BACK
    ]
    for number in [*draft.board.calls, *closed_since]:
        enlist(draft.fetch_call(number), down)
    since = dated(down.began, draft.profile.tz, draft.recorded)
    return f"Outage {down.number}: the main CAD is down since {since}. New call numbers start {down.call_series}."


@verb(
    "RADIO",
    "Outage",
    "Log that the radio is down, or is back",
    Field("what", "choice", choices=("down", "up")),
    WHEN,
    remark(),
    traits=DESK_WORK.but(effect="changes channel", in_shift_log=True),
)
def radio(draft: Draft, command: Command) -> str:
    if command["what"] == "up":
        return _come_back(draft, command, "radio")
    since = dated(_go_down(draft, command, "radio").began, draft.profile.tz, draft.recorded)
    return f"The radio is down since {since}. Timers are still running."


@verb(
    "HANDBACK",
    "Outage",
    "Mark a call as entered again in the main CAD",
    CALL,
    Field("number", "word", help="its number in the main CAD"),
    traits=DIRECTION,
)
def hand_back(draft: Draft, command: Command) -> str:
    call, number = draft.call(command["call"], closed_too=True), command["number"]
    if not call.outage and call.on_board and (last := last_outage(draft.board)):
        enlist(call, last)  # or STANDDOWN, which waits for every open call, could never be given
    if not call.outage:
        raise Refusal(f"{call.tag} was not worked in an outage, so it is not on the re-entry list.")
    if len(number.split()) > 1:
        raise Refusal(f"{number} is more than one word. Give the main CAD's number alone.")
    others = [each for each in reentry_list(draft.board, draft.records) if each.number != call.number]
    draft.warnings += [f"{each.tag} has that number too." for each in others if each.handed_back == number][:1]
    call.handed_back, call.changed_since = number, ()
    left = sum(not each.is_handed_back for each in others)
    return f"{call.tag} is {number} in the main CAD. {f'{left} left' if left else 'Every call is handed back'}."


@verb(
    "STANDDOWN",
    "Outage",
    "Clear the board once the main CAD has every open call",
    traits=REQUEST.but(in_shift_log=True),
)
def stand_down(draft: Draft, command: Command) -> str:
    if running(draft.board) or not (last := last_outage(draft.board)):
        raise Refusal("STANDDOWN is for after an outage. OUTAGE END records that the main CAD is back.")
    units = [draft.edit_unit(unit.id) for unit in draft.on_duty()]
    if unsafe := [unit.id for unit in units if _unaccounted_for(draft, unit)]:
        raise Refusal(f"Account for {some_of(unsafe, 12)} first. An emergency, a hit or a missed check is still open.")
    if kept := [call for call in draft.open_calls() if not call.is_handed_back]:
        names = [f"{call.tag}{' as it is now' * bool(call.handed_back)}" for call in kept]
        raise Refusal(
            f"The main CAD does not have {some_of(names, 8)}. Hand back or close every open call first. "
            "REENTRY lists them."
        )
    calls = [draft.edit_call(number) for number in list(draft.board.calls)]
    draft.edit("outages", str(last.number)).handing_back = False
    for call in calls:
        call.assignments = tuple(
            structs.replace(job, untimed=True) if job.left is None else job for job in call.assignments
        )
    for unit in units:
        if unit.call:
            assignments.leave(draft, unit, freed=True)
        assignments.set_status(draft, unit, "OFF")
        unit.watch, unit.interval_s, unit.owed, unit.location, unit.location_quiet = None, None, (), "", False
    for call in calls:
        call.outcome, call.callbacks_left = HANDED_BACK, 0
        assignments.close(draft, call)
    return f"Stood down. The main CAD now watches {counted(len(units), 'unit')} and {counted(len(calls), 'open call')}."


def _unaccounted_for(draft: Draft, unit: Unit) -> bool:
    return bool(unit.emergency or unit.hit) or draft.silent_now(unit)
