"""The verbs that change the board, each with its decision."""

from collections.abc import Callable

from dispatch_tui.core.commands import Command, Field, Verb
from dispatch_tui.core.draft import Draft

# Changes the draft and returns the line for the log, or raises a Refusal.
Decision = Callable[[Draft, Command], str]

VERBS: dict[str, Verb] = {}
DECISIONS: dict[str, Decision] = {}


def verb(
    name: str, group: str, summary: str, *fields: Field, verbatim: bool = False, timeless: bool = False
) -> Callable[[Decision], Decision]:
    def register(decision: Decision) -> Decision:
        VERBS[name] = Verb(name, group, summary, fields, verbatim, timeless)
        DECISIONS[name] = decision
        return decision

    return register


def with_note(message: str, note: str) -> str:
    return f"{message}: {note}" if note else f"{message}."
