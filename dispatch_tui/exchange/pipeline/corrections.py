"""Holds the user's corrections to how a file is read. They are saved as mappings, so a field is never renamed."""

from typing import Literal

from msgspec import Struct


class Corrections(Struct, frozen=True, kw_only=True, omit_defaults=True):
    """What the user says about a file, where it cannot be told or was told wrongly."""

    columns: dict[str, str] = {}  # field: a column's name or number, several joined by "+", or "none"
    dates: Literal["mdy", "dmy"] | None = None
    clock24: bool = False
    zone: str = ""  # empty: the profile's
    encoding: str | None = None
    sheet: str | None = None
    header: bool | None = None
