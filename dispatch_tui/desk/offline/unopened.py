"""Passes a program's emergency to the consoles when the database cannot even be opened."""

import os
import time
from pathlib import Path

from dispatch_tui.core.commands import Refusal
from dispatch_tui.core.decide import Seat
from dispatch_tui.core.registry import VERBS
from dispatch_tui.desk.offline.held import AsTyped, HeldCommand, new_ticket
from dispatch_tui.desk.offline.waiting import WaitingCommands
from dispatch_tui.journal.missing import why_not_new
from dispatch_tui.language.grammar import Language


def pass_on(database: Path, line: str, digest: str) -> bool:
    """Whether it was an emergency, and is now waiting. Without the profile, its aliases cannot be read."""
    there = any(os.path.exists(f"{os.path.realpath(database)}{ending}") for ending in ("", "-wal"))
    if not (there or why_not_new(database)):
        return False  # a mistyped path, where no console will ever look
    try:
        order = Language(VERBS, {}).parse(line)
    except Refusal:
        return False
    if not order.verb.traits.declares_emergency:
        return False
    meant = AsTyped(about=(order["unit"].upper(),))
    held = HeldCommand(order, int(time.time()), Seat("script", "script"), new_ticket(), as_typed=meant)
    return WaitingCommands(database).save_unchecked(held, digest)
