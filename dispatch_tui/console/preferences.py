"""One console's settings and speaker, kept in its station's memory."""

from dispatch_tui.console.settings import load_settings
from dispatch_tui.console.sound.alarm import Alarm
from dispatch_tui.console.sound.sounds import Speaker
from dispatch_tui.console.station import Station
from dispatch_tui.desk import Reply


class Preferences:
    """The theme in use, the user's settings, and the speaker that plays the alarms."""

    def __init__(self) -> None:
        self.settings = load_settings()
        self.theme = self.settings.theme
        self.speaker = Speaker()
        self.told = ""  # the trouble last shown, so that it is shown once

    def sound(self, alarm: Alarm, elapsed: float) -> bool:
        """Make whatever sound is owed. True if the bell is to be struck now."""
        if sound := alarm.take_sound():
            self.speaker.play(sound, self.settings.player)
        return self.speaker.bell_due(elapsed)

    def tell_trouble(self, station: Station) -> None:
        """Never over a refusal or a warning, nor in an emergency."""
        trouble = f"{self.speaker.trouble} The bell is used." if self.speaker.trouble else self.settings.trouble
        if trouble != self.told and station.reply.ok and not (station.reply.warned or station.view.emergencies):
            self.told = trouble
            if trouble:
                station.say(Reply(True, f"{trouble} {station.reply.message}".strip(), warned=True))
