"""Two desks on one file, one of them behind a link that the test can cut."""

from contextlib import contextmanager

import pytest

from dispatch_tui.desk.writers.direct import DirectWriter
from dispatch_tui.desk.writers.holding import HoldingWriter
from dispatch_tui.journal import CommitUnknown, Journal, LinkDown
from tests.shift import Shift


class Distant(Journal):
    """While the link is down it hears no news, as a local copy would not."""

    shared = True
    down = False
    lose = ""  # "answer" or "commit", of the next write

    @property
    def link_up(self):
        return not self.down

    def present(self):
        return {"near": "all"}

    def news(self, board):
        return [] if self.down else super().news(board)

    @contextmanager
    def writing(self):
        if self.down:
            raise LinkDown("The link is cut.")
        lose, self.lose = self.lose, ""
        with super().writing():
            yield
            if lose == "commit":
                self.down = True
                raise CommitUnknown("It may have been recorded.")
        if lose:
            self.down = True
            raise CommitUnknown("It may have been recorded.")


class Room:
    def __init__(self, path, monkeypatch, profile):
        self.path, self.monkeypatch, self.opened = path, monkeypatch, []
        self.near = Shift(profile, path, "D7")
        self.near.do("ON 11,12,13")
        self.far = self.open()

    def open(self, down=False, direct=False, wall=False):
        with self.monkeypatch.context() as patch:
            patch.setattr("dispatch_tui.desk.desk.open_journal", Distant)
            far = Shift(path=self.path)
        far.desk.use_writer(DirectWriter if direct else HoldingWriter)
        far.now, far.desk.journal.down = self.near.now, down
        far.desk.only_shows = wall
        far.desk.catch_up()
        self.opened.append(far)
        return far

    def cut(self):
        self.far.desk.catch_up()
        self.far.desk.journal.down = True

    def mend(self, clock="14:30"):
        self.far.desk.journal.down = False
        for each in (self.far, self.near):
            each.at(clock)
            each.desk.catch_up()
            while each.desk.working_on_backlog:
                each.desk.catch_up()
        assert (self.far.desk.held, self.far.desk.board) == ([], self.near.desk.board)

    def kill(self, far):
        """As the system does: the files are let go, and nothing else happens."""
        far.desk.outbox.file.close()
        far.desk.state.held = []

    def sent(self):
        return [entry.text for entry in self.near.desk.records.entries_after(0) if entry.operator == "D12"]

    def unsettled(self):
        return [row.text for row in self.near.desk.board.unsettled.values()]


with_pins = pytest.mark.parametrize("room", ["florida"], indirect=True)


@pytest.fixture
def room(tmp_path, monkeypatch, request):
    room = Room(tmp_path / "live.db", monkeypatch, getattr(request, "param", "wisconsin"))
    yield room
    for each in (room.near, *room.opened):
        each.desk.close()
