"""A call with very many notes is not written again for each, and nobody who reads it can tell."""

import pytest

from dispatch_tui.journal import derived, long_calls
from dispatch_tui.journal.matching import Query
from dispatch_tui.journal.verify.database import verify
from tests.journal.test_derived import assert_derived_again
from tests.journal.test_expunging import expunge, left_in

MANY = 5


@pytest.fixture
def worked(shift, tmp_path, monkeypatch):
    """Its row is two notes behind."""
    for module in (derived, long_calls):
        monkeypatch.setattr(module, "MANY_NOTES", MANY)
    worked = shift(path=tmp_path / "live.db")
    worked.do("ON 11", "NEW NOISE 1 Example Sq", *(f"NOTE #1 remark {n}" for n in range(MANY)))
    worked.do("NOTE #1 a remark on the bassoon", "NOTE #1 and the marzipan smugglers")
    assert "bassoon" not in stored(worked)
    return worked


def stored(worked):
    return worked.desk.journal.connection.execute("SELECT body FROM calls").fetchone()[0]


def found(worked, text):
    return [each.record for each in worked.desk.records.search(Query(text=text, entries=False), 10)]


def assert_read_whole(worked):
    call, records = worked.call("#1"), worked.desk.records
    assert [call] == list(records.calls()) == [records.worked_call(call.number)] == found(worked, "remark noise")
    assert verify(worked.desk.journal.path).ok


def test_every_reader_has_the_latest_notes(worked):
    assert found(worked, "example bassoon marzipan") == [worked.call("#1")]
    for line in ("UNDO", "NOTE #1 drums", "NOTE #1 a tuba", "UNDO", "UNDO", "DP 11 #1", *["NOTE 11 more"] * MANY):
        assert_read_whole(worked)
        worked.do(line)
    assert_read_whole(worked)
    assert not found(worked, "marzipan") and not found(worked, "tuba") and "bassoon" in stored(worked)
    assert_derived_again(worked.desk)


def test_a_row_that_was_read_just_before_another_change_still_gets_its_notes(worked):
    body, call = stored(worked), worked.call("#1")
    worked.do("DP 11 #1", "NOTE 11 later")
    assert long_calls.whole_call(worked.desk.journal.connection, body) == call


def test_closing_writes_it_whole(worked):
    worked.do("CLOSE #1 NFR")
    assert "marzipan" in stored(worked) and len(found(worked, "marzipan")) == 1


def test_an_order_reaches_a_note_that_the_row_lacks(worked):
    expunge(worked.desk, "EXPUNGE text marzipan smugglers; order=Sample County 26-CV-1")
    assert not left_in(worked.desk.journal.path, ["marzipan"])
    worked.do("NOTE #1 drums")
    assert_read_whole(worked)


def test_verify_takes_a_row_written_whole_as_the_first_release_did_but_no_other_change(worked):
    connection, path = worked.desk.journal.connection, worked.desk.journal.path
    long_calls.write_all_whole(connection)
    assert "marzipan" in stored(worked) and verify(path).ok
    connection.execute(
        "UPDATE calls SET body = replace(body, 'bassoon', 'oboe'), words = replace(words, 'bassoon', 'oboe')"
    )
    assert "calls differs" in verify(path).faults[0].text
