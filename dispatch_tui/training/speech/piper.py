"""Piper's voices. Piper is under the GPL, so it is never imported: each voice is its own program, kept running."""

import os
import re
import subprocess
import sys
import threading
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path
from tempfile import TemporaryDirectory

from dispatch_tui.core.commands import plain_text
from dispatch_tui.system import player_command
from dispatch_tui.training.speech.channel import transmit
from dispatch_tui.training.speech.programs import LONGEST_LINE_S, Runner, SpeechFault
from dispatch_tui.training.traffic import Heard

# A higher voice is a quicker one too. Each model at each pitch makes one person.
PITCHES = (1.0, 0.93, 1.07, 0.965, 1.035)
# A little slower than Piper's own pace, and with nothing left to chance, so that a line is the same when said again.
MANNER = ("--length-scale", "1.2", "--noise-scale", "0", "--noise-w-scale", "0", "--sentence-silence", "0.2")
SHORTEST_PHRASE = 14  # characters; Piper garbles a word or two by themselves
# After a mark of punctuation, or else before one of these words, a speaker may draw breath.
_BREATH = re.compile(r"(?<=[,.!?:;]) | (?=(?:and|at|because|but|in|near|on|that|to|with) )")


def phrases(words: str) -> list[str]:
    """Each may be twice as long as the last, since it is made while that one is heard."""
    made: list[str] = []
    for part in _BREATH.split(words):
        enough = SHORTEST_PHRASE * 2 ** (len(made) - 1)
        if made and len(made[-1]) < (enough if made[-1].endswith(tuple(",.!?:;")) else 2 * enough):
            made[-1] += f" {part}"
        else:
            made.append(part)
    if len(made) > 1 and len(made[-1]) < SHORTEST_PHRASE:
        made[-2:] = [" ".join(made[-2:])]
    return [phrase for phrase in made if re.search(r"[^\W_]", phrase)]


class Piper:
    """One model. It writes a WAV file for each line that it is given, and names the file in its log."""

    def __init__(self, model: Path, folder: Path) -> None:
        self.folder = folder
        self.process = subprocess.Popen(
            [sys.executable, "-X", "utf8", "-m", "piper", "--model", str(model), "--output-dir", ".", *MANNER],
            cwd=folder,
            env=os.environ | {"PYTHONIOENCODING": "utf-8"},
            stdin=subprocess.PIPE,
            stdout=subprocess.DEVNULL,
            stderr=subprocess.PIPE,
        )

    def ask(self, phrase: str) -> None:
        assert self.process.stdin
        with suppress(OSError):  # it has died, and `answer` will say why
            self.process.stdin.write(f"{phrase}\n".encode(errors="replace"))
            self.process.stdin.flush()

    def answer(self) -> Path:
        assert self.process.stderr
        patience, complaint = threading.Timer(LONGEST_LINE_S, self.process.kill), ""
        patience.daemon = True
        patience.start()
        try:
            for line in self.process.stderr:
                complaint = plain_text(line.decode(errors="replace").strip()) or complaint
                if written := re.search(r"\b[0-9]+\.wav$", complaint):
                    return self.folder / written[0]
        finally:
            patience.cancel()
        raise SpeechFault(f"Piper stopped: {complaint or f'exit status {self.process.wait()}'}")

    def close(self) -> None:
        self.process.kill()
        self.process.wait()
        for pipe in filter(None, (self.process.stdin, self.process.stderr)):
            with suppress(OSError):
                pipe.close()


class PiperVoices:
    """Gives each speaker a voice when they are first heard, and keeps them to it."""

    def __init__(self, models: list[Path], player: tuple[str, ...]) -> None:
        """Returns when every model is loaded, so that the first traffic is not late. Raises as `utter` does."""
        self.player, self._runner = player, Runner()
        self._folder = TemporaryDirectory(prefix="dispatch-", ignore_cleanup_errors=True)
        self._cast: dict[str, int] = {}
        self._pipers: list[Piper] = []
        try:
            for number, model in enumerate(models):
                (folder := Path(self._folder.name, str(number))).mkdir()
                self._pipers.append(Piper(model, folder))
                self._pipers[-1].ask("Radio check.")
            for piper in self._pipers:
                piper.answer().unlink()
        except BaseException:
            self.close()
            raise

    def sounds(self, words: str, heard: Heard) -> Iterator[Path]:
        """A WAV file for each phrase, which lasts until the next is asked for."""
        turn, model = divmod(self._cast.setdefault(heard.speaker, len(self._cast)), len(self._pipers))
        piper, parts = self._pipers[model], phrases(words)
        for first in parts[:1]:
            piper.ask(first)
        for following in [*parts[1:], ""] if parts else []:
            file = piper.answer()
            if following:
                piper.ask(following)
            transmit(file, PITCHES[turn % len(PITCHES)], radio=heard.channel == "radio", last=not following)
            yield file
            file.unlink(missing_ok=True)

    def utter(self, words: str, heard: Heard) -> None:
        for file in self.sounds(words, heard):
            self._runner.run(player_command(self.player, file))

    def close(self) -> None:
        self._runner.close()
        for piper in self._pipers:
            piper.close()
        self._folder.cleanup()
