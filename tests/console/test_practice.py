"""The trainee's console and the trainer's, with no terminal."""

import re
import subprocess
import sys

import pytest

from dispatch_tui.console.draw.frame import Frame
from dispatch_tui.console.practice.showcase import showcase
from dispatch_tui.console.practice.trainee import TraineeStation
from dispatch_tui.console.practice.trainer import TrainerStation
from dispatch_tui.core.commands import Refusal
from dispatch_tui.core.duties import duties
from dispatch_tui.core.words import say
from dispatch_tui.desk.desk import read_profile
from dispatch_tui.training.scenarios.course import load_scenario
from dispatch_tui.training.scenarios.scenario import Car, Event, Scenario
from dispatch_tui.training.session import Session
from dispatch_tui.training.shift_file import Setup, ShiftFile, saved_shifts
from dispatch_tui.training.speech.programs import ProgramVoice, find_program
from dispatch_tui.training.speech.speaker import Speaker
from dispatch_tui.training.watch import TrainerView
from tests.seat import Seat

STOP = Event(at=5, what="stop", unit="211", location="Fable Ave bridge", plate="WI XMPL123", lasts=3000)
CALL = Event(at=20, what="call", type="THEFT", location="12 Sample St", text="My [b]bike[/] is gone")
EMERGENCY = Event(at=10, what="emergency", unit="212")
UNITS = (Car(id="211"), Car(id="212"), Car(id="213"), Car(id="S1", role="supervisor"))


class PracticeSeat(Seat):
    def __init__(self, make):
        self.elapsed = 0.0
        self.station = make(lambda: self.elapsed)
        self.practice = self.station.shift
        self.frame = Frame(self.station)
        self.station.tick()

    def wait(self, seconds):
        for _ in range(seconds):
            self.elapsed += 1
            self.station.tick()
        return self

    @property
    def worked(self):
        return self.practice.now - self.practice.began


@pytest.fixture
def sit(tmp_path):
    sessions = []

    def make(*events, exam=False, session=None, **options):
        scenario = Scenario(name="drill", title="A drill", lasts=3600, units=UNITS, events=events)
        setup = Setup(scenario=scenario, profile=read_profile("wisconsin"), seed=1, trainee="Robin", exam=exam)
        sessions.append(session or Session.begin(setup, tmp_path))
        return PracticeSeat(lambda clock: TraineeStation(sessions[-1], tmp_path, elapsed=clock, **options))

    yield make
    for session in sessions:
        session.close()


@pytest.fixture
def watch():
    files = []

    def make(trainee):
        files.append(ShiftFile(trainee.station.session.file.path))
        return PracticeSeat(lambda clock: TrainerStation(TrainerView(files[-1]), clock))

    yield make
    for file in files:
        file.close()


def test_the_live_console_has_none_of_it():
    probe = """
import sys
from dispatch_tui.console.control.controller import Controller
from dispatch_tui.desk import Desk
import dispatch_tui.console.app
Controller(Desk())
print([name for name in sys.modules if "practice" in name or "training" in name])
"""
    assert subprocess.run([sys.executable, "-c", probe], capture_output=True, text=True).stdout == "[]\n"


def test_practice_verbs_stay_on_their_own_console(sit, seat):
    assert "SAY" in sit().station.language.verbs
    assert "There is no command SAY" in seat().keys("SAY 211<enter>").screen()


def test_traffic_arrives_marked_and_leaves_the_typing_whole(sit):
    trainee = sit(STOP, CALL).keys("TS 211 Fab").wait(8)
    screen = trainee.screen(80, 24)
    assert re.search(r"●\d\d:\d\d:\d\d 211 .*Fable Ave", screen)
    assert "PRACTICE > TS 211 Fab" in screen
    assert "●" not in trainee.keys("le Ave bridge; WI XMPL123<enter>").wait(3).screen(80, 24).partition("Fable")[0]
    assert "[b]bike[/]" in trainee.wait(10).screen()


@pytest.mark.parametrize("size", [(80, 24), (120, 36), (200, 55)])
def test_a_form_leaves_the_caller_the_board_and_the_top_duty_in_view(sit, size):
    screen = sit(EMERGENCY, CALL).wait(22).keys("<f2>").screen(*size)
    for text in ("New call", "EMERGENCY 212", "Acknowledge 212", "UNITS", "Sample St"):
        assert text in screen


def test_earlier_traffic_can_be_scrolled_back_to(sit):
    lines = [Event(at=n + 1, what="say", unit="211", text=f"message {n:02}") for n in range(40)]
    trainee = sit(*lines).wait(45)
    assert "message 39" in trainee.screen(80, 24)
    assert "message 00" not in trainee.keys("<pageup>").screen(80, 24)
    assert "message 00" in trainee.keys("<pageup>" * 4).screen(80, 24)


def test_the_coach_names_keys_and_the_clock_waits_for_them(sit):
    trainee = sit(Event(at=2, what="coach", text="Press {why} or {say}, then {new_call}.", until="new_call")).wait(9)
    assert "Press ^Y or Space, then F2." in trainee.screen(80, 24)
    assert trainee.keys("<f6><escape>").wait(3).worked == 2
    assert trainee.keys("<f2>").wait(3).worked == 5


def test_skip_stops_at_traffic_then_at_the_timer_and_space_calls_the_unit(sit):
    trainee = sit(STOP)
    assert trainee.keys("SKIP<enter>").worked == 5
    trainee.keys("TS 211 Fable Ave bridge<enter>TIMER 211 2<enter>")
    for _ in range(8):
        if not trainee.station.view.first("check"):
            trainee.keys("SKIP<enter>")
    check = trainee.station.view.first("check")
    assert check.due == trainee.practice.now
    words = trainee.station.view.words_of(check)
    assert "Still due" in trainee.keys("<right>").screen()
    assert trainee.keys(" ").practice.heard[-1].words == words
    assert trainee.wait(10).practice.heard[-1].speaker == "211"


def test_skipping_to_a_plate_s_return_brings_no_warning_until_it_is_in(sit):
    trainee = sit(STOP).keys("SKIP<enter>TS 211 Fable Ave bridge; WI XMPL123<enter>SKIP<enter>")
    assert trainee.practice.heard[-1].channel == "terminal"
    assert "Still due: Run WI XMPL123" in trainee.keys("SKIP<enter>").screen()


def test_pause_and_speed(sit):
    trainee = sit().keys("PAUSE<enter>").wait(5)
    assert "PAUSED ×1  1h00 left" in trainee.screen(80, 24)
    assert trainee.keys("SPEED 4<enter>").wait(5).worked == 20
    assert "from 0.25 to 60" in trainee.keys("SPEED nan<enter>").screen()


@pytest.mark.parametrize(
    "typed",
    [
        *("", "<f12>", "<ctrl+y>", "WHY<enter>", "BOARD<enter>", "REPORT<enter>", "NEXT<enter>", "<f3>", "LOG<enter>"),
        *("SHOW 212<enter>", "<f11>", "<f11>SAY 212<enter>", "<f11>HELP 212<enter>", "<f9>", "<shift+tab><enter>"),
    ],
)
def test_an_exam_gives_no_prompt_and_no_words(sit, typed):
    trainee = sit(EMERGENCY, Event(at=1, what="coach", text="A hint", until="OK"), exam=True).wait(12)
    owed = duties(trainee.practice.desk.situation())
    screen = trainee.keys(typed).screen(200, 55)
    owed += duties(trainee.practice.desk.situation())
    assert "EMERGENCY 212" in screen
    words = [text for duty in owed for text in (duty.text, duty.say) if text]
    hidden = [*words, say(trainee.station.view, "hold"), "DO NOW", "A hint", 'say "', "bordering", "F12"]
    assert [text for text in hidden if text in screen] == []


def test_an_exam_offers_no_unit_and_wants_one_named(sit):
    trainee = sit(exam=True).keys("NEW THEFT 12 Sample St<enter><f3>")
    assert trainee.station.form.values["units"] == ""
    assert "name the unit" in trainee.keys("<escape> ").screen()


def test_an_exam_runs_in_real_time(sit, watch):
    trainee = sit(STOP, exam=True)
    for line in ("PAUSE", "SPEED 0.5", "SKIP"):
        assert "runs in real time" in trainee.keys(f"{line}<enter>").screen()
        trainee.keys("<escape>")
    trainer = watch(trainee).keys("speed 2<enter>")
    assert trainee.keys("<right>").wait(3).worked == 3
    assert "runs in real time" in trainer.screen()


def test_an_exam_that_was_left_and_resumed_says_so_and_counts_as_practice(sit, tmp_path):
    sit(STOP, exam=True).wait(3)
    resumed = sit(session=Session.resume(saved_shifts(tmp_path)[0][0])).wait(2).keys(" ").wait(2)
    assert resumed.worked == 5
    screen = resumed.keys("END<enter>END<enter>").screen(200, 55)
    assert "the clock was paused once" in screen and "counts only as practice: it was paused, or left" in screen
    [kept] = tmp_path.glob("progress/*/*.json")
    assert '"exam":false' in kept.read_text()


@pytest.mark.parametrize("chosen", [True, False])
def test_an_exam_with_a_chosen_seed_says_so_and_counts_as_practice(sit, tmp_path, chosen):
    setup = Setup(
        scenario=load_scenario("call-taking"), profile=read_profile("standard"), seed=7, exam=True, seed_chosen=chosen
    )
    trainee = sit(session=Session.begin(setup, tmp_path)).wait(3)
    assert ("counts only as practice" in trainee.keys("END<enter>END<enter>").screen(200, 55)) == chosen
    [kept] = tmp_path.glob("progress/*/*.json")
    assert ('"exam":false' in kept.read_text()) == chosen


def test_a_shift_by_ear_resumes_by_ear(sit, tmp_path):
    trainee = sit()
    trainee.station.session.by_ear = "espeak-ng -s 200"
    trainee.wait(2)
    assert sit(session=Session.resume(saved_shifts(tmp_path)[0][0])).station.session.by_ear == "espeak-ng -s 200"


def test_a_killed_shift_resumes_as_it_was_and_the_old_console_cannot_overwrite_it(sit, tmp_path):
    first = sit(STOP, CALL).wait(25).keys("NEW THEFT 12 Sample St<enter>DP 212 #1<enter>SAY 213<enter>")
    [(path, _)] = saved_shifts(tmp_path, "robin")
    second = sit(session=Session.resume(path)).wait(5)
    assert "PAUSED" in second.screen()
    assert (second.practice.desk.board, second.practice.heard) == (first.practice.desk.board, first.practice.heard)
    assert "NOT SAVED. This shift was resumed in another terminal" in first.wait(1).screen()


def test_the_end_shows_keeps_and_prints_the_debrief(sit, tmp_path):
    trainee = sit(EMERGENCY).keys("SPEED 60<enter>").wait(5).keys("END<enter>")
    [page] = tmp_path.glob("debriefs/*.html")
    screen = trainee.screen(200, 55)
    assert "DEBRIEF" in screen and "not passed" in screen and str(page) in screen
    assert "!! EMERGENCY" not in screen
    assert len(list(tmp_path.glob("progress/*/*.json"))) == 1
    assert saved_shifts(tmp_path) == []
    assert "The shift is over" in trainee.keys("ACK<enter>").station.reply.message


def test_a_debrief_that_cannot_go_where_asked_is_still_written(sit, tmp_path):
    trainee = sit(page=tmp_path / "gone" / "debrief.html").keys("END<enter>")
    assert "There is no folder" in trainee.screen()
    assert len(list(tmp_path.glob("debriefs/*.html"))) == 1


def test_the_trainer_follows_the_shift_and_sees_what_was_not_entered(sit, watch):
    trainee = sit(STOP, CALL, exam=True)
    trainer = watch(trainee)
    trainee.wait(25).keys("NEW THEFT 12 Sample St<enter>")
    screen = trainer.screen(120, 50)
    assert trainer.practice.desk.board == trainee.practice.desk.board
    assert "NOT ENTERED: TS 211" in screen and "entered: NEW THEFT 12 Sample St" in screen and "DO NOW" in screen
    assert re.search(r"211 +AR", trainer.keys("truth<enter>").screen())


def test_the_trainer_acts_unseen_and_unheard(sit, watch):
    trainee = sit()
    trainer = watch(trainee).keys("pause<enter>")
    before = trainee.wait(1).screen()
    assert "PAUSED" in before
    trainer.keys("silent 211<enter>")
    assert trainee.wait(1).screen() == before
    assert "Done. 211 stops answering: until backup arrives." in trainer.screen()
    trainer.keys("resume<enter>emergency 212<enter>")
    assert "EMERGENCY 212" in trainee.wait(3).screen()
    assert "212 has had no backup" in trainer.screen()
    assert trainer.station.alarm.take_sound() is None
    trainer.keys("emergency 999<enter>")
    assert "999" not in trainee.wait(1).screen()
    assert re.search(r"✗ emergency 999: .*999", trainer.screen())


def speaker_writing_to(path):
    copy = "import sys; open(sys.argv[1], 'ab').write(sys.stdin.buffer.read())"
    return Speaker(ProgramVoice([sys.executable, "-c", copy, str(path)]))


def test_spoken_traffic_is_hidden_goes_as_data_and_can_be_repeated(sit, tmp_path):
    speaker = speaker_writing_to(tmp_path / "heard")
    trainee = sit(Event(at=1, what="say", unit="211", text="--help; $(echo fable)"), speaker=speaker).wait(2)
    assert "fable" not in trainee.keys("<left>").screen()
    speaker.lines.join()
    speaker.close()
    assert (tmp_path / "heard").read_text().count("--help; $(echo fable)") == 2


def test_the_text_comes_back_if_the_speech_program_fails(sit):
    speaker = Speaker(ProgramVoice([sys.executable, "-c", "raise SystemExit('no sound card')"]))
    trainee = sit(STOP, speaker=speaker).wait(6)
    speaker.lines.join()
    speaker.close()
    screen = trainee.screen()
    assert "no sound card" in screen and "Fable Ave" in screen


def test_a_missing_speech_program_is_named(monkeypatch, tmp_path):
    monkeypatch.setenv("PATH", str(tmp_path))
    with pytest.raises(Refusal, match="espeak-ng"):
        find_program()
    with pytest.raises(Refusal, match="no speech program talker"):
        find_program("talker")


def test_the_demo_runs_itself_but_for_the_emergency_until_the_viewer_types():
    viewer = PracticeSeat(showcase)
    assert viewer.worked == 20 * 60 and viewer.station.view.calls
    opened = viewer.practice.desk.board.seq
    assert "EMERGENCY" in viewer.wait(45).screen() and viewer.station.view.unacknowledged
    assert viewer.practice.desk.board.seq > opened + 3
    viewer.keys("<f11>")
    taken_over = viewer.practice.desk.board.seq
    assert viewer.wait(30).practice.desk.board.seq == taken_over


def test_a_waiver_of_the_cover_an_officer_asked_for_is_made_up(sit):
    trainee = sit(STOP, Event(at=8, what="cover", unit="211", text="fst")).wait(9)
    trainee.keys("TS 211 Fable Ave bridge; WI XMPL123<enter>COVER 211 fst<enter>WAIVE 211; by=nobody<enter>")
    assert "an answer was made up" in trainee.keys("END<enter>END<enter>").screen()


def test_an_exam_s_refusals_do_not_say_what_is_owed(sit):
    trainee = sit(exam=True).keys("HELP 211 Fable Ave<enter>DONE supervisor 212<enter>")
    assert "That is not due" in trainee.screen() and "due for 211" not in trainee.screen()


RINGING = Event(
    at=0, what="call", type="ROBBERY", location="50 Sample St", text="Come quick.", manner="calm",
    knows={"weapons": "He had a knife."},
)  # fmt: skip


@pytest.mark.parametrize("size", [(80, 24), (120, 36)])
def test_the_call_form_stays_open_while_the_caller_is_asked(sit, size):
    trainee = sit(RINGING).wait(4)
    assert "RINGING 0:04" in trainee.screen(*size)
    assert "Come quick." in trainee.keys("<f2>").screen(*size)
    screen = trainee.keys("<pagedown><tab>robbery<tab>50 Sample St<tab>?is he armed<enter>").screen(*size)
    assert "Understood as: weapons" in screen and "He had a knife." in screen and "New call" in screen
    trainee.keys("has a knife<enter><pagedown>HANGUP<enter>")
    [call], [talk] = trainee.practice.desk.board.calls.values(), trainee.practice.conversations
    assert (call.location, call.notes[0].text, talk.state) == ("50 Sample St", "has a knife", "ended")
    assert [each.topics[0] for each in talk.questions] == ["where", "weapons", "what"]


def test_the_ask_box_offers_topics_when_unsure_and_takes_radio_traffic(sit):
    trainee = sit(RINGING).keys("ANSWER<enter>zzz<enter>")
    assert "Not understood" in trainee.screen() and "Where is this happening?" in trainee.screen()
    assert "50 Sample St" in trainee.keys("<down><enter>").screen()
    trainee.keys("help is on the way<enter>HELP 211 Fable Ave<enter>")
    assert trainee.practice.desk.board.units["211"].emergency and trainee.station.form
    assert [each.topics for each in trainee.practice.conversations[0].questions][1:] == [("where",), ("calming",)]
    assert trainee.keys("hangup<enter>").station.form is None


def test_an_exam_has_no_prompts_to_ask(sit):
    trainee = sit(RINGING, exam=True).keys("<f2><pagedown>")
    assert "Any weapons" not in trainee.screen() and trainee.practice.conversations[0].questions == []


def test_the_trainer_comments_at_any_moment_and_rates_afterwards(sit, watch, tmp_path):
    trainee = sit(STOP).wait(6)
    trainer = watch(trainee).keys("comment Slow to [b]look up<enter>")
    assert "Slow to" not in trainee.wait(1).screen()
    trainee.keys("END<enter>").wait(1)
    assert "from 1 to 7" in trainer.wait(1).keys("rate backup 9<enter>").screen()
    trainer.keys("<escape>rate status 5; Kept Up<enter>rate overall 3<enter>remark Try it again.<enter>")
    screen = trainee.wait(1).screen(200, 90)
    [page], [_] = tmp_path.glob("debriefs/*.html"), tmp_path.glob("progress/*/*.json")
    assert re.search(r"Status checks .*not observed +5 +Kept Up", screen) and re.search(r"Overall +.*3", screen)
    assert all(words in page.read_text("utf-8") for words in ("Slow to [b]look up", "Kept Up", "Try it again."))
    assert saved_shifts(tmp_path, running=True)


def test_a_mistyped_command_in_the_ask_box_is_refused_and_not_said_to_the_caller(sit):
    trainee = sit(RINGING).wait(4).keys("<f2>bq 211 212<enter>")
    assert "There is no command BQ" in trainee.screen() and not trainee.practice.conversations[0].questions
