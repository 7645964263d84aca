"""An off-duty officer taking police action is given a number for as long as it lasts (M9)."""

import re

from dispatch_tui.core import assignments
from dispatch_tui.core.board import Unit
from dispatch_tui.core.commands import Command, Field, optional, remark
from dispatch_tui.core.draft import Draft
from dispatch_tui.core.registry import verb
from dispatch_tui.core.safety.timers import contact
from dispatch_tui.core.traits import DESK_WORK

NO_LOCATION = "location not given"


@verb(
    "OD",
    "Units",
    "Give an OD number to an off-duty officer who is taking police action",
    Field("employee", "word", help="the officer's employee id"),
    optional("location", "place"),
    remark(help="what is happening; clothing; armed or not"),
    traits=DESK_WORK.but(contact="always", in_shift_log=True),
)
def off_duty_action(draft: Draft, command: Command) -> str:
    """Safety traffic, so nothing here refuses."""
    employee, location = command["employee"].upper(), command["location"]
    held = next((unit for unit in draft.on_duty() if unit.off_duty_id == employee), None)
    unit = draft.unit(held.id) if held else _numbered(draft, employee)
    if unit.call:
        call = draft.current_call(unit)
        assignments.report_place(draft, unit, location)
        if location and call.location == NO_LOCATION:
            call.location = location
        contact(draft, unit)
    else:
        code = "OFFDUTY" if "OFFDUTY" in draft.profile.types else "SS"
        call = assignments.open_call(draft, code, location or NO_LOCATION)
        draft.note(call, f"{unit.id} is off-duty employee {employee}")
        assignments.join(draft, unit, call)
        assignments.arrive(draft, unit, call)
        contact(draft, unit, first=True)
    draft.note(call, command["note"])
    if unit.location == NO_LOCATION:
        draft.warnings.append(f"Ask where, then type OD {employee} and the location.")
    draft.words = f"{employee}, you are {unit.id}."
    who = " ".join(filter(None, (f"Off-duty employee {employee}", unit.officers and f"({unit.officers})")))
    return f"{who} is {'still ' if held else ''}{unit.id}, on {call.tag}, {unit.location}."


def _numbered(draft: Draft, employee: str) -> Unit:
    tally = draft.tally
    tally.off_duty_numbers += 1
    while f"OD{tally.off_duty_numbers}" in draft.board.units:
        tally.off_duty_numbers += 1
    officer = _name_of(draft, employee)
    unit = draft.any_unit(f"OD{tally.off_duty_numbers}")
    unit.off_duty_id, unit.badges, unit.officers = employee, employee, officer
    unit.last_bolo = tally.bolos  # this is no time to be read the day's BOLOs
    assignments.set_status(draft, unit, "AV")
    return unit


def _name_of(draft: Draft, employee: str) -> str:
    """From the line-up, where its names and ids pair off."""
    for unit in draft.board.line_up:
        ids, names = re.findall(r"[^\s,/]+", unit.badges.upper()), unit.officers.split("/")
        if employee in ids and len(ids) == len(names):
            return names[ids.index(employee)].strip()
    return ""
