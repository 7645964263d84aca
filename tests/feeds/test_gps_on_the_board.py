"""What a car's position does for the dispatcher, and what it must never do."""

import pytest

from dispatch_tui.core.cars import LAST_KEPT_S, TRAIL_KEPT_S
from dispatch_tui.desk.desk import read_profile
from dispatch_tui.exchange.importers.line_up import load_line_up
from dispatch_tui.exchange.importers.streets import load_streets
from dispatch_tui.journal.verify.database import verify
from dispatch_tui.training.practice import Practice
from dispatch_tui.training.scenarios.course import load_scenario
from tests.feeds.routers import position, report
from tests.seat import Seat

STREETS = """Address,Latitude,Longitude
100 Sample St,30.0043,-39.9933
500 Sample St,30.0043,-39.9833
900 Fable Ave,30.0333,-39.9933
"""
AT_500, AT_900 = (30.0043, -39.9833), (30.0333, -39.9933)


@pytest.fixture
def town(shift, tmp_path):
    worked = shift(path=tmp_path / "live.db")
    (tmp_path / "streets.csv").write_text(STREETS)
    assert load_streets(worked.desk, tmp_path / "streets.csv").ok
    worked.do("ON 214; gps=A", "ON 215; gps=B")
    return worked


def test_the_banner_and_backups_words_give_the_car_beside_the_officers_word(town):
    town.do("TS 214 100 Sample St")
    report(town.desk, "A", *AT_900)
    car = "Car near 900 Fable Ave, 20 s ago, stopped"
    assert f"EMERGENCY 214, 100 Sample St. {car}." in town.at("14:00:20", "EMER 214").message
    banner = Seat(town).screen(80, 24).splitlines()[1:3]
    assert "EMERGENCY 214  100 Sample St" in banner[0]
    assert car in banner[1] and "2.0 MI FROM LAST WORD" in banner[1]
    words = town.do("BK 215 214").words
    assert "100 Sample St" in words and f"{car}. That is 2.0 miles from where 214 last said." in words


def test_an_old_position_is_said_to_be_old_and_a_near_one_raises_no_doubt(town):
    town.do("TS 214 100 Sample St")
    report(town.desk, "A", knots=30.4)
    assert "Car near 100 Sample St, 0 s ago, going east at 35 mph." in town.do("NA 214").message
    message = town.at("14:05", "HELP 214").message
    assert "Car last seen near 100 Sample St, 5 min ago." in message and "miles" not in message


def test_a_place_that_is_not_for_broadcast_is_not_given_away_by_the_car(town):
    town.do("NEW THEFT 100 Sample St; quiet=informant", "DP 214 #1", "AR 214")
    report(town.desk, "A")
    assert "Sample" not in town.do("BK 215 214").words


def test_a_position_is_never_contact(town, shift):
    without = shift()
    without.do("ON 214", "ON 215")
    for each in (town, without):
        each.do("TS 214 100 Sample St")
    board = town.desk.board
    for minute in range(1, 40):
        town.at(f"14:{minute:02}"), without.at(f"14:{minute:02}")
        report(town.desk, "A", *AT_500)
        assert town.due() == without.due()
    assert "backup 214" in town.due() and town.desk.board is board


def test_the_journal_has_the_position_at_each_stop_missed_check_and_emergency(town, tmp_path):
    report(town.desk, "A")
    stop = town.do("TS 214 100 Sample St").entry
    due = town.unit("214").watch.due
    town.now = due
    report(town.desk, "A", *AT_500)
    missed = town.desk.situation().climb(town.unit("214")).rungs[0].missed
    town.now = missed + 1
    report(town.desk, "A", 30.0044, -39.9833)
    no_answer, note, alarm = (town.do(line).entry for line in ("NA 214", "NOTE 214 rang the cell", "EMER 214"))
    assert [(seen.occasion, seen.place) for seen in stop.cars] == [("stop", "100 Sample St")]
    # The attempt that lapsed with nothing typed has the fix of that moment, not of the next entry.
    assert [(seen.at, seen.fix.at) for seen in no_answer.cars] == [(missed, due), (missed + 1, missed + 1)]
    assert note.cars == () and [seen.occasion for seen in alarm.cars] == ["emergency"]
    town.desk.cars.tracks.close()
    (tmp_path / "live.db-gps").unlink()
    assert len(town.do("GPS 214").data["recorded"]) == 4
    assert verify(tmp_path / "live.db").ok


def test_a_late_stop_takes_the_position_of_its_own_time(town):
    report(town.desk, "A")
    town.at("14:05")
    report(town.desk, "A", *AT_900)
    assert town.do("TS 214 100 Sample St; at=14:00:30").entry.cars[0].place == "100 Sample St"


def test_a_stop_with_no_location_is_offered_the_cars_and_not_given_it(town):
    report(town.desk, "A", *AT_500)
    assert "To use that location: EDIT #1; loc=500 Sample St" in town.do("TS 214").message
    assert town.call("#1").location == ""
    town.do("EDIT #1; loc=500 Sample St")
    assert town.unit("214").location == "500 Sample St"
    report(town.desk, "B")
    assert Seat(town).keys("TS 215 <tab><enter>").entered()[-1] == "TS 215 100 Sample St"
    assert "To use that location" not in town.at("14:03", "SS 215").message


def test_a_car_that_stops_reporting_is_marked_without_an_alarm(town):
    seat = Seat(town)
    report(town.desk, "A")
    report(town.desk, "B")
    assert "no GPS" not in seat.screen()
    assert seat.wait(121) == [] and town.due() == []
    report(town.desk, "B")
    town.now += 1
    assert [line.split()[0] for line in seat.screen().splitlines() if "no GPS" in line] == ["214"]


def test_a_device_with_no_unit_is_listed_and_assigned_from_the_keyboard(town):
    town.do("ON 216")
    report(town.desk, "SPARE9", *AT_500)
    seat = Seat(town)
    assert "GPS 1 unassigned" in seat.screen()
    assert "no unit  SPARE9  near 500 Sample St" in seat.keys("GPS<enter>").screen()
    seat.keys("<down><enter>216<enter>")
    assert position(town.desk, "216")["longitude"] == -39.9833
    assert "unassigned" not in seat.screen()


def test_a_device_changes_hands_but_never_leaves_an_emergency(town):
    assert "A was 214's" in town.do("ON 216; gps=a").message
    assert "also" not in town.do("ROSTER 301; gps=A").message
    assert [town.unit(name).gps for name in ("214", "216", "301")] == ["", "A", "A"]
    assert "216 has the device A too" in town.do("ON 301").message
    town.do("EMER 215", "ON 217; gps=B", "ON 216; gps=none")
    assert [town.unit(name).gps for name in ("215", "216", "217")] == ["B", "", "B"]
    assert "not a device's id" in town.refused("ON 214; gps=<A>")


def test_a_line_up_file_names_devices(town, tmp_path):
    (tmp_path / "units.csv").write_text("Unit,Officer,GPS id\n301,A. Example,car 7\n302,B. Sample,n/a\n")
    assert load_line_up(town.desk, tmp_path / "units.csv").ok
    assert (town.unit("301").gps, town.unit("302").gps) == ("CAR-7", "")


def test_the_trail_is_shown_and_is_kept_only_for_the_stated_time(town):
    for clock, where in (("14:00", ()), ("14:01", ()), ("14:02", AT_500)):
        town.at(clock)
        report(town.desk, "A", *where)
    assert town.do("GPS 214").lines == (
        "TRAIL",
        "  14:02:00  near 500 Sample St, stopped",
        "  14:01:00  near 100 Sample St, stopped, there since 14:00:00",
    )
    town.now += TRAIL_KEPT_S + 1
    report(town.desk, "B")
    assert town.desk.cars.tracks.trail("A", 0, town.now) == [] and position(town.desk, "214")
    town.now += LAST_KEPT_S
    assert position(town.desk, "214") is None


def test_practice_cars_move_and_are_at_their_officers_stops():
    def played(steps):
        practice = Practice(load_scenario("routine-stops"), read_profile("wisconsin"), 1, look_ups=True)
        for second in range(steps, 301, steps):
            practice.advance(practice.began + second)
        return practice

    practice, situation = (shift := played(300)), shift.desk.situation()
    stopped = [unit for unit in practice.truth.situation().on_duty() if unit.status == "AR"]
    assert stopped and all(situation.cars.miles_from(situation.car_of(u), u.location) < 0.01 for u in stopped)
    trail = practice.desk.cars.trail(stopped[0].gps, practice.now)
    assert any(fix.mph for fix in trail)
    assert played(1).desk.cars.trail(stopped[0].gps, practice.now) == trail


def test_the_closest_car_is_recommended_and_an_old_position_is_marked(town):
    town.do("OK 214 900 Fable Ave", "OK 215 500 Sample St", "NEW FIGHT 100 Sample St; p=1")
    assert town.do("REC #1").data["send"][0] == "215"
    town.at("14:00:05")
    report(town.desk, "A")
    assert "214 (0.0 mi, GPS)" in town.do("REC #1").message
    assert "214 (0.0 mi, old GPS, 4 min ago)" in town.at("14:05", "REC #1").message
    assert "old GPS near 100 Sample St" in Seat(town).keys("REC #1<enter>").screen()
    assert town.do("OK 214 900 Fable Ave", "REC #1").data["send"][0] == "215"


def test_backup_is_ranked_to_the_officer_at_a_scene_and_to_the_car_on_patrol(town):
    town.do("OK 214 100 Sample St", "OK 215 100 Sample St", "ON 216; loc=900 Fable Ave")
    town.at("14:05")
    report(town.desk, "A", *AT_900)
    assert town.do("REC 214").data["send"] == ["216"]
    assert town.do("SS 214 100 Sample St", "REC 214").data["send"] == ["215"]


def test_the_map_marks_an_old_position_and_keeps_an_officer_in_danger_apart_from_the_car(town):
    report(town.desk, "B", *AT_500)
    town.at("14:05", "TS 214 100 Sample St", "EMER 214")
    report(town.desk, "A", *AT_900)
    lines = Seat(town).keys("MAP<enter>").screen(120, 50).splitlines()
    car, officer, other = (
        next(n for n, line in enumerate(lines) if text in line)
        for text in ("214's car", "214 EMERGENCY !!", "215(old)")
    )
    assert car < officer and car < other  # it is two miles north of both


def test_a_position_shows_within_the_second_unless_keys_are_coming(town):
    seat = Seat(town).keys("MAP<enter>")
    assert "○214" not in seat.screen()
    report(town.desk, "A")
    seat.elapsed += 0.5
    assert "○214" in seat.screen()
    report(town.desk, "B", *AT_900)
    seat.elapsed += 0.4
    seat.keys("x").elapsed += 0.1
    assert "○215" not in seat.screen()
    seat.wait(1)
    assert "○215" in seat.screen()


def test_one_cars_panel_keeps_up_to_date(town):
    report(town.desk, "A")
    seat = Seat(town).keys("GPS 214<enter>")
    assert "100 Sample St, 0 s ago" in seat.screen()
    seat.wait(180)
    assert "100 Sample St, 3 min ago" in seat.screen()
    report(town.desk, "A", *AT_500)
    seat.wait(1)
    assert "500 Sample St, 1 s ago" in seat.screen()
    assert "There is no unit or device 999" in seat.keys("GPS 999<enter>").screen()


def test_a_recommendation_gives_the_age_of_a_fix_that_is_not_live(town):
    report(town.desk, "A")
    town.do("NEW FIGHT 100 Sample St; p=1")
    assert "214 (0.0 mi, GPS)" in town.at("14:00:30", "REC #1").message
    seat = Seat(town)
    seat.wait(85)
    assert "send 214 (0.0 mi, GPS, 115 s ago)" in seat.screen(160, 40)


def test_an_emergency_says_when_the_cars_reports_are_being_rejected(town):
    doubt = "Position in doubt: its latest report was rejected (an impossible jump)."
    report(town.desk, "A")
    town.at("14:00:05")
    report(town.desk, "A", *AT_900)
    assert doubt in town.do("EMER 214").message
    assert doubt in Seat(town).screen(80, 24).splitlines()[3]
    report(town.desk, "A")
    assert "in doubt" not in "".join(Seat(town).screen(80, 24).splitlines()[:4])


def test_backup_for_a_unit_that_has_cleared_is_ranked_to_its_car(town):
    town.do("OK 215 100 Sample St", "ON 216; loc=500 Sample St", "NEW THEFT 100 Sample St", "DP 214 #1", "AR 214")
    town.at("14:00:20", "CLR 214")
    town.at("14:01:15")
    report(town.desk, "A", *AT_500)
    assert town.do("EMER 214", "REC 214").data["send"][0] == "216"
    assert town.do("HELP 214; loc=100 Sample St", "REC 214").data["send"][0] == "215"
