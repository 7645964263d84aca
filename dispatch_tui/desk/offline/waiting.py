"""Shares held safety traffic between the desks on one machine. Each shows it, and the first that can records it."""

from collections.abc import Iterable
from pathlib import Path

import msgspec
from msgspec import Struct, structs

from dispatch_tui.core.board import Board
from dispatch_tui.core.verbs.room.operators import token_with
from dispatch_tui.desk.offline.held import HeldCommand, packed, unpacked
from dispatch_tui.journal.waiting import HELD, UNCHECKED, Slip, Waiting


class _Unchecked(Struct):
    """From a program that could not open the database, so that whoever reads it must check the token."""

    digest: str
    command: msgspec.Raw


class WaitingCommands:
    """The held commands that are waiting on this machine's disk, for one database."""

    def __init__(self, database: Path) -> None:
        self.folder = Waiting(database)
        self.known: set[str] = set()  # the tickets of those that this desk has left there or has read

    def save(self, held: HeldCommand) -> bool:
        """Whether any disk took it. A provisional number means something only at the console that gave it."""
        if saved := self.folder.add(Slip(HELD, *packed(structs.replace(held, serial=0)))):
            self.known.add(held.ticket)
        return saved

    def save_unchecked(self, held: HeldCommand, digest: str) -> bool:
        ticket, body = packed(held)
        return self.folder.add(Slip(UNCHECKED, ticket, msgspec.json.encode(_Unchecked(digest, msgspec.Raw(body)))))

    def collect(self, board: Board) -> list[HeldCommand]:
        """Those that this desk has not seen, oldest first."""
        found = []
        for slip in self.folder.slips(HELD, UNCHECKED, known=self.known):
            self.known.add(slip.ticket)
            try:
                held = unpacked(slip.ticket, slip.body) if slip.kind == HELD else _checked(slip, board)
            except msgspec.DecodeError:
                import logging

                logging.getLogger("dispatch_tui").error("NOT RECORDED, and left waiting: %r", slip.body)
                continue
            if held:
                found.append(held)
            else:
                self.folder.remove([slip.ticket])
        return found

    def arrived(self, tickets: Iterable[str]) -> None:
        self.folder.remove(self.known.intersection(tickets))


def _checked(slip: Slip, board: Board) -> HeldCommand | None:
    """None if its token would have been refused."""
    given = msgspec.json.decode(slip.body, type=_Unchecked)
    held = unpacked(slip.ticket, bytes(given.command))
    if not board.operators:
        return held
    token = token_with(board, given.digest)
    if not token or token.role == "read-only":
        return None
    return structs.replace(held, seat=structs.replace(held.seat, operator=f"token:{token.name}"))
