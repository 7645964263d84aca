"""Writes the kept database of version-2 entries with a court order: python -m tests.formats.make_expunged

It is never made again. It stands for the fingerprints, witnesses and seals that agencies have on disk.
"""

import gzip
import json
import tempfile
from pathlib import Path

from dispatch_tui.exchange.importers.calls.load_history import load_history
from tests.formats.make import contents
from tests.journal.test_expunging import IMPORTED, NIGHT, PERSON, expunge
from tests.shift import Shift

DATABASE, HELD = (Path(__file__).with_name(f"expunged-2.{ending}") for ending in ("db.gz", "json"))
MORE = (
    "VEHICLE #2 WI XMPL777; grey van",
    "PERSON #2 Sample, Zoë; role=witness",
    "PRIVATE #2 the gate code is with the neighbor",
    "NEW PATROL 40 Sample St; owners away",
    "DEFER #3 22:00; every=day; until=14 days",
    "STRIKE #1 NFR; a report was taken; with=CWR",
    "MSG D2 ring me when you can",
)


def main():
    with tempfile.TemporaryDirectory() as scratch:
        night = Shift(path=(path := Path(scratch, "fixture.db")))
        with night.desk as desk:
            load_history(desk, [IMPORTED], "old.csv")
            night.do(*NIGHT, *MORE)
            head = desk.journal.head()
            expunge(desk, PERSON)
            expunge(desk, "EXPUNGE call P1; order=Sample County 26-CV-2")
            held = contents(desk) | {"head": head}
        DATABASE.write_bytes(gzip.compress(path.read_bytes(), mtime=0))
    HELD.write_text(json.dumps(held, separators=(",", ":")) + "\n", encoding="utf-8")


if __name__ == "__main__":
    main()
