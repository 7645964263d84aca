"""The interface that panels, forms and actions are given to one dispatcher's console.

Its state is read-only, and changes only through the named methods; mypy holds that.
`control.controller.Controller` implements it.
"""

from collections.abc import Callable, Mapping, Sequence
from contextlib import AbstractContextManager
from typing import Protocol, TypeVar

from dispatch_tui.console.editing.command_line import CommandLine
from dispatch_tui.console.editing.form import Form
from dispatch_tui.console.editing.parked_calls import ParkedCall
from dispatch_tui.console.lines import Line
from dispatch_tui.console.room.membership import Membership
from dispatch_tui.console.selection import Selection, Subject
from dispatch_tui.console.view import View
from dispatch_tui.core.entries import Entry
from dispatch_tui.desk import Desk, Reply
from dispatch_tui.language.completion import Places
from dispatch_tui.language.grammar import Language

Kept = TypeVar("Kept")
Ticker = Callable[[], object]

LOG_KEPT = 500


class OpenPanel(Protocol):
    """What a console needs of the panel that it shows. `panels.panel.Panel` is the class to extend."""

    @property
    def back(self) -> "OpenPanel | None": ...

    @property
    def covers_feed(self) -> bool: ...

    @property
    def moves_sideways(self) -> bool: ...

    def subject(self) -> Subject | None: ...

    def being_called(self) -> Subject | None: ...

    def move(self, key: str) -> None: ...

    def enter(self) -> None: ...

    def draw(self, width: int, height: int) -> list[Line]: ...


class Station(Protocol):
    """One dispatcher's console, as its features see it."""

    # The board and the room

    @property
    def desk(self) -> Desk: ...

    @property
    def view(self) -> View: ...

    @property
    def log(self) -> Sequence[Entry]:
        """The latest entries, oldest first, up to `LOG_KEPT`."""

    @property
    def language(self) -> Language:
        """The desk's verbs and this console's own."""

    @property
    def places(self) -> Places:
        """What completes a location."""

    @property
    def membership(self) -> Membership: ...

    @property
    def practice(self) -> bool: ...

    @property
    def role(self) -> str:
        """The role of the operator who is signed in."""

    @property
    def elapsed(self) -> Callable[[], float]:
        """A clock, in seconds, that never steps."""

    def unverified(self, location: str) -> bool:
        """True if there is a street file and the location is not in it."""

    # What is on the screen

    @property
    def reply(self) -> Reply: ...

    @property
    def panel(self) -> OpenPanel | None: ...

    @property
    def form(self) -> Form | None: ...

    @property
    def line(self) -> CommandLine: ...

    @property
    def selection(self) -> Selection: ...

    @property
    def parked_calls(self) -> tuple[ParkedCall, ...]: ...

    def say(self, reply: Reply) -> None:
        """Put this on the reply line, and do nothing else."""

    def answer(self, reply: Reply) -> None:
        """Show the outcome of a command: sound a refusal, open a long answer, and follow up an entry."""

    def show(self, panel: OpenPanel) -> None: ...

    def close_panel(self) -> None: ...

    def open(self, form: Form) -> None:
        """Open a form. One that was being filled in is parked, never lost."""

    def pick(self, selection: Selection) -> None: ...

    def suggest(self, text: str, cursor: int | None = None) -> None:
        """Put a command on the line, ready for Enter. Whatever was being typed is parked."""

    def park(self) -> bool:
        """Set aside whatever is being typed. False if there is nothing."""

    def pick_up(self) -> bool:
        """Bring back the last draft set aside, or else the last form closed. False if there is none."""

    def lock(self, why: str, next_id: str = "") -> None:
        """Sign the operator out, and put up the sign-in."""

    def leave(self) -> None:
        """Close the console."""

    # Keys and commands

    @property
    def repeated(self) -> bool:
        """True if the key being handled looks like the last one, held down."""

    @property
    def withheld(self) -> tuple[str, ...]:
        """The actions that are kept off the key bar and the help screen."""

    @property
    def own_keys(self) -> Mapping[str, str]:
        """The keys that this console has beyond the profile's, for the help screen."""

    def key_for(self, action: str, every: bool = False) -> str:
        """The name of the first key bound to an action, or of every one."""

    def subject(self, calling: bool = False) -> Subject | None:
        """What a key is about: a call sign typed just before it, or else the row picked."""

    def press(self, key: str, character: str | None = None) -> None: ...

    def act(self, name: str) -> None:
        """Run a key's action, or open the form of the verb it is bound to."""

    def enter(self, text: str) -> None:
        """Enter a command as if it were typed. A verb on its own, where it needs more, opens its form."""

    # Work that outlasts a key

    def memory(self, kind: type[Kept]) -> Kept:
        """This console's one `kind`, for what a feature keeps while its panel is closed."""

    def tick(self) -> None:
        """Catch up with the journal and the clock."""

    def start_ticking(self, ticker: Ticker) -> None:
        """Call this at every tick from now on."""

    def stop_ticking(self, ticker: Ticker) -> None: ...

    def carrying_on(self) -> AbstractContextManager[None]:
        """Treat any exception in the block as a `fault`."""

    def fault(self, error: Exception) -> None:
        """Log a fault in the program, say so on the reply line, and carry on."""
