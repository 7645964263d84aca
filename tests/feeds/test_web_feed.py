"""A feed at a URL, served by a server that the test starts on loopback."""

import threading
from email.utils import formatdate
from http.server import BaseHTTPRequestHandler, HTTPServer

import pytest

from dispatch_tui.feeds.standby.web import Web
from tests.feeds.cad import FIGHT, HEADINGS, NOISE


class Handler(BaseHTTPRequestHandler):
    def do_GET(self):
        status, headers, body = self.server.answer
        self.server.asked.append(self.headers)
        self.send_response(status)
        for name, value in ({"Content-Length": len(body)} | headers).items():
            self.send_header(name, value)
        self.end_headers()
        self.wfile.write(body.encode())

    def log_message(self, *_):
        pass


@pytest.fixture
def served(cad, monkeypatch):
    monkeypatch.setenv("no_proxy", "*")
    with HTTPServer(("127.0.0.1", 0), Handler) as server:
        threading.Thread(target=server.serve_forever, args=(0.01,), daemon=True).start()
        main, server.asked = cad(), []
        main.start(Web(f"http://pat:made-up@127.0.0.1:{server.server_port}/calls?key=made-up"))

        def answer(body, status=200, after_s=6, **headers):
            server.answer = status, {name.replace("_", "-"): value for name, value in headers.items()}, body
            return main.wait(after_s)

        answer.server = server
        yield answer
        server.shutdown()


def test_a_url_is_followed_and_its_secrets_are_never_shown(served):
    assert list(served(HEADINGS + FIGHT).open) == ["26-501"]
    main = served(HEADINGS + NOISE, after_s=2)
    assert list(main.open) == ["26-503"]
    assert served.server.asked[0]["Authorization"] == "Basic cGF0Om1hZGUtdXA="
    assert "made-up" not in repr((served("", 500).standby, main.said))


def test_a_failed_or_short_answer_leaves_the_picture(served):
    served(HEADINGS + FIGHT)
    for main, cause in (
        (lambda: served(HEADINGS, 503), "answers 503"),
        (lambda: served(HEADINGS, Content_Length=999), "cut short"),
        (lambda: served("", 302, Location=f"http://localhost:{served.server.server_port}/"), "another server"),
    ):
        standby = main().standby
        assert (list(standby.picture.calls), cause in standby.warnings()[0]) == (["26-501"], True)


def test_a_server_that_outlives_its_cad_does_not_keep_the_picture_fresh(served):
    main = served(HEADINGS + FIGHT, ETag='"1"')
    assert not served("", 304, after_s=900).standby.is_quiet(main.shift.now)
    written = formatdate(main.shift.now, usegmt=True)
    served(HEADINGS + NOISE, Last_Modified=written)
    assert served(HEADINGS + NOISE, after_s=900, Last_Modified=written).standby.is_quiet(main.shift.now)
