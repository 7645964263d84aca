"""Reads traffic aloud, a line at a time, on a thread of its own."""

import threading
from queue import Queue
from typing import Protocol

from dispatch_tui.training.speech.spoken import as_spoken
from dispatch_tui.training.traffic import Heard


class Voice(Protocol):
    def utter(self, words: str, heard: Heard) -> None:
        """Returns once the words have been said. Raises `SpeechFault` or `OSError`."""

    def close(self) -> None:
        """Stops at once. It is called from another thread."""


class Speaker:
    def __init__(self, voice: Voice) -> None:
        self.voice = voice
        self.fault = ""  # once set, nothing more is spoken
        self.lines: Queue[Heard | None] = Queue()
        self._closed = False
        threading.Thread(target=self._run, name="speech", daemon=True).start()

    @property
    def busy(self) -> bool:
        return self.lines.unfinished_tasks > 0

    def speak(self, heard: Heard) -> None:
        self.lines.put(heard)

    def close(self) -> None:
        self._closed = True
        self.lines.put(None)
        self.voice.close()

    def _run(self) -> None:
        while (heard := self.lines.get()) is not None:
            try:
                if not (self._closed or self.fault):
                    self.voice.utter(as_spoken(heard.words), heard)
            except Exception as error:  # whatever the cause, the trainee must get the hidden text back
                self.fault = getattr(error, "strerror", None) or str(error) or type(error).__name__
            self.lines.task_done()
