"""What the first release's console did not show, so that an audit of its shifts blames nobody for it.

Most later duties rest on fields that its entries never have. The rest are worked out from fields that it did store, and
are hidden here, by giving the duty engine each row as that release read it. This describes a release, so it is fixed.
"""

import re
from itertools import pairwise

from msgspec import structs

from dispatch_tui.core.board import Call, Owed, Unit
from dispatch_tui.core.danger import rules_of_call
from dispatch_tui.core.plates import matches, plate_keys, tidy_plate
from dispatch_tui.core.safety.escalation import EMERGENCY, LADDER
from dispatch_tui.core.situation import Situation

VERSION = 1  # of its entries


def unit_as_shown(unit: Unit) -> Unit:
    """Backup that had been sent, had arrived or was asked of another agency was not owed again by itself."""
    escalated = ((EMERGENCY, unit.emergency), (LADDER, unit.watch))
    met = [
        Owed(kind="backup", source=source, due=0, rule="", aided_at="")
        for source, state in escalated
        if state and "backup" in state.raised
    ]
    return structs.replace(unit, owed=(*_unsent(unit), *met)) if met or unit.owed else unit


def call_as_shown(situation: Situation, call: Call) -> Call:
    """A weapon brought no rules, any unit's clearing ended the need for a second, and fewer plates were matched."""
    call = structs.replace(call, weapon=False, owed=_unsent(call))
    if any(job.left is not None and not job.freed for job in call.assignments):
        rules = rules_of_call(situation.profile, call)
        call.done += tuple(name for name, rule in rules.items() if rule.when == "short-handed")
    for match in matches(situation, call):
        if not any(_plates_read(situation, call) & plate_keys(situation, plate) for plate in match.bolo.plates):
            call.done += (match.name,)
    return call


def _unsent(holder: Unit | Call) -> tuple[Owed, ...]:
    return tuple(owed for owed in holder.owed if not owed.sent)


def _plates_read(situation: Situation, call: Call) -> set[str]:
    words = re.findall(r"[\w-]+", call.description)
    pieces = [*words, *map("".join, pairwise(words))]
    described = {tidy_plate(piece) for piece in pieces if re.search("[0-9]", piece) or len(words) == 1}
    return described | plate_keys(situation, call.plate) | {tidy_plate(call.plate + call.plate_type)}
