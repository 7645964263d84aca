"""Receives what the routers send over UDP and TCP. They have no sign-in, so everything here has a limit."""

import ipaddress
import selectors
import socket
import sys
import time
from collections import Counter, deque
from collections.abc import Callable, Sequence
from contextlib import suppress
from functools import lru_cache, partial

from msgspec import Struct

from dispatch_tui.feeds.gps.stream import Stream
from dispatch_tui.feeds.gps.tracker import Tracker

Network = ipaddress.IPv4Network | ipaddress.IPv6Network

SENTENCE_BYTES = 80  # the rate is counted in bytes, so that noise uses it up as sentences do
BURST_S = 5
LONGEST_PACKET = 8192
MOST_WAITING = 20_000  # packets and reads that have yet to be parsed
MOST_SENDERS = 10_000
IDLE_S = 600
RECEIVE_BUFFER = 4 * 2**20
_AT_ONCE = 50  # parsed before the sockets are looked at again

NOT_ALLOWED, TOO_FAST = "sender not allowed", "over the rate"
TOO_LONG, TOO_MANY_CONNECTIONS = "packet too long", "too many connections"


class Limits(Struct, frozen=True):
    allowed: Sequence[Network] = ()  # with none, whoever can reach the address
    rate: int = 2000  # sentences a second from one sender, which may be a gateway for the whole fleet
    connections: int = 500 if sys.platform == "win32" else 2500  # Windows can watch only 512 sockets


class _Connection(Struct):
    stream: Stream
    heard: float


class Listener:
    """Hands what arrives to a tracker. It never sends anything."""

    def __init__(self, tracker: Tracker, limits: Limits, clock: Callable[[], float] = time.time) -> None:
        self.tracker, self.limits, self.clock = tracker, limits, clock
        self.turned_away: Counter[str] = Counter()
        self.last_stranger = ""
        self._selector = selectors.DefaultSelector()
        self._connections: dict[socket.socket, _Connection] = {}
        self._resting: dict[socket.socket, Callable[[], None]] = {}  # not watched again until the next `tidy`
        self._waiting: deque[tuple[Stream, bytes, bool]] = deque()
        self._credit: dict[str, tuple[float, float]] = {}
        self._sender = lru_cache(MOST_SENDERS)(self._allowed_sender)

    def listen(self, protocol: str, host: str, port: int) -> tuple[str, int]:
        """On "udp" or "tcp". Returns the address taken. Raises `OSError`."""
        kind = socket.SOCK_DGRAM if protocol == "udp" else socket.SOCK_STREAM
        found = socket.getaddrinfo(host, port, type=kind)
        family, _, _, _, address = min(found, key=lambda each: each[0] != socket.AF_INET)
        if protocol == "tcp":
            own = socket.create_server((str(address[0]), port), family=family, backlog=socket.SOMAXCONN)
        else:
            own = socket.socket(family, kind)
            try:
                with suppress(OSError):  # a fleet may report all in the same instant
                    own.setsockopt(socket.SOL_SOCKET, socket.SO_RCVBUF, RECEIVE_BUFFER)
                if family == socket.AF_INET6:
                    own.setsockopt(socket.IPPROTO_IPV6, socket.IPV6_V6ONLY, 1)
                own.bind(address)
            except OSError:
                own.close()
                raise
        own.setblocking(False)
        self._selector.register(
            own, selectors.EVENT_READ, partial(self._accept if protocol == "tcp" else self._packets, own)
        )
        return own.getsockname()[0], own.getsockname()[1]

    def turn(self, wait_s: float) -> None:
        """Take what has arrived, waiting this long if nothing has, and parse some of it."""
        if not self._selector.get_map():  # Windows will not wait on nothing
            time.sleep(0 if self._waiting else wait_s)
        else:
            for key, _ in self._selector.select(0 if self._waiting else wait_s):
                key.data()
        for _ in range(min(len(self._waiting), _AT_ONCE)):
            stream, data, last = self._waiting.popleft()
            now = self.clock()
            self.tracker.hear(stream.read(data, now, last), stream.sender, now)

    def tidy(self) -> None:
        """Call this about once a second."""
        now = self.clock()
        for each, ready in self._resting.items():
            self._selector.register(each, selectors.EVENT_READ, ready)
        self._resting = {}
        for each in [each for each, connection in self._connections.items() if abs(now - connection.heard) > IDLE_S]:
            self._hang_up(each)
        self._credit = {sender: left for sender, left in self._credit.items() if abs(now - left[1]) < 2 * BURST_S}

    def close(self) -> None:
        for each in [*self._resting, *(key.fileobj for key in self._selector.get_map().values())]:
            assert isinstance(each, socket.socket)
            each.close()
        self._selector.close()

    # Limits

    def _allowed_sender(self, host: str) -> str:
        """Empty if it is not allowed."""
        address = ipaddress.ip_address(host.partition("%")[0])
        allowed = not self.limits.allowed or any(address in network for network in self.limits.allowed)
        return str(address) if allowed else ""

    def _admit(self, host: str) -> str:
        if not (sender := self._sender(host)):
            self.turned_away[NOT_ALLOWED] += 1
            self.last_stranger = host
        return sender

    def _has_credit(self, sender: str) -> bool:
        if len(self._waiting) >= MOST_WAITING or (sender not in self._credit and len(self._credit) >= MOST_SENDERS):
            return False
        now, most = self.clock(), self.limits.rate * BURST_S
        left, then = self._credit.get(sender, (most, now))
        self._credit[sender] = min(left + max(now - then, 0) * self.limits.rate, most), now
        return self._credit[sender][0] >= 1

    def _queue(self, stream: Stream, data: bytes, last: bool) -> None:
        left, then = self._credit[stream.sender]
        self._credit[stream.sender] = left - max(len(data) / SENTENCE_BYTES, 1), then
        self._waiting.append((stream, data, last))

    def _rest(self, each: socket.socket) -> None:
        self._resting[each] = self._selector.unregister(each).data

    # Sockets

    def _packets(self, own: socket.socket) -> None:
        for _ in range(MOST_WAITING // 10):
            try:
                data, address = own.recvfrom(2**16)
            except OSError:
                return
            if not (sender := self._admit(address[0])):
                continue
            if len(data) > LONGEST_PACKET:
                self.turned_away[TOO_LONG] += 1
            elif self._has_credit(sender):
                self._queue(Stream(sender), data, last=True)
            else:
                self.turned_away[TOO_FAST] += 1

    def _accept(self, own: socket.socket) -> None:
        for _ in range(_AT_ONCE):
            try:
                peer, address = own.accept()
            except BlockingIOError:
                return
            except ConnectionError:
                continue
            except OSError:  # out of file descriptors
                self.turned_away[TOO_MANY_CONNECTIONS] += 1
                self._rest(own)
                return
            sender, full = self._admit(address[0]), len(self._connections) >= self.limits.connections
            if not sender or full:
                self.turned_away.update([TOO_MANY_CONNECTIONS] if sender else [])
                peer.close()
                continue
            peer.setblocking(False)
            self._connections[peer] = _Connection(Stream(sender), self.clock())
            self._selector.register(peer, selectors.EVENT_READ, partial(self._receive, peer))

    def _receive(self, peer: socket.socket) -> None:
        connection = self._connections[peer]
        if not self._has_credit(connection.stream.sender):
            self._rest(peer)  # TCP makes the sender wait, so nothing is lost
            return
        try:
            data = peer.recv(LONGEST_PACKET)
        except BlockingIOError:
            return
        except OSError:
            data = b""
        connection.heard = self.clock()
        self._queue(connection.stream, data, last=not data)
        if not data:
            self._hang_up(peer)

    def _hang_up(self, peer: socket.socket) -> None:
        self._selector.unregister(peer)
        del self._connections[peer]
        peer.close()
