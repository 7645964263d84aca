"""What the console adds to the desk: actions for keys, verbs that only change the screen, and header badges."""

from collections.abc import Callable
from typing import TYPE_CHECKING

from msgspec import Struct

from dispatch_tui.console.draw.lines import Span
from dispatch_tui.core.commands import Command, Field, Verb
from dispatch_tui.core.entries import Entry
from dispatch_tui.core.traits import READS_ONLY
from dispatch_tui.desk import Reply
from dispatch_tui.policy.profile import Profile

if TYPE_CHECKING:
    from dispatch_tui.console.station import Station

Run = Callable[["Station"], None]
Show = Callable[["Station", Command], Reply | None]
Badge = Callable[["Station"], Span | None]
Follow = Callable[["Station", Entry], None]


class Action(Struct, frozen=True):
    """A profile's [keys] table binds keys to these by name."""

    label: str  # for the key bar; empty keeps it off
    summary: str
    typed: str  # the command that does the same
    run: Run


ACTIONS: dict[str, Action] = {}
SCREEN_VERBS: dict[str, tuple[Verb, Show]] = {}
BADGES: list[Badge] = []
AFTER_ENTRY: list[Follow] = []


def action(name: str, label: str, summary: str, typed: str) -> Callable[[Run], Run]:
    def register(run: Run) -> Run:
        ACTIONS[name] = Action(label, summary, typed, run)
        return run

    return register


def screen_verb(name: str, summary: str, *fields: Field, group: str = "Screen") -> Callable[[Show], Show]:
    def register(show: Show) -> Show:
        SCREEN_VERBS[name] = Verb(name, group, summary, READS_ONLY, fields, timeless=True), show
        return show

    return register


def badge(show: Badge) -> Badge:
    BADGES.append(show)
    return show


def after_entry(follow: Follow) -> Follow:
    """Runs after each entry made at this console."""
    AFTER_ENTRY.append(follow)
    return follow


def keymap(profile: Profile) -> dict[str, str]:
    return {key: name for name, keys in profile.keys.items() for key in keys}
