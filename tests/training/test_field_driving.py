"""Practice units on the town's roads."""

from dispatch_tui.desk.desk import read_profile
from dispatch_tui.places.geometry import miles, point_of
from dispatch_tui.training.practice import Practice
from dispatch_tui.training.scenarios.scenario import Car, Scenario
from dispatch_tui.training.town_files import town_places

CALL = "550 Placeholder Rd"


def drive(start, on_roads=True, look_ups=True):
    """Where the car reports itself at each second until it arrives."""
    scenario = Scenario(title="A drive", units=(Car(id="211", location=start),), on_roads=on_roads)
    practice = Practice(scenario, read_profile("standard"), 1, look_ups)
    assert practice.desk.submit(f"NEW NOISE {CALL}").ok and practice.desk.submit("DP 211 #1").ok
    track = []
    while practice.truth.board.units["211"].status != "AR" and len(track) < 400:
        track.append(practice.desk.situation().car_of(practice.desk.board.units["211"]))
        practice.advance(practice.now + 1)
    return track


def test_a_unit_across_the_river_goes_round_by_the_bridge():
    across, same_side = drive("475 Placeholder Rd"), drive("700 Placeholder Rd")
    assert len(across) > 1.5 * len(same_side)
    seen = [point_of(fix) for fix in across if fix]
    bridge, call = (town_places().locate(text) for text in ("500 Example Pkwy", CALL))
    assert min(miles(point, bridge) for point in seen) < 0.06
    assert miles(seen[-1], call) < 0.1


def test_a_trainer_who_loads_no_map_sees_the_same_times():
    assert len(drive("475 Placeholder Rd")) == len(drive("475 Placeholder Rd", look_ups=False))


def test_a_shift_saved_before_there_were_roads_keeps_its_times():
    assert len(drive("475 Placeholder Rd", on_roads=False)) == len(drive("700 Placeholder Rd", on_roads=False))
