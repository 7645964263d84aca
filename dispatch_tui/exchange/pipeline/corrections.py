"""Holds the user's corrections to how a file is read. They are saved as mappings, so a field is never renamed."""

from typing import Literal

from msgspec import Struct, structs


class Corrections(Struct, frozen=True, kw_only=True, omit_defaults=True):
    """What the user says about a file, where it cannot be told or was told wrongly."""

    columns: dict[str, str] = {}  # field: a column's name or number, several joined by "+", or "none"
    dates: Literal["mdy", "dmy"] | None = None
    clock24: bool = False
    zone: str = ""  # empty: the profile's
    encoding: str | None = None
    sheet: str | None = None
    header: bool | None = None
    date: str = ""  # of a file that gives only times of day. It is true of one file, so it is never saved
    statuses: dict[str, Literal["open", "closed"]] = {}  # by the status as written, in capitals
    priorities: dict[str, str] = {}  # for a take-over: the profile's, by the priority as written, in capitals

    def and_then(self, later: "Corrections") -> "Corrections":
        """These, with whatever the later ones say in their place."""
        said = {name: value for name, value in structs.asdict(later).items() if value != getattr(Corrections(), name)}
        joined = {name: getattr(self, name) | value for name, value in said.items() if isinstance(value, dict)}
        return structs.replace(self, **said | joined)
