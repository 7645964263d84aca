"""Separates the owner's login, which makes the tables and recovers accounts, from the consoles' login."""

from contextlib import closing

from psycopg import sql

from dispatch_tui.journal.errors import JournalError
from dispatch_tui.journal.location import Shared
from dispatch_tui.journal.postgres import tracks
from dispatch_tui.journal.postgres.server import Server

_ACTS_AS_OWNER = "SELECT pg_has_role(%s, relowner, 'MEMBER') FROM pg_class WHERE oid = 'dispatch.entries'::regclass"
# Beside the journal, a console sets two notes: the count that waits for the standby, and an import's progress.
# The cars' positions are no part of the record, so the same login may write and drop those.
# The trigger holds for a console of an earlier release too, which asks for no owner.
_GRANTS = """
BEGIN;
REVOKE ALL ON ALL TABLES IN SCHEMA dispatch FROM {role};
REVOKE ALL ON SCHEMA dispatch FROM {role};
GRANT USAGE ON SCHEMA dispatch TO {role};
GRANT SELECT ON ALL TABLES IN SCHEMA dispatch TO {role};
GRANT INSERT ON dispatch.entries, dispatch.attachments TO {role};
GRANT UPDATE (confirmations) ON dispatch.center TO {role};
GRANT UPDATE ON dispatch.importing TO {role};
GRANT INSERT, UPDATE, DELETE ON dispatch.devices, dispatch.trail TO {role};
CREATE OR REPLACE FUNCTION dispatch.owner_recovers() RETURNS trigger LANGUAGE plpgsql SET search_path = pg_catalog
    AS $$ BEGIN
        IF NOT pg_has_role((SELECT relowner FROM pg_class WHERE oid = TG_RELID), 'MEMBER') THEN
            RAISE EXCEPTION 'only the owner of the database may recover an account, or expunge';
        END IF;
        RETURN NEW;
    END $$;
CREATE OR REPLACE TRIGGER owner_recovers BEFORE INSERT ON dispatch.entries FOR EACH ROW
    WHEN (strpos(NEW.body, ',"verb":"RECOVER","text":') > 0 OR strpos(NEW.body, ',"verb":"EXPUNGED","text":') > 0)
    EXECUTE FUNCTION dispatch.owner_recovers();
COMMIT
"""


def is_owner(server: Server, role: str = "") -> bool:
    """Whether a role, or else this login, owns the center's tables or can become their owner."""
    return bool(server.ask(_ACTS_AS_OWNER, role or server.ask("SELECT session_user")[0][0])[0][0])


def need_owners_login(where: Shared, what: str) -> None:
    """Raises `JournalError`."""
    with closing(Server(where)) as server:
        if server.has_tables() and not is_owner(server):
            raise JournalError(f"{what} needs the login of the owner of {where.center}. Give that one in the address.")


def grant_console(where: Shared, role: str) -> None:
    """Let a role read and append, and nothing more. Makes the tables if there are none. Raises `JournalError`."""
    need_owners_login(where, "Granting a role")
    with closing(Server(where)) as server:
        if not server.ask("SELECT 1 FROM pg_roles WHERE rolname = %s", role):
            raise JournalError(f"The server has no role {role}. Make it there first, with: createuser --pwprompt")
        server.set_up()
        if is_owner(server, role):
            raise JournalError(f"{role} owns the center, or can act as its owner. Make another role for the consoles.")
        server.commit(tracks.TABLES)
        server.commit(sql.SQL(_GRANTS).format(role=sql.Identifier(role)).as_string(server.connection))
