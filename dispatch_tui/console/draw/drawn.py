"""The interface that drawing the whole screen needs, beyond what panels are given."""

from collections.abc import Sequence
from typing import Protocol

from dispatch_tui.console.draw.feed import Feed
from dispatch_tui.console.editing.drafts import Draft
from dispatch_tui.console.editing.form import Form
from dispatch_tui.console.registry import Badge
from dispatch_tui.console.station import Station
from dispatch_tui.console.view import View
from dispatch_tui.desk import Desk, Reply
from dispatch_tui.language.completion import Choice


class DrawnSignIn(Protocol):
    """The sign-in, as drawing sees it."""

    @property
    def form(self) -> Form: ...

    @property
    def reply(self) -> Reply: ...

    @property
    def first(self) -> bool:
        """True if it asks for the first account."""


class DrawnStation(Station, Protocol):
    """A station, with the read-only state that only the frame, the header and the command line show."""

    @property
    def sign_in(self) -> DrawnSignIn | None: ...

    @property
    def feed(self) -> Feed | None: ...

    @property
    def badges(self) -> Sequence[Badge]: ...

    @property
    def parked(self) -> Sequence[Draft]: ...

    @property
    def whose(self) -> str:
        """The name in the header."""

    @property
    def prompt(self) -> str: ...

    @property
    def trouble(self) -> str:
        """What is wrong with the database, for as long as it lasts."""

    def idle_hint(self) -> str: ...

    def completions(self, text: str, most_units: int | None = None) -> tuple[int, list[Choice]]: ...

    def copy_for_drawing(self, view: View, desk: Desk) -> "DrawnStation":
        """A copy that shows this view and desk and, while the sign-in is up, its form and reply."""
