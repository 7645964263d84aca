"""The street files, and corrections to them."""

from dispatch_tui.core.rows import Row


class StreetFile(Row, kw_only=True):
    """Keyed by a digest of its places, which are in the journal's attachments."""

    name: str = ""
    at: int = 0
    order: int = 0  # where two files list one place, the later wins
    attachments: tuple[str, ...] = ()
    counts: dict[str, int] = {}  # by kind of place
    units: str = ""  # of its coordinates: feet, meters or degrees; empty if it has none
    geography: tuple[str, ...] = ()  # the attachments that hold its roads and outlines
    credit: str = ""  # that its licence asks to have shown on a map

    @property
    def of_beats(self) -> bool:
        """It has beat outlines and no streets."""
        return "beat" in self.counts

    @property
    def title(self) -> str:
        return "Beat file" if self.of_beats else "Street file"


class PlaceEdit(Row, kw_only=True):
    """Keyed by `listing_key`. It stands in for whatever the street files say of that place."""

    name: str = ""
    kind: str = ""
    beat: str = ""
    point: tuple[float, float] | None = None  # longitude and latitude, or feet east and north
    planar: bool = False
    address: str = ""  # where a landmark stands
    removed: bool = False
