"""The logs that a center keeps beside its calls (F12). Each entry's message is its line in the log."""

from dispatch_tui.core.commands import Command, Field, Refusal, option, remark
from dispatch_tui.core.draft import Draft
from dispatch_tui.core.registry import verb
from dispatch_tui.core.times import local, past_moment
from dispatch_tui.core.traits import DESK_WORK

_CALL = option("call", "call", help="the entry is also noted on it")
_TEAM_NEWS = {
    "standby": "put on standby",
    "activated": "activated",
    "deployed": "deployed",
    "update": "update",
    "cancelled": "cancelled",
}


def _line(head: str, *parts: str) -> str:
    return "; ".join(filter(None, (head, *parts))).removesuffix(".") + "."


def _told(command: Command, **labels: str) -> list[str]:
    return [label.format(command[name]) for name, label in labels.items() if command[name]]


def _logged(draft: Draft, command: Command, head: str, **labels: str) -> str:
    parts = _told(command, **labels, note="{}")
    if not command["call"]:
        return _line(head, *parts)
    call = draft.call(command["call"], closed_too=True)
    draft.note(call, _line(head, *parts))
    return _line(head, f"call {call.number}", *parts)


@verb(
    "SHIFTLOG",
    "Shift",
    "Put a critical item in the shift log",
    Field("text", help="a road closure, a fire, weather, an alert"),
    traits=DESK_WORK,
    verbatim=True,
)
def shift_log(draft: Draft, command: Command) -> str:
    return f"Shift log: {command['text']}"


@verb(
    "INTERP",
    "Shift",
    "Log a use of the interpreter service",
    Field("language"),
    remark(help="what it was needed for"),
    _CALL,
    option("for", help="the unit or member, if not you"),
    option("interpreter", help="their name or id"),
    option("minutes", "number"),
    traits=DESK_WORK,
)
def interpreter(draft: Draft, command: Command) -> str:
    labels = {"for": "for {}", "interpreter": "interpreter {}", "minutes": "{} min"}
    return _logged(draft, command, f"Interpreter used: {command['language']}", **labels)


@verb(
    "RELAY",
    "Shift",
    "Log a call through the relay service for deaf or speech-disabled callers",
    Field("caller", help="a name or a number"),
    remark(help="what it was about"),
    _CALL,
    option("phone", help="the number to call back"),
    option("assistant", help="the relay operator's name or id"),
    traits=DESK_WORK,
)
def relay(draft: Draft, command: Command) -> str:
    head = f"Relay service used: {command['caller']}"
    return _logged(draft, command, head, phone="phone {}", assistant="relay operator {}")


@verb(
    "TACTICAL",
    "Shift",
    "Log a tactical team's standby, activation, deployment or cancellation",
    Field("team", "word"),
    Field("status", "choice", choices=tuple(_TEAM_NEWS)),
    remark(help="its assignment or activity"),
    _CALL,
    option("notified", help="the members who were told"),
    option("by", help="who ordered it"),
    option("loc", "place"),
    traits=DESK_WORK.but(in_shift_log=True),
)
def tactical(draft: Draft, command: Command) -> str:
    head = f"Tactical team {command['team'].upper()} {_TEAM_NEWS[command['status']]}"
    return _logged(draft, command, head, loc="at {}", notified="notified {}", by="ordered by {}")


@verb(
    "CHRI",
    "Shift",
    "Log criminal history released to another agency",
    Field("subject", help="whose record it is"),
    Field("to", slot="option", help="the person and agency it went to"),
    Field("purpose", slot="option"),
    Field("ids", slot="option", help="state, FBI or case numbers; or none"),
    option("signed", help="who signed for it"),
    option("relayed", help="if nobody could sign: how it was passed on, and what became of the printout"),
    option("by", help="who released it, if not you"),
    option("run", help="the day it was run, if not today: yesterday, 2026-03-02"),
    traits=DESK_WORK,
)
def criminal_history(draft: Draft, command: Command) -> str:
    if not (command["signed"] or command["relayed"]):
        raise Refusal("Add signed= with who signed for it, or relayed= with how it was passed on and disposed of.")
    receipt = (
        _told(command, signed="signed for by {}", relayed="relayed: {}")
        if command["signed"]
        else [f"signed by {draft.operator}", f"relayed: {command['relayed']}"]
    )
    return _line(
        f"Criminal history of {command['subject']} released to {command['to']} by {command['by'] or draft.operator}",
        f"run {_day_run(draft, command['run'])}",
        *_told(command, purpose="purpose: {}", ids="ids: {}"),
        *receipt,
    )


def _day_run(draft: Draft, typed: str) -> str:
    try:
        at = past_moment(f"{typed} 00:00", draft.recorded, draft.profile.tz) if typed else draft.now
    except Refusal:
        raise Refusal(f"run={typed} is not a day up to today. Write yesterday, or a date such as 2026-03-02.") from None
    return local(at, draft.profile.tz).date().isoformat()
