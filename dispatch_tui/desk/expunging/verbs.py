"""EXPUNGE shows what a court order would take out, and then takes it out. ORDERS lists those carried out."""

from dispatch_tui.core.commands import Command, option, optional
from dispatch_tui.desk.desk import Desk, desk_verb
from dispatch_tui.desk.expunging.carrying_out import list_orders, show_or_carry_out
from dispatch_tui.desk.expunging.recorded import EXPUNGED
from dispatch_tui.desk.reply import Reply

_WHAT, _ORDER = EXPUNGED.fields


@desk_verb(
    "EXPUNGE",
    "Court orders",
    "Under a court order, take a person, a note or a call's details out of the record",
    _WHAT,
    optional("words", help="the name, or some words of the note"),
    option("call", "call", help="needed for a note or a call; otherwise it limits the search to that call"),
    _ORDER,
    option("confirm", "word", help="leave it empty to see first what would be removed"),
    traits=EXPUNGED.traits,
)
def expunge(desk: Desk, command: Command) -> Reply:
    return show_or_carry_out(desk, command)


@desk_verb(
    "ORDERS", "Court orders", "List expungements, and the backups that still hold the text", traits=EXPUNGED.traits
)
def orders(desk: Desk, command: Command) -> Reply:
    return list_orders(desk)
