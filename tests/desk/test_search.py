import json

import pytest
from click.testing import CliRunner
from msgspec.structs import replace

from dispatch_tui.cli import dispatch
from dispatch_tui.core.board import Call
from dispatch_tui.exchange.importers.calls.load_history import load_history
from dispatch_tui.journal import matching

STOP, THEFT = "26-000001", "26-000002"
OLD = Call(number="P1", type="Noise", priority="C", location="9 Example Rd", received=1_700_000_000, origin="import")


@pytest.fixture
def s(shift):
    s = shift()
    s.at("14:01", "ON 214,2140; pin=9876", "TS 214 Hwy 0 & Elm St; WI XMP123", "CLR 214 NFR")
    s.at("14:02", "NEW THEFT 12 Sample St; took a bicycle, left in ZZZ 987; caller=José O'Madeup; phone=6085550142")
    s.at("14:03", "DP 2140 #2", "CASE #2")
    return s


def found(s, words):
    return s.do(f"FIND {words}").data["found"]


def calls(s, words):
    return [each["number"] for each in found(s, words) if each["kind"] == "call"]


def test_a_call_is_found_however_it_is_asked_for(s):
    asked = {
        STOP: "26-000001|26000001|#1|#001|xmp123|XMP-123|xmp 123|wi xmp 123|xmp1|214|; unit=214|; plate=x-mp 123|"
        "elm street and highway 0",
        THEFT: "C26-00001|12 sample street|sample street|jose|omadeup|O'MADEUP|(608) 555-0142|555-0142|0142|bi|bic|"
        "bicyc|zzz987|zzz-987|theft 2026-03-02|theft 3/2/26|theft today|2140",
    }
    for number, ways in asked.items():
        for words in ways.split("|"):
            assert calls(s, words) == [number], words
    for words in ("icycle", "theft xmp123", "; plate=xmp1", "theft yesterday", "9876", "2026-13-45"):
        assert not found(s, words), words


def test_a_start_shared_by_many_words_finds_them_all(s, monkeypatch):
    s.do("NOTE #1 bicycling", "NOTE #1 bicyclist")
    spelt_out = found(s, "bicy")
    monkeypatch.setattr(matching, "MOST_SPELT_OUT", 1)
    assert found(s, "bicy") == spelt_out
    assert len(spelt_out) == 5


def test_newest_first_by_when_it_happened(s):
    s.at("14:10", "OS 214 fuel; at=14:02:30", "OK 2140")
    times = [each["at"][11:19] for each in found(s, "; from=2026-03-02 14:02; to=today; only=entries")]
    assert times == ["14:10:00", "14:03:00", "14:03:00", "14:02:30", "14:02:00"]
    reply = s.do("FIND today; limit=2")
    assert reply.data["more"]
    assert len(reply.lines) == 2


def test_what_was_undone_is_marked_and_no_longer_finds_the_call(s):
    s.do("NOTE #2 unicycle", "UNDO", "NEW FIGHT Unicycle Ln", "UNDO")
    assert not calls(s, "unicycle")
    struck = [each["text"] for each in found(s, "unicycle") if each["struck"]]
    assert len(struck) == 2
    assert all(text.startswith("(struck out)") for text in struck)


def test_typed_text_is_never_query_syntax(s):
    s.do('NOTE #1 "NEAR" AND (NOT) words: a* OR ^b')
    for words in ('"near', "AND", "NOT (", "words:", "a* OR", "^b"):
        assert calls(s, words) == [STOP], words
    for words in ("NEAR(x y)", "x' --", "@214", "東京", '; unit="*', '; plate="', "x" * 4000):
        assert calls(s, words) == ([STOP] if words == "@214" else []), words


def test_a_bad_search_says_what_to_type(s):
    assert "Type FIND and" in s.refused("FIND")
    assert "no letter or digit" in s.refused('FIND "*"')
    assert "not a date" in s.refused("FIND elm; from=soon")
    assert "earlier one first" in s.refused("FIND elm; from=today; to=yesterday")
    assert "not both" in s.refused("FIND today; from=yesterday")
    assert "limit is from 1" in s.refused("FIND elm; limit=0")
    assert "over 12 words" in s.refused("FIND" + " a" * 13)


def test_an_import_is_found_once_it_counts_and_only_as_it_last_stood(s):
    load_history(s.desk, [replace(OLD, caller="Earlier")], "a.csv")
    seen = []
    later = [replace(OLD, caller="Later"), replace(OLD, number="P2", received=OLD.received + 1)]
    load_history(s.desk, later, "b.csv", progress=lambda share: seen.append(calls(s, "noise")))
    assert seen == [["P1"], ["P1"]]
    assert (calls(s, "earlier"), calls(s, "later")) == ([], ["P1"])
    s.do("NOTE P1 seen")
    assert calls(s, "noise") == calls(s, "2023-11-14") == ["P2", "P1"]


def test_from_the_command_line(shift, tmp_path):
    shift(path=tmp_path / "live.db").do("NEW FIGHT Elm; one; two")

    def run(*words):
        return CliRunner().invoke(dispatch, ["search", "--db", str(tmp_path / "live.db"), *words])

    assert "26-000001 FIGHT Elm" in run("one; two").output
    assert [each["number"] for each in json.loads(run("elm", "--only", "calls", "--json").output)["found"]] == [STOP]
    assert [run(*words).exit_code for words in (["elm"], ["oak"], ["elm", "--from", "soon"])] == [0, 1, 2]
