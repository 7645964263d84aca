"""The verbs that the journal records, each with its traits, and the decisions of those that can be typed."""

from collections.abc import Callable, Container

from dispatch_tui.core.commands import Command, Field, Verb
from dispatch_tui.core.draft import Draft
from dispatch_tui.core.traits import DESK_WORK, Traits

# Changes the draft and returns the line for the log, or raises a Refusal.
Decision = Callable[[Draft, Command], str]

VERBS: dict[str, Verb] = {}
DECISIONS: dict[str, Decision] = {}
TRAITS: dict[str, Traits] = {}


def check_new_name(name: str, *taken: Container[str]) -> None:
    """Refuse a name for a typed verb that would replace another verb, or that could not be typed."""
    if any(name in names for names in taken):
        raise ValueError(f"{name} is already defined. Give the new verb another name.")
    if name != name.upper():
        raise ValueError(f"Write the verb {name} in capitals, or nobody can type it.")


def verb(
    name: str, group: str, summary: str, *fields: Field, traits: Traits, verbatim: bool = False, timeless: bool = False
) -> Callable[[Decision], Decision]:
    """Define a verb that is typed and changes the board."""

    def register(decision: Decision) -> Decision:
        check_new_name(name, TRAITS)
        VERBS[name] = Verb(name, group, summary, traits, fields, verbatim, timeless)
        DECISIONS[name], TRAITS[name] = decision, traits
        return decision

    return register


def recorded_verb(name: str, group: str, summary: str, *fields: Field, traits: Traits) -> Verb:
    """Define a verb whose caller brings the decision, as an import or a sign-in does. It takes no at=."""
    defined = Verb(name, group, summary, traits, fields, timeless=True)
    if TRAITS.setdefault(name, traits) != traits:
        raise ValueError(f"{name} is already defined, with other traits. Give the new verb another name.")
    return defined


def traits_of(name: str) -> Traits:
    """The traits of a verb that an entry names. One that this version does not know counts as desk work."""
    return TRAITS.get(name, DESK_WORK)


def verbs_where(test: Callable[[Traits], bool]) -> list[str]:
    """The names of the verbs whose traits pass the test. Ask when they are needed: at import, some are undefined."""
    return [name for name, traits in TRAITS.items() if test(traits)]


def with_note(message: str, note: str) -> str:
    return f"{message}: {note}" if note else f"{message}."
