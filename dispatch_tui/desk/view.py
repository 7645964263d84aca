"""The reading side of a desk, for look-ups that the desk itself calls and that therefore cannot import it."""

from typing import TYPE_CHECKING, Protocol

from dispatch_tui.core.board import Board
from dispatch_tui.desk.open_calls import OpenCalls
from dispatch_tui.desk.records import Records
from dispatch_tui.journal import Journal
from dispatch_tui.policy.profile import Profile

if TYPE_CHECKING:
    from dispatch_tui.places.gazetteer import Gazetteer


class DeskView(Protocol):
    """What a look-up may read of a desk."""

    @property
    def board(self) -> Board: ...

    @property
    def profile(self) -> Profile: ...

    @property
    def journal(self) -> Journal: ...

    @property
    def records(self) -> Records: ...

    @property
    def open_calls(self) -> OpenCalls: ...

    @property
    def places(self) -> "Gazetteer": ...

    def now(self) -> int: ...
