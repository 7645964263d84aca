"""Marks a file whose journal is kept somewhere else, so that nothing is recorded in it alone."""

import sqlite3
from typing import Literal, NamedTuple


class Redirect(NamedTuple):
    """The mark that says a file was moved to a center on a server, or is only a copy of one."""

    kind: Literal["moved", "copy"]
    center: str

    @property
    def cause(self) -> str:
        state = "was moved to" if self.kind == "moved" else "is only a copy of"
        return f"{state} {self.center}, and takes no entries itself. Give that address as --db"


def redirect_of(connection: sqlite3.Connection) -> Redirect | None:
    if not connection.execute("SELECT 1 FROM sqlite_schema WHERE name = 'elsewhere'").fetchall():
        return None
    return next((Redirect(*row) for row in connection.execute("SELECT kind, center FROM elsewhere").fetchall()), None)


def set_redirect(connection: sqlite3.Connection, where: Redirect | None) -> None:
    connection.execute("DROP TABLE IF EXISTS elsewhere")
    if where:
        connection.execute("CREATE TABLE elsewhere (kind TEXT NOT NULL, center TEXT NOT NULL)")
        connection.execute("INSERT INTO elsewhere VALUES (?, ?)", where)
