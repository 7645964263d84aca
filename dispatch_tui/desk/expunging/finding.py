"""Reads the whole record for an order's target, and works out what would go. It changes nothing."""

import sqlite3
from collections import Counter
from collections.abc import Iterator
from hashlib import sha256

import msgspec

from dispatch_tui.core.board import Board, Call, Unit
from dispatch_tui.core.commands import Refusal
from dispatch_tui.core.entries import Entry
from dispatch_tui.desk.expunging.excerpts import Excerpts, Passage
from dispatch_tui.desk.expunging.targets import Target, call_of, is_premise_address, may_blank
from dispatch_tui.journal.attachments import IMPORT, unpack
from dispatch_tui.journal.chain import decode_entry, encode
from dispatch_tui.journal.expunging.orders import ORDER, Reach
from dispatch_tui.journal.expunging.proof import MARK, Cuts, Document, Text
from dispatch_tui.journal.expunging.scrubbing import PLACES

Row = tuple[str, str]
_NOT_WORDS = ("profile", "cuts", "seals", "witness", "sealed", "digest", "pin_hash", "attachments", "ticket", "table")


class Findings:
    """What an order would take out of the record as it stands at entry `last`. Raises `Refusal` or `JournalError`."""

    def __init__(self, connection: sqlite3.Connection, board: Board, target: Target) -> None:
        self._connection, self._board, self.target, self.last = connection, board, target, board.seq
        self.reach = Reach()
        self.words: Counter[str] = Counter()  # each stretch that goes, and how often
        self.lines: list[str] = []  # each entry's line in the log, as it reads now, and what would go from it
        self.rows: set[Row] = set()  # those that lose words
        self.kept_addresses: set[Row] = set()  # address notes that would have lost theirs
        self.staying: list[str] = []  # the same words wherever they would still be, with their neighbors
        self._going, self._staying = Excerpts(), Excerpts()
        self.elsewhere: list[int] = []  # entries that have some of the same words, and stay
        # A row's text is copied into later entries, which may be about something else: a unit's last place, say.
        self._carried: dict[tuple[Row, str], list[tuple[int, int]]] = {}
        self._named = self._find_named() if target.everywhere else set()
        about = "SELECT seq FROM mentions WHERE subject = ? AND seq <= ?"
        self._about = {seq for number in target.calls for (seq,) in connection.execute(about, (number, self.last))}
        self._read()

    def code(self, order: str) -> str:
        """Stands for exactly this, so that only what was shown can be confirmed."""
        return sha256(f"{order}\n{encode(self.reach)}".encode()).hexdigest()[:6]

    def is_overtaken_by(self, entry: Entry) -> bool:
        """Whether an entry made since could hold any of it, or could move what was found."""
        body = encode(entry)
        if entry.verb in (ORDER, IMPORT) or not self.target.calls.isdisjoint(entry.about) or self._carries(body):
            return True
        places = (row[1] for row, _ in self._carried if row[0] == "units")
        return not set(places).isdisjoint(entry.about) or (self.target.everywhere and self._names(Document(body)))

    def _entries(self) -> Iterator[tuple[int, str]]:
        yield from self._connection.execute("SELECT seq, body FROM entries WHERE seq <= ? ORDER BY seq", (self.last,))

    def _imported(self) -> Iterator[tuple[str, int, str]]:
        """Each line of each import, though a later import has replaced it."""
        imports = self._connection.execute("SELECT body FROM entries WHERE verb = ? AND seq <= ?", (IMPORT, self.last))
        digests = [each for (body,) in imports.fetchall() for each in decode_entry(body).values["attachments"].split()]
        for digest in dict.fromkeys(digests):
            for place, line in enumerate(unpack(self._connection, digest).decode().split("\n")):
                yield digest, place, line

    def _names(self, document: Document, entry: Entry | None = None) -> bool:
        return any(self.target.names(text.now) for text in _open_texts(document, entry))

    def _find_named(self) -> set[int]:
        """The entries that name it. Their calls become its calls."""
        target, named = self.target, set()
        for seq, body in self._entries():
            if target.may_be_in(body):
                texts = [text for text in _open_texts(Document(body), decode_entry(body)) if target.names(text.now)]
                named |= {seq} if texts else set()
                target.calls.update(filter(None, map(call_of, texts)))
        for _, _, line in self._imported():
            if target.may_be_in(line) and self._names(document := Document(line)):
                target.calls.add(document.tree["number"])
        return named

    def _read(self) -> None:
        target, its_own = self.target, self._about | self._named
        imported = {
            (digest, place): _imported_call(line)
            for digest, place, line in (self._imported() if target.calls else ())
            if msgspec.json.decode(line, type=_Numbered).number in target.calls
        }
        for seq in its_own:
            body = self._connection.execute("SELECT body FROM entries WHERE seq = ?", (seq,)).fetchall()[0][0]
            target.learn(Document(body), decode_entry(body))
        for document in imported.values():
            target.learn(document, None)
        for (digest, place), document in imported.items():
            if cuts := self._cuts(document, None, its_own=True):
                self.reach.imported.setdefault(digest, {})[place] = cuts
        for seq, body in self._entries():
            if seq in its_own or self._carries(body) or target.may_have_traces(body):
                document, entry = Document(body), decode_entry(body)
                if cuts := self._cuts(document, entry, seq in its_own):
                    self.reach.entries[seq] = cuts
                if self._list_survivors(document, entry):
                    self.elsewhere.append(seq)
        for digest, place, line in self._imported():
            if target.may_have_traces(line):
                self._list_survivors(imported.get((digest, place)) or Document(line), None)

    def _list_survivors(self, document: Document, entry: Entry | None) -> bool:
        """Searches all that the order would leave of it, even the fields that no order can blank."""
        texts = _strings(document.tree, "", ("", "") if entry else ("calls", document.tree["number"]))
        left = [
            Passage(row, field, text, spans)
            for row, field, text in texts
            if (spans := self.target.traces(text.replace(MARK, " " * len(MARK))))
        ]
        where = f"Entry {entry.seq}," if entry else "Imported call"
        self.staying += (f"{where} {line}" for line in self._staying.new_in(left, entry))
        return bool(left)

    def _carries(self, body: str) -> bool:
        return any(encode(text) in body for _, text in self._carried)

    def _cuts(self, document: Document, entry: Entry | None, its_own: bool) -> Cuts:
        """The document is left as the order would leave it."""
        cuts, going = {}, []
        texts = _open_texts(document, entry)
        if entry and not its_own and entry.undoes is None:
            for key in _entered_afresh(entry):
                self._carried.pop(key, None)
        for text in texts:
            spans = self._carried.get((text.row, text.now), [])
            if its_own and (call_of(text) in ("", *self.target.calls)) and (found := self.target.spans(text, entry)):
                spans = [span for span in found if not _is_the_verb(text, span, entry)]
            if spans and self._is_live_address(text):
                self.kept_addresses.add(text.row)
            elif spans and (pieces := text.covering(spans)):
                self._keep_working_places(text)
                if any(text.row) and not call_of(text):
                    self._carried[text.row, text.now] = spans
                cuts[document.texts.index(text)] = pieces
                going.append(Passage(text.row, text.field, text.now, spans))
                self.rows.add(text.row)
        if cuts:
            heading = f"Entry {entry.seq}: {entry.message}" if entry else f"Imported call {document.tree['number']}"
            excerpts = self._going.new_in(going, entry) or ["Only its copy of words that are shown above."]
            self.lines += [heading, *(f"  {line}" for line in excerpts)]
        self.words.update(gone.words for gone in document.cut(cuts))
        return cuts

    def _is_live_address(self, text: Text) -> bool:
        """Without it, later calls there would get no warning."""
        premise = self._board.premises.get(text.row[1]) if is_premise_address(text) else None
        return bool(premise and premise.note and premise.address == text.now)

    def _keep_working_places(self, text: Text) -> None:
        """Backup is sent to these, so no order takes one away while it may be needed (G5)."""
        row = self._board.table(text.row[0]).get(text.row[1]) if text.field in PLACES and any(text.row) else None
        if isinstance(row, Call) and encode(text.now) in encode(row):
            raise Refusal(f"That would take a place out of {row.tag}, which is still open. Close the call first.")
        if isinstance(row, Unit) and (row.call or row.watch or row.emergency) and encode(text.now) in encode(row):
            raise Refusal(f"That would take away {row.id}'s last known place. First log a new one: OK {row.id} place")


class _Numbered(msgspec.Struct):
    number: str


def _imported_call(line: str) -> Document:
    document = Document(line)
    for text in document.texts:
        text.row = "calls", document.tree["number"]
    return document


def _strings(value: object, field: str, row: Row) -> Iterator[tuple[Row, str, str]]:
    if isinstance(value, str):
        yield row, field, value
    elif isinstance(value, list):
        for each in value:
            yield from _strings(each, field, row)
    elif isinstance(value, dict):
        row = (value["table"], value["key"]) if field == "changes" else row
        for name in (each for each in value if each not in _NOT_WORDS):
            yield from _strings(value[name], name, row)


def _open_texts(document: Document, entry: Entry | None) -> list[Text]:
    """An earlier order keeps its own words, for they say who expunged under what."""
    is_order = bool(entry and entry.verb == ORDER)
    return [text for text in document.texts if may_blank(text, entry) and (any(text.row) or not is_order)]


def _is_the_verb(text: Text, span: tuple[int, int], entry: Entry | None) -> bool:
    return bool(entry and not any(text.row) and text.now == entry.text and span[1] <= len(entry.verb))


def _entered_afresh(entry: Entry) -> Iterator[tuple[Row, str]]:
    """The texts that it puts into a row that did not have them."""
    for change in entry.changes:
        had = encode(change.before)
        for value in (change.after or {}).values():
            if isinstance(value, str) and encode(value) not in had:
                yield (change.table, change.key), value
