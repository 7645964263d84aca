"""The verb under which an order is recorded. It never holds the words that were taken out."""

from dispatch_tui.core.commands import Field
from dispatch_tui.core.registry import recorded_verb
from dispatch_tui.core.traits import DESK_WORK
from dispatch_tui.journal.expunging.orders import ORDER, WHAT

EXPUNGED = recorded_verb(
    ORDER,
    "Court orders",
    "A court order was carried out",
    Field("what", "choice", choices=(*WHAT,)),
    Field("order", slot="option", help="the court and its number for the order, with no name"),
    traits=DESK_WORK.but(least_role="supervisor"),
)
