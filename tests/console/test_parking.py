"""Calls that are interrupted half-typed."""

import pytest

from dispatch_tui.console.control.saved_drafts import SavedDrafts
from tests.seat import Seat

CALL = "<f2>stab<tab>12 Sam"


def test_a_parked_call_heads_the_queue_with_its_type_place_and_age(seat):
    me = seat("ON 214", "NEW THEFT Example Rd").keys(f"{CALL}ple St")
    me.wait(20)
    me.keys("<f6>")
    me.wait(5)
    for size in [(80, 24), (200, 55)]:
        row = next(line for line in me.screen(*size).split("\n") if "PARKED" in line)
        assert "PARKED STABBING 12 Sample St" in row and "0:25" in row


def test_a_call_half_typed_on_the_line_is_in_the_queue_too(seat):
    assert "PARKED FIGHT 9 Sample St" in seat().keys("new fight 9 Sample St; two men<ctrl+p>").screen()
    assert "PARKED TS 214 main st" in seat("ON 214").keys("214 traffic stop main st<ctrl+p>").screen()


def test_a_parked_call_sounds_while_it_waits_and_a_parked_note_does_not(seat):
    me = seat().keys("NOTE half<ctrl+p>")
    assert me.wait(90) == []
    me.keys(f"{CALL}<ctrl+p>")
    assert me.wait(29) == []
    assert me.wait(31) == ["overdue", "overdue"]
    assert me.keys("<ctrl+p>").wait(90) == []


@pytest.mark.parametrize(
    "interruption",
    ["<f6>214<tab>Hwy 0<enter>", "<f6>21<escape>", "<f4><escape>", "<ctrl+p>OK 214<enter>", "<ctrl+q><escape>"],
)
@pytest.mark.parametrize("habit", ["", "<ctrl+p>"])
def test_the_call_comes_back_when_the_interruption_is_over(seat, interruption, habit):
    me = seat("ON 214").keys(f"{CALL}{interruption}{habit}ple St<enter>")
    assert me.entered()[-1] == "NEW STABBING 12 Sample St"


def test_it_waits_until_an_emergency_is_over(seat):
    me = seat("ON 214").keys(f"{CALL}<f11>214<enter>")
    assert me.station.form is None
    assert me.keys("SAFE 214<enter>").station.form.values["location"] == "12 Sam"


def test_it_waits_for_another_calls_narrative(seat):
    me = seat().keys(f"{CALL}<f2>theft<tab>Example Rd<enter>")
    assert ". text adds a line to #1" in me.screen(80, 24)
    assert me.keys(". red bicycle<enter>").station.form is None
    assert me.entered()[-1] == "NOTE #1 red bicycle"
    assert me.keys("<escape>").station.form.values["location"] == "12 Sam"


@pytest.mark.parametrize(
    ("typed", "entered"),
    [
        ("nohit 214<enter>", "NOHIT 214"),
        ("OK 2155<backspace><enter>", "OK 215"),
        ("EMER 999<enter>", "EMER 999"),
        ("HOLD<enter>", "HOLD"),
        ("214 shots fired<enter>", "COVER 214 shots"),
        ("code 4 214<enter>", "CODE4 214"),
        ("NEW THEFT Example Rd<enter>", "NEW THEFT Example Rd"),
        ("214<f8>CWR<enter>", "CLR 214 CWR"),
    ],
)
def test_a_command_typed_without_looking_is_not_swallowed_by_the_form_that_came_back(seat, typed, entered):
    me = seat("ON 214,215").keys(f"{CALL}<f6>214<tab>Hwy 0<tab>WI XMPL1<enter>{typed}")
    assert me.entered()[-1] == entered
    assert (me.station.form or me.station.parked[0]).values["location"] == "12 Sam"


@pytest.mark.parametrize(
    "words",
    ["on foot", "help is needed", "no answer at the door", " ok 214", "214 is next door", "shots fired 9 elm st"],
)
def test_a_callers_words_stay_in_the_form_that_came_back(seat, words):
    me = seat("ON 214").keys(f"{CALL}<tab><f4>214<enter>{words}<enter>")
    assert me.entered()[-1] == f"NEW STABBING 12 Sam; {words.strip()}"


def test_a_second_esc_parks_the_call_again(seat):
    me = seat().keys(f"{CALL}<f6>21<escape><escape><escape>")
    assert me.station.form is None and "PARKED STABBING" in me.screen()
    assert "PARKED" not in me.keys("<ctrl+p><escape>").screen()


def test_closing_a_second_form_does_not_destroy_the_first(seat):
    me = seat().keys(f"{CALL}<escape><f6>21<escape><ctrl+p>4<f2><escape>")
    assert me.keys("<enter><enter><ctrl+p>ple St<enter>").entered()[-1] == "NEW STABBING 12 Sample St"


def test_the_key_goes_through_every_parked_draft(seat):
    me = seat().keys("<f2>theft<f2>fight<f2>noise<ctrl+p>")
    seen = [me.keys(keys).station.form.values["type"] for keys in ("<ctrl+p>", "<ctrl+p>" * 2, "<ctrl+p>" * 2)]
    assert seen == ["noise", "fight", "theft"]


@pytest.mark.parametrize(
    ("empty_s", "earlier", "received"),
    [(10, "", "14:00:00"), (600, "", "14:10:00"), (10, "<shift+tab><shift+tab>13:50", "13:50:00")],
)
def test_a_call_is_received_when_its_form_was_opened(seat, empty_s, earlier, received):
    me = seat().keys("<f2>")
    me.wait(empty_s)
    me.keys(f"theft<tab>Sample St{earlier}<ctrl+p>")
    me.wait(45)
    assert me.keys("<ctrl+p><enter>").shift.call("#1").received == me.shift.moment(received)


@pytest.fixture
def started(shift, tmp_path):
    """Starts a console on the same database, as `dispatch` does."""

    def start():
        me = Seat(shift(path=tmp_path / "live.db"))
        me.saved = SavedDrafts(me.station, tmp_path / "live.db")
        me.told = me.saved.take_up()
        me.station.start_ticking(me.saved.follow)
        return me

    return start


def test_drafts_go_to_the_next_console_once_and_keep_their_time(started):
    first = started().keys(f"NOTE #1 half<ctrl+p>{CALL}<ctrl+p>")
    first.wait(1)
    beside = started()
    assert beside.station.parked == []
    first.saved.close()
    again = started()
    again.wait(100)
    assert again.keys("<ctrl+p>ple St<enter>").entered() == ["NEW STABBING 12 Sample St; at=14:00:00"]
    again.saved.close()
    last = started()
    assert last.station.parked == ["NOTE #1 half"]
    beside.saved.close()
    last.saved.close()


@pytest.mark.parametrize(
    "typed",
    [
        "FALSE 214 90817",
        "ON 214<enter>214 false 90817",
        "90817",
        "ON 214; pin=90817",
        "NOTE 214 pin: 90817",
        "FORM FALSE<enter>214<tab><tab>90817",
    ],
)
def test_no_pin_reaches_the_disk(started, tmp_path, typed):
    me = started().keys(f"{typed}<ctrl+p>")
    me.saved.close()
    assert me.station.parked
    assert b"90817" not in (tmp_path / "live.db-drafts1").read_bytes()


def test_a_damaged_file_is_named_and_left_and_drafts_are_still_kept(started, tmp_path):
    (tmp_path / "live.db-drafts1").write_text("not a database, " * 20)
    me = started().keys(CALL)
    assert "could not be read: live.db-drafts1" in me.told
    me.saved.close()
    again = started()
    assert "PARKED STABBING" in again.screen()
    again.saved.close()


def test_the_key_reaches_every_call_that_was_closed_unsent(seat):
    me = seat().keys("<f2>theft<escape><f2>alarm<escape>")
    assert "NOT SENT" in me.screen()
    assert [me.keys(keys).station.form.values["type"] for keys in ("<ctrl+p>", "<ctrl+p>" * 2)] == ["alarm", "theft"]


def test_a_call_for_help_in_the_type_box_is_taken(seat):
    me = seat("ON 214").keys("<f2>214 needs help<enter>")
    assert me.entered()[-1].startswith("HELP 214") and not me.station.parked


@pytest.mark.parametrize(("details", "warned"), [("phone 215 needs help", True), ("caller needs help at 215", False)])
def test_a_call_for_help_in_the_details_is_pointed_out(seat, details, warned):
    me = seat("ON 215").keys(f"<f2>theft<tab>9 Sample St<tab>{details}<enter>")
    assert me.entered()[-1].startswith("NEW THEFT")
    assert ("type HELP 215" in me.station.reply.message) is warned
