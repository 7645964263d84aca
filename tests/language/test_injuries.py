"""Words that say an officer is hurt or in trouble, and ordinary traffic that sounds like them."""

import pytest

STOP = ("ON 214,215,216,217", "TS 214 main st", "NEW CRASH 12 Oak St", "DP 215 #2", "AR 215")


def each(text):
    return [line.strip() for row in text.strip().splitlines() for line in row.split("|")]


@pytest.fixture
def worked(shift):
    made = shift("standard")
    made.do(*STOP)
    return made


HURT = each("""
    214 send ems im hurt | 214 needs ems officer injured | 214 needs medic officer hurt
    214 needs ambulance hit by car | 214 needs ambulance stabbed | 214 officer hurt | 214 i'm hurt | 214 i am injured
    214 im bleeding | 214 ok but im hurt | 214 i've been cut | 214 i got hit by a car | 214 suspect stabbed me
    214 he shot me | 214 dog bit me send ems | 214 my leg is broken | 214 i broke my ankle | 214 hurt my back
    214 my partner is hurt | 214 partner down | 214 deputy injured | 214 trooper struck by vehicle
    214 injured officer | 214 needs ems for an injured officer | 214 one in custody im hurt
    214 code 4 officer injured | 214 clear im injured | 214 10-8 im hurt | ok 214 im hurt | 214 needs backup im hurt
    214 on scene officer hurt | 214 i cant breathe | 214 im having chest pains | 214 im down | 214 i think im hurt
    214 no im hurt | 214 officer is badly hurt | 214 officer has been stabbed | officer hurt 214
    214 start an ambulance, i'm bleeding bad | 214 needs ambulance for me | 214 roll medics shot in the leg
    214 driver ran over my partner | 214 ok; im hurt | 214 im hurt not bad | 214 needs tow officer injured
    214 driver is fine im hurt | 214 needs ems ofc unconscious | 214 needs supervisor i got stabbed | 214 im hrut
    214 OFFICER INJURED!! | 214 im pinned | 214 send ems im cut | 214 needs ambulance shot | 214 in pursuit im hurt
    214 transporting to mercy hospital im bleeding | 214 im hurt no backup needed | 214 says im hurt | 214 os im hurt
    214 needs ems officer and driver injured | 214 officer has a head injury | 214 needs ems officer got punched
""")


@pytest.mark.parametrize("line", HURT)
def test_an_officer_who_is_hurt_has_an_emergency(worked, line):
    worked.do(line)
    assert worked.unit("214").emergency.confirmed and worked.unit("214").location == "main st"


def test_the_place_that_a_hurt_officer_gives_is_where_help_goes(worked):
    assert "CALL AN AMBULANCE" in worked.do("214 send ems to 900 river rd im hurt").message
    assert worked.unit("214").location == "900 river rd"


def test_a_hurt_officer_who_is_not_on_the_board_is_put_on_it(worked):
    worked.do("299 im hurt")
    assert worked.unit("299").emergency


UNCLEAR = each("""
    215 needs ambulance stabbed | 215 needs ambulance hit by car | 215 needs ems hes bleeding
    215 send medics unconscious | 215 ok bleeding | 215 caller says officer hurt | 215 officer hurt?
    215 needs ems chest pains | 215 bleeding badly | 215 not ok | 215 screaming | 215 crashed | 215 is not okay
    215 not code 4 | 215 im not ok | 215 yelling on the radio | 215 sounds of a struggle | 215 wrecked
    215 just crashed | 215 i crashed | 215 rolled my squad | 215 got rammed | 215 in an accident | 215 gasping
    215 out of breath | 215 sounds panicked | 215 ambushed | 215 not safe | 215 is screaming | 215 struggling with one
    215 going for my gun | 215 surrounded | 215 crashed at 9 elm st | 215 in distress | ok 215 not ok
    215 hit by a car | 215 t-boned | 215 heavy breathing | 215 trapped | 215 cant breathe | 215 negative code 4
""")


@pytest.mark.parametrize("line", UNCLEAR)
def test_where_it_is_unclear_nothing_changes_and_help_is_offered(worked, line):
    worked.refused(line)
    worked.do(worked.desk.submit(line).data["offer"])
    assert worked.unit("215").emergency


@pytest.mark.parametrize(
    ("line", "unit"),
    [
        *((line, "214") for line in each("OK 214; im hurt | NOTE 214 officer injured | MDC 214 im bleeding")),
        *((line, "214") for line in each("214 needs ambulance | 214 send ems | 214 needs backup and an ambulance")),
        *((line, "215") for line in each("ok 214 215 down | OK 214; 215 is hurt | 214 needs ems 215 is injured")),
        *((line, "215") for line in each("ar 214 215 down | code4 214 215 shot | ok 214 215 not ok")),
        *((line, "215") for line in each("214 215 is bleeding | ok 214 215 crashed | clr 214 nfr 215 down")),
    ],
)
def test_help_is_on_offer_where_no_emergency_was_raised(worked, line, unit):
    reply = worked.desk.submit(line)
    assert (reply.warned or not reply.ok) and not any(each.emergency for each in worked.desk.board.units.values())
    worked.do(reply.data["offer"])
    assert worked.unit(unit).emergency


ORDINARY = each("""
    hit 214 felony warrant assaulted officer | 215 ok neither officer injured | 215 ok i hurt nobody
    215 ok no injuries | 215 ok nobody hurt | 215 ok no one is hurt | 215 ok im not hurt | 215 ok no officers injured
    215 ok driver is hurt | 215 ok one injured | 215 ok 2 injured | 215 needs ambulance driver is bleeding
    215 officer not hurt | 215 needs ems for an injured male | 215 needs ambulance pedestrian hit by car
    215 needs ems victim was stabbed | 215 needs ems for the driver | 215 ok im down at the station
    215 ok i hit a deer | 215 ok i shot the deer | 215 ok subject calmed down | 215 ok woman screaming
    215 ok car crashed into a pole | 215 ok im fine passenger hurt | 215 ok ems on scene | 215 ok doesnt need ems
    215 ok driver was hurt last week | 215 ok he cut me off | 215 ok tree down | 215 needs tow
    215 ok deer hit by car | 215 ok at 12 wounded knee rd | 215 ok driver not breathing
    215 following ambulance to mercy hospital | 215 clear nfr no one injured
    215 transporting injured male to mercy hospital | hit 214 felony warrant | 215 ok door is broken
    215 ok driver trapped | 215 needs medic child unconscious | 215 ok suspect on the ground
    215 ok neighbors yelling | 215 ok driver's leg is broken | 215 ok driver was rear ended
    new injury 9 elm st officer hurt his hand last week | 215 ok i have one injured | 215 ok we have an injured driver
    215 are you hurt? | 215 ok male with chest pains | 215 ok 214 is not hurt | 215 clear nfr signal is broken
    216 ss 9 elm st male passed out | 215 ok driver says he is hurt | 215 ok officer flagged down
    216 os radio is broken | 215 ok burned out headlight | 215 ok i have an injury crash | person 215 john hurt
    215 ok i pinned him | dp 216 2; officer hurt | bk 216 214; officer hurt | 215 ok i broke my flashlight
    215 ok i have no injuries
""")


@pytest.mark.parametrize("line", ORDINARY)
def test_ordinary_traffic_brings_no_emergency_and_no_offer_of_one(worked, line):
    reply = worked.desk.submit(line)
    assert "HELP" not in reply.message and not any(each.emergency for each in worked.desk.board.units.values())


@pytest.mark.parametrize(
    "line",
    each("""
        214 needs ambulance | 214 requesting paramedics | 214 start ems for the driver | 216 needs an ambo
        214 get me a medic | 214 code 4 send ems | 214 needs fire and ems | 214 ambulance needed
        214 help send an ambulance | OK 214; needs ems
    """),
)
def test_a_request_for_an_ambulance_says_to_call_one(worked, line):
    assert "CALL AN AMBULANCE" in worked.desk.submit(line).message


@pytest.mark.parametrize("line", each("214 ok no ems needed | 214 ok does not need an ambulance | 214 ok ems is here"))
def test_an_ambulance_that_is_not_wanted_brings_no_reminder(worked, line):
    assert "AMBULANCE" not in worked.do(line).message


def test_a_doubtful_request_does_not_end_a_ladder(worked):
    worked.do("NA 215")
    worked.refused("215 not ok")
    assert worked.desk.situation().silent(worked.unit("215"))
    worked.do("215 needs ambulance stabbed")
    assert worked.unit("215").emergency


@pytest.mark.parametrize(
    "line",
    each("""
        216 needs bakcup | 216 needs backpu | 216 nedes backup | 216 needs a bakcup | 216 needs anohter unit
        216 needs covre | 216 needs bacup | 216 needs backupp | 216 requestign backup | 216 neds backup | 216 bakcup
        216 needs assistence
    """),
)
def test_a_misspelt_request_for_backup_is_taken_or_offered(worked, line):
    reply = worked.desk.submit(line)
    assert (reply.data["read_as"][0] if reply.ok else reply.data["offer"]) == "COVER 216"


def test_a_call_for_help_after_two_call_signs_is_the_second_unit_s(worked):
    worked.do("ar 214 215 needs help")
    assert worked.unit("215").emergency and not worked.unit("214").emergency


def test_a_form_hears_that_the_officer_is_hurt(seat):
    me = seat("ON 214", "TS 214 main st").keys("214<f4><tab>im hurt<enter>")
    assert "214 NEEDS HELP" in me.screen()


@pytest.mark.parametrize(
    "line",
    each(
        """
        216 er to 214 officer hurt | 216 er to the injured officer | 216 on scene officer hurt
        216 needs ems officer hurt
    """
    ),
)
def test_backup_that_speaks_of_the_hurt_officer_has_no_emergency_of_its_own(worked, line):
    worked.do("HELP 214", "BK 216 214")
    worked.desk.submit(line)
    assert not worked.unit("216").emergency


def test_a_stop_keeps_its_place_when_the_officer_is_hurt(worked):
    worked.do("216 ts elm st im hurt")
    assert worked.unit("216").emergency and worked.unit("216").location == "elm st"


def test_a_number_that_may_be_a_pin_stays_out_of_the_call_for_help(worked):
    reply = worked.do("EMER 214", "214 false 4821 im hurt")
    assert worked.unit("214").emergency.confirmed and "4821" not in reply.message


def test_shots_are_kept_beside_an_officer_who_is_down(shift):
    night = shift("standard")
    night.do("ON 301", "301 shots fired officer down 3rd and main")
    assert "3rd and main. shots fired officer down" in night.duty("backup", "301").say


@pytest.mark.parametrize("cry", ["shots fired", "help"])
@pytest.mark.parametrize(("before", "place"), [("OK 301", "9 Elm St"), ("TS 301 5 Oak St", "5 Oak St")])
def test_an_address_that_ends_a_cry_is_taken_only_for_a_unit_on_no_call(shift, before, place, cry):
    night = shift("standard")
    night.do("ON 301", before, f"301 {cry} man down at 9 Elm St")
    assert night.unit("301").location == place
    assert "man down at 9 Elm St" in night.duty("backup", "301").say
