"""The street files, and corrections to them."""

from dispatch_tui.core.rows import Row


class StreetFile(Row, kw_only=True):
    """Keyed by a digest of its places, which are in the journal's attachments."""

    name: str = ""
    at: int = 0
    order: int = 0  # where two files list one place, the later wins
    attachments: tuple[str, ...] = ()
    counts: dict[str, int] = {}  # by kind of place
    planar: bool = False
    units: str = ""  # of the file's planar coordinates


class PlaceEdit(Row, kw_only=True):
    """Keyed by `address_key`. What it leaves empty is as the street files have it."""

    name: str = ""
    beat: str = ""
    point: tuple[float, float] | None = None  # longitude and latitude, or feet east and north
    planar: bool = False
    address: str = ""  # where a landmark stands
    removed: bool = False
