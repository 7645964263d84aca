"""Traffic read aloud by a speech program, a line at a time, on a thread of its own."""

import re
import shutil
import subprocess
import threading
from contextlib import suppress
from queue import Queue

from dispatch_tui.core.commands import Refusal, plain_text
from dispatch_tui.system import command_words

# Each of these reads its words from standard input.
PROGRAMS = ("espeak-ng", "espeak", "say")
LONGEST_LINE_S = 90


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


def as_spoken(words: str) -> str:
    """Call signs, plates and house numbers go a character at a time, as they do on the air."""
    # Speech programs take what stands in square brackets as commands.
    words = re.sub(r"[\[\]]", " ", plain_text(words))
    words = re.sub(r"\b(1[01])-(?=[0-9])", r"\1 ", words)
    return re.sub(r"\b(?=[A-Z]*[0-9])[A-Z0-9]{3,}\b", lambda found: " ".join(found[0]), words)


class Speaker:
    def __init__(self, program: list[str]) -> None:
        self.program = program
        self.fault = ""  # once set, nothing more is spoken
        self.lines: Queue[str | None] = Queue()
        self._process: subprocess.Popen[bytes] | None = None
        self._closed = False
        threading.Thread(target=self._run, name="speech", daemon=True).start()

    @property
    def busy(self) -> bool:
        return self.lines.unfinished_tasks > 0

    def speak(self, words: str) -> None:
        self.lines.put(as_spoken(words))

    def close(self) -> None:
        self._closed = True
        self.lines.put(None)
        if self._process:
            with suppress(OSError):
                self._process.kill()

    def _run(self) -> None:
        while (words := self.lines.get()) is not None:
            if not (self._closed or self.fault):
                self.fault = self._utter(words)
            self.lines.task_done()

    def _utter(self, words: str) -> str:
        """What went wrong, if anything did."""
        try:
            with subprocess.Popen(
                self.program, stdin=subprocess.PIPE, stdout=subprocess.DEVNULL, stderr=subprocess.PIPE
            ) as process:
                self._process = process
                try:
                    _, said = process.communicate(f"{words}\n".encode(), LONGEST_LINE_S)
                except subprocess.TimeoutExpired:
                    process.kill()
                    return "it never finished"
        except OSError as error:
            return error.strerror or str(error)
        complaint = plain_text(said.decode(errors="replace").strip().rpartition("\n")[2])
        # With no sound device, espeak-ng reports an error and still exits 0.
        if process.returncode or complaint.lower().startswith("error"):
            return complaint or f"exit status {process.returncode}"
        return ""
