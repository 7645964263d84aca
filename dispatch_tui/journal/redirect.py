"""The mark on a file whose journal is kept somewhere else, so that nothing is recorded in it alone."""

import sqlite3
from typing import Literal, NamedTuple


class Elsewhere(NamedTuple):
    kind: Literal["moved", "copy"]
    center: str

    @property
    def cause(self) -> str:
        state = "was moved to" if self.kind == "moved" else "is only a copy of"
        return f"{state} {self.center}, and takes no entries itself. Give that address as --db"


def elsewhere(connection: sqlite3.Connection) -> Elsewhere | None:
    if not connection.execute("SELECT 1 FROM sqlite_schema WHERE name = 'elsewhere'").fetchall():
        return None
    return next((Elsewhere(*row) for row in connection.execute("SELECT kind, center FROM elsewhere").fetchall()), None)


def mark(connection: sqlite3.Connection, where: Elsewhere | None) -> None:
    connection.execute("DROP TABLE IF EXISTS elsewhere")
    if where:
        connection.execute("CREATE TABLE elsewhere (kind TEXT NOT NULL, center TEXT NOT NULL)")
        connection.execute("INSERT INTO elsewhere VALUES (?, ?)", where)
