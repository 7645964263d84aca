"""Lines of inked text. Users' text goes from here to the terminal without meeting a markup parser."""

from collections.abc import Iterable, Sequence
from functools import lru_cache
from typing import Literal

from rich import cells
from rich.cells import chop_cells, set_cell_size

# Colours are named by meaning; the theme gives each its look.
Ink = Literal[
    "text", "strong", "dim", "faint", "rule", "title", "good", "busy", "warn", "alarm", "say",
    "banner", "flash", "held", "header", "live", "practice", "selected", "box", "cursor", "key",
]  # fmt: skip
Span = tuple[str, Ink]
Line = tuple[Span, ...]

BLANK: Line = ()

# A frame asks this thousands of times, and rich's own cache is two calls deep.
cell_len = lru_cache(maxsize=4096)(cells.cell_len)


def width_of(line: Iterable[Span]) -> int:
    width = 0
    for text, _ in line:
        width += cell_len(text)
    return width


def cell(text: str, width: int) -> str:
    """Exactly this wide, with a mark where it was cut."""
    if width <= 0:
        return ""
    return set_cell_size(text, width) if cell_len(text) <= width else set_cell_size(text, width - 1) + "…"


def fit(line: Iterable[Span], width: int, fill: Ink = "text") -> Line:
    spans: list[Span] = []
    for text, ink in line:
        if (used := cell_len(text)) > width:
            return (*spans, (cell(text, width), ink))
        spans.append((text, ink))
        width -= used
    return (*spans, (" " * width, fill)) if width > 0 else tuple(spans)


def ends(left: Iterable[Span], right: Sequence[Span], width: int, fill: Ink = "text") -> Line:
    """`right` is kept whole against the right edge, and `left` gives way."""
    room = width - width_of(right)
    return (*fit(left, room, fill), *right) if room > 0 else fit(right, width, fill)


def inked(line: Line, ink: Ink) -> Line:
    return tuple((text, ink) for text, _ in line)


def heading(title: str, width: int, note: str = "", hint: str = "", lit: bool = False) -> Line:
    left: list[Span] = [(f" {title} ", "selected" if lit else "title")]
    left += [(f" {note} ", "dim")] if note else []
    right: list[Span] = [(f" {hint} ", "dim"), ("─", "rule")] if hint else []
    if width_of(left) + width_of(right) > width:
        right = []
    return fit([*left, ("─" * max(width - width_of(left) - width_of(right), 0), "rule"), *right], width)


def wrap(text: str, width: int) -> list[str]:
    width = max(width, 2)
    rows, row = [], ""
    for word in text.split(" "):
        if row and cell_len(row) + cell_len(word) > width:
            rows.append(row.rstrip())
            row = ""
        if cell_len(word) > width:
            *whole, word = chop_cells(word, width)
            rows += whole
        row += f"{word} "
    return [*rows, row.rstrip()]


def hanging(label: Sequence[Span], text: str, width: int, ink: Ink = "text") -> list[Line]:
    """A label, and text wrapped beside it."""
    indent = width_of(label)
    first, *rest = wrap(text, width - indent)
    return [(*label, (first, ink)), *(((" " * indent + row, ink),) for row in rest)]


def at_most(lines: list[Line], rows: int) -> list[Line]:
    """With a mark if any were left off."""
    return lines if len(lines) <= rows else [*lines[: rows - 1], (*lines[rows - 1], ("…", "dim"))]


def block(lines: Sequence[Line], width: int, height: int) -> list[Line]:
    return [fit(lines[row] if row < len(lines) else BLANK, width) for row in range(height)]


def beside(left: Sequence[Line], right: Sequence[Line]) -> list[Line]:
    """Two blocks of one height, with a rule between."""
    return [(*a, ("│", "rule"), *b) for a, b in zip(left, right, strict=True)]


def window(count: int, height: int, top: int, keep: int | None) -> int:
    """The first row to show, moved as little as will keep row `keep` in view."""
    if keep is not None:
        top = min(max(top, keep - height + 1), keep)
    return max(min(top, count - height), 0)
