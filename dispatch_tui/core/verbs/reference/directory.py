"""Keeping the directory of outside agencies (F11)."""

from dispatch_tui.core.commands import Command, Field, Refusal, near_miss, option, some_of
from dispatch_tui.core.draft import Draft
from dispatch_tui.core.reference.lookup import corrected, name_key, names_like
from dispatch_tui.core.registry import verb
from dispatch_tui.core.rows.directory import Contact
from dispatch_tui.core.traits import DESK_WORK

PARTS = ("phone", "category", "other", "address", "note")


@verb(
    "CONTACT",
    "Directory",
    "Add an agency to the directory, or change it",
    Field("name"),
    option("phone"),
    option("category", help="fire, ambulance, sheriff, road department, supervisor..."),
    option("other", help="a second or after-hours number"),
    option("address"),
    option("note"),
    option("rename", help="its new name"),
    traits=DESK_WORK,
    timeless=True,
)
def contact(draft: Draft, command: Command) -> str:
    key = name_key(command["name"])
    old = draft.board.contacts.get(key)
    if old is None and not (command["phone"] or command["other"]):
        raise Refusal(f"{command['name']} is not in the directory. To add it, give its phone=. {_near(draft, command)}")
    was = old or Contact(name=command["name"])
    parts = {name: corrected(getattr(was, name), command[name]) for name in PARTS}
    new = Contact(name=command["rename"] or was.name, stamp=was.stamp, **parts)
    if new == old:
        raise Refusal(f"That changes nothing for {new.name}. Type {command.verb.usage}")
    if name_key(new.name) != key:
        if name_key(new.name) in draft.board.contacts:
            raise Refusal(f"{new.name} is already in the directory. Choose another name.")
        draft.put("contacts", key, None)
    draft.put("contacts", name_key(new.name), new)
    return f"Directory entry {'changed' if old else 'added'}: {_summary(new)}."


@verb("UNCONTACT", "Directory", "Remove an agency from the directory", Field("name"), traits=DESK_WORK, timeless=True)
def remove_contact(draft: Draft, command: Command) -> str:
    found = names_like(command["name"], (each.name for each in draft.board.contacts.values()))
    if len(found) != 1:
        near = f"Type {some_of(found, 5, ' or ')}." if found else _near(draft, command)
        raise Refusal(f"{command['name']} is not in the directory. {near}")
    old = draft.board.contacts[name_key(found[0])]
    draft.put("contacts", name_key(old.name), None)
    return f"Removed from the directory: {_summary(old)}."


def _near(draft: Draft, command: Command) -> str:
    return near_miss(command["name"], (each.name for each in draft.board.contacts.values()))


def _summary(entry: Contact) -> str:
    return ", ".join(filter(None, (entry.name, entry.category, entry.phone, entry.other)))
