import threading
from concurrent.futures import wait

import pytest

from dispatch_tui.console.panels.outage import takeover

EXPORT = """Incident Number,Call Type,Priority,Received,Unit,Address,Status
26-0440017,Loose goat on the promenade,B,2026-03-02 13:30:00,K4,1 Quay St,On Scene
26-0440018,Kite in wires,C,2026-03-02 13:40:00,K5,2 Quay St,En Route
26-0410002,Forgotten,C,2026-02-20 13:40:00,K6,3 Quay St,On Scene
"""


@pytest.fixture
def export(tmp_path):
    path = tmp_path / "export.csv"
    path.write_text(EXPORT)
    return path


def read(seat):
    wait(seat.station.memory(takeover.Takeover).reading)
    seat.wait(1)
    return seat.screen(80, 24)


def test_from_an_empty_board_to_a_working_one(seat, export):
    sat = seat()
    assert "OUTAGE if the main CAD is down" in sat.screen(80, 24)
    sat.keys(f"outage<enter>1350<enter>214 215<enter>{str(export)[:-6]}<tab><enter><enter><enter>")
    screen = read(sat)
    assert "CAD DOWN 10:01" in screen
    assert "[x] 26-0440018" in screen
    assert "[ ] 26-0410002" in screen
    screen = sat.keys("<enter>").screen(80, 24)
    assert "K5  ER #0018" in screen
    assert {unit.id for unit in sat.station.view.units} == {"214", "215", "K4", "K5"}


def test_calls_can_be_ticked_and_unticked(seat, export):
    sat = seat("OUTAGE START").keys(f"takeover {export}<enter>")
    read(sat)
    sat.keys("<down>" * 4 + "<enter><down><down><enter><pageup><enter>")
    assert set(sat.shift.desk.board.calls) == {"26-0440017", "26-0410002"}


def test_a_wrong_answer_keeps_the_cursor_in_its_box(seat):
    sat = seat().keys("outage<enter>25:00<enter>")
    assert "not a time" in sat.screen()
    assert "There is no file gone.csv" in sat.keys("<ctrl+u><enter>gone.csv<enter>").screen()
    assert (sat.station.form.box.label, sat.entered()) == ("Line-up", [])


def test_alarms_sound_while_an_export_is_read_and_typing_is_left_alone(seat, export, monkeypatch):
    gate, read_export = threading.Event(), takeover.read_export
    monkeypatch.setattr(takeover, "read_export", lambda *given: gate.wait() and read_export(*given))
    sat = seat("OUTAGE START").keys(f"takeover {export}<enter>")
    sat.shift.do("EMER 214")
    sounds = sat.keys("BK 2").wait(1)
    gate.set()
    assert sounds == ["emergency"]
    assert "TAKEOVER waits" in read(sat)
    assert (sat.station.panel, sat.station.line.text) == (None, "BK 2")
    assert "[x] 26-0440018" in sat.keys("<ctrl+u>takeover<enter>").screen()


def test_the_card_form_comes_back_with_the_date_and_the_count(seat):
    sat = seat("OUTAGE START 2026-02-28 08:00").keys("card<enter>")
    rest = "<enter>noise<enter>1 Elm<enter>214<enter><enter><enter>0950<enter><enter><enter>"
    sat.keys(f"2026-02-28 0900{rest}0910{rest}")
    assert "2 entered, dated 2026-02-28" in sat.screen(80, 24)
    assert [call.received for call in sat.shift.desk.records.calls()] == [
        sat.shift.moment(clock) - 2 * 86400 for clock in ("09:00", "09:10")
    ]


def test_the_reentry_list_is_ticked_off_and_survives_a_restart(seat, tmp_path):
    calls = "NEW NOISE 1 Elm", "CANCEL #1", "NEW THEFT 2 Elm; a [red] bike; caller=Ada Quill"
    sat = seat("OUTAGE START", *calls, path=tmp_path / "live.db").keys("outage<enter>e<enter>")
    sat.wait(1)
    screen = sat.keys("<enter>").screen(80, 24)
    assert all(text in screen for text in ("REENTRY 2 left", "Ada Quill", "a [red] bike"))
    sat.wait(1)
    sat.keys("<enter>26-77<enter>")
    screen = seat(path=tmp_path / "live.db").keys("reentry<enter>").screen(80, 24)
    assert all(text in screen for text in ("REENTRY 1 left", "26-77", "›[ ] closed #1"))


def test_a_second_outage_puts_away_the_last_re_entry_list(seat):
    console = seat("OUTAGE START 13:00").keys("OUTAGE END<enter>")
    assert "RE-ENTRY" in console.screen()
    console.keys("OUTAGE<enter>now<enter><enter><enter><enter><enter>")
    assert "CAD DOWN" in console.screen()
    assert console.station.panel is None
