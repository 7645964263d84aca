"""The registers of the console's features: actions for keys, screen verbs, header badges and after-entry hooks."""

from collections.abc import Callable
from typing import TypeVar

from msgspec import Struct, structs

from dispatch_tui.console.lines import Span
from dispatch_tui.console.station import Station
from dispatch_tui.core.commands import Command, Field, Verb
from dispatch_tui.core.entries import Entry
from dispatch_tui.core.registry import check_new_name
from dispatch_tui.core.traits import READS_ONLY
from dispatch_tui.desk import Reply
from dispatch_tui.desk.desk import DESK_VERBS, all_verbs
from dispatch_tui.policy.profile import Profile

Hook = TypeVar("Hook")
Run = Callable[[Station], None]
Show = Callable[[Station, Command], Reply | None]
Badge = Callable[[Station], Span | None]
Follow = Callable[[Station, Entry], None]


class Action(Struct, frozen=True):
    """Something that a key can do. A profile's [keys] table binds keys to actions by name."""

    label: str  # for the key bar; empty keeps it off
    summary: str
    typed: str  # the command that does the same
    run: Run


ACTIONS: dict[str, Action] = {}
SCREEN_VERBS: dict[str, tuple[Verb, Show]] = {}
BADGES: dict[int, Badge] = {}
AFTER_ENTRY: dict[int, Follow] = {}


def action(name: str, label: str, summary: str, typed: str) -> Callable[[Run], Run]:
    def register(run: Run) -> Run:
        if name in ACTIONS:
            raise ValueError(f"The action {name} is already defined. Give the new one another name.")
        ACTIONS[name] = Action(label, summary, typed, run)
        return run

    return register


def screen_verb(name: str, summary: str, *fields: Field, group: str = "Screen") -> Callable[[Show], Show]:
    """Register a verb that only the console has."""
    if name in all_verbs():
        raise ValueError(f"{name} is already defined. `on_screen` shows a desk verb in a panel.")
    check_new_name(name, SCREEN_VERBS)

    def register(show: Show) -> Show:
        SCREEN_VERBS[name] = Verb(name, group, summary, READS_ONLY, fields, timeless=True), show
        return show

    return register


def on_screen(name: str) -> Callable[[Show], Show]:
    """Register how the console shows a desk verb, in place of its text. The desk's definition serves for both."""

    def register(show: Show) -> Show:
        SCREEN_VERBS[name] = structs.replace(DESK_VERBS[name][0], timeless=True), show
        return show

    return register


def badge(order: int) -> Callable[[Badge], Badge]:
    """Register a badge. The header shows them from left to right by `order`."""
    return _register_at(BADGES, order)


def after_entry(order: int) -> Callable[[Follow], Follow]:
    """Register a function to run after each entry made at this console. The lowest `order` runs first."""
    return _register_at(AFTER_ENTRY, order)


def _register_at(hooks: dict[int, Hook], order: int) -> Callable[[Hook], Hook]:
    def register(hook: Hook) -> Hook:
        if order in hooks:
            raise ValueError(f"Order {order} is already taken, by {hooks[order]}.")
        hooks[order] = hook
        return hook

    return register


def in_order(hooks: dict[int, Hook]) -> list[Hook]:
    return [hooks[order] for order in sorted(hooks)]


def keymap(profile: Profile) -> dict[str, str]:
    return {key: name for name, keys in profile.keys.items() for key in keys}
