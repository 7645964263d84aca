"""Other programs that speak words or play a file."""

import shutil
import subprocess
from contextlib import suppress

from dispatch_tui.core.commands import Refusal, plain_text
from dispatch_tui.system import command_words
from dispatch_tui.training.traffic import Heard

# Each of these reads its words from standard input.
PROGRAMS = ("espeak-ng", "espeak", "say")
LONGEST_LINE_S = 90


class SpeechFault(Exception):
    """Why something could not be said."""


def find_program(named: str | None = None) -> list[str]:
    """The command that speaks. Raises `Refusal`."""
    if not named:
        if found := next(filter(None, map(shutil.which, PROGRAMS)), None):
            return [found]
        raise Refusal(
            f"No speech program was found ({', '.join(PROGRAMS)}). Install one, or name yours with --speak-with."
        )
    try:
        words = [named] if shutil.which(named) else command_words(named)
    except ValueError as error:
        raise Refusal(f"--speak-with cannot be read: {error}.") from None
    if not (words and shutil.which(words[0])):
        raise Refusal(f"There is no speech program {named}. Name one that speaks what it reads on standard input.")
    return words


class Runner:
    """Runs one program at a time, which another thread can stop."""

    def __init__(self) -> None:
        self._process: subprocess.Popen[bytes] | None = None
        self._closed = False

    def run(self, command: list[str], given: str = "") -> None:
        """Raises `SpeechFault` or `OSError`."""
        pipe = subprocess.PIPE
        with subprocess.Popen(command, stdin=pipe, stdout=subprocess.DEVNULL, stderr=pipe) as process:
            self._process = process
            if self._closed:
                process.kill()
            try:
                _, said = process.communicate(given.encode(), LONGEST_LINE_S)
            except subprocess.TimeoutExpired:
                process.kill()
                raise SpeechFault("it never finished") from None
        complaint = plain_text(said.decode(errors="replace").strip().rpartition("\n")[2])
        # With no sound device, espeak-ng reports an error and still exits 0.
        if process.returncode or complaint.lower().startswith("error"):
            raise SpeechFault(complaint or f"exit status {process.returncode}")

    def close(self) -> None:
        self._closed = True
        if self._process:
            with suppress(OSError):
                self._process.kill()


class ProgramVoice(Runner):
    """One voice for everybody, from a program that speaks its standard input."""

    def __init__(self, program: list[str]) -> None:
        super().__init__()
        self.program = program

    def utter(self, words: str, heard: Heard) -> None:
        self.run(self.program, f"{words}\n")
