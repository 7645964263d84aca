"""Rewording a prompt or a refusal cannot make an exam show the answer."""

import re

import pytest

from dispatch_tui.core import prompts
from dispatch_tui.core.verbs import done
from tests.console import test_practice
from tests.shift import Shift

sit = test_practice.sit


@pytest.fixture
def reworded(monkeypatch):
    for name in prompts.PROMPTS:
        monkeypatch.setitem(prompts.PROMPTS, name, f" GIVEAWAY {name}.")


@pytest.mark.parametrize("line", ["HOLD", "EMER 211", "HELP 211"])
@pytest.mark.parametrize("then", ["", "LOG<enter>", "UNDO<enter>"])
def test_a_reworded_prompt_shows_in_practice_and_not_in_an_exam(sit, reworded, line, then):
    assert "GIVEAWAY" in sit().keys(f"{line}<enter>").screen(200, 55)
    assert "GIVEAWAY" not in sit(exam=True).keys(f"{line}<enter>{then}").screen(200, 55)


@pytest.mark.parametrize(
    ("line", "shown"),
    [
        ("HOLD", "Channel held."),
        ("EMER 211 Sample St", "EMERGENCY 211, Sample St. Channel held."),
        ("HELP 211 Sample St", "211 NEEDS HELP, Sample St. Channel held."),
    ],
)
def test_an_exam_shows_only_what_happened(sit, line, shown):
    """This fails if a verb writes a prompt of its own, which the exam would not know to hide."""
    message = sit(exam=True).keys(f"{line}<enter>").station.reply.message
    assert re.sub(r" Car near [^.]+\.", "", message) == shown  # where the car is, is no prompt
    shift = Shift()
    reply = shift.do("ON 211", line)
    assert prompts.without_prompts(reply.message, reply.prompts) == shown != reply.message


def test_done_tells_an_exam_nothing_however_its_refusals_are_worded(sit, monkeypatch):
    refuse = done._not_owed
    monkeypatch.setattr(done, "_not_owed", lambda message: refuse(f"Reworded: {message.upper()}"))
    trainee = sit(exam=True).keys("HELP 211<enter>")
    owed_elsewhere = trainee.keys("DONE supervisor 212<enter>").station.reply.message
    not_owed = trainee.keys("<escape>DONE notify 212<enter>").station.reply.message
    assert owed_elsewhere == not_owed == "That is not due. Name its unit or call, or log it with NOTE."
