"""Late entries that no longer fitted the board, each to be retyped or dismissed."""

from functools import partial

from dispatch_tui.console.lines import Span, hanging
from dispatch_tui.console.panels.panel import Panel, PanelRow, text_rows
from dispatch_tui.console.registry import after_entry, badge, screen_verb
from dispatch_tui.console.station import Station
from dispatch_tui.core.commands import MASK, MAX_TEXT, Command, command
from dispatch_tui.core.entries import Entry
from dispatch_tui.core.registry import VERBS
from dispatch_tui.core.rows.unsettled import Unsettled


class _Retyping:
    """The late entry that is being retyped, if any."""

    row: Unsettled | None = None


class SettlePanel(Panel):
    title = "SETTLE"
    hint = "↓ picks · Enter · Esc closes"

    def note(self) -> str:
        return "late entries that no longer fit the board"

    def rows(self, width: int) -> list[PanelRow]:
        view, rows = self.station.view, []
        for row in view.board.unsettled.values():
            label: list[Span] = [(f"{row.number} ", "strong"), (f"{view.clock(row.at)} {row.operator}  ", "dim")]
            why = f"{'Carried out' if row.carried_out else 'Not carried out'}. {row.why}"
            rows += text_rows(
                [*hanging(label, row.text, width, "strong"), *hanging([("  ", "text")], why, width, "warn")]
            )
            if not row.carried_out:
                rows.append(PanelRow((("  Retype it", "key"),), ("retype", row.number), partial(self._retype, row)))
            dismiss = partial(self.station.enter, f"SETTLED {row.number}")
            rows.append(PanelRow((("  Dismiss it", "key"),), ("dismiss", row.number), dismiss))
        return rows or [PanelRow((("Nothing to settle.", "dim"),))]

    def _retype(self, row: Unsettled) -> None:
        self.station.memory(_Retyping).row = row
        self.station.close_panel()  # the board is what it has to fit
        self.station.suggest(row.text.replace(MASK, ""))


@screen_verb("SETTLE", "Retype or dismiss late entries that no longer fit the board")
def show_unsettled(station: Station, command: Command) -> None:
    station.show(SettlePanel(station))


@after_entry(order=60)
def settle_when_retyped(station: Station, entry: Entry) -> None:
    """Only by the very next entry, so that a later one of the same kind cannot settle it unnoticed."""
    retyping = station.memory(_Retyping)
    row, retyping.row = retyping.row, None
    if row and entry.verb == row.text.split()[0].rstrip(";"):
        note = f"retyped as {entry.text}"[:MAX_TEXT]
        station.desk.submit(command(VERBS["SETTLED"], {"number": str(row.number), "note": note}))


@badge(order=140)
def settle_badge(station: Station) -> Span | None:
    count = len(station.view.board.unsettled)
    return (f"SETTLE {count}", "held") if count else None
