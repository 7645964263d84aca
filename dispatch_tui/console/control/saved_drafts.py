"""Keeps parked drafts, and a call that is being typed, in a file beside the database, through a quit or a crash."""

from pathlib import Path

from msgspec import DecodeError, Struct, json

from dispatch_tui.console.control.host import Host
from dispatch_tui.console.editing.drafts import Draft, Parked, opens_a_call
from dispatch_tui.console.editing.form import Form
from dispatch_tui.console.forms.special import form_for
from dispatch_tui.core.commands import without_pins
from dispatch_tui.core.registry import VERBS
from dispatch_tui.desk import Reply
from dispatch_tui.journal import JournalError
from dispatch_tui.journal.postgres.outbox import Outbox

TYPING_SAVED_EVERY_S = 2.0  # a write waits for the disk, so it is not done for each key


class Saved(Struct, frozen=True):
    """A stored draft: a line, or a verb's form. A new field needs a default."""

    begun: int
    line: str = ""
    verb: str = ""
    values: dict[str, str] = {}
    box: str = ""  # the one that had the cursor


class SavedDrafts:
    """One console's file. What a console leaves in it goes to the next that starts on the same database."""

    def __init__(self, station: Host, database: Path) -> None:
        self._station = station
        self._file = Outbox(database, "drafts")
        self._written: list[Saved] = []
        self._drafts: list[Draft] = []
        self._written_at = float("-inf")
        self._failing = False

    def take_up(self) -> str:
        """Park what was left behind. Returns what to tell the dispatcher."""
        station = self._station
        try:
            letters, unreadable = self._file.take_up(known=0)
        except JournalError as error:
            return f"Parked drafts could not be read. {error}"
        for _, body in letters:
            try:
                saved = json.decode(body, type=Saved)
                station.drafts.parked.append(
                    station.drafts.as_parked(self._restored(saved), saved.begun, returns=False)
                )
                self._written.append(saved)
            except (DecodeError, KeyError):
                unreadable.append("a draft")
        count = len(self._written)
        said = [f"{count} parked from before: {station.key_for('park') or 'PARK'} picks up each."] if count else []
        said += [f"Parked drafts could not be read: {', '.join(unreadable)}."] if unreadable else []
        return " ".join(said)

    def _restored(self, saved: Saved) -> Draft:
        if not saved.verb:
            return saved.line
        form = form_for(self._station, saved.verb).offer(saved.values, saved.box)
        for each in form.boxes:
            each.offered = False
        form.touched, form.begun = True, saved.begun
        return form

    def follow(self, at_once: bool = False) -> None:
        """For every tick. A draft that is parked or sent is written at once."""
        station = self._station
        form, parked = station.form, station.drafts.parked
        typing = [form] if form and form.touched and opens_a_call(form.verb) else []
        drafts = [*(each.draft for each in parked), *typing]
        if not at_once and drafts == self._drafts and station.elapsed() - self._written_at < TYPING_SAVED_EVERY_S:
            return
        self._drafts, self._written_at = drafts, station.elapsed()
        found = [
            *(self._stored(each) for each in parked),
            *(self._stored(Parked(f, f.begun)) for f in typing),
        ]
        if (wanted := [each for each in found if each]) != self._written:
            self._write(wanted)

    def _stored(self, parked: Parked) -> Saved | None:
        """None for whatever could hold a PIN or a password: a verb that takes one, or a line that is not understood."""
        draft, begun = parked.draft, parked.begun
        name = self._station.language.split(draft)[0] if isinstance(draft, str) else draft.verb.name
        verb = VERBS.get(parked.meaning.verb.name if parked.meaning else name)
        if verb is None or any(each.kind == "secret" for each in verb.fields):
            return None
        if isinstance(draft, str):
            return Saved(begun, line=without_pins(draft))
        if not _can_be_remade(draft):
            return None
        values = {each.field.name: without_pins(each.editor.text) for each in draft.boxes if each.editor.text}
        return Saved(begun, verb=name, values=values, box=draft.box.field.name)

    def _write(self, drafts: list[Saved]) -> None:
        try:
            self._file.replace(json.encode(each) for each in drafts)
        except JournalError as error:
            if not self._failing:
                said = f"{self._station.reply.message} Drafts are not being saved. {error}"
                self._station.say(Reply(self._station.reply.ok, said.strip(), self._station.reply.words, warned=True))
            self._failing = True
        else:
            self._written, self._failing = drafts, False

    def close(self) -> None:
        self._station.drafts.park()
        self.follow(at_once=True)
        self._file.close()


def _can_be_remade(form: Form) -> bool:
    """A panel's own form sends through that panel, which will be gone."""
    return form.send is None or opens_a_call(form.verb)
