"""Everything that differs between POSIX and Windows, where a folder's access list does the work of these modes."""

import errno
import os
import re
import select
import signal
import stat
import sys
import time
from collections.abc import Callable, Iterable, Iterator
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path
from typing import NamedTuple, TextIO
from urllib.parse import quote_from_bytes

_NETWORK_FILE_SYSTEMS = re.compile(
    r"nfs\d?|cifs|smb\w*|afpfs|afs|webdav|davfs\d?|ceph|glusterfs|lustre|9p|sshfs|rclone|s3fs|gvfsd-fuse|vboxsf"
)
_DRIVE_REMOTE = 4
_BELOW_NORMAL_PRIORITY = 0x4000
_STANDARD_INPUT, _MOUSE_INPUT, _QUICK_EDIT, _EXTENDED_FLAGS = -10, 0x10, 0x40, 0x80
_SCREEN_STREAM = "__stdout__" if sys.platform == "win32" else "__stderr__"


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
        if sys.platform != "win32" and model:
            with suppress(OSError):
                os.chown(path, model.st_uid if os.geteuid() == 0 else -1, model.st_gid)
        _set_mode(path, mode)
    return path


def spare_folders() -> list[Path]:
    """Where to keep something small when the database's own disk cannot be written, the most lasting first."""
    if named := os.environ.get("DISPATCH_SPARE"):
        return [Path(each) for each in named.split(os.pathsep) if each]
    if sys.platform == "win32":
        return [Path(folder) for folder in map(os.environ.get, ("LOCALAPPDATA", "TEMP")) if folder]
    home = os.environ.get("XDG_STATE_HOME") or os.path.expanduser("~/.local/state")
    return [Path("/var/tmp"), Path(home), Path("/tmp"), Path("/dev/shm")]


def folder_like(path: Path, like: Path) -> None:
    """Make a folder for whoever may write the file `like`. One that exists is left alone."""
    private_folder(path.parent)
    with suppress(FileExistsError):
        path.mkdir(0o700)
        if sys.platform != "win32" and like.exists():
            model = like.stat()
            with suppress(OSError):
                os.chown(path, model.st_uid if os.geteuid() == 0 else -1, model.st_gid)
                _set_mode(path, 0o2770 if model.st_mode & stat.S_IWGRP else 0o700)


def writable_only_like(folder: Path, like: Path) -> bool:
    """Whether it is a folder that nobody can write but this user and those who may write the file `like`."""
    try:
        own = folder.lstat()
        model = like.stat() if like.exists() else None
    except OSError:
        return False
    if sys.platform == "win32" or not stat.S_ISDIR(own.st_mode):
        return stat.S_ISDIR(own.st_mode)
    if own.st_mode & stat.S_IWOTH:
        return False
    if model and model.st_mode & stat.S_IWGRP and own.st_gid == model.st_gid:
        return True
    return own.st_uid in (os.geteuid(), model and model.st_uid) and not (model and own.st_mode & stat.S_IWGRP)


def sync_folder(path: Path) -> None:
    """Make a new name in it last through a power cut, where folders can be synced."""
    with suppress(OSError):
        folder = os.open(path, os.O_RDONLY)
        try:
            os.fsync(folder)
        finally:
            os.close(folder)


class Process(NamedTuple):
    number: int
    words: list[str]  # its command line
    suspended: bool


def write_lock_holder(files: Iterable[str]) -> Process | None:
    """Another process with a write lock on one of these. Only Linux lists them.

    Asking a file itself would mean opening it, and closing it again drops this process's own locks.
    """
    numbers = set()
    for file in files:
        with suppress(OSError):
            numbers.add(os.stat(file).st_ino)
    with suppress(OSError):
        listed = Path("/proc/locks").read_text("ascii")
        for process, number in re.findall(r"^\d+: POSIX +\w+ +WRITE (\d+) \w+:\w+:(\d+)", listed, re.MULTILINE):
            if int(number) in numbers and int(process) != os.getpid():
                state = Path(f"/proc/{process}/stat").read_bytes().rpartition(b") ")[2][:1]
                words = os.fsdecode(Path(f"/proc/{process}/cmdline").read_bytes()).split("\0")
                return Process(int(process), words, state in (b"T", b"t"))
    return None


def follow_mode(path: Path, like: Path) -> None:
    """Keep a side file in step when the owner changes who may use the main one."""
    with suppress(OSError):
        model, own = like.stat(), path.lstat()
        if stat.S_ISREG(own.st_mode):
            if own.st_mode & 0o666 != model.st_mode & 0o666:
                path.chmod(model.st_mode & 0o666)
            if sys.platform != "win32" and own.st_gid != model.st_gid:
                os.chown(path, -1, model.st_gid)


@contextmanager
def watching_terminal() -> Iterator[Callable[[], bool]]:
    """Gives a test for "time to go": a signal said so, or the terminal closed without one."""
    signalled: list[int] = []
    numbers = [getattr(signal, name) for name in ("SIGHUP", "SIGTERM", "SIGINT", "SIGBREAK") if hasattr(signal, name)]
    before = {number: signal.signal(number, lambda number, _: signalled.append(number)) for number in numbers}
    try:
        yield lambda: bool(signalled) or _hung_up()
    except OSError:
        if not _hung_up():
            raise
    finally:
        if _hung_up():  # or the last flush would fail
            for descriptor in (1, 2):
                os.dup2(os.open(os.devnull, os.O_WRONLY), descriptor)
        else:
            for number, handler in before.items():
                signal.signal(number, handler)


def asked_to_stop() -> Callable[[], bool]:
    """From now on, Ctrl+C, Ctrl+Break and `kill` only make this test true."""
    signalled: list[int] = []
    for name in ("SIGINT", "SIGTERM", "SIGBREAK"):
        if hasattr(signal, name):
            signal.signal(getattr(signal, name), lambda number, _: signalled.append(number))
    return lambda: bool(signalled)


def screen_stream() -> TextIO | None:
    """Where Textual draws, which is not the same on Windows."""
    stream: TextIO | None = getattr(sys, _SCREEN_STREAM)
    return stream


@contextmanager
def drawing_through(output: object) -> Iterator[None]:
    """Textual draws on `output` instead."""
    before = screen_stream()
    setattr(sys, _SCREEN_STREAM, output)
    try:
        yield
    finally:
        setattr(sys, _SCREEN_STREAM, before)


@contextmanager
def no_quick_edit() -> Iterator[None]:
    """In a classic Windows console, a click would hold the picture and the bell until a key was pressed."""
    with ExitStack() as afterwards:
        if sys.platform == "win32":
            import ctypes

            kernel, mode = ctypes.WinDLL("kernel32"), ctypes.c_ulong()
            kernel.GetStdHandle.restype = ctypes.c_void_p
            keyboard = ctypes.c_void_p(kernel.GetStdHandle(_STANDARD_INPUT))
            if kernel.GetConsoleMode(keyboard, ctypes.byref(mode)):
                afterwards.callback(kernel.SetConsoleMode, keyboard, mode.value)
                kernel.SetConsoleMode(keyboard, (mode.value | _EXTENDED_FLAGS) & ~(_QUICK_EDIT | _MOUSE_INPUT))
        yield


def reader_left(error: OSError) -> bool:
    """Whether a write failed because the pipe's other end was closed, which Windows calls an invalid argument."""
    return isinstance(error, BrokenPipeError) or (sys.platform == "win32" and error.errno == errno.EINVAL)


def allow_open_files(wanted: int) -> int:
    """Raise this process's limit if need be. Returns how many of those wanted it may have."""
    if sys.platform == "win32":
        return wanted
    import resource

    soft, hard = resource.getrlimit(resource.RLIMIT_NOFILE)
    if soft == resource.RLIM_INFINITY or soft >= wanted:
        return wanted
    with suppress(OSError, ValueError):
        resource.setrlimit(
            resource.RLIMIT_NOFILE, (wanted if hard == resource.RLIM_INFINITY else min(wanted, hard), hard)
        )
    return resource.getrlimit(resource.RLIMIT_NOFILE)[0]


def sqlite_uri(path: Path, options: str) -> str:
    """The file's own name, escaped whole. `Path.as_uri` makes a share's server the URI's host, which SQLite refuses."""
    return f"file:{quote_from_bytes(os.fsencode(path.absolute()), safe='')}?{options}"


def quoted(word: str, windows: bool = sys.platform == "win32") -> str:
    """As it would be typed to this system's shell."""
    import shlex

    if windows:  # whose file names cannot hold a double quote
        return word if re.fullmatch(r"[\w.:/\\-]+", word) else f'"{word}"'
    return shlex.quote(word)


def command_words(line: str, windows: bool = sys.platform == "win32") -> list[str]:
    """A program and its arguments. On Windows a backslash is part of a path. Raises `ValueError`."""
    import shlex

    words = shlex.shlex(line, posix=True)
    words.whitespace_split, words.commenters = True, ""
    if windows:
        words.escape, words.quotes = "", '"'
    return list(words)


def usual_player() -> tuple[str, ...]:
    """A program on this machine that plays a WAV file to its end. Empty if none is found."""
    import shutil

    if sys.platform == "win32":
        return (
            sys.executable,
            "-I",
            "-c",
            "import sys, winsound; winsound.PlaySound(sys.argv[1], winsound.SND_FILENAME)",
        )
    players = (("afplay",), ("paplay",), ("aplay", "-q"), ("pw-play",), ("play", "-q"))
    return next((player for player in players if shutil.which(player[0])), ())


def player_command(player: tuple[str, ...], file: Path) -> list[str]:
    """The file goes in place of `{file}`, or else at the end."""
    words = [word.replace("{file}", str(file)) for word in player]
    return words if any("{file}" in word for word in player) else [*words, str(file)]


def give_way() -> None:
    """Let other programs have the processor before this one."""
    if sys.platform == "win32":
        import ctypes

        kernel = ctypes.windll.kernel32
        kernel.SetPriorityClass(ctypes.c_void_p(kernel.GetCurrentProcess()), _BELOW_NORMAL_PRIORITY)
    else:
        with suppress(OSError):
            os.nice(10)


def time_asleep() -> float:
    """What `time.monotonic` has missed since the machine started. On Windows it runs on through a sleep."""
    name = "CLOCK_MONOTONIC_RAW" if sys.platform == "darwin" else "CLOCK_BOOTTIME"
    since_boot, read = getattr(time, name, None), getattr(time, "clock_gettime", None)
    return float(read(since_boot)) - time.monotonic() if since_boot and read else 0.0


def network_share(path: Path) -> str:
    """The kind of share that this file is on, or would be. Empty if it is local, or there is no telling."""
    with suppress(OSError, ValueError, RuntimeError):
        real = os.path.realpath(path)
        if sys.platform == "win32":
            import ctypes

            return windows_share(real, ctypes.windll.kernel32.GetDriveTypeW)
        return mounted_share(real, _mounts())
    return ""


def windows_share(path: str, drive_type: Callable[[str], int]) -> str:
    path = re.sub(r"^\\\\[?.]\\(UNC(?=\\))?", lambda found: "\\" if found[1] else "", path.replace("/", "\\"))
    if path.startswith("\\\\"):
        return "UNC path"
    return "mapped drive" if drive_type(f"{path[:2]}\\") == _DRIVE_REMOTE else ""


def mounted_share(path: str, mounts: str) -> str:
    """`mounts` is Linux's /proc/self/mounts, or what `mount` prints on macOS and the BSDs."""
    deepest, kind = -1, ""
    for line in mounts.splitlines():
        if found := re.match(r".+? on (/.*) \((\w+)", line) or re.match(r"\S+ (/\S*) (\S+)", line):
            point = re.sub(r"\\([0-7]{3})", lambda code: chr(int(code[1], 8)), found[1]).rstrip("/")
            if f"{path}/".startswith(f"{point}/") and len(point) >= deepest:  # a later mount hides an earlier one
                deepest, kind = len(point), found[2].removeprefix("fuse.")
                kind = "sshfs" if "fuse" in kind and re.match(r"sshfs#|\S+@\S+:", line) else kind
    return kind if _NETWORK_FILE_SYSTEMS.fullmatch(kind) else ""


def _mounts() -> str:
    with suppress(FileNotFoundError):
        return os.fsdecode(Path("/proc/self/mounts").read_bytes())
    import subprocess

    with suppress(subprocess.TimeoutExpired):
        return os.fsdecode(subprocess.run(["/sbin/mount"], capture_output=True, timeout=2, check=False).stdout)
    return ""


def _hung_up() -> bool:
    if sys.platform == "win32":  # which ends the process itself
        return False
    watch = select.poll()
    watch.register(0, select.POLLHUP)
    return any(events & (select.POLLHUP | select.POLLERR) for _, events in watch.poll(0))


def _shared(folder: Path) -> bool:
    """A setgid folder is how an administrator says that its files belong to a group."""
    return bool(folder.stat().st_mode & stat.S_ISGID)


def _set_mode(path: Path, mode: int) -> None:
    """Whatever the umask, which would shut the group out."""
    with suppress(OSError):  # some file systems have no modes
        path.chmod(mode)
