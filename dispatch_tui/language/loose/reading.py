"""What a line is read against, and what comes of reading it."""

from collections.abc import Callable
from functools import cached_property, lru_cache

from msgspec import Struct

from dispatch_tui.core.board import Call, Unit
from dispatch_tui.core.call_signs import known_as
from dispatch_tui.core.commands import Command, Refusal, mask_pins
from dispatch_tui.core.reference.addresses import read_address, read_street
from dispatch_tui.core.situation import Situation
from dispatch_tui.language.grammar import Language
from dispatch_tui.language.loose.vocabulary import Vocabulary, vocabulary_of

NEW_CALL = "#new"  # stands for the call that an earlier command of the same line opens


class Reading(Struct, frozen=True):
    """The strict commands that a line means. Nearly always there is one."""

    orders: tuple[Command, ...]
    warnings: tuple[str, ...] = ()  # what was assumed
    loose: bool = False  # the line was not in the strict form
    offer: str = ""  # a command that may be wanted next

    @property
    def text(self) -> str:
        return ", then ".join(order.text for order in self.orders)


class Asked(Refusal):
    """The line has two meanings, or none. `offer` is the likeliest command."""

    def __init__(self, why: str, offer: str = "") -> None:
        self.why, self.offer = mask_pins(why), mask_pins(offer.strip())
        super().__init__(f"{self.why} Did you mean {self.offer}?" if offer else self.why)


@lru_cache(maxsize=2048)
def _street_names(location: str) -> tuple[str, ...]:
    address = read_address(location)
    streets = (read_street(each) for each in (address.street, address.cross) if each)
    return tuple(street.name.lower() for street in streets if street.suffix)


class Scene:
    """The board and the look-ups that settle what a line means."""

    def __init__(
        self,
        language: Language,
        situation: Situation,
        listed: Callable[[str], bool] = lambda place: False,
        last_call: Callable[[], str] = str,
    ) -> None:
        """`listed` says whether a place is in the street file. `last_call` names the one this operator last touched."""
        self.language, self.situation, self.listed, self.last_call = language, situation, listed, last_call
        self.suggests = True  # False skips the slow search for what a slip of the fingers meant
        self.board, self.profile = situation.board, situation.profile

    @cached_property
    def words(self) -> Vocabulary:
        return vocabulary_of(self.language.bundled_words(), self.profile)

    @cached_property
    def street_names(self) -> set[str]:
        """The streets of the calls on the board, which are surely streets."""
        return {name for call in self.board.calls.values() for name in _street_names(call.location)}

    @cached_property
    def _dashed(self) -> bool:
        return any("-" in name for name in self.board.units)

    def unit(self, word: str) -> Unit | None:
        """The unit with this call sign, on duty or in the line-up."""
        units = self.board.units
        name = word.upper().rstrip(",.:!")
        unit = units.get(word.upper()) or units.get(name)
        if unit is None and ("-" in name or self._dashed) and any(map(str.isdigit, name)) and not name.isdigit():
            unit = units.get(known_as(name, units))
        return unit if unit and unit.in_line_up else None

    def call_of(self, word: str) -> Call | None:
        unit = self.unit(word)
        return self.situation.call_of(unit) if unit else None

    def open_call(self, word: str) -> Call | None:
        """By its tag, with or without the #, or by its whole number."""
        tag = f"#{word.upper().removeprefix('#').rstrip(',.:')}"
        digits = tag.lstrip("#T")  # a tag is slow to work out, and nearly every call has other digits
        likely = (call for call in self.board.calls.values() if call.short or digits in call.number)
        return next((call for call in likely if tag in (call.tag, f"#{call.number}")), None)
