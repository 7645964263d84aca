import gzip
import json
from pathlib import Path

import pytest

from dispatch_tui.desk.access import Guard
from dispatch_tui.desk.desk import UnguardedDesk
from dispatch_tui.journal.backups.restoring import rebuild
from dispatch_tui.journal.schema import FORMAT
from dispatch_tui.journal.verify.database import verify
from tests.formats.make import PASSWORD, build, contents, work
from tests.formats.make_expunged import DATABASE, HELD
from tests.journal.test_expunging import expunge

HERE = Path(__file__).parent


def known_part(now, then):
    """Without the fields that have been added since."""
    if isinstance(now, dict) and isinstance(then, dict):
        return {name: known_part(now[name], then[name]) for name in then if name in now}
    if isinstance(now, list) and isinstance(then, list) and len(now) == len(then):
        return list(map(known_part, now, then))
    return now


@pytest.mark.parametrize("number", range(1, FORMAT + 1))
def test_a_database_of_every_format_opens_unchanged_and_can_be_worked(number, tmp_path):
    path = tmp_path / "kept.db"
    path.write_bytes(gzip.decompress((HERE / f"format-{number}.db.gz").read_bytes()))
    expected = json.loads((HERE / f"format-{number}.json").read_text(encoding="utf-8"))
    kept = verify(path)
    assert (kept.faults, kept.format, kept.last) == ([], number, expected["board"]["seq"])

    with UnguardedDesk(path, clock=lambda: expected["board"]["at"] + 5) as desk:
        assert known_part(contents(desk), expected) == expected
        for table, rows in expected["board"].items():
            assert not isinstance(rows, dict) or desk.board.table(table).keys() == rows.keys()
        Guard(desk).sign_in("D12", PASSWORD)
        assert "P2" in desk.submit("FIND 9 Sample St").text
        assert "25 Sample St" in desk.submit("WHERE 25 Sampel").text
        work(desk, ["ACK 215", "NEW FIGHT Fable Park", "UNDO", "CLR 211 NFR", "REOPEN #2"])
        worked = contents(desk)
    assert verify(path, (kept.last, kept.hash)).faults == []
    rebuild(path, 0)
    with UnguardedDesk(path) as desk:
        assert contents(desk) == worked


def test_version_2_entries_with_people_and_a_court_order_open_and_are_still_proved(tmp_path):
    (path := tmp_path / "kept.db").write_bytes(gzip.decompress(DATABASE.read_bytes()))
    expected = json.loads(HELD.read_text(encoding="utf-8"))
    head = tuple(expected.pop("head"))
    kept = verify(path, head)
    assert (kept.faults, kept.beyond_head, [order.what for order in kept.orders]) == ([], None, ["person", "call"])

    with UnguardedDesk(path, clock=lambda: expected["board"]["at"] + 5) as desk:
        assert known_part(contents(desk), expected) == expected
        calls = {call.number: call for call in desk.records.calls()}
        assert [each.name for each in calls["26-000001"].persons] == ["[expunged]", "Madeup, Lee"]
        assert calls["26-000001"].corrections and calls["26-000003"].deferred_until and desk.board.messages
        work(desk, ["AR 215", "DEFER #3 now"])
        expunge(desk, "EXPUNGE person Lee Madeup; order=3")
        worked = contents(desk)
    assert verify(path, head).faults == []
    rebuild(path, 0)
    with UnguardedDesk(path) as desk:
        assert contents(desk) == worked


def test_the_next_fixture_can_be_made_and_fills_every_table(tmp_path):
    held = build(tmp_path / "new.db")
    verdict = verify(tmp_path / "new.db")
    assert (verdict.faults, verdict.replayed, verdict.last) == ([], True, held["board"]["seq"])
