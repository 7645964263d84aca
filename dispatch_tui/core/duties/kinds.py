"""The kinds of duty. Their order here breaks ties on the screen and orders a report's rows."""

from dispatch_tui.core.duties.duty import AT_ONCE_S, Duty, DutyKind, Ending, Rank, define
from dispatch_tui.core.reference.directory import MUTUAL_AID, SUPERVISOR
from dispatch_tui.core.situation import Situation


def _at_once(situation: Situation, duty: Duty) -> int:
    return AT_ONCE_S


def _no_limit(situation: Situation, duty: Duty) -> None:
    return None


def _dispatch_allowance(situation: Situation, duty: Duty) -> int:
    """A target is its own allowance, unless it is so short that nobody could keep it."""
    call = situation.board.calls[duty.call or ""]
    priority = situation.profile.priorities.get(call.priority)
    return AT_ONCE_S if priority and priority.when_available else max(call.waiting_since + AT_ONCE_S - duty.due, 0)


def _heard(end: Ending) -> bool:
    """Whether the entry is word from the unit, or from another at its scene."""
    entry, call = end.entry, end.before.calls.get(end.duty.call or "")
    names = {end.duty.unit or "", *(call.units if call else ())}.intersection(entry.about)
    return entry.verb != "ACK" and any(end.after.units[name].contact_at >= entry.at for name in names)


def _checked(end: Ending) -> bool:
    # A late entry may show that the unit was heard before this attempt came due.
    return end.entry.at >= end.due and (end.entry.verb == "NA" or _heard(end))


def _answered_roll(end: Ending) -> bool:
    return end.entry.verb != "ROLL" and _heard(end)


def _acknowledged(end: Ending) -> bool:
    return bool(end.duty.unit and end.after.units[end.duty.unit].emergency)


def _unit_sent(end: Ending) -> bool:
    old, new = (board.calls.get(end.duty.call or "") for board in (end.before, end.after))
    return bool(old and new and len(new.assignments) > len(old.assignments))


define(
    DutyKind(
        "acknowledge",
        noun="acknowledgment",
        rank=Rank.ACKNOWLEDGE,
        instead_of_done="ACK",
        carried_out=_acknowledged,
        allowance=lambda situation, _: situation.profile.emergency.grace,
        category="emergencies",
        weight=5,
    ),
    DutyKind(
        "backup",
        rank=Rank.DANGER,
        instead_of_done="BK with the unit to send and the unit in need, or DONE mutual-aid",
        met_by=("BK", "DP"),
        carried_out=_unit_sent,
        allowance=_at_once,
        category="backup",
        weight=5,
    ),
    DutyKind(
        "mutual-aid",
        noun="request for mutual aid",
        rank=Rank.MUTUAL_AID,
        in_place_of="backup",
        done_words="Mutual aid requested for {target}",
        once_for_all=True,
        whom=(MUTUAL_AID,),
        allowance=_at_once,
        category="backup",
        weight=3,
    ),
    DutyKind(
        "clear-to-copy",
        noun="clear-to-copy check",
        rank=Rank.DANGER,
        instead_of_done="GO",
        met_by=("GO",),
        allowance=lambda situation, _: situation.profile.hit.grace,
        category="hits",
        weight=3,
        by_calling=True,
    ),
    DutyKind(
        "advise",
        noun="reading of a hit",
        rank=Rank.DANGER,
        instead_of_done="COPY",
        met_by=("COPY",),
        allowance=lambda situation, _: situation.profile.hit.grace,
        category="hits",
        weight=3,
        by_calling=True,
    ),
    DutyKind(
        "update",
        noun="update to units",
        rank=Rank.DANGER,
        always_sounds=True,
        allowance=_at_once,
        due_moves=True,
        category="telling",
        weight=3,
    ),
    DutyKind(
        "check",
        noun="status check",
        rank=Rank.CHECK,
        instead_of_done="OK or NA",
        carried_out=_checked,
        allowance=lambda situation, duty: situation.rules_of(situation.board.units[duty.target])[0].grace,
        category="checks",
        weight=3,
        by_calling=True,
        by_timer=True,
    ),
    DutyKind(
        "supervisor",
        noun="notice to the supervisor",
        rank=Rank.DANGER,
        once_for_all=True,
        whom=(SUPERVISOR,),
        allowance=_at_once,
        category="telling",
        weight=2,
    ),
    DutyKind(
        "dispatch",
        rank=Rank.CALL,
        instead_of_done="DP",
        carried_out=_unit_sent,
        allowance=_dispatch_allowance,
        due_moves=True,
        category="dispatch",
        weight=3,
        by_timer=True,
    ),
    DutyKind("broadcast", rank=Rank.CALL, allowance=_at_once, category="telling", weight=2),
    DutyKind(
        "supervisor-response",
        noun="supervisor's response",
        rank=Rank.CALL,
        instead_of_done="DP with a supervisor's unit, or WAIVE",
        carried_out=_unit_sent,
        allowance=_at_once,
        category="dispatch",
        weight=2,
    ),
    DutyKind(
        "command",
        noun="transfer of command",
        rank=Rank.CALL,
        instead_of_done="IC",
        met_by=("IC",),
        allowance=_at_once,
        category="dispatch",
        weight=2,
    ),
    DutyKind(
        "inquiry",
        rank=Rank.CHECK,
        instead_of_done="HIT or NOHIT",
        met_by=("HIT", "NOHIT"),
        allowance=_at_once,
        category="hits",
        weight=2,
    ),
    DutyKind(
        "callback",
        noun="call-back",
        rank=Rank.URGENT_CALL,
        instead_of_done="CALLBACK",
        met_by=("CALLBACK",),
        allowance=lambda situation, _: situation.profile.callback.within,
        category="dispatch",
        weight=2,
    ),
    DutyKind("bolo", noun="BOLO broadcast", rank=Rank.CALL, allowance=_at_once, category="telling", weight=2),
    DutyKind(
        "roll-call",
        noun="roll call",
        rank=Rank.CHECK,
        met_by=("ROLL",),
        allowance=_at_once,
        category="checks",
        weight=2,
    ),
    DutyKind(
        "roll-answer",
        noun="roll-call answer",
        rank=Rank.ROLL,
        instead_of_done="OK or NA",
        carried_out=_answered_roll,
        allowance=_no_limit,
        category="checks",
        weight=1,
        by_calling=True,
    ),
    DutyKind(
        "verify",
        noun="verifying of a misread call",
        text="Verify {target} against its row, which was not read properly",
        rank=Rank.CALL,
        allowance=_no_limit,
        category="dispatch",
        weight=1,
    ),
    DutyKind("notify", noun="notification", rank=Rank.PAPERWORK, allowance=_at_once, category="telling", weight=2),
    DutyKind(
        "disposition",
        rank=Rank.PAPERWORK,
        instead_of_done="DISP",
        met_by=("DISP", "CLOSE"),
        allowance=_no_limit,
        due_moves=True,
        category="dispatch",
        weight=1,
    ),
)
