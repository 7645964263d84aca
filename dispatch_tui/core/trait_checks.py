"""Whether a decision did what its verb's traits say."""

import warnings
from collections.abc import Iterator

from dispatch_tui.core.board import Unit
from dispatch_tui.core.commands import Verb
from dispatch_tui.core.draft import Draft
from dispatch_tui.core.traits import Traits


class WrongTraits(Warning):
    """A mistake in a verb's definition. The tests treat it as an error."""


def check_traits(draft: Draft, verb: Verb) -> None:
    """Warn the programmer and the operator. It does not refuse, since the command may be a call for help."""
    for fault in _disagreements(draft, verb.traits):
        message = f"{verb.name} is defined wrongly: it {fault}."
        draft.warnings.append(message)
        warnings.warn(message, WrongTraits, stacklevel=2)


def _disagreements(draft: Draft, traits: Traits) -> Iterator[str]:
    if traits.least_role == "read-only":
        yield "records an entry, but a read-only account may enter it"
    if traits.contact == ("never" if draft.made_contact else "always"):
        yield f'{"makes" if draft.made_contact else "makes no"} contact, but has contact="{traits.contact}"'
    if draft.undoes is not None:  # it puts back whatever was there
        return
    for name in draft.touched("units"):
        if unit := draft.board.units.get(name):
            yield from _unit_disagreements(draft.before.units.get(name) or Unit(id=name), unit, traits)


def _unit_disagreements(was: Unit, unit: Unit, traits: Traits) -> Iterator[str]:
    # A wrong PIN turns the ending of an emergency into a call for help.
    if _gravity(unit) > _gravity(was) and not (traits.may_declare_emergency or traits.emergency == "ends"):
        yield f'declares an emergency, but has emergency="{traits.emergency}"'
    if was.emergency and not unit.emergency and traits.emergency != "ends":
        yield f'ends an emergency, but has emergency="{traits.emergency}"'
    unanswered = len(_no_answers(unit)) > len(_no_answers(was))  # counted, since a step of the clock moves them
    if (unanswered or (unit.hit and not was.hit)) and not traits.raises_alarm:
        yield "raises an alarm, but has raises_alarm=False"


def _gravity(unit: Unit) -> int:
    return 0 if unit.emergency is None else 2 if unit.emergency.confirmed else 1


def _no_answers(unit: Unit) -> tuple[int, ...]:
    return unit.watch.no_answers if unit.watch else ()
