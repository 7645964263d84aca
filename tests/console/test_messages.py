"""A message to another position."""

from tests.seat import Seat


def test_a_message_waits_in_the_header_until_it_is_read_and_takes_no_key(shift, tmp_path):
    sender, me = shift(path=tmp_path / "a.db", operator="C7"), Seat(shift(path=tmp_path / "a.db"))
    me.keys("ON 214<enter>OK 2")
    assert not sender.do("MSG d12 ring me; line 2").warned
    assert "MESSAGES 1" in me.screen()
    assert me.keys("14<enter>").entered()[-1] == "OK 214"
    assert "from C7: ring me; line 2" in me.keys("MESSAGES<enter>").screen()
    me.wait(2)
    assert "MESSAGES 1" not in me.keys("<enter>").screen()


def test_a_message_to_everyone_waits_for_each_reader(shift, tmp_path):
    sender = shift(path=tmp_path / "a.db", operator="C7")
    one, other = (Seat(shift(path=tmp_path / "a.db", operator=name)) for name in ("D1", "D2"))
    sender.do("MSG all fire drill at three")
    assert "MESSAGES 1" not in one.keys("SEEN 1<enter>").screen()
    assert "MESSAGES 1" in other.screen()


def test_a_message_to_a_unit_is_refused_and_one_to_a_stranger_warns(shift):
    desk = shift()
    desk.do("ON 214")
    assert "radio" in desk.refused("MSG 214 ring me")
    assert desk.do("MSG D99 ring me").warned
