"""Plays a sound, as a tone through the user's player or as a pattern on the terminal's bell."""

import math
import threading
from contextlib import suppress
from functools import cache
from pathlib import Path
from typing import TYPE_CHECKING

from dispatch_tui.console.settings import Settings
from dispatch_tui.system import player_command

if TYPE_CHECKING:
    from subprocess import Popen

    from dispatch_tui.console.sound.alarm import Sound

# Seconds from one stroke to the next. Terminals run closer ones together.
BELLS: "dict[Sound, tuple[float, ...]]" = {"emergency": (0, 0.18, 0.18), "overdue": (0, 0.6), "refused": (0,)}
# Hertz and seconds: a fast high warble, and a slow falling chime. Each ends before an emergency sounds again.
TONES: "dict[Sound, tuple[tuple[int, float], ...]]" = {
    "emergency": ((1400, 0.1), (1000, 0.1)) * 3,
    "overdue": ((660, 0.3), (440, 0.4)),
}
RATE = 16000
FADE = 80  # samples, or each note would click
PLAYER_LIMIT_S = 4.0


def player_trouble(settings: Settings) -> str:
    """Empty if the player can be found, or none is set. It is not run."""
    import shutil

    if settings.player and not shutil.which(settings.player[0]):
        return f"The sound player {settings.player[0]!r} was not found, or is not a program."
    return ""


@cache
def tone(sound: "Sound") -> bytes:
    """A WAV file."""
    import io
    import wave
    from array import array

    samples = array("h")
    for hertz, seconds in TONES[sound]:
        count, turn = int(RATE * seconds), math.tau * hertz / RATE
        samples.extend(int(24000 * min(1, n / FADE, (count - n) / FADE) * math.sin(turn * n)) for n in range(count))
    made = io.BytesIO()
    with wave.open(made, "wb") as file:
        file.setparams((1, samples.itemsize, RATE, len(samples), "NONE", ""))
        file.writeframes(samples)
    return made.getvalue()


class Speaker:
    """Runs one player at a time, off the console's thread."""

    def __init__(self) -> None:
        self.trouble = ""  # with the last run of the player
        self._strokes: list[float] = []
        self._ringing: Sound | None = None
        self._rang = float("-inf")
        self._unheard: list[Sound] = []
        self._playing: threading.Thread | None = None
        self._process: Popen[bytes] | None = None

    def play(self, sound: "Sound", player: tuple[str, ...]) -> None:
        can_play = bool(player) and sound in TONES and not (self._playing and self._playing.is_alive())
        # A player may be muted, or on the far side of SSH, and still report success.
        ring = sound == "emergency" or not can_play or bool(self.trouble)
        if ring:
            self._ring(sound)
        if can_play:
            self._playing = threading.Thread(target=self._run, args=(sound, player, ring), daemon=True)
            try:
                self._playing.start()
            except RuntimeError as error:
                self._playing, self.trouble = None, f"The sound player could not start: {error}."
                self._ring(sound)

    def bell_due(self, elapsed: float) -> bool:
        """Asked on every tick. True for each stroke of the bell."""
        if self._unheard:
            self._ring(self._unheard.pop())
        if not self._strokes or elapsed - self._rang < self._strokes[0]:
            return False
        self._strokes.pop(0)
        self._rang = elapsed
        return True

    def finish(self, within_s: float = PLAYER_LIMIT_S + 1) -> None:
        if self._playing:
            self._playing.join(within_s)

    def close(self) -> None:
        if self._process:
            with suppress(OSError):
                self._process.kill()
        self.finish(0.5)

    def _ring(self, sound: "Sound") -> None:
        """A lesser sound never cuts a pattern short."""
        if not (self._strokes and self._ringing) or len(BELLS[sound]) >= len(BELLS[self._ringing]):
            self._strokes, self._ringing = list(BELLS[sound]), sound

    def _run(self, sound: "Sound", player: tuple[str, ...], rung: bool) -> None:
        try:
            failure = self._through(player, sound)
        except (OSError, ValueError) as error:
            failure = f"could not start: {getattr(error, 'strerror', None) or error}"
        self.trouble = failure and f"The sound player {player[0]!r} {failure}."
        if failure and not rung:
            self._unheard.append(sound)

    def _through(self, player: tuple[str, ...], sound: "Sound") -> str:
        from subprocess import DEVNULL, Popen, TimeoutExpired
        from tempfile import TemporaryDirectory

        with TemporaryDirectory(prefix="dispatch-", ignore_cleanup_errors=True) as folder:
            file = Path(folder, f"{sound}.wav")
            file.write_bytes(tone(sound))
            words = player_command(player, file)
            # Away from the terminal, or it could take keys and write over the board.
            with Popen(words, stdin=DEVNULL, stdout=DEVNULL, stderr=DEVNULL, start_new_session=True) as process:
                self._process = process
                try:
                    status = process.wait(PLAYER_LIMIT_S)
                except TimeoutExpired:
                    process.kill()
                    return f"did not finish in {PLAYER_LIMIT_S:g} seconds"
        return f"failed with status {status}" if status else ""
