"""A feed at a web address. Only that server is asked, and only with GET."""

import base64
import http.client
import re
import time
import urllib.request
from collections.abc import Iterator
from contextlib import suppress
from email.utils import parsedate_to_datetime
from typing import Any
from urllib.error import HTTPError, URLError
from urllib.parse import quote, unquote, urlsplit

from dispatch_tui.feeds.standby.sources import MOST_BYTES, Arrival, SourceError

EVERY_S = 1.5
TIMEOUT_S = 20
RETRY_S = 5


def is_url(source: str) -> bool:
    return bool(re.match(r"(?i)https?://", source))


class _SameServer(urllib.request.HTTPRedirectHandler):
    """A redirect elsewhere is usually a sign-in page, and must not be sent the password."""

    def redirect_request(self, req: Any, fp: Any, code: int, msg: str, headers: Any, newurl: str) -> Any:
        old, new = urlsplit(req.full_url), urlsplit(newurl)
        secured = (old.scheme, new.scheme) == ("http", "https") and old.hostname == new.hostname
        if not (secured or (old.scheme, old.netloc) == (new.scheme, new.netloc)):
            raise URLError(f"it redirects to another server, {new.hostname}; name that address if it is right")
        return super().redirect_request(req, fp, code, msg, headers, newurl)


class Web:
    def __init__(self, url: str, every_s: float = EVERY_S) -> None:
        """Raises `SourceError` if it is no address."""
        try:
            parts = urlsplit(url)
            if not parts.hostname or parts.port == 0:
                raise ValueError
        except ValueError:
            raise SourceError("That address has no server or a wrong port. Write https://HOST/PATH.") from None
        bare = parts._replace(netloc=parts.netloc.rpartition("@")[2], fragment="")
        self._url, self._every_s = quote(bare.geturl(), safe="%/:=&?~+!$,;'@()*[]"), every_s
        self.shown = bare._replace(query="").geturl()  # a query often holds a key
        self.unsettled, self.notice = False, ""
        self._name = parts.path.rpartition("/")[2] or parts.hostname
        self._headers = {"User-Agent": "dispatch-tui", "Cache-Control": "no-cache", "Accept-Encoding": "gzip"}
        if parts.username:
            pair = f"{unquote(parts.username)}:{unquote(parts.password or '')}"
            self._headers["Authorization"] = f"Basic {base64.b64encode(pair.encode()).decode()}"
        handlers: list[urllib.request.BaseHandler] = [_SameServer()]
        if parts.scheme == "https":
            import ssl

            handlers.append(urllib.request.HTTPSHandler(context=ssl.create_default_context()))
        self._opener = urllib.request.build_opener(*handlers)
        self._due = 0.0
        self._failure = ""
        self.forget()

    def forget(self) -> None:
        self._last: Arrival | None = None
        self._tag, self._dated = "", False

    def arrivals(self, now: float) -> Iterator[Arrival]:
        if not 0 < self._due - now <= max(self._every_s, RETRY_S):
            try:
                arrival = self._fetch(int(now))
                self._due, self._failure = now + self._every_s, ""
            except (OSError, http.client.HTTPException, ValueError) as error:
                self._due, self._failure = now + max(self._every_s, RETRY_S), _cause(error)
            else:
                last = self._last
                # Without a time of its own, the same answer is passed on only now and then, to say it still holds.
                if not last or arrival.content != last.content or abs(arrival.written - last.written) >= 30:
                    self._last = arrival
                    yield arrival
        if self._failure:
            raise SourceError(f"{self.shown} cannot be fetched: {self._failure}.")

    def _fetch(self, now: int) -> Arrival:
        # If-Modified-Since would miss a second change within one second.
        asked = self._headers | ({"If-None-Match": self._tag} if self._tag else {})
        try:
            with self._opener.open(urllib.request.Request(self._url, headers=asked), timeout=TIMEOUT_S) as response:
                content, headers = _body(response), response.headers
        except HTTPError as error:
            with error:
                if not (error.code == 304 and self._last):
                    raise
            content, headers = self._last.content, error.headers
            if "Last-Modified" not in headers and self._dated:
                return self._last
        else:
            self._tag, self._dated = headers.get("ETag", ""), "Last-Modified" in headers
        # A web server outlives the CAD behind it, so the file's own time is better than the time of asking.
        with suppress(ValueError, TypeError):
            now = int(parsedate_to_datetime(headers["Last-Modified"]).timestamp())
        return Arrival(self._name, content, now)


def _body(response: http.client.HTTPResponse) -> bytes:
    content, until = bytearray(), time.monotonic() + TIMEOUT_S
    while chunk := response.read1(1 << 16):
        content += chunk
        if len(content) > MOST_BYTES:
            raise URLError(f"it is over {MOST_BYTES // 10**6} MB, which is the limit")
        if time.monotonic() > until:
            raise URLError("timed out")
    if response.length:
        raise http.client.IncompleteRead(b"")
    return bytes(content)


def _cause(error: Exception) -> str:
    if isinstance(error, HTTPError):
        return f"the server answers {error.code} {error.reason}"
    if isinstance(error, http.client.IncompleteRead):
        return "the answer was cut short"
    if isinstance(error, ValueError | http.client.InvalidURL) and not isinstance(error, OSError):
        return "the address is not valid"  # the error's own words would repeat it
    reason = getattr(error, "reason", error)
    return str(getattr(reason, "strerror", None) or reason)
