"""Many centers run Windows, so what only POSIX has stays in system.py."""

import ast
import re
from pathlib import Path

import pytest

import dispatch_tui
from dispatch_tui.system import command_words, quoted

PACKAGE = Path(dispatch_tui.__file__).parent
MODULES = {"fcntl", "termios", "tty", "pty", "pwd", "grp", "resource", "select", "signal", "shlex", "curses"}
NAMES = re.compile(
    r"gete?[ug]id|[fl]chmod|[fl]?chown|getloadavg|fork|killpg|setsid|mkfifo|statvfs|sysconf|tzset|pread|pwrite"
    r"|fdatasync|clock_gettime|CLOCK_BOOTTIME|O_(NOFOLLOW|NONBLOCK|DIRECTORY|CLOEXEC)|AF_UNIX|add_signal_handler"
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
