"""The interface that the controller gives its own parts: key routing and the sign-in."""

from contextlib import AbstractContextManager
from typing import Protocol

from dispatch_tui.console.editing.drafts import Drafts
from dispatch_tui.console.editing.form import Form
from dispatch_tui.console.sound.alarm import Alarm
from dispatch_tui.console.station import Station
from dispatch_tui.desk.access import Guard
from dispatch_tui.language.completion import Choice


class Host(Station, Protocol):
    """A station, with the members that panels and actions are not given."""

    @property
    def drafts(self) -> Drafts: ...

    @property
    def guard(self) -> Guard: ...

    @property
    def alarm(self) -> Alarm: ...

    @property
    def sign_in(self) -> object: ...

    @property
    def leaving(self) -> bool: ...

    def completions(self, text: str) -> tuple[int, list[Choice]]: ...

    def paste(self, text: str) -> None: ...

    def send_form(self, form: Form) -> None: ...

    def send_line(self) -> None: ...

    def answering(self) -> AbstractContextManager[None]: ...

    def refresh_view(self) -> None: ...

    def recall_own_entries(self) -> None: ...

    def close_sign_in(self) -> None: ...
