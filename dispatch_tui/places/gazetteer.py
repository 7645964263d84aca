"""Looking a location up in the street files."""

from dispatch_tui.places.geometry import Place, Point, miles

__all__ = ["Gazetteer", "Place", "Point", "miles"]


class Gazetteer:
    loaded = False

    def suggest(self, text: str, limit: int = 8) -> list[Place]:
        return []

    def locate(self, text: str) -> Place | None:
        return None
