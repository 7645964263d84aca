"""Writes to the terminal, which may stop reading or go away at any moment."""

import os
import threading
from contextlib import suppress
from queue import SimpleQueue

BACKLOG = 200  # writes, which is a few minutes of an idle board
LAST_WORDS_S = 2.0


class TerminalOutput:
    """A file whose writes never block or fail. Textual's own would stop keys and timers with them."""

    def __init__(self, descriptor: int, encoding: str) -> None:
        self._descriptor, self.encoding = descriptor, encoding
        self._queue: SimpleQueue[bytes | None] = SimpleQueue()
        self._dropped = False
        self._sender = threading.Thread(target=self._send, daemon=True)
        self._sender.start()

    def write(self, text: str) -> None:
        if self._queue.qsize() < BACKLOG:
            self._queue.put(text.encode(self.encoding, "replace"))
        else:
            self._dropped = True

    def needs_repaint(self) -> bool:
        """True once, when a terminal that missed something is reading again."""
        if self._dropped and self._queue.empty():
            self._dropped = False
            return True
        return False

    def _send(self) -> None:
        while (data := self._queue.get()) is not None:
            # Not os.write, whose bytes a Windows console would read in its own code page.
            with suppress(OSError), open(self._descriptor, "wb", buffering=0, closefd=False) as terminal:
                while data and (sent := terminal.write(data)) is not None:
                    data = data[sent:]

    def close(self) -> None:
        self._queue.put(None)
        self._sender.join(LAST_WORDS_S)

    def flush(self) -> None:
        """Every write is sent as soon as it can be."""

    def fileno(self) -> int:
        return self._descriptor

    def isatty(self) -> bool:
        return os.isatty(self._descriptor)
