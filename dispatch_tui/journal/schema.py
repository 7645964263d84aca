"""Defines the database's format, and the steps that bring an older one up to it."""

import sqlite3

from dispatch_tui.journal.errors import JournalError

APPLICATION_ID = 0x44535054  # "DSPT"

# Guarded, so that a damaged entry can still be examined.
TICKET = "CASE WHEN json_valid(body) THEN nullif(json_extract(body, '$.ticket'), '') END"

# Format N is reached by step N. A released step is never edited.
# The other tables are defined in derived.py, and are made again after any step.
STEPS: tuple[tuple[str, ...], ...] = (
    (
        """CREATE TABLE entries (
            seq INTEGER PRIMARY KEY, at INTEGER NOT NULL, operator TEXT NOT NULL, verb TEXT NOT NULL,
            undoable INTEGER NOT NULL, undoes INTEGER, body TEXT NOT NULL, hash TEXT NOT NULL)""",
        "CREATE INDEX entries_by_operator ON entries (operator, seq) WHERE undoable",
        "CREATE INDEX entries_by_verb ON entries (verb, at)",
        "CREATE INDEX entries_undone ON entries (undoes) WHERE undoes IS NOT NULL",
        f"CREATE UNIQUE INDEX entries_by_ticket ON entries ({TICKET})",
        """CREATE TRIGGER entries_never_change BEFORE UPDATE ON entries
            BEGIN SELECT RAISE(ABORT, 'the journal is append-only'); END""",
        """CREATE TRIGGER entries_never_go BEFORE DELETE ON entries
            BEGIN SELECT RAISE(ABORT, 'the journal is append-only'); END""",
        "CREATE TABLE attachments (digest TEXT PRIMARY KEY, batch INTEGER NOT NULL, body BLOB NOT NULL)",
        """CREATE TRIGGER attachments_never_change BEFORE UPDATE ON attachments
            BEGIN SELECT RAISE(ABORT, 'the journal is append-only'); END""",
        """CREATE TRIGGER attachments_never_go BEFORE DELETE ON attachments
            WHEN old.batch = 0 OR old.batch IN (SELECT batch FROM imports)
            BEGIN SELECT RAISE(ABORT, 'the journal is append-only'); END""",
    ),
)
FORMAT = len(STEPS)


def format_of(connection: sqlite3.Connection, name: str) -> int:
    """0 for an empty file. Only reads, so a file that is refused is left as it was."""
    application, version, tables = connection.execute(
        "SELECT application_id, user_version, (SELECT count(*) FROM sqlite_schema) "
        "FROM pragma_application_id, pragma_user_version"
    ).fetchone()
    if application != APPLICATION_ID and (application or tables):
        raise JournalError(f"{name} is another program's database. It was left untouched; choose another file.")
    if version > FORMAT:
        raise JournalError(
            f"{name} was written by a newer dispatch-tui (format {version}; this one reads up to {FORMAT}). "
            "It was left untouched; upgrade the program."
        )
    return int(version) if application else 0


def definitions(connection: sqlite3.Connection) -> dict[tuple[str, str], str]:
    """Each table, index, view and trigger, by its kind and name."""
    rows = connection.execute("SELECT type, name, sql FROM sqlite_schema WHERE sql IS NOT NULL")
    return {(str(kind), str(name)): " ".join(str(sql).split()) for kind, name, sql in rows}


def apply_steps(connection: sqlite3.Connection, last: int) -> None:
    """Those up to format `last` that it has not had."""
    from sqlite_utils import Database, Migrations  # slow to import, and needed once in a database's life

    migrations = Migrations("dispatch-tui")
    for number, step in enumerate(STEPS[:last], 1):

        @migrations(name=f"format {number}")
        def run(db: Database, step: tuple[str, ...] = step) -> None:
            for statement in step:
                db.execute(statement)

    migrations.apply(Database(connection, execute_plugins=False))
    connection.execute(f"PRAGMA application_id = {APPLICATION_ID}")
    connection.execute(f"PRAGMA user_version = {last}")
