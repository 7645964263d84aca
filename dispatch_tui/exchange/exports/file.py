"""Writing a file that names callers and officers: whole or not at all, for this user only."""

import os
import tempfile
from collections.abc import Iterable
from contextlib import suppress
from pathlib import Path

from dispatch_tui.core.commands import Refusal

_COMPANIONS = ("-wal", "-shm", "-lock", "-journal")
_PAGE = b"<!doctype html"


def write_private(path: Path, pieces: Iterable[str], database: Path | None = None, page: bool = False) -> None:
    """Raises `Refusal`. After any failure, what was at `path` is as it was. A `page` replaces only another page."""
    draft = ""
    try:
        target = Path(os.path.realpath(os.path.expanduser(path)))
        if _is_database(target, database):
            raise Refusal(f"{path} is a database, or part of one. Nothing was written; give another name.")
        if target.exists() and not target.is_file():
            raise Refusal(f"{path} is a folder or a device. Give the name of a file.")
        if page:
            check_place_for_page(path)
        if not target.parent.is_dir():
            raise Refusal(f"There is no folder {path.parent}. Create it, or choose another.")
        handle, draft = tempfile.mkstemp(dir=target.parent, prefix=".dispatch-", suffix=".part")
        with open(handle, "w", encoding="utf-8", errors="replace", newline="") as file:
            file.writelines(pieces)
            file.flush()
            os.fsync(handle)
        os.replace(draft, target)
    except OSError as error:
        raise Refusal(f"Cannot write {path}: {error.strerror or error}. Nothing was changed.") from None
    finally:
        with suppress(OSError):
            os.unlink(draft)


def check_place_for_page(path: Path) -> None:
    """Raises `Refusal` if a page would replace some other kind of file, such as a scenario or a profile."""
    target = Path(os.path.realpath(os.path.expanduser(path)))
    if target.suffix.lower() in (".html", ".htm") or not os.path.isfile(target):
        return
    with suppress(OSError), target.open("rb") as opened:  # writing says what is wrong with the file
        if opened.read(len(_PAGE)).lower() not in (b"", _PAGE):
            raise Refusal(f"{path} is not a web page, so it was not replaced. Give a name that ends in .html.")


def _is_database(target: Path, database: Path | None) -> bool:
    owners = [Path(str(target).removesuffix(end)) for end in _COMPANIONS if target.name.endswith(end)]
    for file in filter(Path.is_file, (target, *owners)):
        # Ours is told without opening it: closing any handle on a file gives up the process's locks on it.
        if database and database.exists() and file.samefile(database):
            return True
        with file.open("rb") as opened:
            if opened.read(16) == b"SQLite format 3\0":
                return True
    return False
