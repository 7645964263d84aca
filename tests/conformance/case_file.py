"""Reads files of conformance cases. README.md gives their format."""

from datetime import date, datetime, time
from pathlib import Path
from typing import NamedTuple
from zoneinfo import ZoneInfo

CASES = Path(__file__).with_name("cases")
FIRST_DAY = date(2026, 3, 2)
ZONES = {"florida": "America/New_York", "netcom": "America/Los_Angeles", "bothell": "America/Los_Angeles"}
DEFAULT_ZONE = "America/Chicago"

ACCEPTED, REFUSED, EITHER, QUESTION = "", "!", "~", "?"


class Step(NamedTuple):
    at: datetime
    mark: str
    text: str
    source: str  # the file and line

    @property
    def script_line(self):
        return f"{self.at.isoformat()} {'BOARD' if self.mark == QUESTION else self.text}\n"


class Case(NamedTuple):
    profile: str
    title: str
    steps: list[Step]

    @property
    def name(self):
        return f"{self.profile}: {self.title}"

    def moment(self, clock, day):
        parsed = time.fromisoformat(clock)
        return datetime.combine(day, parsed, parsed.tzinfo or ZoneInfo(ZONES.get(self.profile, DEFAULT_ZONE)))


def read_cases(files=()):
    """The cases in these files, or with none, in every file of the cases folder."""
    return [case for file in files or sorted(CASES.glob("*.txt")) for case in _read_file(file)]


def _read_file(path):
    cases, day = [], FIRST_DAY
    for number, line in enumerate(path.read_text("utf-8").splitlines(), 1):
        if not line.strip() or line.startswith("#"):
            continue
        source = f"{path.name}:{number}"
        try:
            first, rest = line.split(None, 1)
            if first == "===":
                profile, title = rest.split(": ", 1)
                cases.append(Case(profile, title, []))
                day = FIRST_DAY
            elif first == "date":
                day = date.fromisoformat(rest)
            else:
                mark = rest[0] if rest[0] in (REFUSED, EITHER, QUESTION) else ACCEPTED
                cases[-1].steps.append(Step(cases[-1].moment(first, day), mark, rest[len(mark) :].strip(), source))
        except (ValueError, IndexError):
            raise ValueError(f"{source} is not a case's heading, its date or one of its steps: {line}") from None
    return cases
