"""Address notes and hazards (M10)."""

from dispatch_tui.core.rows import Row


class Premise(Row, kw_only=True):
    number: int
    address: str = ""
    note: str = ""  # empty in a removed one that stays only so that its number is not given again
    hazard: bool = False
    expires: int | None = None  # the first second at which it no longer shows

    def live(self, now: int) -> bool:
        return bool(self.note) and (self.expires is None or now < self.expires)
