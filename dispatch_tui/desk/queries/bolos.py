"""BOLOS lists the live BOLOs (F6)."""

from dispatch_tui.core.board import Bolo
from dispatch_tui.core.commands import Command, optional
from dispatch_tui.core.reference.lookup import has_words, searchable, words_of
from dispatch_tui.core.situation import Situation
from dispatch_tui.core.times import iso, to_the_minute
from dispatch_tui.core.traits import SEARCH
from dispatch_tui.core.words import bolo_summary
from dispatch_tui.desk.desk import Desk, desk_verb
from dispatch_tui.desk.reply import Reply


def marks(bolo: Bolo) -> list[str]:
    every = {"CONFIDENTIAL": bolo.confidential, "routine": bolo.routine, "not yet broadcast": not bolo.broadcast}
    return [mark for mark, holds in every.items() if holds]


def bolos_like(situation: Situation, typed: str) -> list[Bolo]:
    """Newest first."""
    wanted = words_of(typed)
    return [
        bolo
        for bolo in reversed(situation.live_bolos())
        if has_words(searchable(str(bolo.number), bolo_summary(bolo), *bolo.plates, *marks(bolo)), wanted)
    ]


@desk_verb("BOLOS", "Inquiries", "List the active BOLOs", optional("words", help="a plate or any word"), traits=SEARCH)
def list_bolos(desk: Desk, command: Command) -> Reply:
    found, zone = bolos_like(desk.situation(), command["words"]), desk.profile.tz
    lines, listed = [], []
    for bolo in found:
        facts = ", ".join([f"until {to_the_minute(bolo.expires, zone, desk.now())}", *marks(bolo)])
        lines.append(f"{bolo.number:>3}  {bolo_summary(bolo)} ({facts})")
        times = {"at": iso(bolo.at, zone), "expires": iso(bolo.expires, zone)}
        flags = {"routine": bolo.routine, "confidential": bolo.confidential, "broadcast": bolo.broadcast}
        listed.append(
            {"number": bolo.number, "text": bolo.text, "plates": [*bolo.plates], **bolo.details} | times | flags
        )
    return Reply(True, f"Live BOLOs: {len(found)}.", lines=tuple(lines), data={"bolos": listed})
