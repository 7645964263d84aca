"""Choosing a theme, and trying the sounds."""

import os
from functools import partial
from typing import cast

from dispatch_tui.console.lines import cell, hanging
from dispatch_tui.console.panels.panel import Panel, PanelRow, text_rows
from dispatch_tui.console.preferences import Preferences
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

    def rows(self, width: int) -> list[PanelRow]:
        preferences = self.station.memory(Preferences)
        rows = [
            PanelRow(((cell(name, 11), "key"), (heard, "text")), name, partial(self.station.enter, f"SOUND {name}"))
            for name, heard in SOUNDS.items()
        ]
        player = " ".join(preferences.settings.player) or "none, so the bell is used"
        facts = [(), *hanging([(cell("Player", 11), "dim")], player, width)]
        facts += hanging([(cell("Set in", 11), "dim")], str(settings_path()), width)
        for trouble in filter(None, (preferences.settings.trouble, preferences.speaker.trouble)):
            facts += hanging([(cell("Trouble", 11), "dim")], trouble, width, "warn")
        return rows + text_rows(facts)


@screen_verb("THEME", "Change the colours; with no name, go to the next theme", optional("name", "choice", THEMES))
def choose_theme(station: Station, command: Command) -> Reply:
    preferences = station.memory(Preferences)
    preferences.theme = command["name"].lower() or THEMES[(THEMES.index(preferences.theme) + 1) % len(THEMES)]
    if failure := save_theme(preferences.theme):
        return Reply(True, f"The theme is {preferences.theme}, but it could not be saved: {failure}.", warned=True)
    preferences.settings = load_settings()
    if os.environ.get("NO_COLOR"):
        return Reply(True, f"Theme {preferences.theme} is saved, but will not show while NO_COLOR is set.", warned=True)
    return Reply(
        True, f"Theme {preferences.theme}. The others: {', '.join(t for t in THEMES if t != preferences.theme)}."
    )


@screen_verb("SOUND", "Try the alarm sounds", optional("name", "choice", tuple(SOUNDS)))
def try_sound(station: Station, command: Command) -> Reply | None:
    preferences = station.memory(Preferences)
    # Read again, so that a player can be set up without leaving the console.
    preferences.settings, preferences.told, preferences.speaker.trouble = load_settings(), "", ""
    if not (name := command["name"].lower()):
        panel = SoundPanel(station)
        panel.picked = "emergency"
        station.show(panel)
        return None
    preferences.speaker.play(cast(Sound, name), preferences.settings.player)
    return Reply(True, f"That was only a test of the {name} sound.")
