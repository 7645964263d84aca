"""A return's words, and the commands that are offered for a flag-down or a corrected address."""

import pytest

from tests.language.test_injuries import each


@pytest.fixture
def worked(shift):
    made = shift("standard")
    made.do("ON 214,215,216,217", "TS 214 main st", "NEW THEFT 12 Oak St")
    return made


THINGS = each("""
    gun | firearm | bike | bicycle | handgun | pistol | rifle | shotgun | glock | 9mm | 38 revolver | laptop | phone
    property | credit card | tools | red bike | black handgun | jewelry | license | kayak | chainsaw | car stereo
    gun in vehicle | checks
""")
PROPERTY = [
    *(f"hit 214 stolen {thing}" for thing in THINGS),
    *each("""
        hit 214 gun stolen | hit 214 gun is stolen | 214 gun comes back stolen | 214 stolen gun
        214 firearm is stolen | hit 214 bike came back stolen | 10-99 214 stolen firearm | 214 hit stolen gun
        hit 214 gun stolen from vehicle | hit 214 vehicle has stolen gun | hit 214 kayak stolen
        hit 214 gun reported stolen out of dane county | 214 the bike is stolen | 214 laptop returns stolen
    """),
]


@pytest.mark.parametrize("line", PROPERTY)
def test_a_stolen_thing_is_no_stolen_vehicle_and_its_words_are_kept(worked, line):
    reply = worked.do(line)
    assert worked.unit("214").hit.flags == ("C",) and "not taken for a vehicle" in reply.message
    assert set(line.split()) - {"hit", "214", "10-99"} <= set(reply.data["read_as"][0].split())
    assert "Vehicle" not in worked.do("GO 214").words


@pytest.mark.parametrize(
    "words",
    each("""
        stolen | stolen vehicle | stolen car | stolen truck | stolen plate | stolen plates | stolen motorcycle
        stolen red honda | stolen 2019 ford | stolen out of madison | stolen from milwaukee | stolen xyz123
        vehicle is stolen | plate stolen | stolen per ncic | stolen rental car | stolen yesterday | confirmed stolen
        stolen car with a gun | vehicle | stolen trailer | stolen vehicle no weapons | comes back stolen
        stolen last night | stolen wi abc123 | stolen and occupied
    """),
)
def test_a_stolen_vehicle_is_still_one(worked, words):
    worked.do(f"hit 214 {words}")
    assert worked.unit("214").hit.flags == ("V",)


@pytest.mark.parametrize(
    ("words", "flags", "kept", "armed"),
    [
        ("felony warrant armed and dangerous", "FC", "armed and dangerous", True),
        ("armed", "C", "armed", True),
        ("stolen armed", "VC", "armed", True),
        ("armed F", "FC", "armed", True),
        ("F armed robbery", "FC", "armed robbery", True),
        ("misd warrant violent", "MC", "violent", False),
        ("felony not armed", "F", "not armed", False),
        ("stolen car and stolen gun", "VC", "stolen gun", True),
        ("felony warrant driver of vehicle", "F", "driver of vehicle", False),
    ],
)
def test_a_hit_keeps_why_it_calls_for_caution(worked, words, flags, kept, armed):
    reply = worked.do(f"hit 214 {words}")
    assert worked.unit("214").hit.flags == tuple(flags) and kept in reply.data["read_as"][0]
    assert reply.data.get("offer") == ("EDIT #1; weapon=yes" if armed else None)


@pytest.mark.parametrize(
    "words",
    each("""
        flagged down at 3 elm st | flagged down 3 elm st | waved down at 3 elm st | being flagged down at 3 elm st
        got flagged down by a citizen at 3 elm st | flagged down at 3 elm st by a female
        approached by a male at 3 elm st | was flagged down at 3 elm st | is being waved down at 3 elm st
        on view 3 elm st | came upon something at 3 elm st
    """),
)
def test_a_flag_down_brings_the_offer_of_a_call_with_a_timer(worked, words):
    worked.do(worked.desk.submit(f"217 {words}").data["offer"])
    assert (worked.unit("217").status, worked.call("#3").location) == ("AR", "3 elm st")


def test_a_flag_down_with_a_type_is_taken(worked):
    assert worked.do("217 flagged down for a theft 3 elm st").data["read_as"] == ["ONVIEW 217 THEFT 3 elm st"]


@pytest.mark.parametrize(
    "words",
    each("""
        actually its 17 oak st | actually it's 17 oak st | actually 17 oak st | its actually 17 oak st
        correction 17 oak st | wrong address its 17 oak st | make that 17 oak st | should be 17 oak st
        caller meant 17 oak st | address is 17 oak st | 17 oak st not 12 oak st | not 12 oak st its 17 oak st
        its 17 oak st not 12 | correct address is 17 oak st | sorry, 17 oak st | caller says its really at 17 oak st
        actually its 17 oak st per caller | change address to 17 oak st
    """),
)
def test_a_remark_that_corrects_the_address_brings_the_offer_to_edit_it(worked, words):
    assert worked.do(f". {words}").data["offer"] == "EDIT #2; loc=17 oak st"
    assert worked.call("#2").location == "12 Oak St"


@pytest.mark.parametrize(
    "words",
    each("""
        actually its 2 males | suspect lives at 17 oak st | suspect actually lives at 17 oak st
        actually its 12 oak st | not at 17 oak st | ran toward 17 oak st | suspects address is 17 oak st
        should be home soon
    """),
)
def test_another_address_in_a_remark_brings_no_offer(worked, words):
    assert "offer" not in worked.do(f". {words}").data


@pytest.mark.parametrize(
    ("place", "story"),
    [
        ("joes bar", "10 people one has a gun"),
        ("joes bar", "2 males"),
        ("joes bar", "100 people"),
        ("joes bar", "5 or 6 guys fighting"),
        ("joes bar", "10-15 people"),
        ("joes bar", "3 drunk males"),
        ("walmart", "2 females fighting"),
        ("central high school", "20 students"),
        ("40 elm st", "3 kids"),
        ("main and 5th", "4 subjects"),
        ("40 elm st apt 4", "people fighting"),
        ("pier 9", "people fighting"),
        ("hwy 9", "people fighting"),
    ],
)
def test_a_head_count_is_no_part_of_the_location(worked, place, story):
    worked.do(f"new fight {place} {story}")
    assert (worked.call("#3").location, worked.call("#3").gist) == (place, story)


def test_a_look_up_takes_a_call_without_its_sign(seat):
    me = seat("ON 214", "NEW THEFT 12 Oak St; a red kayak").keys("show 1<enter>")
    assert "[SHOW #1]" in me.screen() and "a red kayak" in me.screen()
