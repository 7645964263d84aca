"""A slip at the trainee's console or the trainer's loses nothing, and makes nothing happen by surprise."""

import pytest

from dispatch_tui.training.session import Session
from dispatch_tui.training.shift_file import saved_shifts
from tests.console import test_practice

sit, watch = test_practice.sit, test_practice.watch


@pytest.mark.parametrize(
    ("line", "shown"),
    [
        ("help", "An officer stops a car"),
        ("stop", "Type pause to stop the clock"),
        ("Silent ", "silent any"),
        ("call fight at the bar 12 sample st two guys with a knife", "would all be the address"),
    ],
)
def test_a_line_that_may_mean_something_else_makes_nothing_happen(sit, watch, line, shown):
    trainee = sit()
    assert shown in watch(trainee).keys(f"{line}<enter>").screen(200, 55)
    assert trainee.wait(2).practice.actions == []


@pytest.mark.parametrize(
    ("line", "reading"),
    [
        ("silent 211 5", "211 stops answering: for 5 min."),
        ("help any", "An officer calls for help."),
        ("stop 212 Fable Ave; hit=f", '212 stops a car: address "Fable Ave", hit felony warrant.'),
        ("call fight 12 Sample St; two men", 'A caller rings: type FIGHT, address "12 Sample St", words "two men".'),
        ("call 12 Sample St", '(there is no type 12), address "Sample St".'),
        ("rate backup 5", "You rate backup 5 of 7."),
        ("speed 2", "speed is ×2."),
    ],
)
def test_the_reply_says_how_the_line_was_read(sit, watch, line, reading):
    trainee = sit()
    trainer = watch(trainee).keys(f"{line}<enter>")
    trainee.wait(1)
    message = trainer.wait(1).station.reply.message
    assert message.startswith("Done. ") and message.endswith(reading)


def test_a_refused_line_leaves_the_trainer_s_box_and_can_be_recalled(sit, watch):
    trainer = watch(sit()).keys("silnet 211<enter>")
    assert "Did you mean silent" in trainer.screen() and trainer.station.line.text == ""
    assert trainer.keys("pause<enter>").station.line.text == ""
    assert trainer.keys("<up><up>").station.line.text == "silnet 211"


@pytest.mark.parametrize("by_the_trainer", [False, True])
def test_ending_an_exam_is_asked_about(sit, watch, by_the_trainer):
    trainee = sit(exam=True)
    asker = watch(trainee) if by_the_trainer else trainee
    assert "fails if it ends now" in asker.keys("END<enter>").screen()
    assert not trainee.wait(1).practice.over
    asker.keys("END<enter>")
    assert trainee.wait(1).practice.over


def test_drafts_come_back_with_the_shift_and_go_with_it(sit, tmp_path):
    first = sit(test_practice.RINGING)
    first.station.keep_drafts()
    first.keys("theft 9 Fable Ave bike<ctrl+p><f2>is anyone<tab>robbery<tab>50 Sam").station.close()
    second = sit(session=Session.resume(saved_shifts(tmp_path)[0][0]))
    second.station.keep_drafts()
    assert "2 parked from before" in second.screen()
    assert second.station.parked[0] == "theft 9 Fable Ave bike"
    assert second.keys("<ctrl+p>").station.form.values["location"] == "50 Sam"
    second.keys("<ctrl+p>END<enter>").station.close()
    second.station.session.close()
    assert list((tmp_path / "shifts").iterdir()) == []


def test_a_shift_that_is_being_worked_is_told_from_one_that_was_left(sit, watch):
    trainee = sit()
    file = watch(trainee).station.watch.file
    assert file.still_running(lambda _: trainee.wait(1))
    assert not file.still_running(lambda _: trainee.station.session.save(leaving=True))


def test_the_header_names_the_trainee(sit):
    assert "Robin" in sit().screen(80, 24).splitlines()[0]
