"""Holding plates against live BOLOs (F6)."""

import re
from itertools import pairwise

from dispatch_tui.core.board import Bolo, Call
from dispatch_tui.core.situation import Situation


def tidy_plate(plate: str) -> str:
    return re.sub(r"[\s-]", "", plate).upper()


def plate_keys(situation: Situation, plate: str) -> set[str]:
    """What a typed plate may be, since its first word may be a state or part of the plate."""
    state, _, rest = plate.strip().partition(" ")
    without_state = [rest] if state.upper() in situation.profile.plate_states else []
    return {tidy_plate(each) for each in (plate, *without_state)} - {""}


def bolos_matching(situation: Situation, call: Call) -> list[Bolo]:
    if not situation.board.bolos or not (call.plate or call.description):
        return []
    # A plate given without its state is filed as a description, and must still match.
    words = re.findall(r"[\w-]+", call.description)
    pieces = [*words, *map("".join, pairwise(words))]
    seen = {tidy_plate(piece) for piece in pieces if re.search("[0-9]", piece) or len(words) == 1}
    seen |= plate_keys(situation, call.plate) | {tidy_plate(call.plate + call.plate_type)}
    return [
        bolo for bolo in situation.live_bolos() if any(seen & plate_keys(situation, plate) for plate in bolo.plates)
    ]
