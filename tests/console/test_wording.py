"""Replies use the dispatcher's words, and say a thing once."""

import pytest


@pytest.mark.parametrize(
    ("typed", "reply", "on_the_board"),
    [
        ("222 out of service at the station", "222 out of service: at the station.", "at the station "),
        ("OS 222 lunch at Fable Diner; loc=fable diner", "222 out of service: lunch at Fable Diner.", "Fable Diner "),
        ("222 out of service for fuel at the station", "222 out of service: fuel at the station.", "fuel, the station"),
    ],
)
def test_a_place_that_is_in_the_reason_is_not_said_again(seat, typed, reply, on_the_board):
    console = seat("ON 222")
    lines = console.keys(f"{typed}<enter>").screen().splitlines()
    assert any(line.rstrip().endswith(reply) for line in lines)
    assert on_the_board in next(line for line in lines if "222" in line and " OS " in line)


@pytest.mark.parametrize(
    ("typed", "start"),
    [
        ("DONE notify", "No notification is due."),
        ("WHY notify", "No notification is due or scheduled."),
        ("DONE check", "DONE cannot log the status check. Use OK or NA."),
    ],
)
def test_a_duty_is_called_what_a_dispatcher_calls_it(shift, typed, start):
    assert shift().refused(typed).startswith(start)
