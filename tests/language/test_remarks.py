"""Remarks that say more than a remark: hearsay, a second unit's traffic, or the call's right address."""

import pytest

from tests.language.test_injuries import each


@pytest.fixture
def worked(shift):
    made = shift("standard")
    made.at("10:00:00", "ON 214,215,216,217", "NEW DOMESTIC 12 Oak St", "DP 215 #1", "TS 214 main st")
    return made


@pytest.fixture
def silent(worked):
    worked.at("10:06:00", "NA 214")
    return worked


@pytest.mark.parametrize(
    "line",
    each("""
        214 at 9th and pine per caller | 214 ok i think | 214 is ok probably | 214 ok caller says | 214 ok; per 215
        214 one in custody according to 216 | 214 moved to 9 elm st i guess | 214 ok 215 saw him
        214 transporting jail i think | 214 10-8 nfr per 215
    """),
)
def test_hearsay_or_doubt_is_no_answer_from_a_silent_unit(silent, line):
    before = silent.unit("214").watch
    silent.refused(line)
    assert silent.unit("214").watch == before


@pytest.mark.parametrize(
    "line",
    each("""
        214 ok | 214 says ok | 214 ok talking to the caller | 214 at 9th and pine | 214 needs backup i think
    """),
)
def test_a_silent_units_own_answer_or_alarm_is_taken(silent, line):
    assert silent.do(line).data["read_as"][0].split()[1].rstrip(";") == "214"


def test_a_unit_that_is_not_silent_may_pass_on_what_it_was_told(worked):
    assert worked.do("214 ok driver says he is lost").data["read_as"][0].startswith("OK 214")


@pytest.mark.parametrize(
    ("own", "other"),
    [
        ("214 ok", "217 ts 9th and pine"),
        ("214 ok", "216 no answer"),
        ("214 ok,", "215 na"),
        ("214 clear", "215 tr jail"),
        ("ok 214", "215 on scene"),
        ("214 ok writing a ticket,", "215 is on scene"),
    ],
)
def test_a_second_units_traffic_is_offered(worked, own, other):
    reply = worked.do(f"{own} {other}")
    assert reply.data["offer"] == other and f"Nothing was entered for {other[:3]}" in reply.message


@pytest.mark.parametrize(
    "line",
    each("""
        214 ok 215 is with me | 214 ok 215 backing me | 214 ok at 215 clear lake rd | 214 ok waiting for 215
        214 215 ok | 215 on scene suspect lives at 14 oak st
    """),
)
def test_an_ordinary_remark_brings_no_offer(worked, line):
    assert "offer" not in worked.do(line).data


def test_one_units_word_that_a_silent_unit_is_well_is_not_offered(silent):
    reply = silent.do("215 ok 214 is ok")
    assert "offer" not in reply.data and "Nothing was entered for 214" in reply.message


@pytest.mark.parametrize(
    "line",
    each("""
        215 on scene wrong house its 14 oak | ar 215; actually 14 oak | 215 er, correct address is 14 oak
        215 on scene code 4 wrong address 14 oak
    """),
)
def test_a_units_remark_that_corrects_the_address_brings_the_offer_to_edit_it(worked, line):
    assert worked.do(line).data["offer"] == "EDIT #1; loc=14 oak"
    assert worked.call("#1").location == "12 Oak St"


@pytest.mark.parametrize(
    ("line", "meant"),
    [
        ("215 ok now at 14 Elm", ["OK 215 14 Elm"]),
        ("214 felony stop", ["COVER 214 arrest"]),
        ("216 felony stop 9th and pine", ["TS 216 9th and pine", "COVER 216 arrest"]),
        ("216 high risk stop", ["TS 216", "COVER 216 arrest"]),
    ],
)
def test_a_new_place_and_a_felony_stop_are_understood(worked, line, meant):
    assert worked.do(line).data["read_as"] == meant


def test_a_yard_is_a_place_and_giving_it_leaves_the_emergency_open(worked):
    worked.do("AR 215", "HELP 215")
    assert "OK 215 in the back yard of 16 oak" in str(worked.refused("215 in the back yard of 16 oak"))
    worked.do("OK 215 in the back yard of 16 oak")
    assert worked.unit("215").emergency and worked.unit("215").location.endswith("back yard of 16 oak")
