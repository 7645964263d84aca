"""A real PostgreSQL of the tests' own: on 127.0.0.1 at a free port, with no Unix socket."""

import os
import secrets
import shutil
import signal
import socket
import subprocess
import tempfile
import time
from contextlib import suppress
from importlib.util import find_spec
from pathlib import Path

HOST = "127.0.0.1"
SETTINGS = f"""
listen_addresses = '{HOST}'
unix_socket_directories = ''
shared_buffers = 16MB
dynamic_shared_memory_type = mmap
max_connections = 150
"""
# Its input ends when the tests do, even if they are killed outright.
JANITOR = 'read _; "$0" stop -D "$1/data" -m immediate -t 10; rm -rf "$1"'


def programs():
    """The folder of the server's programs, or None. Debian and Red Hat keep them off the PATH."""
    on_path = shutil.which("initdb")
    found = [Path(on_path).resolve()] if on_path else []
    for pattern in ("lib/postgresql/*/bin/initdb", "pgsql-*/bin/initdb"):
        found += sorted(Path("/usr").glob(pattern), reverse=True)
    return next((each.parent for each in found if each.with_name("postgres").exists()), None)


def missing():
    """Why no cluster can be started here, or None."""
    if os.name != "posix":
        return "the tests start PostgreSQL only on Linux and macOS"
    if not programs():
        return "PostgreSQL is not installed"
    return None if find_spec("psycopg") else "psycopg is not installed"


def until(condition, what, seconds=20, every=0.02):
    """The condition's first true value."""
    deadline = time.monotonic() + seconds
    while time.monotonic() < deadline:
        if value := condition():
            return value
        time.sleep(every)
    raise AssertionError(f"Waited {seconds} s for {what}.")


def free_port():
    with socket.create_server((HOST, 0)) as holder:
        return holder.getsockname()[1]


def unprivileged():
    """Arguments for subprocess: PostgreSQL will not run as root."""
    if os.geteuid():
        return {}
    import pwd

    nobody = pwd.getpwnam("nobody")
    return {"user": nobody.pw_uid, "group": nobody.pw_gid, "extra_groups": []}


class Cluster:
    """Runs within `with`. Given a primary, it is that primary's synchronous standby."""

    def __init__(self, primary=None, fsync=False):
        self.primary, self.fsync = primary, fsync
        self.password = primary.password if primary else secrets.token_hex(12)
        self.server = None

    def __enter__(self):
        # Root's TMPDIR, like pytest's own folders, may be closed to other users.
        self.folder = Path(tempfile.mkdtemp(prefix="dispatch-postgres-", dir="/tmp" if unprivileged() else None))
        self.data = self.folder / "data"
        if owner := unprivileged():
            os.chown(self.folder, owner["user"], owner["group"])
        janitor = ["/bin/sh", "-c", JANITOR, programs() / "pg_ctl", self.folder]
        self.janitor = self._spawn(janitor, stdin=subprocess.PIPE)
        try:
            self._follow() if self.primary else self._create()
        except BaseException:
            self.__exit__()
            raise
        return self

    def __exit__(self, *_):
        try:
            self.stop()
        finally:
            self.janitor.communicate(timeout=30)

    def _spawn(self, command, **options):
        environment = {"PATH": os.environ["PATH"], "LC_ALL": "C", "PGPASSWORD": self.password}
        with (self.folder / "log").open("ab") as log:
            return subprocess.Popen(
                command,
                cwd=self.folder,
                env=environment,
                stdout=log,
                stderr=log,
                start_new_session=True,
                **options,
                **unprivileged(),
            )

    def _run(self, program, *arguments):
        process = self._spawn([programs() / program, "-D", self.data, "--no-sync", *arguments])
        try:
            assert process.wait(120) == 0, self.log()
        finally:
            process.kill()

    def _create(self):
        secret = self.folder / "password"
        secret.write_text(self.password)
        secret.chmod(0o644)  # the folder is private
        self._run("initdb", "-U", "postgres", "-A", "scram-sha-256", "--pwfile", secret, "-E", "UTF8", "--no-locale")
        with (self.data / "postgresql.conf").open("a") as settings:
            settings.write(f"{SETTINGS}fsync = {'on' if self.fsync else 'off'}\n")
        self._start_anywhere()
        self.sql(f"CREATE ROLE dispatch LOGIN PASSWORD '{self.password}'")

    def _follow(self):
        source = f"host={HOST} port={self.primary.port} user=postgres application_name=standby"
        self._run("pg_basebackup", "-d", source, "--write-recovery-conf", "--checkpoint=fast")
        self._start_anywhere()
        self.primary.sql("ALTER SYSTEM SET synchronous_standby_names = 'standby'")
        self.primary.sql("SELECT pg_reload_conf()")
        until(lambda: self.primary.sql("SELECT 1 FROM pg_stat_replication WHERE sync_state = 'sync'"), "the standby")

    def _start_anywhere(self):
        for _ in range(5):  # another process may take the port first
            self.port = free_port()
            if self._started():
                return
        raise AssertionError(self.log())

    def _started(self):
        self.server = self._spawn([programs() / "postgres", "-D", self.data, "-p", str(self.port)])
        until(lambda: self.server.poll() is not None or self._ready(), "PostgreSQL to start", 60)
        return self.server.poll() is None

    def _ready(self):
        with suppress(OSError, IndexError):
            lines = (self.data / "postmaster.pid").read_text().splitlines()
            return int(lines[0]) == self.server.pid and lines[7].strip() == "ready"
        return False

    def start(self):
        """Again, at the same port."""
        until(self._started, "PostgreSQL to start again")

    def stop(self):
        if self.server and self.server.poll() is None:
            self.server.send_signal(signal.SIGQUIT)
            self.server.wait(30)

    def kill(self):
        """Every process of the server, with no chance to say goodbye."""
        workers = self.sql("SELECT pid FROM pg_stat_activity WHERE pid <> pg_backend_pid()")
        for pid in (self.server.pid, *(pid for (pid,) in workers)):
            with suppress(ProcessLookupError):
                os.kill(pid, signal.SIGKILL)
        self.server.wait(30)

    def promote(self):
        assert self.sql("SELECT pg_promote()") == [(True,)], self.log()

    def log(self):
        return (self.folder / "log").read_text(errors="replace")

    def sql(self, statement, database="postgres"):
        """As the superuser. Returns the rows, if any."""
        import psycopg

        url = f"postgresql://postgres:{self.password}@{HOST}:{self.port}/{database}"
        with psycopg.connect(url, autocommit=True, connect_timeout=10) as connection:
            cursor = connection.execute(statement)
            return cursor.fetchall() if cursor.description else None

    def new_database(self):
        """The URL, password and all, of an empty database owned by an ordinary role."""
        name = f"center_{secrets.token_hex(4)}"
        self.sql(f"CREATE DATABASE {name} OWNER dispatch")
        return f"postgresql://dispatch:{self.password}@{HOST}:{self.port}/{name}"
