import pytest

DAY_S = 86400


@pytest.fixture
def down(shift):
    worked = shift()
    worked.do("OUTAGE START 2026-02-27 22:00", "TS 214 Hwy 30")
    return worked


def card(shift, line):
    return shift.desk.records.closed_call(shift.do(line).entry.about[0])


def test_a_card_crosses_midnight_and_touches_no_live_unit(down):
    units, due = down.desk.board.units, down.due()
    call = card(down, "CARD ROBBERY 1 Elm; received=2350; units=214,9; dispatched=2352; arrived=0001; cleared=0040")
    assert (call.received, call.dispatched) == (down.moment("23:50") - DAY_S, down.moment("23:52") - DAY_S)
    assert (call.arrived, call.cleared) == (down.moment("00:01"), down.moment("00:40"))
    assert (down.desk.board.units, down.due()) == (units, due)


def test_a_date_goes_days_back(down):
    call = card(down, "CARD NOISE 1 Elm; date=2026-02-28; received=0900; cleared=0930; number=p17")
    assert (call.number, call.closed) == ("P17", down.moment("09:30") - 2 * DAY_S)


def test_a_card_typed_up_days_later_falls_in_the_outage(down):
    down.do("OUTAGE END 2026-02-28 03:00")
    call = card(down, "CARD NOISE 1 Elm; received=0100; cleared=0130")
    assert (call.received, call.outage) == (down.moment("01:00") - 2 * DAY_S, 1)


def test_an_open_card_goes_on_the_board_and_owes_only_a_check(down):
    due = down.due()
    down.do("CARD ROBBERY 1 Elm; received=1100; units=305; dispatched=1101; arrived=1110")
    assert (down.unit("305").status, down.call("#2").state) == ("AR", "active")
    assert set(down.due()) - set(due) == {"check 305"}
    assert not down.desk.situation().silent(down.unit("305"))


def test_slips_are_refused(down):
    assert "Arrived 1055 is not between" in down.refused("CARD NOISE 1 Elm; received=1100; arrived=1055")
    assert "Cleared 1500 is not between" in down.refused("CARD NOISE 1 Elm; received=1100; cleared=1500")
    down.do("CARD NOISE 1 Elm; received=1100; cleared=1130")
    assert "already entered" in down.refused("CARD NOISE 1 elm; received=1100; cleared=1130")


def test_a_received_time_just_ahead_of_the_clock_does_not_pass_for_yesterday(shift):
    worked = shift()
    worked.do("OUTAGE START 13:30")
    assert "would be 2026-03-01 14:16:00, 23h14 before the outage" in worked.refused("CARD NOISE 1 Elm; received=1416")
    assert "before the outage began" in worked.do("CARD NOISE 1 Elm; received=1416; date=2026-03-01").message
    assert not worked.do("CARD NOISE 2 Elm; received=1250").warned


def test_in_a_long_outage_it_is_pointed_out(down):
    assert "23h44 ago" in down.do("CARD NOISE 1 Elm; received=1416").message
