"""What kind of thing a verb is. The rest of the program asks these, and keeps no list of verbs' names."""

from typing import Any, Literal, get_args, get_origin

from msgspec import Struct, structs

# The least that may enter a verb. "anyone" need not be signed in; "anyone at a console" leaves out programs.
LeastRole = Literal["anyone", "anyone at a console", "read-only", "dispatcher", "trainer", "supervisor"]


class Traits(Struct, frozen=True, kw_only=True):
    """Start from one of the presets below, and say what differs with `but`."""

    # Safety. These have no default, and core/trait_checks.py compares them with what each decision does.

    # Whether it means that the unit was heard from, which restarts its timer.
    contact: Literal["always", "sometimes", "never"]
    # While the database cannot be written: kept and shown on the board, or else refused.
    # "always" is safety traffic. A "follow-up" is held for an urgent call, an emergency or what is held already.
    held: Literal["always", "follow-up", "never"]
    # It says that an officer may be in danger. Recorded late, it is carried out whatever happened meanwhile.
    raises_alarm: bool
    # What it does to a unit's emergency. "raises" waits for an ACK, and "confirms" is a call for help.
    emergency: Literal["raises", "confirms", "may confirm", "acknowledges", "ends", "none"]
    # Recorded late, it no longer fits if its unit has been put on another call meanwhile.
    tied_to_call: bool
    least_role: LeastRole

    # The board and the record.

    effect: Literal[
        "opens call", "opens stop", "revises", "ends call", "sends units", "moves unit", "recalls unit",
        "adds party", "edits line-up", "edits tow", "changes channel", "other",
    ] = "other"  # fmt: skip
    counted_against: Literal["units", "calls", "notes", "bolos", "nothing"] = "nothing"  # see core/limits.py
    number_in: str = ""  # the board's table whose row its `number` field names
    reports_danger: bool = False  # its unit is checked from then on, whatever its status, until it clears (G1)
    takes_unit_for_call: bool = False  # a call sign typed where its call should be means that unit's call (T3)
    voids_code4: bool = False  # a CODE4 from before it, entered late, does not relax the scene's checks
    asks: Literal["the unit", "everyone", "nobody"] = "nobody"  # the words that it gives to say are a question
    in_shift_log: bool = False
    searches_record: bool = False  # where there are accounts, a program's use of it is journalled
    highlighted: bool = False  # in the console's log, where an emergency stands out anyway

    # Practice shifts and their scores.

    # A "report" is made up unless the field said it. A "caution" errs on the side of an officer's safety, so the field
    # never doubts it. An "act" is the dispatcher's own, and is true because it was done.
    taken_as: Literal["report", "caution", "act", "other"] = "other"
    asked_of_dispatch: bool = False  # the field can only ask for it: it is true once the trainee has entered it
    news: tuple[str, ...] = ()  # verbs that share a word here answer the same traffic
    # When traffic that was never entered stops being worth saying again.
    stale: Literal["at the unit's next traffic", "when its call ends", "never"] = "never"
    weighty: bool = False  # missing its traffic costs three times as much
    careless_if_unsaid: bool = False  # logged ahead of the officer, it is a slip and not an invented answer

    def __post_init__(self) -> None:
        for name, choices in _CHOICES.items():
            if getattr(self, name) not in choices:
                raise ValueError(f"The trait {name} is one of {choices}, not {getattr(self, name)!r}.")
        if self.declares_emergency and not self.safety_traffic:
            raise ValueError('A verb that declares an emergency is safety traffic, so it needs held="always".')
        if self.may_declare_emergency and not self.raises_alarm:
            raise ValueError("A verb that can declare an emergency needs raises_alarm=True.")
        if self.may_declare_emergency and not self.reports_danger:
            raise ValueError("A verb that can declare an emergency needs reports_danger=True.")
        if self.raises_alarm and self.tied_to_call:
            raise ValueError("An alarm stands whatever call its unit is on, so it needs tied_to_call=False.")
        if self.safety_traffic and (self.counted_against != "nothing" or self.least_role in ("trainer", "supervisor")):
            raise ValueError("Safety traffic is never refused, so it has no limit and needs no more than a dispatcher.")

    def but(self, **changes: Any) -> "Traits":
        return Traits(**structs.asdict(self) | changes)

    @property
    def safety_traffic(self) -> bool:
        return self.held == "always"

    @property
    def declares_emergency(self) -> bool:
        return self.emergency in ("raises", "confirms")

    @property
    def may_declare_emergency(self) -> bool:
        return self.declares_emergency or self.emergency == "may confirm"

    @property
    def takes_strangers(self) -> bool:
        """It puts an unknown call sign on the board, since it must never be refused (C9)."""
        return self.may_declare_emergency or (self.opens_call and self.safety_traffic)

    @property
    def opens_call(self) -> bool:
        """A call for service or a stop, as it happens."""
        return self.effect in ("opens call", "opens stop")


_LITERAL: Any = Literal  # mypy will not compare a type form with a value
_CHOICES = {name: get_args(kind) for name, kind in Traits.__annotations__.items() if get_origin(kind) is _LITERAL}

# The dispatcher's own entry, which says nothing of any officer's safety.
DESK_WORK = Traits(
    contact="never", held="never", raises_alarm=False, emergency="none", tied_to_call=True, least_role="dispatcher"
)
# Desk work that the field may ask for.
REQUEST = DESK_WORK.but(asked_of_dispatch=True)
# A request that the field then acts on, such as a roll call or a hold on the channel.
DIRECTION = REQUEST.but(taken_as="act")
# It shows something, and records nothing.
READS_ONLY = DESK_WORK.but(least_role="read-only")
# It shows what is on record about people and places, beyond the board.
SEARCH = READS_ONLY.but(searches_record=True)

# An officer's own word on the air.
UNIT_REPORT = DESK_WORK.but(contact="always", taken_as="report")
# A report without which a held stop or an emergency could be neither answered nor ended.
FOLLOW_UP = UNIT_REPORT.but(held="follow-up")

# A sign that an officer may be in danger.
ALARM = DESK_WORK.but(held="always", raises_alarm=True, tied_to_call=False, taken_as="caution", careless_if_unsaid=True)
# An officer says that they need help.
CALL_FOR_HELP = ALARM.but(
    contact="always", emergency="confirms", reports_danger=True, in_shift_log=True, news=("danger",), weighty=True
)
