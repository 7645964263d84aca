"""All that the checker is shown: a command line, and the JSON board."""

import re
from datetime import datetime
from functools import lru_cache

# Shifts name no other places, so the checker needs no judgement about what is one.
PLACES = ("5 Oak St", "900 River Rd", "31 Fable St", "7 Kiln Rd", "9 Mock Rd", "64 Depot Ave")
ON_THE_WAY = ("DP", "ER")
TRANSPORTING = ("TR", "TA")


@lru_cache(4096)
def seconds(iso):
    return int(datetime.fromisoformat(iso).timestamp())


def places_in(text):
    return frozenset(place for place in PLACES if place in (text or ""))


def call_key(name):
    """The same for `#7` and `26-000007`."""
    return name and int(re.search(r"\d+$", name)[0])


class Line:
    """A command in the strict form."""

    def __init__(self, text):
        head, *fields = (field.strip() for field in text.split(";"))
        self.verb, *self.words = head.split()
        self.options = dict(field.split("=", 1) for field in fields if "=" in field)
        self.texts = [field for field in fields if "=" not in field]
        self.first, self.second = [*self.words, "", ""][:2]
        self.rest = " ".join(self.words[1:])
        self.units = self.first.split(",")
        self.late = "at" in self.options


class Board:
    def __init__(self, shown):
        self.now = seconds(shown["at"])
        self.hour = int(shown["at"][11:13])
        self.profile = shown["profile"]
        self.held = shown["channel_held"]
        self.units = {unit["id"]: unit for unit in shown["units"]}
        self.calls = {call_key(call["number"]): call for call in shown["calls"]}
        self.call_of = {name: call_key(unit["call"]) for name, unit in self.units.items()}
        self.duties = shown["duties"]
        self.checks = {duty["unit"]: seconds(duty["due"]) for duty in self.duties if duty["kind"] == "check"}
        self.due = [duty for duty in self.duties if seconds(duty["due"]) <= self.now]

    def owed(self, kind, unit):
        return next((duty for duty in self.due if duty["kind"] == kind and duty["unit"] == unit), None)

    def call_owes(self, kind, key):
        return any(duty["kind"] == kind and call_key(duty["call"]) == key for duty in self.due)

    def partners(self, name):
        key = self.call_of.get(name)
        return [other for other, its in self.call_of.items() if key and its == key and other != name]

    def check_due(self, name):
        """The unit's own check, or the one that it shares with a unit at the same place."""
        if name in self.checks or name not in self.units:
            return self.checks.get(name)
        shared = [
            self.checks[other] for other in self.partners(name) if other in self.checks and self._together(name, other)
        ]
        return min(shared, default=None)

    def _together(self, *names):
        one, other = (self.units[name] for name in names)
        moving = {one["status"], other["status"]} & {*ON_THE_WAY, "TR"}
        same = one["location"] == other["location"] or places_in(one["location"]) & places_in(other["location"])
        return same and not moving
