"""What a quick start must not load. The time it takes is for tests/benchmarks/console.py."""

import subprocess
import sys

from dispatch_tui.desk import Desk

HEAVY = {"argon2", "charset_normalizer", "jinja2", "psycopg", "python_calamine", "rapidfuzz", "sqlite_utils", "zxcvbn"}


def loaded_by(code, *arguments):
    program = f"import atexit, sys; atexit.register(lambda: print(*sys.modules, file=sys.stderr)); {code}"
    done = subprocess.run([sys.executable, "-c", program, *arguments], capture_output=True, text=True, check=True)
    return set(done.stderr.split())


def test_do_loads_no_screen_and_no_file_reader(tmp_path):
    with Desk(tmp_path / "live.db") as desk:
        desk.submit("ON 214")
    loaded = loaded_by("from dispatch_tui.__main__ import main; main()", "do", "--db", tmp_path / "live.db", "EMER 214")
    assert "dispatch_tui.desk" in loaded
    assert not loaded & {*HEAVY, "textual", "rich", "tomllib", "logging", "dispatch_tui.exchange"}


def test_the_console_loads_no_file_reader():
    loaded = loaded_by("import dispatch_tui.cli.live, dispatch_tui.console.app, dispatch_tui.console.features")
    assert "textual" in loaded
    assert not loaded & HEAVY
