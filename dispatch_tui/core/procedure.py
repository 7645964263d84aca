"""Putting a profile in force. The whole profile goes into the journal, so the record shows the rules of the day."""

from msgspec import structs

from dispatch_tui.core.board import ONLY, Procedure
from dispatch_tui.core.commands import Command, Refusal, optional
from dispatch_tui.core.draft import Draft
from dispatch_tui.core.registry import Decision, recorded_verb
from dispatch_tui.core.safety.timers import tighten
from dispatch_tui.core.traits import DESK_WORK
from dispatch_tui.policy.profile import Profile

PROFILE = recorded_verb(
    "PROFILE",
    "Console",
    "Load the edited profile, or a different one",
    optional("name", help="a bundled name or a TOML file; leave it empty to reload the current one"),
    traits=DESK_WORK.but(least_role="supervisor"),
)


def adopting(profile: Profile, first: bool = False) -> Decision:
    def adopt(draft: Draft, command: Command) -> str:
        if first and draft.board.procedures:
            raise Refusal("This database already has a profile.")
        # Under the old rules first, so that what they had brought due stays due.
        units = [draft.edit_unit(unit.id) for unit in draft.on_duty()]
        for unit in units:
            if unit.watch and unit.watch.due <= draft.now:
                unit.watch = structs.replace(unit.watch, rules=draft.rules_of(unit))
        old = None if first else draft.profile
        draft.put("procedures", ONLY, Procedure(profile=profile))
        for unit in units:
            if not (unit.watch and (unit.watch.timer == "off_air" or unit.watch.due <= draft.now)):
                tighten(draft, unit, unit.watch.since if unit.watch else unit.contact_at)
        if old and list(old.priorities) != list(profile.priorities):
            _rescale(draft, old)
        draft.undoable = False
        running = "" if first else " Running timers were kept."
        return f"Profile {profile.name} ({profile.agency}) is in force.{running}"

    return adopt


def _rescale(draft: Draft, old: Profile) -> None:
    """Open calls move to the new scale, keeping their places in it where they can."""
    scale = draft.profile.priorities
    takes = {taken: name for name, priority in scale.items() for taken in priority.takes}
    for call in map(draft.edit_call, list(draft.board.calls)):
        if call.priority in takes and old.name in draft.profile.lineage:
            call.priority = takes[call.priority]
        elif call.priority not in scale and call.type in draft.profile.types:
            call.priority = draft.profile.types[call.type].priority
