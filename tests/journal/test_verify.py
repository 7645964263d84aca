import json
import random
import re

import pytest

from dispatch_tui.core.board import Call
from dispatch_tui.journal import JournalError
from dispatch_tui.journal.chain import link
from dispatch_tui.journal.derived import rederive
from dispatch_tui.journal.importing import staging
from dispatch_tui.journal.verify.database import verify

SWAP = "UPDATE entries SET seq = -seq WHERE seq IN (4, 5); UPDATE entries SET seq = 9 + seq WHERE seq < 0"


@pytest.mark.parametrize(
    ("harm", "entries", "words"),
    [
        ("UPDATE entries SET body = replace(body, 'Elm', 'Ash') WHERE seq = 3", [3], "Entry 3 does not match"),
        ("UPDATE entries SET hash = 'x' WHERE seq = 3", [3], "Entry 3 does not match"),
        ("UPDATE entries SET body = x'ff00' WHERE seq = 3", [3], "Entry 3 was changed"),
        ("UPDATE entries SET body = replace(body, '\"version\":', '\"version\":9') WHERE seq = 3", [3], "changed"),
        ("UPDATE entries SET operator = 'D9', undoes = 2 WHERE seq = 3", [3], "wrong operator, undoes"),
        ("DELETE FROM entries WHERE seq = 1", [1], "Entry 1 is missing"),
        ("DELETE FROM entries WHERE seq IN (4, 5)", [4], "Entries 4 to 5 are missing"),
        ("DELETE FROM entries WHERE seq > 203", [204], "after 203 are missing"),
        (SWAP, [5, 4], "Entry 5 is out of order"),
        ("DELETE FROM attachments", [7], "is missing or damaged"),
        ("UPDATE attachments SET body = x'00'", [7], "is missing or damaged"),
    ],
)
def test_harm_to_the_record_is_named_and_never_rebuilt_over(record, harm, entries, words):
    record.tamper(harm)
    before = record.path.read_bytes()
    assert sorted(fault["entry"] for fault in json.loads(record.run("verify", "--json", code=1))["faults"]) == sorted(
        entries
    )
    said = record.run("verify", code=1)
    assert words in said
    assert "Madeup" not in said
    assert "Nothing was changed" in record.run("rebuild", code=1)
    assert record.path.read_bytes() == before


@pytest.mark.parametrize(
    ("harm", "words"),
    [
        ("UPDATE calls SET body = replace(body, 'Elm', 'Ash')", "calls differs"),
        ("UPDATE snapshots SET body = replace(body, '214', '999')", "snapshots differs"),
        ("DELETE FROM mentions WHERE seq = 4", "mentions differs"),
        ("DELETE FROM imports", "imports differs"),
        ("UPDATE imported_calls SET received = 5", "first at call P1"),
        ("INSERT INTO entry_words (rowid, words) VALUES (3, 'planted')", "entry_words differs"),
        ("INSERT INTO call_words (call_words) VALUES ('delete-all')", "call_words differs"),
        ("INSERT INTO imported_words (imported_words) VALUES ('delete-all')", "imported_words differs"),
        ("DROP TABLE calls", "calls is missing"),
        ("DROP VIEW standing_imports", "standing_imports is missing"),
        ("DROP TRIGGER entries_never_go", "entries_never_go is missing"),
        ("CREATE TRIGGER eat BEFORE INSERT ON entries BEGIN SELECT RAISE(IGNORE); END", "eat was added"),
        (None, "cannot be read"),
    ],
)
def test_harm_to_anything_else_is_found_and_rebuilt(record, harm, words):
    sound = record.run("verify")
    record.sql(harm) if harm else record.spoil("calls")
    said = record.run("verify", code=1)
    assert words in said
    assert "dispatch rebuild" in said
    record.run("rebuild")
    assert record.run("verify") == sound


def test_only_a_kept_head_shows_a_tail_cut_off_with_care(record, shift):
    head = json.loads(record.run("briefing", "--json"))["journal"]
    kept = "--head", head["entry"], head["hash"][:12].upper()
    assert "Entry 205 is there" in record.run("verify", *kept)
    record.tamper("DELETE FROM entries WHERE seq > 203")
    s = shift(path=record.path)
    with s.desk.journal.writing():
        rederive(s.desk.journal.connection)
    record.run("verify")
    assert "There is no entry 205" in record.run("verify", *kept, code=1)
    s.do("ON 1", "ON 2")
    assert "Entry 205 has another hash" in record.run("verify", *kept, code=1)
    assert "first 12 digits" in record.run("verify", "--head", 205, "abc", code=2)


def test_an_entry_given_a_new_hash_shows_at_the_next(record):
    (before, _), (_, body) = record.sql("SELECT hash, body FROM entries WHERE seq IN (8, 9)")
    body = body.replace("line", "lime")
    record.tamper(f"UPDATE entries SET body = '{body}', hash = '{link(before, body)}' WHERE seq = 9")
    assert "or entry 9 was changed and given a new hash" in record.run("verify", code=1)


@pytest.mark.parametrize("form", ["csv", "json", "eido", "html"])
def test_every_export_carries_the_head(record, form):
    [head] = set(re.findall(r"(\d+) ([0-9a-f]{64})", record.run("export", "calls", "--format", form)))
    assert "Entry 205 is there" in record.run("verify", "--head", *head)


def test_a_write_and_an_import_under_way_are_neither_waited_for_nor_faults(record, shift):
    journal = shift(path=record.path).desk.journal
    with staging(journal) as stage:
        stage.add([Call(number="P2", type="Noise", priority="C", location="Ash", received=5)])
        with journal.writing():
            assert "is sound" in record.run("verify")


@pytest.mark.parametrize("table", [None, "entries"])
def test_a_file_too_damaged_to_open(record, table):
    record.spoil(table)
    said = record.run("verify", code=1)
    assert "cannot be read" in said
    assert "dispatch restore" in said


def test_random_damage_gets_a_verdict_or_a_plain_refusal(record):
    sound, chance, found = record.path.read_bytes(), random.Random(7), 0
    for _ in range(25):
        at = chance.randrange(len(sound) - 64)
        record.path.write_bytes(sound[:at] + chance.randbytes(64) + sound[at + 64 :])
        try:
            found += not verify(record.path).ok
        except JournalError:
            found += 1
    assert found > 10  # the rest fell on unused space
