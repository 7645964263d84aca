import shutil
import sqlite3
from contextlib import closing

import pytest
from click.testing import CliRunner

from dispatch_tui.cli import dispatch
from dispatch_tui.core.board import Call
from dispatch_tui.exchange.importers.calls.load_history import load_history
from tests.shift import Shift


class Record:
    """A closed database, and ways to harm it."""

    def __init__(self, path):
        self.path = path

    def run(self, *arguments, code=0):
        result = CliRunner().invoke(dispatch, [*map(str, arguments), "--db", str(self.path)], catch_exceptions=False)
        assert result.exit_code == code, result.output
        return result.stdout + result.stderr

    def sql(self, statement, *values):
        with closing(sqlite3.connect(self.path, isolation_level=None)) as connection:
            return connection.execute(statement, values).fetchall()

    def tamper(self, *statements):
        """As someone would who puts the triggers back afterwards."""
        triggers = self.sql("SELECT name, sql FROM sqlite_schema WHERE type = 'trigger'")
        script = [*(f"DROP TRIGGER {name}" for name, _ in triggers), *statements, *(sql for _, sql in triggers)]
        with closing(sqlite3.connect(self.path)) as connection:
            connection.executescript(f"BEGIN; {';'.join(script)}; COMMIT")

    def spoil(self, table=None):
        """Overwrites the start of its first page, or of the file."""
        where = "SELECT (rootpage - 1) * page_size FROM sqlite_schema, pragma_page_size WHERE name = ?"
        offset = self.sql(where, table)[0][0] if table else 0
        with self.path.open("r+b") as file:
            file.seek(offset)
            file.write(b"\xff" * 200)


@pytest.fixture(scope="session")
def worked_once(tmp_path_factory):
    s = Shift(path=tmp_path_factory.mktemp("record") / "live.db")
    s.do("ON 214", "NEW FIGHT Elm; caller=Pat Madeup", "DP 214 #1", "AR 214", "CLR 214 NFR")
    load_history(s.desk, [Call(number="P1", type="Noise", priority="C", location="Oak", received=10**9)], "a.csv")
    s.do(*(f"SHIFTLOG line {seq}" for seq in range(s.desk.board.seq + 1, 206)))
    s.desk.close()
    return s.desk.journal.path


@pytest.fixture
def record(worked_once, tmp_path):
    """205 entries, of which the seventh is an import."""
    return Record(shutil.copy(worked_once, tmp_path / "live.db"))
