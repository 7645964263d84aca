"""Giving a call another address while units are on it (G5, G6)."""

from dispatch_tui.core.assignments import note_first_address, update_assignment
from dispatch_tui.core.board import Call, Unit
from dispatch_tui.core.draft import Draft
from dispatch_tui.core.safety.whereabouts import same_spot


def readdress(draft: Draft, call: Call, address: str) -> None:
    """Those at the scene are at the new address. Those on the way keep to the old one until they are told."""
    old, call.location = call.location, address
    units = [draft.edit_unit(name) for name in call.units]
    at_the_scene = [unit for unit in units if _is_at(unit, call, old)]
    left_behind = [unit.location for unit in at_the_scene]
    for unit in units:
        job = call.assignment(unit.id)
        if job and unit.status in ("DP", "ER"):
            # It was sent to an officer who turns out to be at the new address.
            follows = job.destination and any(same_spot(job.destination, place) for place in left_behind)
            if follows:
                update_assignment(call, unit, destination="")
            note_first_address(call, unit, job.destination if follows else old)
    for unit in at_the_scene:
        # Not by `locate`: a correction that is entered late still applies to those who have arrived since.
        unit.location, unit.location_quiet, unit.bound_for = address, bool(call.quiet), ""
        unit.located_at = max(unit.located_at, draft.now)
        note_first_address(call, unit, old)


def _is_at(unit: Unit, call: Call, address: str) -> bool:
    """Whether it is at the call's scene, which may never have been named."""
    job = call.assignment(unit.id)
    if job is None or unit.status in ("DP", "ER", "TR"):
        return False
    if address:
        return bool(unit.location) and same_spot(unit.location, address)
    return unit.status == "AR" or (not unit.location and job.arrived is not None)
