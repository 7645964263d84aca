"""The people and vehicles on a call, and the corrections made to its record."""

from dispatch_tui.core.rows import Fact

NO_WANTS = "no wants"  # as an inquiry's result is stored


class Person(Fact, frozen=True, kw_only=True):
    name: str  # as it was typed: "Example, Pat" or "Pat Example"
    at: int
    role: str = ""
    born: str = ""  # year-month-day
    phone: str = ""
    address: str = ""
    license: str = ""
    description: str = ""
    result: str = ""  # of its inquiry

    @property
    def label(self) -> str:
        return self.name

    @property
    def summary(self) -> str:
        facts = (self.role, self.born and f"born {self.born}", self.license and f"license {self.license}")
        return "; ".join(filter(None, (self.name, *facts, self.description, self.address, self.phone, self.result)))


class Vehicle(Fact, frozen=True, kw_only=True):
    at: int
    role: str = ""
    state: str = ""
    plate: str = ""
    type: str = ""
    description: str = ""
    result: str = ""  # of its inquiry

    @property
    def label(self) -> str:
        return " ".join(filter(None, (self.state, self.plate, self.type))) if self.plate else self.description

    @property
    def summary(self) -> str:
        return "; ".join(dict.fromkeys(filter(None, (self.label, self.role, self.description, self.result))))


class Correction(Fact, frozen=True, kw_only=True):
    """What the record said before, and why it was changed."""

    at: int
    by: str
    what: str
    reason: str
