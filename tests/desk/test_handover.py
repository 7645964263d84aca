import json
import sqlite3

import pytest
from click.testing import CliRunner
from msgspec import structs

from dispatch_tui.cli.records.briefing import command as briefing_command
from dispatch_tui.core.duties import duties
from dispatch_tui.desk import briefing


def sit(s, operator):
    s.desk.seat = structs.replace(s.desk.seat, operator=operator)


def told(s, key):
    return [f"{item['label']} {item['text']}" for item in s.do("BRIEFING").data["briefing"][key]]


def logged(s, name):
    return [line.split("  ", 3)[3] for line in s.do(f"LOGS {name}").lines]


def test_the_briefing_tells_the_state_of_the_room(shift):
    s = shift()
    s.do("ON 1,2,3", "ON 4; hours=0600-1400", "TS 1 Hwy 0", "OS 2 fuel", "NEW NOISE Sample St; drums; quiet=informant")
    s.at("14:01", "BOLO green pickup", "RADIO DOWN")
    assert "holding · received 14:00 · NOT FOR BROADCAST · drums" in told(s, "calls")[0]
    assert [line.split(" since")[0] for line in told(s, "units")] == ["1 AR #1", "2 OS fuel"]
    assert told(s, "others") == ["4 AV since 14:00 · location unknown · check due 15:00 · hours ended 14:00", "AV 3"]
    assert "green pickup" in told(s, "bolos")[0]
    assert told(s, "outages") == ["Radio DOWN since 14:01"]
    s.at("14:30")
    assert len(told(s, "duties")) == len(s.due()) > 1
    assert "MISSED A CHECK" in told(s, "units")[0]


def test_a_handover_touches_nothing_else(shift):
    s = shift()
    s.do("ON 1,2", "TS 1 Hwy 0", "EMER 2")
    s.at("14:20")
    before, owed = s.desk.board, duties(s.desk.situation(), scheduled=True)
    s.do("SHIFTLOG ice", "HANDOVER D14; watch 1", "BRIEFING", "RELIEVE; by=D14")
    assert structs.replace(s.desk.board, seq=before.seq, at=before.at, handovers={}) == before
    assert duties(s.desk.situation(), scheduled=True) == owed
    assert told(s, "handover") == ["14:20 D12 to D14, acknowledged 14:20 · watch 1"]


def test_who_may_acknowledge(shift):
    s = shift()
    assert "No handover is waiting" in s.refused("RELIEVE")
    s.do("HANDOVER D14")
    assert "own handover" in s.refused("RELIEVE")
    sit(s, "D15")
    assert "Waiting: D12" in s.refused("RELIEVE D99")
    assert s.do("RELIEVE").message == "D15 acknowledges D12's handover. It was meant for D14."
    s.do("UNDO")
    assert "NOT YET ACKNOWLEDGED" in told(s, "handover")[0]
    sit(s, "D12")
    s.do("HANDOVER; withdraw=yes")
    assert told(s, "handover") == []


def test_the_shift_log_runs_from_the_last_handover(shift):
    s = shift()
    s.do("SHIFTLOG old; news", "HANDOVER")
    assert told(s, "log")[0] == "14:00 D12: old; news"
    sit(s, "D14")
    s.at("14:05", "RELIEVE", "SHIFTLOG slip", "UNDO", "HOLD; at=13:50")
    s.at("14:30", "HANDOVER")
    assert [line[:18] for line in told(s, "log")] == ["13:50 D14: Channel", "14:05 D14: D14 ack", "14:30 D14: D14 han"]


def test_a_second_console_changing_hands_still_gets_the_whole_shift(shift):
    s = shift()
    s.do("SHIFTLOG bridge closed")
    s.at("22:00", "HANDOVER", "RELIEVE; by=D14")
    sit(s, "D22")
    s.at("22:05", "HANDOVER")
    assert told(s, "log")[0] == "14:00 D12: bridge closed"


def test_a_long_shift_log_says_that_it_is_cut(shift, monkeypatch):
    monkeypatch.setattr(briefing, "MOST_LOG_ENTRIES", 2)
    s = shift()
    s.do("SHIFTLOG a", "SHIFTLOG b", "SHIFTLOG c")
    assert told(s, "log") == [" Earlier entries are left out. LOGS has them.", "14:00 D12: b", "14:00 D12: c"]


def test_critical_items_appear_by_themselves(shift):
    s = shift("bothell")
    s.do("ON 1,2", "TS 1 Hwy 0", "COVER 1 fst", "OUTAGE START", "HOLD", "RESUME", "EMER 2", "SAFE 2", "COVER 1 shots")
    starts = ["Outage 1", "Channel held", "Channel open", "EMERGENCY 2", "2 is safe", "1 NEEDS HELP"]
    assert [line[: len(start)] for line, start in zip(logged(s, "shift"), starts, strict=True)] == starts


def test_each_log_keeps_its_own_entries(shift):
    s = shift()
    s.do("NEW NOISE Sample St", "INTERP Hmong; statement; call=#1; minutes=9", "RELAY Jo Sample; phone=555-0100")
    s.do("TACTICAL srt standby; notified=Fable")
    assert logged(s, "interpreter") == ["Interpreter used: Hmong; call 26-000001; 9 min; statement."]
    assert s.call("#1").notes[-1].text == "Interpreter used: Hmong; 9 min; statement."
    assert logged(s, "relay") == ["Relay service used: Jo Sample; phone 555-0100."]
    assert logged(s, "tactical") == ["Tactical team SRT put on standby; notified Fable."]


def test_a_release_of_criminal_history_needs_every_fact(shift):
    s, release = shift(), "CHRI Kit Nobody; to=Det Example; purpose=case; ids=SID 1"
    assert "needs the purpose" in s.refused("CHRI Kit Nobody; to=Det Example; ids=1; signed=him")
    assert "signed=" in s.refused(release)
    assert "not a day" in s.refused(f"{release}; signed=him; run=2026-03-03")
    s.do(f"{release}; relayed=by phone, shredded; run=yesterday")
    assert logged(s, "chri") == [
        "Criminal history of Kit Nobody released to Det Example by D12; run 2026-03-01; purpose: case; ids: SID 1; "
        "signed by D12; relayed: by phone, shredded."
    ]


@pytest.fixture
def run(tmp_path):
    return lambda *args, db="live.db": CliRunner().invoke(briefing_command, ["--db", str(tmp_path / db), *args])


def test_the_printed_briefing_keeps_text_as_text(shift, tmp_path, run):
    shift(path=tmp_path / "live.db").do("SHIFTLOG <b>ice</b>")
    assert "D12: <b>ice</b>" in run().output
    run("--html", str(tmp_path / "page.html"))
    assert "D12: &lt;b&gt;ice&lt;/b&gt;" in (tmp_path / "page.html").read_text("utf-8")
    assert "is a database" in run("--html", str(tmp_path / "live.db")).output


def test_the_head_finds_a_journal_that_was_cut_short(shift, tmp_path, run):
    s = shift(path=tmp_path / "live.db")
    older = sqlite3.connect(tmp_path / "older.db")
    s.desk.journal.connection.backup(older)
    older.close()
    s.do("SHIFTLOG ice")
    head = json.loads(run("--json").output)["journal"]
    check = "--check", str(head["entry"]), head["hash"][:12]
    assert run(*check).exit_code == 0
    assert "Entries are missing" in run(*check, db="older.db").output
    shift(path=tmp_path / "older.db").do("SHIFTLOG fog")
    assert "not the same journal" in run(*check, db="older.db").output
