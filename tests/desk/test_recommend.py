import pytest
from msgspec import structs

from dispatch_tui.core.duties import duties
from dispatch_tui.core.situation import Situation
from dispatch_tui.exchange.importers.streets import load_streets
from dispatch_tui.places.recommend import Recommender
from tests.console.test_practice import sit as sit
from tests.seat import Seat

# Miles east and north, and the beat.
TOWN = {"Mill": (0, 0, 1), "Dam": (1, 0, 2), "Farm": (4, 0, 1), "Pier": (0, 4, 2), "Fort": (12, 0, 3)}


@pytest.fixture
def town(shift, tmp_path):
    def make(*commands, profile="wisconsin"):
        rows = [f"{name},{x * 5280 + 9000},{y * 5280 + 9000},{beat}" for name, (x, y, beat) in TOWN.items()]
        (tmp_path / "town.csv").write_text("\n".join(["landmark,x,y,beat", *rows]))
        worked = shift(profile)
        assert load_streets(worked.desk, tmp_path / "town.csv").ok
        worked.do("ON 211; beat=1; loc=Farm", "ON 212; beat=2; loc=Dam", "ON 213; beat=3; loc=Fort; traits=k9")
        worked.do(*commands)
        return worked

    return make


def order(worked, target):
    return [each["unit"] for each in worked.do(f"REC {target}").data["recommended"]]


def offered(worked):
    listed = worked.do("BOARD").data["board"]["duties"]
    return [(duty["kind"], duty["send"]["unit"]) for duty in listed if duty["send"]]


def test_an_urgent_call_gets_the_closest_and_nothing_changes(town):
    worked = town("NEW NOISE Mill; p=1")
    before = worked.desk.board
    assert worked.at("14:07", "REC #1").message == (
        "#1 NOISE needs 1 unit. Send 212 (1.0 mi, 7 min ago). "
        "Next: 211 (4.0 mi, 7 min ago), 213 (12.0 mi, 7 min ago). Closest first, by straight line."
    )
    assert worked.desk.board == before


def test_a_routine_call_gets_its_beats_own_from_the_street_file_unless_it_names_one(town):
    worked = town("NEW NOISE Mill", "NEW NOISE Mill; beat=3")
    assert order(worked, "#1") == ["211", "212", "213"]
    assert order(worked, "#2") == ["213", "212", "211"]


@pytest.mark.parametrize(("profile", "first"), [("milwaukee", "211"), ("bothell", "212")])
def test_the_profile_says_which_priorities_go_by_distance(town, profile, first):
    assert order(town("NEW NOISE Mill; p=3", profile=profile), "#1")[0] == first


def test_a_silent_unit_or_one_in_an_emergency_is_never_offered(town):
    worked = town("NEW NOISE Mill; p=1", "EMER 212", "OFFAIR 211 1")
    assert order(worked, "#1") == ["213", "211"]
    worked.at("14:10")
    assert worked.desk.situation().silent(worked.unit("211"))
    assert order(worked, "#1") == ["213"]


def test_units_still_needed_and_a_supervisor(town):
    worked = town("ON S1; role=supervisor; loc=Fort", "NEW SHOOTING Mill", profile="standard")
    assert worked.do("REC #1").data["send"] == ["212", "211", "S1"]
    assert "needs 1 more unit and a supervisor. Send 211" in worked.do("DP 212 #1", "REC #1").message
    assert "No supervisor is free" in worked.do("OS S1 meal", "REC #1").message
    assert "needs no more units" in worked.do("AV S1", "DP S1 #1", "REC #1").message


def test_the_only_supervisor_is_kept_for_the_duty_that_needs_one(town):
    worked = town("ON S1; role=supervisor; loc=Mill", "NEW SHOOTING Mill", profile="milwaukee")
    assert offered(worked) == [("dispatch", "212"), ("supervisor-response", "S1")]


def test_a_supervisor_goes_as_the_closest_backup_but_not_to_a_routine_call(town):
    worked = town("ON S1; role=supervisor; beat=1; loc=Mill", "NEW NOISE Mill", "TS 213 Mill")
    assert order(worked, "#1")[-1] == order(worked, "213")[0] == "S1"


def test_traits_come_first_and_their_lack_is_said(town):
    worked = town("NEW NOISE Mill; p=1")
    assert order(worked, "#1; traits=K9") == ["213", "212", "211"]
    assert "No free unit has spanish." in worked.do("REC #1; traits=spanish").message


def test_a_unit_with_no_position_in_the_beat_comes_between_the_near_and_the_far(town):
    worked = town("ON 214; beat=1", "ON 215; beat=2", "NEW NOISE Mill; p=1")
    assert order(worked, "#1") == ["212", "214", "211", "213", "215"]


def test_without_coordinates_it_goes_by_beat_and_says_so(shift, town):
    bare = shift()
    reply = bare.do("ON 211; beat=1", "ON 212; beat=2", "NEW NOISE Mill; p=1; beat=2", "REC")
    assert "Send 212 (by beat)" in reply.message
    assert reply.message.endswith("No coordinates are loaded, so by beat (2).")
    assert "No coordinates for #1, and no beat" in town("NEW NOISE Elsewhere; p=1").do("REC #1").message


def test_a_calls_own_coordinates_come_before_the_street_files(shift):
    worked = shift()
    worked.do("PLACE Mill; position=40.0, -100.0", "PLACE Dam; position=40.1, -100.0")
    worked.do("ON 211; loc=Mill", "ON 212; loc=Dam", "NEW NOISE Mill; p=1")
    call = structs.replace(worked.call("#1"), latitude=40.09, longitude=-100.0)
    situation = Situation(structs.replace(worked.desk.board, calls={call.number: call}), worked.desk.now())
    advice = Recommender(situation, worked.desk.places, duties(situation))
    best = next(advice.ranked(advice.need(call)))
    assert (best.unit.id, round(best.miles, 2)) == ("212", 0.69)


def test_what_cannot_be_recommended_for_is_refused(town):
    worked = town("NEW NOISE Mill", "CANCEL #1")
    assert "REOPEN #1" in worked.refused("REC #1")
    assert "no call #9" in worked.refused("REC #9")
    assert "Did you mean 212" in worked.refused("REC 221")
    assert "Nothing is waiting" in worked.refused("REC")


def two_in_need(town):
    worked = town("ON 301,302", "TS 301 Mill", "TS 302 Pier", "COVER 301 yield")
    worked.at("14:00:05", "COVER 302 yield")
    return worked


def test_two_duties_are_offered_different_units_on_the_board(town):
    worked = two_in_need(town)
    assert offered(worked) == [("backup", "212"), ("backup", "211")]
    assert "send 212 (1.0 mi, just now)" in worked.do("BOARD").text
    assert "212 (4.1 mi, just now, wanted for 301)" in worked.do("REC 302").message


def test_the_keys_offer_the_unit_on_the_screen(town):
    seat = Seat(two_in_need(town))
    assert "backup to 301  send 212 (1.0 mi, just now)" in seat.screen(80, 24)
    assert "backup to 302  send 211 (5.7 mi, just now)" in seat.screen(80, 24)
    assert seat.keys("<f12>").station.line.text == "BK 212 301"
    assert seat.keys("<escape>302<f3><enter><enter>").entered()[-1] == "BK 211 302"


def test_mutual_aid_is_not_suggested_while_a_unit_is_free(town):
    seat = Seat(two_in_need(town))
    seat.shift.do("OFF 211,213")
    assert "failure to yield  no other unit free" in seat.screen()
    assert seat.keys("<shift+tab><down><f12>").station.line.text == "BK  302"


def test_the_panel_puts_its_units_on_the_line(town):
    seat = Seat(town("NEW SHOOTING Mill", profile="florida"))
    assert "► 212   1.0 mi  just now" in seat.keys("REC #1<enter>").screen(80, 24)
    assert seat.keys("<f3>").station.line.text == "DP 212,211 #1"
    seat.keys("<escape>REC #1<enter><down><down><down>")
    seat.shift.do("OS 213 meal")
    assert "213 is no longer on the list" in seat.keys("<enter>").station.reply.message


def place_of(screen, text):
    return next((row, line.index(text)) for row, line in enumerate(screen.splitlines()) if text in line)


def test_the_map_is_true_to_its_scale(town):
    screen = Seat(town("ON 214; loc=Mill", "ON 215; loc=Pier")).keys("MAP<enter>").screen()
    (row, column), farm, pier = (place_of(screen, f"○{unit}") for unit in ("214", "211", "215"))
    assert (farm[0], pier[1]) == (row, column)
    assert farm[1] - column == pytest.approx(2 * (row - pier[0]), abs=2)
    bar, miles = screen[screen.index("├") :].split()[:2]
    assert len(bar) - 1 == pytest.approx((farm[1] - column) / 4 * float(miles), abs=1)


def test_an_emergency_is_spelt_out_on_the_map_wherever_it_is(town):
    seat = Seat(town("NEW NOISE Dam", "ON 214; loc=Dam", "EMER 212", "EMER 305")).keys("MAP 213<enter>")
    assert "!! 212 EMERGENCY !!" in seat.screen(80, 24).partition(" MAP ")[2]
    assert "█" in seat.screen(80, 24)
    assert "no position: !! 305 EMERGENCY !!" in seat.screen(80, 24)
    assert "off the edge: !! 212 EMERGENCY !!" in seat.keys("<up><up><up>").screen(80, 24)


def test_a_wide_screen_has_a_map_only_where_there_are_coordinates(town, seat):
    assert "○212" in Seat(town()).screen(200, 55)
    assert " MAP " not in Seat(town()).screen(120, 36)
    bare = seat("ON 211; loc=Mill")
    assert " MAP " not in bare.screen(200, 55)
    assert "Nothing on the board has coordinates" in bare.keys("MAP<enter>").screen()


@pytest.mark.parametrize("typed", ["REC #1<enter>", "FORM REC<enter>#1<enter><enter>", "REC<enter>"])
def test_an_exam_recommends_nobody(sit, typed):
    screen = sit(exam=True).keys(f"NEW SHOOTING 100 Sample St<enter>{typed}").screen(200, 55)
    assert "This is an exam" in screen
    assert "RECOMMEND" not in screen and "  send " not in screen
