"""Slips that would load, and quietly lose a rule."""

from dispatch_tui.training.scenarios.course import fitted, load_scenario, scenario_faults


def test_a_misspelt_tag(mistake):
    found = mistake('[types.BOAT]\nname = "Boat"\npriority = 4\ntags = ["two units"]')
    assert "types.BOAT.tags" in str(found) and "two-units" in str(found)


def test_an_urgent_priority_with_no_target(mistake):
    scale = 'A = { urgent = true, takes = [0, 1, 2] }\nB = { target = "9 min", takes = [3, 4, 5, 6, 7, 8, 9] }'
    assert "priorities.A.target" in str(mistake(f'replace = "priorities"\n[priorities]\n{scale}'))


def test_the_course_plays_under_a_profile_that_drops_a_type(load):
    profile, scenario = load("[types]\nFOUND = false"), load_scenario("first-calls")
    assert scenario_faults(scenario, profile) and not scenario_faults(fitted(scenario, profile), profile)
