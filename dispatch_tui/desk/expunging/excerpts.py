"""Words of the record with their neighbors, so that a supervisor can tell whose they are."""

from collections.abc import Iterable, Iterator
from typing import NamedTuple

from dispatch_tui.core.board import call_tag
from dispatch_tui.core.entries import Entry
from dispatch_tui.journal.expunging.proof import Span

NEIGHBORS = 24  # characters on each side, and then the rest of a word
_ROWS = {"units": "unit", "bolos": "BOLO", "premises": "address note", "messages": "message", "tows": "tow"}
_WORDED = ("text", "gist", "note", "message")  # fields whose names would add nothing


class Passage(NamedTuple):
    """Some stretches of one text."""

    row: tuple[str, str]
    field: str
    text: str
    spans: list[Span]


class Excerpts:
    """Gives each wording once, though the record repeats it in the command, the reply and later entries."""

    def __init__(self) -> None:
        self._given: set[tuple[tuple[str, str], str, str]] = set()

    def new_in(self, passages: list[Passage], entry: Entry | None) -> list[str]:
        lines: list[str] = []
        told: set[str] = set()
        noted = {each.row for each in passages if each.field == "text"}
        passages = [each for each in passages if each.field != "gist" or each.row not in noted]  # it repeats the notes
        echoes = (entry.text, entry.message) if entry else ()
        for row, field, text, spans in sorted(passages, key=lambda each: (not any(each.row), each.text in echoes)):
            words = {text[start:end].casefold() for start, end in spans}
            if any(row) or not words <= told:
                label = "" if field in _WORDED else field
                for excerpt in _marked(text, spans):
                    if not any(row) or (row, label, excerpt) not in self._given:
                        self._given.add((row, label, excerpt))
                        lines.append(f"{f'{_name(row, entry)} {label}'.strip()}: {excerpt}")
            told |= words
        return list(dict.fromkeys(lines))


def _name(row: tuple[str, str], entry: Entry | None) -> str:
    table, key = row
    if table == "calls":
        return call_tag(key) if entry else key
    return f"{_ROWS.get(table, table)} {key}" if table else entry.verb if entry else ""


def _joined(spans: Iterable[Span], within: int) -> list[list[Span]]:
    groups: list[list[Span]] = []
    for span in sorted(spans):
        if groups and span[0] <= max(end for _, end in groups[-1]) + within:
            groups[-1].append(span)
        else:
            groups.append([span])
    return groups


def _marked(text: str, spans: list[Span]) -> Iterator[str]:
    whole = [(group[0][0], max(end for _, end in group)) for group in _joined(spans, 2)]
    for group in _joined(whole, 2 * NEIGHBORS):
        at = first = text.rfind(" ", 0, max(0, group[0][0] - NEIGHBORS)) + 1
        last = f"{text} ".find(" ", min(len(text), group[-1][1] + NEIGHBORS))
        shown = ""
        for start, end in group:
            shown, at = f"{shown}{text[at:start]}«{text[start:end]}»", end
        yield " ".join(f"{'…' * bool(first)}{shown}{text[at:last]}{'…' * (last < len(text))}".split())
