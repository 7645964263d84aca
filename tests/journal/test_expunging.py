"""A court order takes the words out of every file, and nothing else can pass for one."""

import gzip
import json
import sqlite3
from contextlib import closing, suppress
from pathlib import Path

import pytest
from click.testing import CliRunner

from dispatch_tui.cli import dispatch
from dispatch_tui.core.board import Call, Note
from dispatch_tui.core.names import name_spans
from dispatch_tui.desk.desk import UnguardedDesk
from dispatch_tui.exchange.importers.calls.load_history import load_history
from dispatch_tui.journal import Journal
from dispatch_tui.journal.attachments import Packed
from dispatch_tui.journal.backups.restoring import rebuild
from dispatch_tui.journal.backups.taking import back_up
from dispatch_tui.journal.chain import encode, link
from dispatch_tui.journal.derived import SNAPSHOT_EVERY, rederive
from dispatch_tui.journal.expunging.orders import seal_of
from dispatch_tui.journal.expunging.proof import MARK, Document
from dispatch_tui.journal.expunging.witness import MOST_AT_A_WRITE
from dispatch_tui.journal.postgres.outbox import Outbox
from dispatch_tui.journal.verify.database import verify
from dispatch_tui.journal.waiting import Slip, Waiting
from tests.formats.make import contents

FIRST_RELEASE = Path(__file__).parents[1] / "formats" / "format-1.db.gz"
NIGHT = (
    "ON 214,215",
    "TS 214 Hwy 0 EB MM 250; WI XMPL123",
    "PERSON 214 Quillfeather, Zebulon; dob=4/1/1990; role=driver; phone=555-0177; license=Q5550123",
    "PERSON 214 Madeup, Lee; role=passenger",
    "HIT 214 M; for=quillfeather",
    "NOTE 214 Zebulon says that the car is his aunt's",
    "GO 214",
    "COPY 214",
    "CLR 214 NFR",
    "BOLO grey van, ZEBULON Q. QUILLFEATHER driving",
    "MSG D2 ring Zebulon Quillfeather's lawyer",
    "NEW THEFT 50 Sample St; a bicycle taken by marzipan smugglers; caller=Zebulon Quillfeather; phone=555-0177",
    "NOTE #2 Zebulon rang again",
    "UNDO",
    "DP 215 #2",
)
PERSON = "EXPUNGE person Quillfeather, Zebulon; order=Sample County 26-CV-1"
HIS = ("quillfeather", "zebulon", "1990-04-01", "4/1/1990", "555-0177", "5550177", "q5550123")
IMPORTED = Call(
    number="P1",
    type="Noise",
    priority="C",
    location="9 Gooseberry Ln",
    received=1_700_000_000,
    latitude=30.12345,
    longitude=-39.5,
    caller="Quillfeather, Zebulon",
    notes=(Note(at=1_700_000_000, by="", text="loud bassoon"),),
)


def expunge(desk, line):
    shown = desk.submit(line)
    assert shown.ok, shown.message
    done = desk.submit(f"{line}; confirm={shown.data['confirm']}")
    assert done.ok and done.data["scrubbed"], done.text
    return done


def left_in(database, words):
    """Which of the words any file of the database has, in its bytes or in a compressed attachment."""
    found = b"".join(file.read_bytes() for file in database.parent.glob(f"{database.name}*") if file.is_file())
    with closing(sqlite3.connect(database)) as connection:
        found += b"".join(Packed(*row).text() for row in connection.execute("SELECT digest, body FROM attachments"))
        for index in ("entry_words", "call_words", "imported_words"):
            found += " ".join(term for (term,) in connection.execute(f"SELECT term FROM {index}_listed")).encode()
    # The index stores a word without the start that it shares with the one before.
    return [word for word in words if word.lower().encode()[len(word) > 8 :] in found.lower()]


def run(*words):
    return CliRunner().invoke(dispatch, list(map(str, words)), catch_exceptions=False)


@pytest.fixture
def db(tmp_path):
    return tmp_path / "live.db"


@pytest.fixture
def night(shift, db):
    night = shift(path=db)
    night.desk.journal.connection.execute("PRAGMA secure_delete = OFF")  # as in most builds of SQLite
    load_history(night.desk, [IMPORTED, Call(number="P2", type="X", priority="C", location="1 Elm", received=1)], "x")
    night.do(*NIGHT)
    return night


def assert_sound(desk):
    verdict = verify(desk.journal.path)
    assert (verdict.faults, verdict.replayed, verdict.unscrubbed) == ([], True, False)
    assert desk.board == desk.journal.load()
    return verdict


@pytest.mark.parametrize("filler", [0, SNAPSHOT_EVERY - 18, SNAPSHOT_EVERY])
def test_a_person_goes_from_every_file_and_the_rest_stays(night, db, shift, filler):
    night.do(*["SHIFTLOG quiet"] * filler)
    other, head, owed = shift(path=db, operator="D2"), night.desk.journal.head(), night.due()
    assert left_in(db, HIS) == list(HIS)
    expunge(night.desk, PERSON)
    assert left_in(db, HIS) == []
    [order] = assert_sound(night.desk).orders
    assert (order.by, order.order, order.what, order.imported_calls) == ("D12", "Sample County 26-CV-1", "person", 1)
    kept = verify(db, head)
    assert (kept.faults, kept.beyond_head) == ([], None)
    other.desk.catch_up()
    assert (other.desk.board, night.due()) == (night.desk.board, owed)
    stop = night.desk.records.closed_call("26-000001")
    assert [(each.name, each.role) for each in stop.persons] == [(MARK, "driver"), ("Madeup, Lee", "passenger")]
    assert f"{MARK} says that the car is his aunt's" in [note.text for note in stop.notes]
    assert (stop.plate, stop.dispositions, night.call("#2").location) == ("XMPL123", ("NFR",), "50 Sample St")
    assert "26-000001" not in night.do("FIND Kwillfeather").text + night.do("FIND quillfeather").text
    assert "Madeup" in night.do("FIND Madeup").text
    other.do("AR 215", "NOTE 215 nobody home", "UNDO", "CLR 215 NFR")
    night.desk.catch_up()
    assert_sound(night.desk)


def test_nothing_goes_until_exactly_what_was_shown_is_confirmed(night, db):
    shown = night.do(PERSON)
    assert {"Quillfeather, Zebulon", "ZEBULON Q. QUILLFEATHER", "1990-04-01"} <= set(shown.data["words"])
    assert shown.data["calls"] == ["26-000001", "26-000002", "P1"]
    assert "not what was shown" in night.refused(f"{PERSON}; confirm=abc123")
    night.do("NOTE #2 Quillfeather has left")
    assert "not what was shown" in night.refused(f"{PERSON}; confirm={shown.data['confirm']}")
    assert "has words that are to be removed" in night.refused(
        "EXPUNGE person Zebulon Quillfeather; order=St v Quillfeather"
    )
    assert "nothing like that" in night.refused("EXPUNGE person Nobody, Atall; order=1")
    assert "first and a last" in night.refused("EXPUNGE person Zebulon; order=1")
    assert "needs the order" in night.refused("EXPUNGE person Zebulon Quillfeather")
    assert "still open" in night.refused("EXPUNGE call #2; order=1")
    assert "still open" in night.refused("EXPUNGE text 50 Sample St; order=1")
    assert left_in(db, HIS) == list(HIS)


def test_an_order_for_one_call_leaves_the_others_and_says_so(night):
    line = f"{PERSON}; call=#1"
    assert night.do(line).data["elsewhere"]
    expunge(night.desk, line)
    assert night.call("#2").caller == "Zebulon Quillfeather"
    assert "quillfeather" not in encode(night.desk.records.entries_about("26-000001")).lower()
    assert_sound(night.desk)


def test_a_relative_keeps_the_surname(night):
    night.do("PERSON #2 Quillfeather, Ottoline; dob=5/5/1960")
    expunge(night.desk, PERSON)
    assert [(each.name, each.born) for each in night.call("#2").persons] == [("Quillfeather, Ottoline", "1960-05-05")]


@pytest.mark.parametrize(
    ("name", "text", "found"),
    [
        ("O'Neil, Zoe", "saw Zoë O’Neil's car", ["Zoë O’Neil"]),
        ("Pat Example", "EXAMPLE,PAT and Pat Q. Example", ["EXAMPLE,PAT", "Pat Q. Example"]),
        ("Pat Example", "Pat told Example; Patrick Example; Pat Other, Example Lee", []),
        ("Mary Ann Example", "Mary Ann Other, and Mary Example", ["Mary Example"]),
    ],
)
def test_a_name_is_known_however_it_is_written(name, text, found):
    assert [text[start:end] for start, end in name_spans(name, text)] == found


def test_a_note_goes_with_its_copies_and_orders_can_follow_one_another(night, db):
    night.do("NEW THEFT 50 Sample St; again", "DUP #2 #3", "MDC 215 a tamarind was seen")
    expunge(night.desk, "EXPUNGE note #3 marzipan; order=1")
    expunge(night.desk, "EXPUNGE note #3 tamarind; order=2")
    assert left_in(db, ("marzipan", "smugglers", "tamarind", "zebulon")) == ["zebulon"]
    expunge(night.desk, PERSON)
    expunge(night.desk, "EXPUNGE text xmpl123; order=4")
    assert left_in(db, (*HIS, "xmpl123")) == []
    assert len(assert_sound(night.desk).orders) == 4


def test_a_calls_details_go_and_its_times_and_the_next_call_stay(night, db):
    night.do(
        "TS 214 9 Huckleberry Ct; WI XMPL555", "TOW #3; owner=Fable Wreckers", "NOTE 214 a rutabaga", "CLR 214 NFR"
    )
    night.do("TS 214 1 Example Sq", "UNDO", "TS 214 2 Example Sq")
    before = night.desk.records.closed_call("26-000003")
    expunge(night.desk, "EXPUNGE call #3; order=1")
    expunge(night.desk, "EXPUNGE call P1; order=1")
    assert left_in(db, ("huckleberry", "xmpl555", "rutabaga", "gooseberry", "bassoon", "30.12345")) == []
    after = night.desk.records.closed_call("26-000003")
    assert (after.location, after.type, after.dispositions) == (MARK, "TS", ("NFR",))
    assert (after.assignments, night.unit("214").location) == (before.assignments, "2 Example Sq")
    assert_sound(night.desk)
    expunge(night.desk, PERSON)
    for form in ("csv", "json", "eido", "html"):
        run("export", "calls", "--format", form, "--db", db, "--out", out := db.with_name(f"calls.{form}"))
        assert MARK in out.read_text("utf-8")
    for report in ("response", "compliance", "unit"):
        assert run("report", report, "--from", "2026-03-02", "--db", db).exit_code == 0


def test_entries_of_the_first_release_can_be_expunged(db):
    db.write_bytes(gzip.decompress(FIRST_RELEASE.read_bytes()))
    old = verify(db)
    with UnguardedDesk(db) as desk:
        for name in ("Pat Madeup", "Zoe Madeup"):
            expunge(desk, f"EXPUNGE person {name}; order=1")
        assert left_in(db, ("madeup", "555-0100")) == []
        assert_sound(desk)
        worked = contents(desk)
    said = run("verify", "--db", db, "--head", old.last, old.hash)
    assert said.exit_code == 0 and "script expunged a person under order 1" in said.output
    assert "CAUTION: that head does not prove entries 1 to" in said.output
    rebuild(db, 0)
    with UnguardedDesk(db) as desk:
        assert contents(desk) == worked


def test_the_backups_that_hold_the_text_are_named(shift, db):
    night = shift(path=db)
    back_up(db, 1)
    night.do(*NIGHT)
    holding, _ = back_up(db, 2)
    (aside := Path(f"{db}-replaced-20260302T000000Z")).write_bytes(b"damaged, so there is no telling")
    assert expunge(night.desk, PERSON).data["backups"] == [str(holding), str(aside)]
    clean, _ = back_up(db, 3)
    aside.unlink()
    assert night.do("ORDERS").data["orders"][0]["backups"] == [str(holding)]
    assert (left_in(clean, HIS), verify(clean).faults) == ([], [])
    night.desk.close()
    assert "Sample County 26-CV-1" in run("restore", holding, "--db", db).output


def test_a_reader_delays_the_scrubbing_and_verify_says_so(night, db):
    night.desk.journal.wait_at_most(0)
    code = night.do(PERSON).data["confirm"]
    with closing(sqlite3.connect(db, isolation_level=None)) as reader:
        reader.execute("BEGIN")
        reader.execute("SELECT count(*) FROM entries").fetchall()
        assert "NOT FINISHED" in night.do(f"{PERSON}; confirm={code}").text
    assert "To finish: dispatch do ORDERS" in run("verify", "--db", db).output
    assert "NOT FINISHED" not in night.do("ORDERS").text
    assert (left_in(db, HIS), verify(db).unscrubbed) == ([], False)


def test_side_files_lose_the_name_and_keep_the_rest(night, db):
    line = json.dumps({"begun": 1, "line": "NEW FIGHT 1 Elm; caller=Zebulon Quillfeather"}).encode()
    with closing(Outbox(db, "drafts")) as left, closing(Outbox(db)) as running:
        left.replace([line])
        left.close()
        running.add([("sent", line)])
        running.remove(["sent"])
        Waiting(db).add(Slip("later", "ticket", line))
        expunge(night.desk, PERSON)
        assert left_in(db, HIS) == []
        kept = [left.take_up(0)[0][0][1], Waiting(db).slips("later")[0].body]
    assert [json.loads(each)["line"] for each in kept] == [f"NEW FIGHT 1 Elm; caller={MARK}"] * 2


class Editor:
    """Someone who can write the file, and who puts the triggers and the derived tables right afterwards."""

    def __init__(self, db):
        self.db = db

    def __enter__(self):
        self.sql = sqlite3.connect(self.db, isolation_level=None)
        self.triggers = self.sql.execute("SELECT name, sql FROM sqlite_schema WHERE type = 'trigger'").fetchall()
        for name, _ in self.triggers:
            self.sql.execute(f"DROP TRIGGER {name}")
        return self

    def __exit__(self, *_):
        with suppress(Exception):
            rederive(self.sql)
        for _, definition in self.triggers:
            self.sql.execute(definition)
        self.sql.close()

    def get(self, column, seq):
        return self.sql.execute(f"SELECT {column} FROM entries WHERE seq = ?", (seq,)).fetchone()[0]

    def put(self, seq, body, rehash=False):
        assert body != self.get("body", seq)
        digest = link(self.get("hash", seq - 1), body) if rehash else self.get("hash", seq)
        self.sql.execute("UPDATE entries SET body = ?, hash = ? WHERE seq = ?", (body, digest, seq))

    def reseal(self, order, seq):
        """Makes the order, which is the last entry, vouch for the entry as it is now."""
        body = json.loads(self.get("body", order))
        seals = json.loads(body["values"]["seals"])
        seals[str(seq)] = seal_of(self.get("hash", seq - 1), self.get("hash", seq), self.get("body", seq))
        body["values"]["seals"] = json.dumps(seals)
        self.put(order, encode(body), rehash=True)


STOP, HIS_ENTRY = 4, 5  # the entry that opens the stop, and the one that adds him to it


@pytest.fixture
def expunged(night):
    """The head from before the order, and the order's entry."""
    night.do("SHIFTLOG quiet")
    head = night.desk.journal.head()
    order = expunge(night.desk, PERSON).entry.seq
    night.desk.close()
    return head, order


def test_blanking_with_no_order_is_an_edit(night, db):
    night.desk.close()
    with Editor(db) as editor:
        (document := Document(editor.get("body", HIS_ENTRY))).cut({0: [(4, 5)]})
        editor.put(HIS_ENTRY, document.body())
    assert [fault.entry for fault in verify(db).faults] == [HIS_ENTRY]


@pytest.mark.parametrize("forged", [False, True])
@pytest.mark.parametrize("reproved", [False, True])
@pytest.mark.parametrize(
    ("old", "new"),
    [("driver", "victim"), (f'"name":"{MARK}"', '"name":"Madeup, Kim"'), ('"recorded":17', '"recorded":16')],
)
def test_an_edit_to_an_expunged_entry_is_found_though_an_order_is_forged_for_it(
    expunged, db, old, new, forged, reproved
):
    head, order = expunged
    with Editor(db) as editor:
        body = editor.get("body", HIS_ENTRY).replace(old, new)
        if reproved:
            body = Document(body[: body.rindex(',"proof":')] + "}").body()
        editor.put(HIS_ENTRY, body)
        if forged:
            editor.reseal(order, HIS_ENTRY)
    assert [(fault.part, fault.entry) for fault in verify(db, head).faults] == [("record", HIS_ENTRY)]


def test_the_entries_before_an_expunged_one_cannot_be_rewritten_behind_it(expunged, db):
    head, order = expunged
    with Editor(db) as editor:
        editor.put(STOP, editor.get("body", STOP).replace("MM 250", "MM 251"), rehash=True)
        editor.reseal(order, HIS_ENTRY)
    assert [fault.entry for fault in verify(db, head).faults] == [STOP]


def test_an_imported_call_cannot_be_edited_as_if_expunged(expunged, db):
    with Editor(db) as editor:
        [(digest, body)] = editor.sql.execute("SELECT digest, body FROM attachments").fetchall()
        text = Packed(digest, body).text().replace(b"1 Elm", b"2 Elm")
        editor.sql.execute("UPDATE attachments SET body = ?", (Packed.blanked(digest, text).body,))
    assert "not by an order" in verify(db).faults[0].text


def test_a_failure_part_way_leaves_the_record_whole(night, db, monkeypatch):
    code = night.do(PERSON).data["confirm"]

    def full(*_):
        raise sqlite3.OperationalError("database or disk is full")

    with monkeypatch.context() as patched:
        patched.setattr(Journal, "store", full)
        assert "NOT RECORDED" in night.refused(f"{PERSON}; confirm={code}")
    assert (assert_sound(night.desk).orders, night.call("#2").caller) == ([], "Zebulon Quillfeather")


def test_a_head_whose_own_entry_was_expunged_is_not_taken_for_proof(night, db):
    night.do("NOTE #2 Quillfeather has left")
    head = night.desk.journal.head()
    assert f"entry {head[0] + 1}, hash" in expunge(night.desk, PERSON).text
    assert (verify(db, head).beyond_head, verify(db, night.desk.journal.head()).beyond_head) == ((1, head[0]), None)


def test_later_entries_come_to_witness_those_of_the_first_release(db):
    db.write_bytes(gzip.decompress(FIRST_RELEASE.read_bytes()))
    with UnguardedDesk(db) as desk:
        for _ in range(desk.board.seq // (MOST_AT_A_WRITE - 1) + 1):
            assert desk.submit("SHIFTLOG quiet").ok
        head = desk.journal.head()
        order = expunge(desk, "EXPUNGE person Pat Madeup; order=1").entry.seq
    verdict = verify(db, head)
    assert (verdict.faults, verdict.beyond_head) == ([], None)
    [seq] = verdict.orders[0].entries
    with Editor(db) as editor:
        editor.put(seq, editor.get("body", seq).replace("two people", "ten people"))
        editor.reseal(order, seq)
    assert "was edited, and not merely expunged" in verify(db, head).faults[0].text


def test_importing_the_very_same_calls_again_leaves_them_expunged(shift, db):
    desk = shift(path=db).desk
    load_history(desk, [IMPORTED], "old.csv")
    expunge(desk, PERSON)
    load_history(desk, [IMPORTED], "old.csv")
    assert_sound(desk)
    assert left_in(db, HIS) == []
