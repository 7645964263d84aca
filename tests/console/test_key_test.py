import asyncio

from textual.events import Key

from dispatch_tui.console.app import Console
from dispatch_tui.console.registry import keymap


def press(me, *keys):
    async def send():
        app = Console(me.station)
        async with app.run_test():
            for key in keys:
                await app.on_event(Key(key, key if len(key) == 1 else None))

    asyncio.run(send())
    return me.screen(80, 24)


def test_every_bound_key_is_ticked_and_none_is_acted_on(seat):
    me = seat("ON 214").keys("KEYTEST<enter>")
    keys = keymap(me.shift.desk.profile)
    screen = press(me, *keys, "f20")
    assert screen.count("[✓]") == len(keys)
    assert "'f20'" in screen
    assert (me.entered(), me.station.form, me.station.leaving) == (["ON 214"], None, False)


def test_an_emergency_shows_and_its_key_acknowledges_it(seat):
    me = seat("ON 214").keys("KEYTEST<enter>")
    me.shift.do("EMER 214")
    assert "EMERGENCY 214" in me.screen(80, 24)
    assert "KEY TEST" not in press(me, me.shift.desk.profile.keys["acknowledge"][0])
    assert not me.station.view.unacknowledged


def test_a_command_typed_during_the_test_still_goes_in(seat):
    me = seat("ON 214").keys("KEYTEST<enter>")
    assert "EMERGENCY 214" in press(me, *"EMER 214", "enter")
