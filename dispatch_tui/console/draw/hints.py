"""Hazards, address notes and the other hints about a place, as lines."""

from collections.abc import Iterable

from dispatch_tui.console.lines import Ink, Line, at_most, fit, hanging, inked
from dispatch_tui.desk.context import Hint, Kind

HAZARD_ROWS = 4

_INKS: dict[Kind, Ink] = {"ambiguous": "warn", "duplicate": "warn", "trouble": "alarm", "note": "strong"}


def hazard_lines(hints: Iterable[Hint], width: int, rows: int | None = HAZARD_ROWS) -> list[Line]:
    """A solid bar. Short of rows, every hazard gets its share, so that a long one cannot hide the next."""
    each = [hanging([(" !! ", "held")], hint.text, width - 1, "held") for hint in hints if hint.kind == "hazard"]
    lines = [line for hazard in each for line in hazard]
    if rows is not None and len(lines) > rows:
        shown = each[: rows - 1]
        lines = [line for hazard in shown for line in at_most(hazard, (rows - 1) // len(shown))]
        more = f"AND {len(each) - len(shown)} MORE. " if len(each) > len(shown) else ""
        lines.append(((f" !! {more}SHOW the call to read it all.", "held"),))
    return [fit(inked(line, "held"), width, "held") for line in lines]


def hint_lines(hints: Iterable[Hint], width: int, rows: int | None = None, indent: str = "") -> list[Line]:
    """All but the hazards. Short of rows, the longest give way first, and then the last."""
    each = [
        hanging([(f"{indent}· ", "dim")], hint.text, width - 1, _INKS.get(hint.kind, "text"))
        for hint in hints
        if hint.kind != "hazard"
    ]
    if rows is None:
        return [line for hint in each for line in hint]
    if len(each) > rows > 1:
        rest: Line = ((f"{indent}· {len(each) - rows + 1} more: SHOW the call", "dim"),)
        each = [*each[: rows - 1], [rest]]
    shares = [len(hint) for hint in each]
    while sum(shares) > rows and max(shares) > 1:
        shares[max(range(len(shares)), key=lambda n: (shares[n], n))] -= 1
    return [line for hint, share in zip(each, shares, strict=True) for line in at_most(hint, share)][:rows]
