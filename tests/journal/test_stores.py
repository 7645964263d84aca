"""What holds for a journal wherever it is kept. On PostgreSQL, each console here has a copy of its own."""

from concurrent.futures import ThreadPoolExecutor
from itertools import count
from threading import Barrier

import pytest
from msgspec import structs

from dispatch_tui.core.board import Call
from dispatch_tui.desk import Desk
from dispatch_tui.exchange.importers.calls import load_history as loading
from dispatch_tui.journal import JournalError, derived
from dispatch_tui.journal.location import shared_at
from dispatch_tui.journal.verify.database import verify
from tests.postgres.cluster import until


@pytest.fixture(params=["sqlite", "postgresql"])
def machine(request, tmp_path):
    """Gives the --db of one more console."""
    if request.param == "sqlite":
        return lambda: tmp_path / "live.db"
    url, numbers = request.getfixturevalue("postgres").new_database(), count()
    return lambda: shared_at(url, tmp_path / str(next(numbers)))


def caught_up(behind, ahead):
    until(lambda: behind.desk.catch_up() is None or behind.desk.board == ahead.desk.board, "the same board")


def old_calls(total, place="Oak"):
    return [Call(number=f"P{n}", type="Noise", priority="C", location=place, received=10**9 + n) for n in range(total)]


def test_consoles_see_each_others_entries_byte_for_byte(shift, machine, monkeypatch):
    monkeypatch.setattr(derived, "SNAPSHOT_EVERY", 3)
    one, two = shift(path=machine()), shift(None, machine())
    one.do("ON 214", "NEW FIGHT Elm; caller=Zoë O'Madeup 100%s \\ 警")
    two.do("DP 214 #1", "EMER 214")
    caught_up(one, two)
    late = shift(None, machine())
    assert late.desk.board == two.desk.board
    assert late.due()[0] == "acknowledge 214"
    assert one.desk.journal.head() == two.desk.journal.head() == late.desk.journal.head()
    assert verify(late.desk.journal.path).ok


def test_consoles_starting_together_never_repeat_a_number(machine):
    barrier = Barrier(4)

    def start(number, path):
        barrier.wait()
        with Desk(path) as desk:
            return desk.submit(f"TS {number} Main").entry.seq

    with ThreadPoolExecutor(4) as pool:
        assert sorted(pool.map(start, range(1, 5), [machine() for _ in range(4)])) == [2, 3, 4, 5]
    with Desk(machine()) as desk:
        assert sorted(number[-2:] for number in desk.board.calls) == ["01", "02", "03", "04"]


def test_a_ticket_is_recorded_once_and_a_failed_write_leaves_nothing(shift, machine):
    s = shift(path=machine())
    entry, journal = structs.replace(s.do("SHIFTLOG once").entry, seq=3, ticket="once"), s.desk.journal
    with journal.writing():
        board = journal.append(s.desk.board, entry)
    assert journal.history.ticketed("once") == entry
    with pytest.raises(JournalError), journal.writing():
        board = journal.append(board, structs.replace(entry, seq=4, ticket="other"))
        journal.append(board, structs.replace(entry, seq=5))
    assert journal.history.ticketed("other") is None
    assert shift(None, machine()).do("ON 214").entry.seq == 4


def test_an_attachment_reaches_every_console(shift, machine):
    one, two = shift(path=machine()), shift(None, machine())
    entry, journal = one.do("SHIFTLOG streets").entry, one.desk.journal
    digest = journal.attach(bytes(range(256)))
    with journal.writing():
        journal.append(one.desk.board, structs.replace(entry, seq=3, ticket="", values={"attachments": digest}))
    two.do("ON 214")
    assert two.desk.journal.history.attached(digest) == bytes(range(256))


def test_an_import_reaches_the_others_who_work_meanwhile(shift, machine, monkeypatch):
    monkeypatch.setattr(loading, "CHUNK_CALLS", 2)
    one, two = shift(path=machine()), shift(None, machine())

    def give_up(share):
        if share > 0.5:
            raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        loading.load_history(one.desk, old_calls(6, "Ash"), "a.csv", give_up, rest=lambda _: None)
    calls = [structs.replace(old_calls(1)[0], number="26-000001"), *old_calls(5)]
    loading.load_history(one.desk, calls, "b.csv", lambda share: share and two.do("NEW FIGHT Elm"), rest=lambda _: None)
    caught_up(two, one)
    for s in (one, two, shift(None, machine())):
        assert [call.location for call in s.desk.records.calls(until=10**9 + 99)] == ["Oak"] * 6
        assert verify(s.desk.journal.path).faults == []
