"""Puts another system's priorities on the profile's scale, so that calls taken over queue in the right order."""

import re
from collections.abc import Mapping

from msgspec import structs

from dispatch_tui.core.board import Call
from dispatch_tui.exchange.importers.calls.foreign_types import TypeMatcher
from dispatch_tui.policy.profile import Profile

BY_TYPE = "by type"  # an answer, in place of one of the profile's priorities

_NUMBERED = re.compile(r"(?:P|PRI|PRIO|PRIORITY)?[ .:#-]*0*(\d+)(?:[A-Z]?$|\W+[A-Z].*)")
_URGENT = re.compile(r"(?<!NON-)(?<!NON )(?<!NOT )\b(EMERGENCY|HIGH(EST)?|URGENT|CRITICAL|IMMEDIATE|HOT)\b")


class PriorityScale:
    def __init__(self, profile: Profile, told: Mapping[str, str]) -> None:
        """`told` are the user's answers, by the priority as written."""
        self._profile, self._told, self._types = profile, told, TypeMatcher(profile)
        # A priority that is only a record would owe no dispatch, so it is never guessed.
        self._worked = [name for name, each in profile.priorities.items() if not each.record_only]
        self._urgent = [name for name in self._worked if profile.priorities[name].urgent]

    def read(self, written: str) -> str:
        """Empty if it cannot be read. P1, 01, 1A and "1 - Emergency" are all 1."""
        text, scale = written.upper(), self._profile.priorities
        numbered = _NUMBERED.fullmatch(text)
        ways = (self._told.get(text), written, text, numbered and numbered[1])
        return "" if ways[0] == BY_TYPE else next((way for way in ways if way and way in scale), "")

    def is_settled(self, written: str) -> bool:
        return bool(self.read(written)) or self._told.get(written.upper()) == BY_TYPE

    def guess(self, call: Call) -> str:
        """Its type's; for a strange type, the highest that is not urgent. A word such as High makes it urgent."""
        priority = self._profile.call_type(self._types.match(call.type) or "").priority
        if priority not in self._worked:
            priority = next((name for name in self._worked if name not in self._urgent), self._worked[-1])
        floor = self._urgent[-1:] if _URGENT.search(call.priority.upper()) else []
        return min([priority, *floor], key=self._profile.rank)

    def place(self, call: Call) -> Call:
        """The call with a priority of the profile's. One that had to be guessed is marked."""
        call = self._with_known_type(call)
        if priority := self.read(call.priority):
            return (
                call
                if priority == call.priority
                else structs.replace(call, priority=priority, written_priority=call.priority)
            )
        priority = self.guess(call)
        return structs.replace(call, priority=priority, guessed_priority=priority, written_priority=call.priority)

    def _with_known_type(self, call: Call) -> Call:
        """It keeps its type as written, and gets the timer and duties of the profile's type that this stands for."""
        known = None if call.type in self._profile.types else self._types.match(call.type)
        return structs.replace(call, earlier_types=(known,)) if known else call
