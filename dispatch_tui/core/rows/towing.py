"""The wrecker rotation and the tow log (F10)."""

from dispatch_tui.core.rows import Fact, Row


class Wrecker(Row, kw_only=True):
    """One company's place in one rotation."""

    company: str
    phone: str = ""
    zone: str = ""  # empty: every zone
    tow_class: str = ""  # empty: every class
    equipment: str = ""
    turn: int = 0  # the entry that last sent it to the bottom, so that a tow changes this row alone
    place: int = 0  # in the list it came from


class TowRefusal(Fact, frozen=True, kw_only=True):
    at: int
    company: str
    reason: str
    spoke: str = ""


class TowStep(Fact, frozen=True, kw_only=True):
    """A step of the abandoned-vehicle checklist that has been done."""

    name: str
    at: int
    by: str


class Tow(Row, kw_only=True):
    call: str
    vehicle: int = 1  # among the call's tows
    case: str
    at: int
    by: str
    location: str = ""

    company: str = ""  # empty: everyone asked has refused
    phone: str = ""
    zone: str = ""
    tow_class: str = ""
    by_owner: bool = False
    abandoned: bool = False
    spent: tuple[str, int, int] | None = None  # the wrecker it sent to the bottom: its key, turn before and turn after

    details: dict[str, str] = {}  # by the names in `core.tows.DETAILS`
    remarks: tuple[str, ...] = ()
    refusals: tuple[TowRefusal, ...] = ()
    checklist: tuple[tuple[str, str], ...] = ()  # an abandoned vehicle's: each step's name and words
    review_at: int | None = None
    steps: tuple[TowStep, ...] = ()
    cancelled: str = ""  # why

    @property
    def key(self) -> str:
        return f"{self.call}/{self.vehicle}"
