"""Choosing a theme, and trying the sounds."""

import os
from functools import partial
from typing import cast

from dispatch_tui.console.draw.lines import cell, hanging
from dispatch_tui.console.panels.panel import Panel, Row, text_rows
from dispatch_tui.console.preferences import Senses
from dispatch_tui.console.registry import screen_verb
from dispatch_tui.console.settings import THEMES, load_settings, save_theme, settings_path
from dispatch_tui.console.sound.alarm import Sound
from dispatch_tui.console.station import Station
from dispatch_tui.core.commands import Command, optional
from dispatch_tui.desk import Reply

SOUNDS = {
    "emergency": "a fast warble, always with three quick bells",
    "overdue": "a falling chime, or two slow bells",
    "refused": "one bell",
}


class SoundPanel(Panel):
    title = "SOUND"
    hint = "↑↓ move · Enter plays · Esc closes"

    def rows(self, width: int) -> list[Row]:
        senses = self.station.memory(Senses)
        rows = [
            Row(((cell(name, 11), "key"), (heard, "text")), name, partial(self.station.enter, f"SOUND {name}"))
            for name, heard in SOUNDS.items()
        ]
        player = " ".join(senses.settings.player) or "none, so the bell is used"
        facts = [(), *hanging([(cell("Player", 11), "dim")], player, width)]
        facts += hanging([(cell("Set in", 11), "dim")], str(settings_path()), width)
        for trouble in filter(None, (senses.settings.trouble, senses.speaker.trouble)):
            facts += hanging([(cell("Trouble", 11), "dim")], trouble, width, "warn")
        return rows + text_rows(facts)


@screen_verb("THEME", "Change the colours, and remember it; alone, the next theme", optional("name", "choice", THEMES))
def choose_theme(station: Station, command: Command) -> Reply:
    senses = station.memory(Senses)
    senses.theme = command["name"].lower() or THEMES[(THEMES.index(senses.theme) + 1) % len(THEMES)]
    if failure := save_theme(senses.theme):
        return Reply(True, f"Theme {senses.theme}, but not remembered: {failure}.", warned=True)
    senses.settings = load_settings()
    if os.environ.get("NO_COLOR"):
        return Reply(True, f"Theme {senses.theme} is remembered, but will not show while NO_COLOR is set.", warned=True)
    return Reply(True, f"Theme {senses.theme}. The others: {', '.join(t for t in THEMES if t != senses.theme)}.")


@screen_verb("SOUND", "Try the alarm sounds", optional("name", "choice", tuple(SOUNDS)))
def try_sound(station: Station, command: Command) -> Reply | None:
    senses = station.memory(Senses)
    # Read again, so that a player can be set up without leaving the console.
    senses.settings, senses.told, senses.speaker.trouble = load_settings(), "", ""
    if not (name := command["name"].lower()):
        station.panel = SoundPanel(station)
        station.panel.picked = "emergency"
        return None
    senses.speaker.play(cast(Sound, name), senses.settings.player)
    return Reply(True, f"Only a test of the {name} sound.")
