"""The automatic backup, in a process of its own.

Checking a copy is minutes of Python at a large center. On a thread it would hold up every key at the console.
"""

import os
import subprocess
import sys
import threading
from pathlib import Path

from dispatch_tui.journal.errors import JournalError
from dispatch_tui.system import give_way

_REFUSED = 3  # the exit status that goes with a message


def back_up_apart(database: Path, now: float) -> None:
    """Waits for `back_up_if_due`. Raises `JournalError`."""
    words = [sys.executable, "-P", "-m", __name__, str(database), str(now)]
    same_modules = os.environ | {"PYTHONPATH": os.pathsep.join(sys.path)}
    pipe, nowhere = subprocess.PIPE, subprocess.DEVNULL
    try:
        with subprocess.Popen(words, stdin=pipe, stdout=pipe, stderr=nowhere, env=same_modules) as process:
            assert process.stdout
            said, status = process.stdout.read().decode(errors="replace"), process.wait()
    except OSError as error:
        raise JournalError(f"No backup was made, because its process could not be started: {error}.") from error
    if status:
        unexplained = f"No backup was made: its process ended with status {status}. Run: dispatch backup"
        raise JournalError(said if status == _REFUSED else unexplained)


def _end_with_the_console() -> None:
    """Its end of the pipe closes however it ends. A restore needs every process to have let the database go."""
    os.read(sys.stdin.fileno(), 1)
    os._exit(1)


def _main(database: str, now: str) -> int:
    give_way()
    from dispatch_tui.journal.backups.taking import back_up_if_due

    threading.Thread(target=_end_with_the_console, daemon=True).start()
    try:
        back_up_if_due(Path(database), float(now))
    except JournalError as error:
        os.write(sys.stdout.fileno(), str(error).encode(errors="replace"))
        return _REFUSED
    return 0


if __name__ == "__main__":
    os._exit(_main(*sys.argv[1:]))  # on Windows an ordinary exit can wait for the thread that is reading
