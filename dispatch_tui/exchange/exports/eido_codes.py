"""Our types, priorities, statuses and dispositions as EIDO's common codes, from data/eido.toml."""

import tomllib

from dispatch_tui.core import board
from dispatch_tui.core.board import Call
from dispatch_tui.exchange.importers.calls.rows import STILL_OPEN
from dispatch_tui.policy.bundled import DATA
from dispatch_tui.policy.profile import Profile

MOST_URGENT = 10
CANCELLED, DUPLICATE = "10", "22"
PERSON_ROLES = {role.lower(): role for role in ("Caller", "Victim", "Suspect", "Witness")}
OTHER_PERSON = "InvolvedPerson"


def is_open(call: Call) -> bool:
    return call.on_board or call.outcome == STILL_OPEN


def incident_status(call: Call) -> list[str]:
    if not is_open(call):
        return ["Cancelled" if call.outcome == board.CANCELLED or call.merged_into else "Closed"]
    jobs = [job for job in call.assignments if job.left is None]
    if any(job.arrived is not None for job in jobs):
        return ["Active", "ResourcesOnscene"]
    if any(job.en_route is not None for job in jobs):
        return ["Active", "ResourcesEnroute"]
    return ["Active", "ResourcesAssigned"] if jobs else ["Active"]


class CommonCodes:
    def __init__(self, profile: Profile) -> None:
        data = tomllib.loads((DATA / "eido.toml").read_text(encoding="utf-8"))
        self.profile = profile
        self.resource_type: str = data["resource_type"]
        self.supervisor_resource_type: str = data["supervisor_resource_type"]
        self.resource_attribute: str = data["resource_attribute"]
        self.unit_statuses: dict[str, str] = data["unit_statuses"]
        self._other_type: str = data["other_type"]
        self._types: dict[str, str] = {own: common for common, codes in data["types"].items() for own in codes}
        self._dispositions: dict[str, str] = {
            words.casefold(): common for common, wordings in data["dispositions"].items() for words in wordings
        }

    def type(self, call: Call) -> str:
        known = call.type in self.profile.types
        return self._types.get(call.type, self._other_type) if known else self._other_type

    def priority(self, call: Call) -> int | None:
        """The profile's scale spread evenly from 10 down to 0. Another system's 1 may mean anything."""
        if call.origin == "import" or call.priority not in self.profile.priorities:
            return None
        steps = max(len(self.profile.priorities) - 1, 1)
        return round(MOST_URGENT * (1 - self.profile.rank(call.priority) / steps))

    def wording(self, call: Call, code: str) -> str:
        return code if call.origin == "import" else self.profile.dispositions.get(code, code)

    def disposition(self, wording: str) -> str | None:
        return self._dispositions.get(wording.casefold())
