"""The network between one console and a test cluster, as a relay on 127.0.0.1 that can be broken."""

import socket
import threading
from contextlib import suppress
from urllib.parse import urlsplit

from tests.postgres.cluster import HOST

# The server's answers. A commit may be implicit, so it is known by "ready, and in no transaction".
COMMITTED, WROTE = b"Z\0\0\0\x05I", (b"INSERT 0 ", b"COPY ")


class Link:
    """Connect to `.url` in place of the URL given. Use `with`, or call `close`."""

    def __init__(self, url):
        parts = urlsplit(url)
        assert parts.hostname == HOST and parts.port, "only for the tests' own clusters"
        self._server = HOST, parts.port
        self._door = socket.create_server((HOST, 0))
        self._door.settimeout(0.1)
        self.url = url.replace(f"{HOST}:{parts.port}", f"{HOST}:{self._door.getsockname()[1]}")
        self.answers_lost = 0
        self._sockets = set()
        self._lock = threading.Lock()
        self._flowing = threading.Event()
        self._flowing.set()
        self._down = self._closed = False
        self._after_commit = None
        threading.Thread(target=self._accept, daemon=True).start()

    def __enter__(self):
        return self

    def __exit__(self, *_):
        self.close()

    def cut(self):
        """Break every connection, and each new one until `mend`."""
        with self._lock:
            self._down = True
        self._drop_all()
        self._flowing.set()

    def stall(self):
        """Pass nothing and say nothing until `mend`, like a pulled cable."""
        self._flowing.clear()

    def mend(self):
        self._down, self._after_commit = False, None
        self._flowing.set()

    def cut_after_commit(self, stay_down=True):
        """The next transaction that inserts is committed, but the link is cut in place of the answer."""
        self._after_commit = self.cut if stay_down else self._drop_all

    def close(self):
        self._closed = True
        self.cut()

    def _drop_all(self):
        with self._lock:
            hang_up(*self._sockets)

    def _accept(self):
        with self._door:
            while not self._closed:
                with suppress(OSError):
                    threading.Thread(target=self._serve, args=(self._door.accept()[0],), daemon=True).start()

    def _serve(self, console):
        with suppress(OSError), console, socket.socket() as server:
            with self._lock:
                if self._down:
                    return
                server.connect(self._server)
                self._sockets |= {console, server}
            asking = threading.Thread(target=self._relay, args=(console, server, False), daemon=True)
            asking.start()
            self._relay(server, console, True)
            asking.join()
            with self._lock:
                self._sockets -= {console, server}

    def _relay(self, source, sink, answers):
        wrote = False
        with suppress(OSError):
            sink.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
            while data := source.recv(65536):
                self._flowing.wait()
                wrote = answers and (wrote or any(tag in data for tag in WROTE))
                if wrote and COMMITTED in data:
                    wrote = False
                    if cut := self._after_commit:
                        self._after_commit = None
                        self.answers_lost += 1
                        cut()
                        break
                sink.sendall(data)
        self._flowing.wait()  # a stalled link does not pass on a hang-up either
        hang_up(source, sink)


def hang_up(*sockets):
    for each in sockets:
        with suppress(OSError):
            each.shutdown(socket.SHUT_RDWR)
