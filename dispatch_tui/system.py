"""Everything that differs between POSIX and Windows, where a folder's access list does the work of these modes."""

import os
import stat
from contextlib import suppress
from pathlib import Path


def private_folder(path: Path) -> Path:
    """Make it, and any missing parent, for this user alone. One that exists is left as its owner set it."""
    if not path.is_dir():
        if path.parent != path:
            private_folder(path.parent)
        mode = 0o2770 if _shared(path.parent) else 0o700
        try:
            path.mkdir(mode)
        except FileExistsError:
            if not path.is_dir():
                raise
        else:
            _set_mode(path, mode)
    return path


def private_file(path: Path, like: Path | None = None) -> Path:
    """Make it, empty, before anything is written to it. One that exists is left alone, and is not even opened:
    closing a file drops every lock this process holds on it.

    A side file is made `like` the file it belongs to, so that whoever may use the one may use the other.
    """
    private_folder(path.parent)
    model = like.stat() if like else None
    mode = model.st_mode & 0o666 if model else 0o660 if _shared(path.parent) else 0o600
    with suppress(FileExistsError):
        os.close(os.open(path, os.O_WRONLY | os.O_CREAT | os.O_EXCL, mode & 0o600))
        if model and hasattr(os, "chown"):
            with suppress(OSError):
                os.chown(path, model.st_uid if os.geteuid() == 0 else -1, model.st_gid)
        _set_mode(path, mode)
    return path


def _shared(folder: Path) -> bool:
    """A setgid folder is how an administrator says that its files belong to a group."""
    return bool(folder.stat().st_mode & stat.S_ISGID)


def _set_mode(path: Path, mode: int) -> None:
    """Whatever the umask, which would shut the group out."""
    with suppress(OSError):  # some file systems have no modes
        path.chmod(mode)
