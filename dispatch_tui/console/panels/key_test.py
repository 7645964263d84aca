"""The key test, which shows the keys that get through this terminal.

A bound key is ticked and not acted on; typed commands still go in.
"""

from dispatch_tui.console.key_names import plain_key
from dispatch_tui.console.lines import Span, cell, hanging
from dispatch_tui.console.panels.panel import Panel, PanelRow, text_rows
from dispatch_tui.console.registry import keymap, screen_verb
from dispatch_tui.console.selection import STEPS
from dispatch_tui.console.station import Station
from dispatch_tui.core.commands import Command
from dispatch_tui.desk import Reply

NAME_WIDTH = 17


class KeyTestPanel(Panel):
    title = "KEY TEST"
    hint = "Esc closes"
    covers_feed = True

    def __init__(self, station: Station) -> None:
        super().__init__(station)
        self.arrived: set[str] = set()

    def note(self) -> str:
        return f"{len(self.arrived)} of {len(keymap(self.station.desk.profile))} arrived"

    def rows(self, width: int) -> list[PanelRow]:
        bound = self.station.desk.profile.keys
        key_width = max((len(key) for keys in bound.values() for key in keys), default=0) + 1
        most = max(map(len, bound.values()), default=0)
        entries: list[list[Span]] = []
        for name, keys in bound.items():
            entry: list[Span] = []
            for key in keys:
                shown = cell(key.upper(), key_width)
                entry.append((f"[✓] {shown}", "good") if key in self.arrived else (f"[ ] {shown}", "dim"))
            gap = " " * (key_width + 4) * (most - len(keys))
            entries.append([*entry, (f"{gap}{cell(name.replace('_', ' ').lower(), NAME_WIDTH - 1)} ", "text")])
        across = max(width // (NAME_WIDTH + most * (key_width + 4)), 1)
        down = -(-len(entries) // across)
        lines = [tuple(span for entry in entries[row::down] for span in entry) for row in range(down)]
        advice = "If a key gets no tick, the terminal or desktop is taking it. Use the one beside it."
        return text_rows([*lines, *hanging([], advice, width, "dim")])

    def take(self, key: str, character: str | None) -> bool:
        station = self.station
        action = keymap(station.desk.profile).get(key)
        plain, character = plain_key(key, character, keymap(station.desk.profile))
        acknowledges = keymap(station.desk.profile).get(plain) == "acknowledge"
        sends = plain == "enter" and bool(station.line.text.strip())
        if sends or plain == "escape" or (acknowledges and station.view.unacknowledged):
            station.close_panel()  # real work follows, and needs its keys
            return False
        if action:
            self.arrived.add(key)
            station.say(Reply(True, f"{key.upper()} arrived. Not acted on: Esc ends the test."))
            return True
        station.say(Reply(True, f"That key is {key!r}, which has no action. Esc ends the test."))
        if key in STEPS:
            self.move(key)
        typing = plain == "backspace" or bool(character and character.isprintable() and "+" not in plain)
        return not typing


def under_test(station: Station, key: str, character: str | None) -> bool:
    """True if the key test took this key, which then goes no further."""
    panel = station.panel
    return isinstance(panel, KeyTestPanel) and not station.form and panel.take(key, character)


@screen_verb("KEYTEST", "See which keys get through this terminal")
def key_test(station: Station, command: Command) -> Reply:
    station.show(KeyTestPanel(station))
    return Reply(True, "Press each key. None is acted on, except to acknowledge a real emergency.")
