"""Drops what a running console remembers of words that a court order has taken out of the record."""

import re
from collections.abc import Iterable

from dispatch_tui.console.editing.drafts import Drafts
from dispatch_tui.console.editing.form import Form
from dispatch_tui.core.entries import Entry
from dispatch_tui.core.names import phrase_pattern
from dispatch_tui.journal.chain import encode
from dispatch_tui.journal.expunging.orders import reach_of
from dispatch_tui.journal.expunging.proof import MARK, Document
from dispatch_tui.journal.expunging.scrubbing import PLACES, telltale


def words_gone(order: Entry, log: Iterable[Entry]) -> re.Pattern[str]:
    """The order gives only positions, so its words are known only as far as this log, from before it, has them."""
    cuts = reach_of(order).entries
    bodies = [(entry.seq, encode(entry)) for entry in log if entry.seq in cuts and entry.seq < order.seq]
    # An earlier order has moved the positions in what it blanked.
    whole = [(Document(body), cuts[seq]) for seq, body in bodies if MARK not in body]
    went = [gone for document, each in whole if max(each) < len(document.texts) for gone in document.cut(each)]
    return phrase_pattern(telltale(went))


def blank_parked(drafts: Drafts, gone: re.Pattern[str]) -> None:
    """What is being typed is left alone."""
    for parked in drafts.parked:
        if not isinstance(parked.draft, Form):
            parked.draft = gone.sub(MARK, parked.draft)
            continue
        for box in parked.draft.boxes:
            if box.field.name not in PLACES and gone.search(box.editor.text):
                box.editor.set(gone.sub(MARK, box.editor.text))
