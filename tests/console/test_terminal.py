"""The whole program, through a pseudo-terminal."""

import time
from pathlib import Path

import pytest

from dispatch_tui.desk import Desk
from tests.terminal import Terminal


def console(db, **options):
    return Terminal("--db", db, "--profile", "wisconsin", "--operator", "D12", **options)


def recorded(db):
    with Desk(db) as desk:
        return [entry.text for entry in desk.records.entries_after(1)]


def test_a_stop_an_overdue_check_an_f11_a_disposition_and_a_roll_call_by_keys(tmp_path):
    db = tmp_path / "live.db"
    with Desk(db, "wisconsin", clock=lambda: time.time() - 630) as earlier:
        earlier.submit("ON 214,215,305")
        earlier.submit("TS 215 Sample St bridge")
    with console(db, size=(80, 24)) as terminal:
        terminal.sees("Check 215", '"215, 10-75"', "wisconsin V.B.2")
        terminal.send("<f6>214<tab>Hwy 0 MM 250<tab>WI XMPL123 AUT<enter><f5><enter>")
        terminal.sees("215 no answer", "NO ANSWER")
        terminal.send("215<f4><enter><f11>305<enter>")
        terminal.sees("EMERGENCY 305", "CHANNEL HELD", "Check 305")
        terminal.send("FALSE 305 Post lot<enter>214<f8><down><enter><f9>")
        terminal.sees("ROLL CALL", "0 of 3 answered")
        terminal.send("<f4><enter><f4><enter><f4><enter><f9>")
        terminal.sees("Roll call ended")
        terminal.send("<ctrl+q>")
        terminal.sees("no alarm sounds while it is closed")
        terminal.send("<enter>")
        terminal.until(lambda: b"\x1b[?1049l" in terminal.raw)
        assert terminal.process.wait(30) == 0
    assert recorded(db)[2:] == [
        "TS 214 Hwy 0 MM 250; WI XMPL123 AUT",
        *("NA 215", "OK 215", "EMER 305", "ACK 305", "FALSE 305 Post lot", "CLR 214 CWR"),
        *("ROLL", "OK 214", "OK 215", "OK 305", "ROLL end"),
    ]


def test_a_burst_arrives_whole_and_in_order(tmp_path):
    db = tmp_path / "live.db"
    notes = [f"NOTE 1 número {n} [b]{n}[/]" for n in range(25)]
    with console(db) as terminal:
        terminal.sees("LIVE")
        terminal.send("ON 1x<backspace><enter><enter><enter>" + "".join(f"{note}<enter>" for note in notes))
        terminal.send("<f2>noise<tab>9 Sample St<tab><paste>one\ntwo<pasted><enter><f2>half<escape>ON 2<enter>")
        terminal.sees("2 on duty")
        terminal.send("<f2>half<escape>216 on duty<enter>ON 3<enter>")
        terminal.sees("3 on duty")
    assert recorded(db) == ["ON 1", *notes, "NEW NOISE 9 Sample St; one two", "ON 2", "ON 216", "ON 3"]


def test_an_emergency_from_another_process_sounds_and_survives_a_kill(tmp_path):
    db = tmp_path / "live.db"
    with console(db) as terminal:
        terminal.sees("LIVE")
        terminal.send("NOTE half ty")
        with Desk(db) as gateway:
            gateway.submit("EMER 214")
        terminal.sees("EMERGENCY 214", "NOTE half ty")
    with console(db) as terminal:
        terminal.sees("EMERGENCY 214", "acknowledge")
        terminal.until(lambda: terminal.raw.count(b"\a") >= 2)
        terminal.resize(9, 3)
        terminal.resize(100, 30)
        terminal.send("<ctrl+e>")
        terminal.sees("214's emergency acknowledged", "F12 Next")


def test_a_first_start_asks_for_the_profile_and_the_operator_only():
    with Terminal() as terminal:
        terminal.sees("Agency profile")
        terminal.send("wisconsin<enter>")
        terminal.sees("operator id")
        terminal.send("D7<enter>")
        terminal.sees("LIVE", "Wisconsin State Patrol", "D7", "No unit is on duty")


def test_the_demo_says_practice_and_writes_nothing(tmp_path):
    with Terminal("demo") as terminal:
        terminal.sees("PRACTICE >", "UNITS")
        assert "LIVE" not in terminal.screen
    assert not list(tmp_path.rglob("*.db"))


def kitty(text, modifiers=2):
    """Text as the kitty keyboard protocol sends it, by default with Shift down."""
    return "".join(f"\x1b[{ord(each.lower())};{modifiers};{ord(each)}u" for each in text)


SHIFT_DOWN, CAPS_LOCK = "\x1b[57441;2u", "\x1b[57358;65;65u"
SHIFTED = {"enter": "\x1b[13;2u", "backspace": "\x1b[127;2u", "space": "\x1b[32;2u", "escape": "\x1b[27;2u"}


def test_capitals_work_under_the_kitty_keyboard_protocol(tmp_path):
    db = tmp_path / "live.db"
    with console(db) as terminal:
        terminal.sees("LIVE")
        terminal.send(f"{SHIFT_DOWN}{kitty('EMERX')}{SHIFTED['backspace']}{SHIFTED['space']}214{SHIFTED['enter']}")
        terminal.sees("EMERGENCY 214")
        terminal.send(f"{kitty('WRONG')}{SHIFTED['escape']}\x1b[23;2~")  # and Shift+F11
        terminal.sees("214's emergency acknowledged")
        terminal.send(f"{CAPS_LOCK}{kitty('ON 1', 65)}\x1b[57413;129u<backspace>\x1b[97;2u\x1b[57414;65u")  # keypad
        terminal.sees("1A on duty")
    assert recorded(db) == ["EMER 214", "ACK 214", "ON 1A"]


@pytest.mark.parametrize("ready", ["", "LIVE"])
def test_the_first_enter_counts_however_soon_it_comes(tmp_path, ready):
    db = tmp_path / "live.db"
    with console(db) as terminal:
        terminal.sees(ready)
        terminal.send("ON 214<enter>")
        terminal.sees("214 on duty")
    with Terminal("--db", db) as terminal:  # which opens on the form that asks who is there
        terminal.sees(ready)
        terminal.send("<enter>")
        terminal.sees("D12 is at the console")


def test_parked_and_half_typed_calls_outlast_a_kill_and_a_quit_and_no_pin_is_written(tmp_path):
    db = tmp_path / "live.db"
    with console(db) as terminal:
        terminal.sees("LIVE")
        terminal.send("ON 214<enter>FALSE 214; pin=90817\x10<f2>stab<tab>12 Sample St<tab>pin 55443<f6>214<tab>Hwy 0")
        terminal.sees("PARKED STABBING 12 Sample St", "Hwy 0")
        terminal.until(lambda: b"Hwy 0" in Path(f"{db}-drafts1").read_bytes())
        # The words reach the file before the commit ends, which is when SQLite empties its rollback journal.
        terminal.until(lambda: not any(file.stat().st_size for file in tmp_path.glob("live.db-drafts1-journal")))
    with console(db) as terminal:
        terminal.sees("2 parked from before", "PARKED STABBING 12 Sample St", "PARKED TS 214 Hwy 0")
        terminal.send("\x10 MM 9<enter><ctrl+q>")
        terminal.sees("Parked and not yet entered: STABBING 12 Sample St")
        terminal.send("<enter>")
        terminal.until(lambda: b"\x1b[?1049l" in terminal.raw)
        assert terminal.process.wait(30) == 0
    with console(db) as terminal:
        terminal.sees("1 parked from before")
        terminal.send("\x10<enter>")
        terminal.sees("#2 STABBING priority")
    assert [text.partition(";")[0] for text in recorded(db)[1:]] == ["TS 214 Hwy 0 MM 9", "NEW STABBING 12 Sample St"]
    written = b"".join(file.read_bytes() for file in tmp_path.glob("live.db-drafts*"))
    assert b"90817" not in written and b"55443" not in written
