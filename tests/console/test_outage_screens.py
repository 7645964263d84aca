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
    sat.keys("<down>" * 6 + "<enter><down><down><enter><pageup><enter>")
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


def pick(seat, words):
    """Moves down to the row with these words, and presses Enter."""
    for _ in range(30):
        if any("›" in line and words in line for line in seat.screen(80, 24).splitlines()):
            seat.keys("<enter>")
            return read(seat)
        seat.keys("<down>")
    raise AssertionError(seat.screen(80, 24))


def take_over(seat, path):
    sat = seat("OUTAGE START").keys(f"takeover {path}<enter>")
    return sat, read(sat)


def test_a_status_is_settled_on_the_screen_remembered_and_forgotten(seat, export):
    export.write_text(EXPORT.replace("En Route", "ZQ"))
    sat, screen = take_over(seat, export)
    assert "Status ZQ is not known" in screen and "Kite in wires" in screen and "[x] 26-0440018" in screen
    pick(sat, "Status ZQ")
    assert "26-0440018" not in pick(sat, "It means closed")
    sat, screen = take_over(seat, export)
    assert "26-0440018" not in screen and "ZQ" not in screen
    pick(sat, "Something is misread")
    assert "[x] 26-0440018" in pick(sat, "Forget every answer")


def test_a_priority_is_settled_and_ticks_are_kept_and_a_guess_is_marked_until_set(seat, export):
    sat, _ = take_over(seat, export)
    pick(sat, "26-0410002")
    sat.keys("<pageup>")
    pick(sat, "Priority B")
    assert "[x] 26-0410002" in pick(sat, "Priority 2")
    screen = sat.keys("<enter>").screen(120, 40)
    assert "P2  #0017" in screen and "P3? #0018" in screen
    assert "P3?" not in sat.keys("PRI #0018 3<enter>PRI #0002 3<enter>").screen(120, 40)


def test_a_file_that_cannot_be_read_without_an_answer_asks_for_it(seat, export):
    export.write_text("Call,Received,Type,Location\n71,05/06/2025 13:40,Theft,1 Quay St\n")
    sat, screen = take_over(seat, export)
    assert "'05/06/2025 13:40' may have the month" in screen and "--" not in screen
    assert "The day comes first" in sat.keys("<enter>").screen(80, 24)
    assert "05 Jun 13:40" in pick(sat, "The day comes first")
    assert "05 Jun 13:40" in take_over(seat, export)[1]


def test_a_column_is_chosen_by_its_sample_values(seat, export):
    export.write_text("Call,Received,Type,Whereabouts\n71,2026-03-02 13:40,Theft,The old mill\n")
    sat, _ = take_over(seat, export)
    pick(sat, "No column was found for the location")
    pick(sat, "Whereabouts (The old mill)")
    sat.keys("<enter>")
    assert sat.shift.desk.board.calls["71"].location == "The old mill"


def test_a_line_up_s_call_signs_are_asked_for(seat, tmp_path):
    (tmp_path / "day.csv").write_text("Officer,Wagon,PIN\nAda Quill,K4,8642\n")
    sat = seat("OUTAGE START").keys(f"takeover<enter>{tmp_path / 'day.csv'}<enter><enter>")
    assert "8642" not in read(sat)
    pick(sat, "Wagon (K4)")
    assert [unit.id for unit in sat.station.view.units] == ["K4"]


@pytest.mark.parametrize("size", [(80, 24), (150, 45)])
def test_after_a_no_answer_the_row_counts_down_to_the_next_try(seat, size):
    sat = seat("TS 216 Hwy 30", "NA 216")
    sat.wait(61)
    assert "NO ANSWER next 3:59" in sat.screen(*size)


def test_a_misread_row_stays_in_do_now(seat, export):
    export.write_text(EXPORT + "26-0440019,Prowler,B,2026-03-02 13:45:00,K7,14 Quay St, Apt 2,En Route\n")
    sat = seat("OUTAGE START").keys(f"takeover {export}<enter>")
    read(sat)
    screen = sat.keys("<enter>OK K4<enter>OK K5<enter>OK K7<enter>").screen(120, 30)
    assert "Verify #0019" in screen and "14 Quay St,Apt 2,En Route" in screen


def test_the_list_says_what_has_changed_since_a_call_was_ticked_off(seat):
    sat = seat("OUTAGE START", "NEW THEFT 1 Elm", "OUTAGE END", "HANDBACK #1 26-4411", "NOTE #1 has a rifle")
    screen = sat.keys("reentry<enter>").screen(100, 30)
    assert "update 26-4411" in screen and "note, since it was entered as 26-4411" in screen
