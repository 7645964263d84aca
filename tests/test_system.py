"""Many centers run Windows, so what only POSIX has stays in system.py."""

import ast
import re
import sqlite3
import subprocess
import sys
from contextlib import closing
from datetime import datetime
from pathlib import Path, PureWindowsPath
from types import SimpleNamespace
from urllib.parse import unquote, urlsplit
from zoneinfo import ZoneInfo

import pytest

import dispatch_tui
from dispatch_tui import system
from dispatch_tui.core import times
from dispatch_tui.desk import Desk
from dispatch_tui.journal.waiting import Slip, Waiting
from dispatch_tui.system import command_words, quoted, sqlite_uri

PACKAGE = Path(dispatch_tui.__file__).parent
MODULES = {"fcntl", "termios", "tty", "pty", "pwd", "grp", "resource", "select", "signal", "shlex", "curses"}
NAMES = re.compile(
    r"gete?[ug]id|[fl]chmod|[fl]?chown|getloadavg|fork|killpg|setsid|mkfifo|statvfs|sysconf|tzset|pread|pwrite"
    r"|fdatasync|clock_gettime|CLOCK_BOOTTIME|O_(NOFOLLOW|NONBLOCK|DIRECTORY|CLOEXEC)|AF_UNIX|add_signal_handler"
    r"|as_uri|__stdout__|__stderr__"
)
TEXTS = re.compile(r"^/(proc|dev|tmp|etc)(/|$)|%-[dmHIMSj]")


def unportable(source):
    for node in ast.walk(ast.parse(source)):
        match node:
            case ast.Import(names=names) if MODULES & {each.name for each in names}:
                yield node
            case ast.ImportFrom(module=module) if module in MODULES:
                yield node
            case ast.Attribute(attr=name) | ast.alias(name=name) if NAMES.fullmatch(name):
                yield node
            case ast.Constant(value=str(text)) if TEXTS.search(text) or NAMES.fullmatch(text):
                yield node
            case ast.Call() if in_the_machines_encoding(node):
                yield node


def in_the_machines_encoding(call):
    if any(each.arg == "encoding" for each in call.keywords):
        return False
    name = getattr(call.func, "attr", "")
    modes = [each.value for each in call.args if isinstance(each, ast.Constant) and isinstance(each.value, str)]
    if getattr(call.func, "id", "") == "open":
        return not any(re.fullmatch(r"[rwax+]+b\+?", mode) for mode in modes)
    if name == "open":
        return any(re.fullmatch(r"[rwax]t?\+?", mode) for mode in modes)
    return (name, len(call.args)) in (("read_text", 0), ("write_text", 1))


def test_nothing_outside_system_needs_posix():
    files = [file for file in PACKAGE.rglob("*.py") if file != PACKAGE / "system.py"]
    assert files
    found = [f"{file.relative_to(PACKAGE)}:{n.lineno}" for file in files for n in unportable(file.read_text("utf-8"))]
    assert not found


@pytest.mark.parametrize(
    "source", ["import fcntl", "os.geteuid()", "f'{day:%-d}'", "Path('/dev/tty')", "p.read_text()", "open(p, 'w')"]
)
def test_the_audit_sees(source):
    assert list(unportable(source))


def test_a_windows_path_keeps_its_backslashes():
    line = r'"C:\Program Files\say.exe" -f C:\o' + "'neil"
    assert command_words(line, windows=True) == [r"C:\Program Files\say.exe", "-f", "C:\\o'neil"]
    assert command_words(r"say -v 'a b' c\ d #1", windows=False) == ["say", "-v", "a b", "c d", "#1"]


def test_a_name_is_quoted_for_the_shell_at_hand():
    assert quoted(r"C:\data\live.db", windows=True) == r"C:\data\live.db"
    assert quoted(r"C:\my data\live.db", windows=True) == r'"C:\my data\live.db"'
    assert quoted("my data/live.db", windows=False) == "'my data/live.db'"


@pytest.mark.parametrize("name", [r"\\server\share\a b#1%41.db", r"\\?\C:\data\live.db", r"C:\Zoë\live.db"])
def test_sqlite_is_given_a_windows_name_whole_and_no_host(name):
    uri = urlsplit(sqlite_uri(SimpleNamespace(absolute=lambda: PureWindowsPath(name)), "mode=ro"))
    assert (uri.netloc, unquote(uri.path), uri.query) == ("", name, "mode=ro")


def test_sqlite_opens_the_file_that_was_named(tmp_path):
    with closing(sqlite3.connect(sqlite_uri(tmp_path / "Zoë #1 %41&.db", "mode=rwc"), uri=True)) as made:
        made.execute("CREATE TABLE t (x)")
    assert [file.name for file in tmp_path.iterdir()] == ["Zoë #1 %41&.db"]


def program(*arguments):
    done = subprocess.run([sys.executable, "-m", "dispatch_tui", *map(str, arguments)], capture_output=True)
    assert done.returncode == 0, done


@pytest.mark.skipif(sys.platform != "win32", reason="needs Windows")
def test_a_backup_goes_to_a_unc_path_and_comes_back(tmp_path):
    far = rf"\\?\{tmp_path}\backup.db"  # has a host for as_uri, as a share's name does, and needs no server
    program("do", "ON 214", "--db", tmp_path / "live.db")
    program("backup", "--db", tmp_path / "live.db", "--out", far)
    program("restore", far, "--db", tmp_path / "again.db")
    with Desk(tmp_path / "again.db") as desk:
        assert desk.board.units["214"].on_duty


def test_arguments_are_recorded_as_they_were_given(tmp_path, monkeypatch):
    monkeypatch.setenv("SECRET", "hunter2")
    words = ["%SECRET%", "$SECRET", "$$", "*.toml", "~"]
    program("do", "NEW NOISE 1 Example Sq", "--db", tmp_path / "live.db")
    program("do", "NOTE", "#1", *words, "--db", tmp_path / "live.db")
    with Desk(tmp_path / "live.db") as desk:
        assert [note.text for call in desk.records.calls() for note in call.notes] == [" ".join(words)]


def test_a_tilde_in_a_files_name_is_home_whatever_the_shell(tmp_path, monkeypatch):
    for name in ("HOME", "USERPROFILE"):
        monkeypatch.setenv(name, str(tmp_path))
    (tmp_path / "shift.txt").write_text("14:00 ON 214\n", "utf-8")
    (tmp_path / "units.csv").write_text("Unit,Beat\n215,2\n", "utf-8")
    program("run", "~/shift.txt", "--db", "~/live.db")
    program("import", "units", "~/units.csv", "--db", "~/live.db")
    program("backup", "--db", "~/live.db", "--out", "~/backup.db")
    program("restore", "~/backup.db", "--db", "~/again.db")
    with Desk(tmp_path / "again.db") as desk:
        assert set(desk.board.units) == {"214", "215"}


@pytest.mark.parametrize(("platform", "clock"), [("darwin", "CLOCK_MONOTONIC_RAW"), ("linux", "CLOCK_BOOTTIME")])
def test_a_sleep_is_read_from_the_clock_that_runs_through_it(monkeypatch, platform, clock):
    clocks = {"CLOCK_MONOTONIC_RAW": 100} | {clock: 700}  # on Linux the raw clock stops too
    machine = SimpleNamespace(monotonic=lambda: 100, clock_gettime=clocks.get, **{name: name for name in clocks})
    monkeypatch.setattr(system, "time", machine)
    monkeypatch.setattr(system, "sys", SimpleNamespace(platform=platform))
    assert system.time_asleep() == 600


def test_held_commands_keep_their_order_within_one_tick_of_the_clock(tmp_path, monkeypatch):
    Desk(tmp_path / "live.db").close()
    monkeypatch.setattr("time.time_ns", lambda: 1)
    waiting = Waiting(tmp_path / "live.db")
    for ticket in "cab":
        waiting.add(Slip("held", ticket, b""))
    assert [slip.ticket for slip in waiting.slips("held")] == list("cab")


class WindowsDatetime(datetime):
    """Fails as Windows does for a far time that needs the system's help."""

    @classmethod
    def fromtimestamp(cls, at, zone):
        raise OSError(22, "Invalid argument")

    def timestamp(self):
        return super().timestamp() if self.tzinfo else self.fromtimestamp(0, None)


@pytest.mark.parametrize("kind", [datetime, WindowsDatetime])
@pytest.mark.parametrize("zone", [None, ZoneInfo("America/Chicago")])
@pytest.mark.parametrize("year", [1900, 1969, 1970, 9999])
def test_a_time_outside_the_years_that_windows_knows(monkeypatch, year, zone, kind):
    monkeypatch.setattr(times, "datetime", kind)
    assert times.dated(times.instant(kind(year, 1, 1, 8, 30, tzinfo=zone)), zone) == f"{year}-01-01 08:30:00"


def test_the_program_expands_nothing_when_click_thinks_it_is_on_windows(tmp_path):
    as_windows = "import click, os, types; click.core.os = types.SimpleNamespace(**vars(os) | {'name': 'nt'})"
    code = f"{as_windows}; from dispatch_tui.__main__ import main; main()"
    words = ["do", "NEW NOISE 1 Example Sq; caller=$PATH", "--db", tmp_path / "live.db"]
    subprocess.run([sys.executable, "-c", code, *words], capture_output=True, check=True)
    with Desk(tmp_path / "live.db") as desk:
        assert [call.caller for call in desk.records.calls()] == ["$PATH"]


def test_a_click_cannot_hold_a_classic_console_while_the_board_is_open(monkeypatch):
    modes = [0x1F7]  # a new console's

    def get_mode(_, mode):
        mode._obj.value = modes[-1]
        return True

    kernel = SimpleNamespace(
        GetStdHandle=lambda _: 3, GetConsoleMode=get_mode, SetConsoleMode=lambda _, mode: modes.append(mode)
    )
    monkeypatch.setattr("ctypes.WinDLL", lambda _: kernel, raising=False)
    monkeypatch.setattr(system, "sys", SimpleNamespace(platform="win32"))
    with system.no_quick_edit():
        assert modes[-1] == 0x1A7
    assert modes[-1] == 0x1F7
