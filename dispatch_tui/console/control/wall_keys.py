"""Handles the keys of a wall board. None of them changes the record."""

from dispatch_tui.console.registry import keymap
from dispatch_tui.console.room.wall import QUITTING, READ_ONLY, RETURNING
from dispatch_tui.console.station import Station
from dispatch_tui.desk import Reply


def press_on_wall(station: Station, key: str) -> None:
    membership, asked = station.membership, station.reply
    station.say(Reply(True, ""))
    if keymap(station.desk.profile).get(key) == "quit":
        station.say(QUITTING)
    elif key == "enter" and asked is QUITTING:
        station.leave()
    elif key == "enter" and asked is RETURNING and membership.before_wall:
        if station.desk.board.operators:  # whoever put the board up may be long gone
            station.lock("left the wall board", station.desk.seat.operator)
        membership.take(membership.before_wall)
    elif key != "escape":
        station.answer(READ_ONLY)
    elif membership.before_wall and asked not in (QUITTING, RETURNING):
        station.say(RETURNING)
