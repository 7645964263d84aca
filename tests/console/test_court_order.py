"""A supervisor finds EXPUNGE on the screen, sees what would be removed, and confirms it."""

from functools import partial

from dispatch_tui.console.control.saved_drafts import SavedDrafts
from dispatch_tui.core.verbs.room import operators
from dispatch_tui.desk.access import enter
from dispatch_tui.journal.expunging.proof import MARK
from tests.journal.test_expunging import HIS, NIGHT, PERSON, expunge, left_in
from tests.postgres.cluster import until
from tests.seat import Seat


def test_it_is_found_by_its_purpose_shown_and_confirmed(seat):
    console = seat(*NIGHT)
    assert "EXPUNGE" in console.keys("? court<enter>").screen()
    console.keys("<escape>EXPUNGE<enter>person<tab>Zebulon Quillfeather<tab><tab>26-CV-1<enter>")
    shown = console.screen(120, 70)
    assert all(words in shown for words in ("COURT ORDER", "Nothing has been removed yet", "1990-04-01", "BACKUPS"))
    console.keys("<enter><down><enter>")
    assert console.shift.call("#2").caller == "Zebulon Quillfeather" and console.station.panel is None
    console.keys(f"{PERSON}<enter><down><down><enter>")
    assert "Expunged a person from" in console.screen()
    remembered = [console.keys("<escape>LOG<enter>").screen(200, 70), *console.station.line.history]
    assert MARK in remembered[0] and "quillfeather" not in " ".join(remembered).lower()
    assert "D12 expunged a person under order Sample County" in console.keys("<escape>ORDERS<enter>").screen()


def test_on_a_file_it_works_beside_the_keys(seat, tmp_path):
    console = seat(*NIGHT, path=tmp_path / "live.db")
    console.keys(f"{PERSON}<enter>OK 214<enter>")
    until(lambda: "COURT ORDER" in console.screen(), "what would be removed")
    console.keys("<down><down><enter>")
    until(lambda: "Expunged a person from" in console.screen() and console.station.panel, "the outcome")
    assert "NOT FINISHED" not in console.screen()
    assert (left_in(tmp_path / "live.db", HIS), console.shift.call("#2").caller) == ([], MARK)


def test_another_console_forgets_it_in_its_panel_history_and_parked_drafts(seat, shift, tmp_path):
    console = seat(*NIGHT, path=(db := tmp_path / "live.db"))
    drafts = SavedDrafts(console.station, db)
    console.keys("FIND quillfeather<enter>NEW FIGHT 1 Elm; caller=Zebulon Quillfeather")
    console.station.park()
    drafts.follow(at_once=True)
    expunge(shift(path=db, operator="S1").desk, PERSON)
    assert "quillfeather" not in (console.screen(200, 70) + " ".join(console.station.line.history)).lower()
    drafts.follow(at_once=True)
    assert (console.station.parked, left_in(db, HIS)) == ([f"NEW FIGHT 1 Elm; caller={MARK}"], [])
    drafts.close()


def test_only_a_supervisor_may(shift, tmp_path):
    night = shift(path=tmp_path / "live.db")
    night.do(*NIGHT)
    for name, role in (("S1", "supervisor"), ("D12", "dispatcher")):
        account = partial(operators.add, name=name, role=role, sealed=night.desk.records.seal("correct horse"))
        enter(night.desk, operators.ACCOUNT, "add", name, account)
    console = Seat(night)
    console.station.guard.sign_in("D12", "correct horse")
    console.station.close_sign_in()
    assert "EXPUNGE needs the role supervisor" in console.keys(f"{PERSON}<enter>").screen()
    assert "needs the role supervisor" in night.refused(PERSON)
