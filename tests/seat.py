"""A dispatcher at the console, with no terminal: keys go in, and the screen comes out as text."""

import re

from dispatch_tui.console.control.controller import Controller
from dispatch_tui.console.draw.frame import Frame


class Seat:
    def __init__(self, shift, **options):
        self.shift = shift
        self.elapsed = 0.0
        self.station = Controller(shift.desk, elapsed=lambda: self.elapsed, **options)
        self.frame = Frame(self.station)

    def keys(self, typed):
        """All in one burst. A key's name stands in <>: "OK 214<enter>"."""
        self.station.tick()
        for key, character in re.findall(r"<([\w+]+)>|(.)", typed):
            self.station.press(key or character, character or None)
        return self

    def wait(self, seconds):
        """Returns the sounds made meanwhile."""
        sounds = []
        for _ in range(seconds):
            self.shift.now += 1
            self.elapsed += 1
            self.station.tick()
            sounds.append(self.station.alarm.take_sound())
        return [sound for sound in sounds if sound]

    def screen(self, width=120, height=36):
        self.station.tick()
        text = "\n".join("".join(text for text, _ in line) for line in self.frame.draw(width, height))
        assert "Internal fault" not in self.station.reply.message
        return text

    def entered(self):
        """The commands recorded so far, the opening profile aside."""
        return [entry.text for entry in self.shift.desk.records.entries_after(1)]
