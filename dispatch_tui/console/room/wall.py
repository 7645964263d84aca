"""The keys of a wall board. None of them changes the record."""

from typing import TYPE_CHECKING

from dispatch_tui.console.registry import keymap
from dispatch_tui.desk import Reply

if TYPE_CHECKING:
    from dispatch_tui.console.station import Station

QUITTING = Reply(True, "Enter closes the wall board; Esc stays.", warned=True)
RETURNING = Reply(True, "Enter makes this a console again; Esc stays.", warned=True)
READ_ONLY = Reply(False, "NOT ENTERED. This is a read-only wall board: use a console.")


def press_on_wall(station: "Station", key: str) -> None:
    membership, asked = station.membership, station.reply
    station.reply = Reply(True, "")
    if keymap(station.desk.profile).get(key) == "quit":
        station.reply = QUITTING
    elif key == "enter" and asked is QUITTING:
        station.leaving = True
    elif key == "enter" and asked is RETURNING and membership.before_wall:
        if station.desk.board.operators:  # whoever put the board up may be long gone
            station.lock("left the wall board", station.desk.seat.operator)
        membership.take(membership.before_wall)
    elif key != "escape":
        station.answer(READ_ONLY)
    elif membership.before_wall and asked not in (QUITTING, RETURNING):
        station.reply = RETURNING
