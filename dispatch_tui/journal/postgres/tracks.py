"""Shares the cars' positions through the server: a table for whoever joins, and a notice to whoever is there.

The tables are unlogged, so they never wait for a standby or fill its log. After a failover the cars fill them again.
"""

from collections.abc import Sequence
from contextlib import suppress

import msgspec

from dispatch_tui.core.cars import LAST_KEPT_S, TRAIL_KEPT_S
from dispatch_tui.core.rows.fixes import Fix
from dispatch_tui.journal.errors import JournalError
from dispatch_tui.journal.location import Shared
from dispatch_tui.journal.postgres.server import BULK_S, Server
from dispatch_tui.journal.tracks import FIX_COLUMNS, NEWER_STANDS, PRUNE_EVERY_S, Device, Tracks, device_of, fix_of

CHANNEL = "dispatch_gps"
IN_A_NOTICE = 20  # devices. A notice holds 8,000 bytes, and a device takes under 400

_FIX = "at bigint, latitude float8, longitude float8, mph float8, heading float8"
TABLES = f"""
CREATE UNLOGGED TABLE IF NOT EXISTS dispatch.devices (
    id text PRIMARY KEY, heard bigint, sender text, trouble text, {_FIX});
CREATE UNLOGGED TABLE IF NOT EXISTS dispatch.trail (id text, {_FIX}, PRIMARY KEY (id, at));
"""
_ROWS = f"json_to_recordset(%s::json) AS given (id text, heard bigint, sender text, trouble text, {_FIX})"
_NAMES = ("id", "heard", "sender", "trouble", *FIX_COLUMNS.split(", "))
_PUT = f"""
WITH steps AS (
    INSERT INTO dispatch.trail SELECT id, {FIX_COLUMNS} FROM {_ROWS} WHERE at IS NOT NULL ON CONFLICT DO NOTHING
), latest AS (
    INSERT INTO dispatch.devices SELECT * FROM {_ROWS} ORDER BY id {NEWER_STANDS.format("")}
) SELECT count(pg_notify('{CHANNEL}', notice)) FROM json_array_elements_text(%s::json) AS notice
"""


def _may(server: Server, privilege: str) -> bool:
    """A center from before positions has no such tables until its owner makes them."""
    query = "SELECT has_table_privilege(to_regclass('dispatch.trail'), %s)"
    return bool(server.ask(query, privilege)[0][0])


def latest(server: Server) -> list[Device]:
    query = f"SELECT {', '.join(_NAMES)} FROM dispatch.devices"
    return [device_of(row) for row in server.ask(query)] if _may(server, "SELECT") else []


def trail(server: Server, device: str, since: int) -> list[Fix]:
    query = f"SELECT {FIX_COLUMNS} FROM dispatch.trail WHERE id = %s AND at >= %s ORDER BY at DESC"
    return [fix_of(row) for row in server.ask(query, device, since)] if _may(server, "SELECT") else []


def noticed(payload: str) -> list[Device]:
    with suppress(msgspec.DecodeError):
        return msgspec.json.decode(payload, type=list[Device])
    return []


def copy_here(tracks: Tracks, devices: Sequence[Device]) -> None:
    """A fault in this machine's file of positions must not break the link."""
    with suppress(JournalError):
        if devices:
            tracks.add(devices, max(device.heard for device in devices))


class ServerTracks:
    """Writes positions to the server, on a connection of its own that is made again when it breaks."""

    def __init__(self, where: Shared) -> None:
        self._where = where
        self._server: Server | None = None
        self._pruned = 0

    def add(self, devices: Sequence[Device], now: int) -> None:
        """Raises `JournalError`."""
        server = self._connected()
        if devices:
            last = {device.id: device for device in devices}.values()
            notices = [_json(devices[at : at + IN_A_NOTICE]) for at in range(0, len(devices), IN_A_NOTICE)]
            server.ask(_PUT, _rows(devices), _rows([*last]), _json(notices))
        if abs(now - self._pruned) >= PRUNE_EVERY_S:
            self._pruned = now
            server.ask("DELETE FROM dispatch.trail WHERE at < %s", now - TRAIL_KEPT_S, seconds=BULK_S)
            server.ask("DELETE FROM dispatch.devices WHERE heard < %s", now - LAST_KEPT_S)

    def _connected(self) -> Server:
        if self._server and not self._server.connection.closed:
            return self._server
        self.close()
        server = Server(self._where)
        try:
            if not _may(server, "INSERT"):
                if not server.ask("SELECT has_schema_privilege('dispatch', 'CREATE')")[0][0]:
                    way = "Have its owner run dispatch grant again for this role."
                    raise JournalError(f"This login may not write positions to {server.center}. {way}")
                server.commit(TABLES)
            server.ask("SET synchronous_commit = off")
        except BaseException:
            server.close()
            raise
        self._server = server
        return server

    def close(self) -> None:
        if self._server:
            self._server.close()
        self._server = None


def _json(value: object) -> str:
    return msgspec.json.encode(value).decode()


def _rows(devices: Sequence[Device]) -> str:
    return _json([dict(zip(_NAMES, device.row, strict=True)) for device in devices])
