"""All that a console's views share."""

from collections.abc import Callable
from typing import Any, Protocol, TypeVar

from dispatch_tui.core.situation import Situation
from dispatch_tui.policy.profile import Profile

Result = TypeVar("Result", covariant=True)


class Follower(Protocol[Result]):
    def follow(self, situation: Situation) -> Result: ...


class Keeper:
    """Holds one follower of each kind, and begins it afresh whenever what it kept cannot be trusted."""

    def __init__(self) -> None:
        self._kept: dict[object, tuple[Follower[Any], Profile, int]] = {}

    def follow(self, kind: Callable[[], Follower[Result]], situation: Situation) -> Result:
        # It is out of the cache while it works, so that a fault cannot leave one that is half brought up to date.
        follower, profile, now = self._kept.pop(kind, (None, None, 0))
        if follower is None or profile is not situation.profile or situation.now < now:
            follower = kind()
        result: Result = follower.follow(situation)
        self._kept[kind] = follower, situation.profile, situation.now
        return result
