"""Finds the columns of an address that another system has split into parts."""

import re
from collections.abc import Iterable

from dispatch_tui.exchange.importers.calls import values as looks
from dispatch_tui.exchange.pipeline.columns import CellTest, FileColumn


def address_parts(main: FileColumn, free: list[FileColumn]) -> list[FileColumn]:
    """The columns that make up an address, in the order it is said."""

    def part(needs: Iterable[str], cross: bool = False, test: CellTest = bool) -> list[FileColumn]:
        for column in free:
            crossing = "cross" in column.words
            named = any(column.words.issuperset(words.split()) for words in needs)
            if named and crossing == cross and column not in (main, *used) and column.mostly(test):
                used.append(column)
                return [column]
        return []

    used = [column for column in free if column.words & {"census", "group", "code", "description"}]
    used += [column for column in free if re.search(r"[\W_a-z]I[dD]$|[\W_]id$", column.name)]  # such as block_id
    apartment = part(["apartment"])
    if main.share(looks.is_numbered) > 0.3:
        return [main, *apartment]
    house = re.compile(r"\d[\dXx-]{0,5}[A-Za-z]?( (?i:block|blk)( of)?)?").fullmatch
    number = part(["house", "address number", "street number", "block", "address"], test=house)
    # A heading that says only "number" is the house's when it comes just before the street.
    before = [each for each in free if each.words == {"number"} and 0 < main.index - each.index <= 2]
    number = number or [each for each in before if each.mostly(house) and "id" not in each.name.lower()][:1]
    compass = re.compile(r"[NSEW]{1,2}|north|south|east|west", re.I).fullmatch
    sides = []
    for cross in (False, True):
        after = part(["suffix", "post direction"], cross, compass)
        direction, suffix = part(["direction"], cross, compass), part(["suffix", "street type"], cross)
        sides.append([*direction, *(part(["cross"], cross) if cross else [main]), *suffix, *after])
    return [*number, *sides[0], *apartment, *sides[1]]
