"""REC lists the units to send, best first, and BOARD shows the board."""

from typing import TYPE_CHECKING

from dispatch_tui.core.board import Call, Unit
from dispatch_tui.core.commands import Command, Refusal, listed, nearest, option, optional
from dispatch_tui.core.draft import find_call, names_a_call
from dispatch_tui.core.duties import duties
from dispatch_tui.core.situation import Situation
from dispatch_tui.desk.board_report import board_json, board_lines
from dispatch_tui.desk.desk import Desk, desk_verb
from dispatch_tui.desk.reply import Reply
from dispatch_tui.places.recommend import Recommender
from dispatch_tui.places.recommend_words import message, offer_json, shortfalls

if TYPE_CHECKING:
    from dispatch_tui.places.gazetteer import Gazetteer

UNITS_SAID = 5
_FIELDS = (
    optional("target", "target", help="a call, or a unit in need; left out, the most pressing"),
    option("traits", help="joined by commas: k9,spanish"),
)


def known_places(desk: Desk) -> "Gazetteer | None":
    """With no places, the look-up code is not even loaded."""
    return desk.places if desk.board.street_files or desk.board.place_edits else None


def find_target(desk: Desk, recommender: Recommender, name: str) -> Unit | Call:
    situation = recommender.situation
    if not name:
        in_need = [*map(recommender.target_of, recommender.duties_to_send[:1]), *situation.queue()]
        if not in_need:
            raise Refusal("Nothing is waiting for a unit. Type REC and a call, or a unit in need.")
        return in_need[0]
    if names_a_call(situation, desk.records, name):
        call = find_call(situation, desk.records, name)
        if not call.on_board:
            raise Refusal(f"{call.tag} is closed. REOPEN {call.tag} brings it back.")
        return call
    unit = situation.board.units.get(name.upper())
    if unit is None or not unit.on_duty:
        near = "" if unit else nearest(name, (each.id for each in situation.on_duty()))
        raise Refusal(
            " ".join(filter(None, (f"{name.upper()} is not on duty.", near, "Write a call with its #, such as #7.")))
        )
    return unit


def traits_wanted(command: Command) -> tuple[str, ...]:
    return tuple(trait.lower() for trait in listed(command["traits"]))


def _recommender(desk: Desk, situation: Situation) -> Recommender:
    return Recommender(situation, known_places(desk), duties(situation))


@desk_verb("REC", "Dispatch", "Recommend the units to send, best first", *_FIELDS)
def recommend(desk: Desk, command: Command) -> Reply:
    recommender = _recommender(desk, desk.situation())
    need = recommender.need(find_target(desk, recommender, command["target"]), traits_wanted(command))
    found = recommender.recommend(need, UNITS_SAID)
    data = {
        "units_needed": need.units,
        "supervisor_needed": need.supervisor,
        "send": [offer.unit.id for offer in found.send],
        "recommended": [offer_json(offer) for offer in found.offers],
    }
    return Reply(True, message(recommender, found), warned=bool(shortfalls(found)), data=data)


@desk_verb("BOARD", "Console", "Show the board")
def board(desk: Desk, command: Command) -> Reply:
    situation = desk.situation()
    owed = duties(situation, scheduled=True)
    recommender = Recommender(situation, known_places(desk), [duty for duty in owed if duty.due <= situation.now])
    heading, *lines = board_lines(situation, owed, recommender)
    return Reply(True, heading, lines=tuple(lines), data={"board": board_json(situation, owed, recommender)})
