"""A position: the part of the room's work that one console does."""

import re
from typing import NamedTuple

from msgspec import Struct

from dispatch_tui.core.commands import Refusal, near_miss, plain_text

ALL, CALL_TAKER, DISPATCHER, TALK_GROUP, SUPERVISOR, WALL = KINDS = (
    "all",
    "call-taker",
    "dispatcher",
    "talk-group",
    "supervisor",
    "wall",
)
LONGEST_LIST = 400
_SPELLINGS = {kind.replace("-", ""): kind for kind in KINDS} | {"tg": TALK_GROUP, "wallboard": WALL}
_LISTS = {DISPATCHER: ("beats", "1,2"), TALK_GROUP: ("talk groups", "TAC1")}


def key_of(name: str) -> str:
    """A street file's beat 01 is the line-up's beat 1."""
    name = " ".join(name.upper().split())
    return (name.lstrip("0") or "0") if name.isdecimal() else name


class Area(NamedTuple):
    """The beats and talk groups of a unit or call. One that has crossed a line belongs to both sides."""

    beats: frozenset[str] = frozenset()
    talk_groups: frozenset[str] = frozenset()


class Position(Struct, frozen=True):
    kind: str = ALL
    names: tuple[str, ...] = ()  # of beats, or of talk groups

    def __str__(self) -> str:
        return f"{self.kind} {','.join(self.names)}".strip()

    def covers(self, area: Area) -> bool:
        if self.kind in _LISTS:
            return not (area.beats if self.kind == DISPATCHER else area.talk_groups).isdisjoint(self.names)
        return self.kind == ALL


def read_position(text: str) -> Position:
    """Such as "dispatcher 1,2" or "talk-group:TAC1". Raises `Refusal`."""
    text = re.sub(r"(?i)^(call|talk|wall) (taker|group|board)\b", r"\1\2", plain_text(text).strip())
    word, rest = (*re.split(r"[\s:=]+", text, maxsplit=1), "")[:2]
    kind = _SPELLINGS.get(word.lower().replace("-", "").replace("_", ""))
    if kind is None:
        near = near_miss(word, KINDS)
        hint = f"{near} " if near else ""
        raise Refusal(f'"{word}" is not a position. {hint}The positions are {", ".join(KINDS)}.')
    # With commas, a name may have spaces in it.
    names = tuple(dict.fromkeys(filter(None, map(key_of, rest.split("," if "," in rest else None)))))
    if kind in _LISTS and not names:
        raise Refusal(f"Name its {_LISTS[kind][0]}: {kind} {_LISTS[kind][1]}. The position all covers everything.")
    if names and kind not in _LISTS:
        raise Refusal(f"The position {kind} takes no beats or talk groups. Leave out {','.join(names)}.")
    if len(",".join(names)) > LONGEST_LIST:
        raise Refusal(f"That list is over {LONGEST_LIST} characters long. The position all covers everything.")
    return Position(kind, names)
