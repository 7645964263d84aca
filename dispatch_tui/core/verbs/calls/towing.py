"""Calling a wrecker, and keeping the tow's record (F10)."""

import copy
import re

from dispatch_tui.core.assignments import draw_case
from dispatch_tui.core.board import Call
from dispatch_tui.core.commands import CALL, Command, Field, Refusal, listed, nearest, option, remark
from dispatch_tui.core.draft import Draft, find_call
from dispatch_tui.core.entries import standing
from dispatch_tui.core.reference.lookup import corrected, name_key, names_like
from dispatch_tui.core.reference.rotation import bare, choose_rotation, key_of, rotation, rotation_name
from dispatch_tui.core.reference.tows import (
    DETAILS,
    abandon,
    finished,
    kind_of,
    missing,
    steps_left,
    tows_in,
    vehicle_of,
)
from dispatch_tui.core.registry import verb, with_note
from dispatch_tui.core.rows.towing import Tow, TowRefusal, TowStep
from dispatch_tui.core.traits import DESK_WORK

_SPOKE = option("spoke", help="who answered at the company")
_DETAILS = (
    option("year"),
    option("make"),
    option("plate", help="or none"),
    option("expiry", help="the year the plate expires"),
    option("vin"),
    _SPOKE,
)
_WHICH = option("vehicle", "number", help="which, if the call has several tows")
_VIN = re.compile(r"[A-HJ-NPR-Z0-9]{17}")
_TOWING = DESK_WORK.but(effect="edits tow")


@verb(
    "TOW",
    "Towing",
    "Call the next wrecker in rotation",
    CALL,
    option("zone"),
    option("class"),
    option("abandoned", "yes", help="the company keeps its turn"),
    option("owner", help="the company the owner asks for"),
    *_DETAILS,
    remark(),
    traits=_TOWING.but(takes_unit_for_call=True),
)
def tow(draft: Draft, command: Command) -> str:
    call = draft.call(command["call"])
    if re.match(r"refus\w*\s*=", command["note"], re.IGNORECASE):
        raise Refusal(f"TOWNO {call.tag} and the reason logs a refusal, and offers the next company.")
    draw_case(draft, call)
    earlier = _tows_of(draft, call)
    waiting = next((each for each in earlier if not each.company and not each.cancelled), None)
    if waiting is None:
        waiting = Tow(call=call.number, vehicle=len(earlier) + 1, case=call.case, at=draft.now, by=draft.operator)
        waiting.location = call.location
        # On a call with several vehicles, its plate is the first one's at most.
        if call.plate and all(each.cancelled for each in earlier):
            waiting.details = {"plate": f"{call.plate_state} {call.plate}".strip()}
    new = _editing(draft, waiting)
    if command["abandoned"] and not new.abandoned:
        abandon(new, draft.profile)
    if command["owner"]:
        _owners_choice(draft, new, command)
    else:
        zone, tow_class = command["zone"] or new.zone, command["class"] or new.tow_class
        new.zone, new.tow_class = choose_rotation(draft.board, zone, tow_class, _beat(draft, call))
        # After a whole round of refusals, a fresh TOW goes round again.
        if not (_offer(draft, new, new.refusals) or _offer(draft, new, ())):
            raise Refusal(f"No wrecker serves {rotation_name(new.zone, new.tow_class)}. WRECKERS shows the list.")
    _take_details(draft, new, command)
    message = f"{_name(call, new)}: call {_company(new)} ({kind_of(new)}). Case {new.case}."
    draft.note(call, message)
    return message


@verb(
    "TOWNO",
    "Towing",
    "Log a wrecker's refusal, and get the next company",
    CALL,
    Field("reason"),
    _SPOKE,
    _WHICH,
    traits=_TOWING,
)
def tow_refused(draft: Draft, command: Command) -> str:
    call, refused = _named(draft, command, noted=True)
    if not refused.company:
        raise Refusal(f"No company has this tow. TOW {call.tag} calls one.")
    spoke = command["spoke"] or refused.details.get("spoke", "")
    refused.refusals += (TowRefusal(at=draft.now, company=refused.company, reason=command["reason"], spoke=spoke),)
    refused.details = {name: text for name, text in refused.details.items() if name != "spoke"}
    message = f"{_name(call, refused)}: {refused.company} refused ({command['reason']})."
    refused.company, refused.phone, refused.by_owner, refused.spent = "", "", False, None
    try:
        chosen = choose_rotation(draft.board, refused.zone, refused.tow_class, _beat(draft, call))
    except Refusal:  # an owner's request needed no zone or class, and the refusal must still be logged
        draft.warnings.append(f"NO WRECKER IS COMING. TOW {call.tag} calls another.")
    else:
        refused.zone, refused.tow_class = chosen
        if _offer(draft, refused, refused.refusals):
            message += f" Next: call {_company(refused)}."
        else:
            draft.warnings.append(
                f"ALL HAVE REFUSED. Type TOW {call.tag} to start the list again, or add another zone or class."
            )
    draft.note(call, message)
    return message


@verb(
    "TOWINFO",
    "Towing",
    "Add to a tow's record, or correct it",
    CALL,
    *_DETAILS,
    remark(help="such as a company's breach of the rules"),
    _WHICH,
    traits=_TOWING,
)
def tow_info(draft: Draft, command: Command) -> str:
    call, known = _named(draft, command, cancelled_too=True)
    if not any(command[name] for name in (*DETAILS, "note")):
        raise Refusal(f"Give a remark, or any of {', '.join(f'{name}=' for name in DETAILS)}.")
    _take_details(draft, known, command)
    given = [f"{label} {known.details.get(name, 'erased')}" for name, label in DETAILS.items() if command[name]]
    left = ", ".join(DETAILS[name] for name in missing(known))
    told = ", ".join(filter(None, (*given, command["note"])))
    return f"{_name(call, known)}: {told}." + (f" Still missing: {left}." if left else "")


@verb(
    "TOWSTEP",
    "Towing",
    "Tick off an abandoned vehicle's checklist",
    CALL,
    Field("steps", help="their names, as TOWS lists them"),
    remark(),
    _WHICH,
    traits=_TOWING,
)
def tow_step(draft: Draft, command: Command) -> str:
    call, known = _named(draft, command)
    if not known.abandoned:
        raise Refusal(f"{_name(call, known)} is not for an abandoned vehicle, so it has no checklist.")
    names = [name.lower() for name in listed(command["steps"])]
    for name in names or [command["steps"]]:
        if name not in dict(known.checklist):
            raise Refusal(f"There is no step {name}. {nearest(name, dict(known.checklist))}")
        if name not in steps_left(known):
            raise Refusal(f"{name} is already done. Left: {', '.join(steps_left(known)) or 'nothing'}.")
        known.steps += (TowStep(name=name, at=draft.now, by=draft.operator),)
    _take_details(draft, known, command)
    left = ", ".join(steps_left(known)) or "nothing"
    return f"{_name(call, known)}: {', '.join(names)} done. Left: {left}."


@verb(
    "UNTOW", "Towing", "Call off a tow; the company gets its turn back", CALL, remark("reason"), _WHICH, traits=_TOWING
)
def cancel_tow(draft: Draft, command: Command) -> str:
    call, known = _named(draft, command, noted=True)
    known.cancelled = command["reason"] or "no reason given"
    message = with_note(f"{_name(call, known)} cancelled", command["reason"]).removesuffix(".") + "."
    if known.company:
        message += f" Tell {_company(known)}."
    if known.spent:
        key, before, after = known.spent
        if key in draft.board.wreckers and draft.board.wreckers[key].turn == after:
            draft.edit("wreckers", key).turn = before
            message += " It has its turn back."
    draft.note(call, message)
    return message


def _name(call: Call, known: Tow) -> str:
    return f"Tow for {call.tag}" + (f", vehicle {known.vehicle}" if known.vehicle > 1 else "")


def _company(known: Tow) -> str:
    return ", ".join(filter(None, (known.company, known.phone)))


def _beat(draft: Draft, call: Call) -> str:
    """The call's own; failing that, its first unit's."""
    return call.beat or next((draft.board.units[name].beat for name in call.units), "")


def _offer(draft: Draft, wanted: Tow, refusals: tuple[TowRefusal, ...]) -> bool:
    """Give it to the first company that has not refused it. False if there is none."""
    refused = {name_key(each.company) for each in refusals}
    turns = rotation(draft.board, wanted.zone, wanted.tow_class)
    turns = sorted(turns, key=lambda each: each.company != draft.wrecker_rung)
    wrecker = next((each for each in turns if name_key(each.company) not in refused), None)
    if wrecker is None:
        return False
    wanted.company, wanted.phone = wrecker.company, wrecker.phone
    if not wanted.abandoned:
        wanted.spent = key_of(wrecker), wrecker.turn, draft.seq
        draft.edit("wreckers", key_of(wrecker)).turn = draft.seq
    return True


def _owners_choice(draft: Draft, wanted: Tow, command: Command) -> None:
    if command["owner"].lower() in ("yes", "y", "true", "no", "n", "false"):
        raise Refusal("owner= takes the name of the company that the owner asks for.")
    phones = {each.company: each.phone for each in draft.board.wreckers.values()}
    found = names_like(command["owner"], phones)
    wanted.company = found[0] if len(found) == 1 else command["owner"]
    wanted.phone, wanted.by_owner = phones.get(wanted.company, ""), True
    wanted.zone, wanted.tow_class = bare(command["zone"]) or wanted.zone, bare(command["class"]) or wanted.tow_class


def _take_details(draft: Draft, known: Tow, command: Command) -> None:
    typed = {name: command[name] for name in DETAILS}
    typed |= {"plate": command["plate"].upper(), "vin": command["vin"].upper().replace(" ", "")}
    details = {name: corrected(known.details.get(name, ""), typed[name]) for name in DETAILS}
    known.details = {name: text for name, text in details.items() if text}
    known.remarks += (command["note"],) if command["note"] else ()
    if typed["vin"] and details["vin"] not in ("", "NONE") and not _VIN.fullmatch(details["vin"]):
        draft.warnings.append("Check the VIN: since 1981 it has 17 characters, and no I, O or Q.")


def _tows_of(draft: Draft, call: Call) -> list[Tow]:
    tows = tows_in(standing(draft.records.entries_about(call.number))) | draft.board.tows
    return sorted((each for each in tows.values() if each.call == call.number), key=lambda each: each.vehicle)


def _named(draft: Draft, command: Command, noted: bool = False, cancelled_too: bool = False) -> tuple[Call, Tow]:
    """The tow a command is about, to be changed. `noted` if its call is to gain a note."""
    call = find_call(draft, draft.records, command["call"])
    call = draft.fetch_call(call.number) if noted else call
    draft.about[call.number] = None
    every = _tows_of(draft, call)
    if not every:
        raise Refusal(f"{call.tag} has no tow. TOW {call.tag} calls one.")
    if command["vehicle"]:
        found = [each for each in every if each.vehicle == int(command["vehicle"])]
    else:
        found = [each for each in every if not each.cancelled] or every[-1:]
    if len(found) != 1:
        choices = (f"vehicle={each.vehicle} ({vehicle_of(each) or each.company or 'no wrecker'})" for each in every)
        raise Refusal(f"Which tow of {call.tag}? Add {' or '.join(choices)}.")
    if found[0].cancelled and not cancelled_too:
        raise Refusal(f"{_name(call, found[0])} was cancelled. TOW {call.tag} calls another.")
    return call, _editing(draft, found[0])


def _editing(draft: Draft, known: Tow) -> Tow:
    """This draft's copy, on the board. Finished tows make way for it."""
    for key, other in list(draft.board.tows.items()):
        if key != known.key and finished(other, draft.board, draft.now):
            draft.put("tows", key, None)
    own = copy.copy(known)
    draft.put("tows", own.key, own)
    return own
