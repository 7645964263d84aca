"""A question about a file, answered by picking a row."""

from collections.abc import Callable, Sequence

from dispatch_tui.console.lines import hanging
from dispatch_tui.console.panels.panel import Panel, PanelRow, text_rows
from dispatch_tui.console.station import Station
from dispatch_tui.core.commands import plain_text

Choice = tuple[str, Callable[[], object]]


class QuestionPanel(Panel):
    """Nothing is picked at first, so that an Enter meant for something else answers nothing."""

    title = "TAKE OVER"
    hint = "↓ then Enter answers"

    def __init__(self, station: Station, text: str, choices: Sequence[Choice], back: Panel | None = None) -> None:
        super().__init__(station)
        self.text, self.choices, self.back = plain_text(text), choices, back

    def note(self) -> str:
        return "the answer is remembered"

    def rows(self, width: int) -> list[PanelRow]:
        return [
            *text_rows(hanging([("? ", "warn")], self.text, width, "warn")),
            *(
                PanelRow(((f"  {plain_text(label)}", "text"),), n, chosen)
                for n, (label, chosen) in enumerate(self.choices)
            ),
        ]
