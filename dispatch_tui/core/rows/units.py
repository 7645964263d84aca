"""A unit, with its timer, its emergency and its hit."""

from typing import Literal

from dispatch_tui.core.rows import Fact, Row
from dispatch_tui.core.rows.owed import Owed
from dispatch_tui.policy.profile import Ladder, Timer

Status = Literal["PA", "AV", "DP", "ER", "AR", "CL", "TR", "TA", "OS", "OFF"]

BETWEEN = "between "  # begins the whereabouts of a unit on a transport
THEN = " and then "  # between the places in `Unit.bound_for`


class Watch(Fact, frozen=True, kw_only=True):
    """A running timer."""

    timer: str
    since: int
    due: int  # the first attempt
    no_answers: tuple[int, ...] = ()
    clicked: int | None = None
    raised: tuple[str, ...] = ()  # escalations already put on the unit's list
    shared: bool = False  # the check is named on another unit at the same scene
    own: bool = False  # this unit was asked for by name, so no other can stand in for it
    turn_at: int = 0  # taken over with many others: unless it is called, its ladder starts only then
    rules: tuple[Timer, Ladder] | None = None  # of the profile it began under, if that was replaced mid-ladder


class Emergency(Fact, frozen=True, kw_only=True):
    at: int
    acknowledged: int | None = None
    acknowledged_by: str = ""
    confirmed: bool = False
    repeated: int = 0  # the latest EMER or HELP after the first
    pressed_again: int = 0  # when the button was pressed after an ACK, which owes another
    raised: tuple[str, ...] = ()
    channel_released: bool = False
    details: str = ""

    @property
    def rang(self) -> int:
        """When the alarm that an ACK answers began."""
        return self.pressed_again or self.at


class Hit(Fact, frozen=True, kw_only=True):
    """A wanted or stolen return that the officer has not yet copied."""

    flags: tuple[str, ...]
    step: Literal["clear-to-copy", "advise"]
    due: int
    asked: int  # the grace runs from here
    urgent: bool = False  # urgent backup was owed for it and not waived
    silent: bool = False
    about: str = ""  # whom or what it is for, where the call has several


class Unit(Row, kw_only=True):
    id: str
    status: Status = "OFF"
    status_at: int = 0
    on_at: int = 0
    contact_at: int = 0
    call: str | None = None
    location: str = ""
    located_at: int = 0
    location_quiet: bool = False  # learnt from a call that is not for broadcast
    left_from: str = ""  # where a transport began
    bound_for: str = ""  # where it was going when it was taken off a call, until it gives a place (G5)
    last_address: str = ""  # where it was on its call before it gave a place that nobody could find alone (G5)
    warned_of: tuple[str, ...] = ()  # the flags of hits that it has been told of, which backup is told too (G6)
    said: str = ""  # its last words, if they were not a place. Backup is told them (G5)
    danger: Literal["", "reported", "cover"] = ""  # since it last cleared, which keeps a check running (G1)
    arrival_order: int = 0
    reason: str = ""  # for being out of service
    reminded: bool = False

    beat: str = ""
    role: str = ""
    traits: tuple[str, ...] = ()
    officers: str = ""
    badges: str = ""  # the officers' ids
    hours: str = ""  # of duty, as the line-up gives them
    talk_group: str = ""
    gps: str = ""  # the id of the device in its car
    pin_hash: str = ""
    removed: bool = False  # from the line-up. The row stays, because the record still names it
    off_duty_id: str = ""  # the employee id of the off-duty officer who was given this number

    watch: Watch | None = None
    interval_s: int | None = None  # the officer's own
    emergency: Emergency | None = None
    hit: Hit | None = None
    owed: tuple[Owed, ...] = ()
    roll_answered: int = 0
    last_bolo: int = 0  # the newest BOLO when it last left the air

    @property
    def on_duty(self) -> bool:
        return self.status != "OFF"

    @property
    def idle(self) -> bool:
        """It could be sent, unless it has gone silent."""
        return self.status == "AV" and not (self.emergency or self.off_duty_id)

    @property
    def in_line_up(self) -> bool:
        return self.on_duty or not (self.removed or self.off_duty_id)

    @property
    def supervisor(self) -> bool:
        return self.role == "supervisor"

    def reason_names(self, place: str) -> bool:
        """Whether the reason for being out of service already says this place, as "at the station" does."""
        return f" {place} ".casefold() in f" {self.reason} ".casefold()
