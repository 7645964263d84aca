"""What may and may not be said on the air."""

import re

import pytest

from dispatch_tui.core.duties import duties
from dispatch_tui.policy.bundled import profile_names


def spoken(desk):
    return " | ".join(duty.say for duty in duties(desk.desk.situation(), scheduled=True))


@pytest.mark.parametrize("profile", profile_names())
def test_plain_language_has_no_codes(shift, profile):
    desk = shift(profile)
    desk.do("ON 41,42,43,44", "PLAIN ON", "SS 41 Gravel pit", "HIT 41 F C", "GO 41", "EMER 42", "HOLD", "ROLL")
    desk.do("SS 43 Mill Rd", "HIT 43 M", "NEW SHOOTING 2 Pier Rd")
    desk.at("15:30")
    assert "felony warrant, use caution" in spoken(desk)
    assert re.findall(r"\b1[01]-\d+|F11|code \d", spoken(desk)) == []


def test_a_call_not_for_broadcast_is_named_only_to_send_urgent_help(shift):
    desk = shift("bothell")
    desk.do("ON 41,42", "NEW FIGHT 5 Refuge Way; quiet=shelter")
    assert "Refuge" not in desk.do("DP 41 #1").words + spoken(desk)
    desk.do("AR 41", "NA 41")
    assert "5 Refuge Way" in desk.duty("backup", "41").say


def test_a_quiet_address_stays_quiet_after_the_unit_clears(shift):
    desk = shift("bothell")
    desk.do("ON 41", "NEW FIGHT 5 Refuge Way", "DP 41 #1", "AR 41", "EDIT #1; quiet=shelter", "CLR 41 NFR")
    desk.at("15:30")
    assert desk.duty("supervisor", "41").say.endswith("last known call to your MDC")


def test_a_returning_unit_hears_what_it_missed_but_nothing_confidential(shift):
    desk = shift("florida")
    desk.do("ON 41", "BOLO Green van", "OS 41 meal", "BOLO Red coupe", "BOLO Lost dog; routine=yes")
    desk.do("BOLO Informant's truck; confidential=yes", "AV 41")
    assert desk.duty("bolo", "41").say.endswith("lookout: Red coupe. a confidential item, on your MDC")
    assert "Informant" not in spoken(desk)


@pytest.mark.parametrize(("vehicle", "matches"), [("GA qx-481", True), ("grey van QX 481", True), ("GA QX482", False)])
def test_a_plate_is_held_against_live_bolos(shift, vehicle, matches):
    desk = shift("florida")
    desk.do("ON 41", "BOLO Grey van; plate=QX 481", f"TS 41 Ridge Rd; {vehicle}")
    assert ("bolo 41" in desk.due()) == matches
