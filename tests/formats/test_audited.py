"""A night that the first release recorded is audited by what its console showed.

That release made both files, and they are never made again. The JSON is its own compliance report, to 14:30 UTC. In
the night a backup goes silent, another arrives and clears, a weapon call gets one unit, a second unit clears before
arriving, an address is corrected, and a stop's plate is in a BOLO's text.
"""

import gzip
import json
from pathlib import Path

import pytest

from tests.promises.program import ask, script

HERE = Path(__file__).parent
REPORTED = json.loads((HERE / "audited-1ddf071.json").read_text("utf-8"))
# That release dated mutual aid from the backup beside it, though a unit was free until long afterwards.
THEN = [row for row in REPORTED if row[1] != "mutual-aid"]


@pytest.fixture
def db(tmp_path):
    (path := tmp_path / "night.db").write_bytes(gzip.decompress((HERE / "audited-1ddf071.db.gz").read_bytes()))
    return path


def audited(db, since="", until="9"):
    rows = ask("report", "compliance", "--db", db)["sections"]["compliance"]["tables"]["duties"]
    found = ([row["due"], row["kind"], row["unit"] or "", row["call"] or "", row["standing"]] for row in rows)
    return sorted(each for each in found if since <= each[0] < until)


def test_it_has_the_duties_and_standings_that_its_own_release_gave(db):
    assert audited(db, until="2026-03-02T08:30") == THEN


def test_what_the_upgrade_adds_is_owed_from_the_first_entry_after_it(db):
    script(db, "2026-03-02T15:00Z NOTE 1 upgraded\n2026-03-02T15:00:20Z BK 6 7\n")
    assert audited(db, until="2026-03-02T08:30") == THEN
    added = {
        (kind, unit or call): standing
        for _, kind, unit, call, standing in audited(db, "2026-03-02T09:00", "2026-03-02T09:01")
    }
    assert added["backup", "7"] == "on_time"
    assert {("backup", "1"), ("backup", "26-000001"), ("backup", "26-000003"), ("bolo", "4")} <= added.keys()
