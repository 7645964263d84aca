"""dispatch practice"""

import json
import os
import random
from collections.abc import Iterator
from contextlib import closing, contextmanager
from pathlib import Path
from typing import TYPE_CHECKING, Any, BinaryIO

import click

from dispatch_tui.cli.live import need_terminal, show
from dispatch_tui.cli.output import print_report
from dispatch_tui.cli.shared import UserFile, complete_scenario, data_folder, json_option, profile_flag
from dispatch_tui.cli.training.practice_choice import Choice, choose, offer_course

if TYPE_CHECKING:
    from dispatch_tui.reports.model import Report
    from dispatch_tui.training.practice import Practice
    from dispatch_tui.training.session import Session
    from dispatch_tui.training.shift_file import Setup
    from dispatch_tui.training.speech.speaker import Voice

TRAINEE = "trainee"
_FILE = click.Path(path_type=Path, readable=False)


def practice_folder() -> Path:
    return data_folder() / "practice"


@contextmanager
def plainly() -> Iterator[None]:
    from dispatch_tui.core.commands import Refusal, plain_text
    from dispatch_tui.policy.mistake import Mistake

    try:
        yield
    except Mistake as mistake:
        error = click.ClickException("\n".join(plain_text(str(each)) for each in (mistake, *mistake.others)))
        error.exit_code = 2  # type: ignore[misc]
        raise error from None
    except Refusal as refusal:
        raise click.ClickException(plain_text(str(refusal))) from None


@click.command("practice")
@click.argument("scenario", required=False, shell_complete=complete_scenario)
@click.option("--list", "listing", is_flag=True, help="Print the scenarios' names.")
@profile_flag("Work under this profile's procedure.")
@click.option("--seed", type=int, metavar="N", help="The same seed and actions give the same shift.")
@click.option("--trainee", metavar="NAME", help="The trainee's name, under which results are kept.")
@click.option(
    "--exam",
    is_flag=True,
    help="Take it as an exam: in real time, varied by the seed, with the duties and words to say hidden.",
)
@click.option("--speed", metavar="N", help="How fast the clock runs; 1 is real time.")
@click.option("--speak", is_flag=True, help="Speak the traffic, and hide its text.")
@click.option("--speak-with", metavar="PROGRAM", help="Speak with this program, which must read standard input.")
@click.option("--resume", is_flag=True, help="Continue the last unfinished shift.")
@click.option("--progress", is_flag=True, help="Show the trainee's results so far, or with no --trainee, everyone's.")
@click.option("--load", type=float, metavar="N", help="Generate a shift with this many calls and stops an hour.")
@click.option(
    "--lasts", metavar="TIME", help='How long the shift lasts, such as "8 h". Without it, a generated shift is endless.'
)
@click.option("--units", type=int, metavar="N", help="How many units are on duty in a generated shift or a replay.")
@click.option(
    "--replay",
    type=_FILE,
    metavar="FILE",
    help="Replay a real night, from any file that dispatch import calls can read.",
)
@click.option(
    "--start",
    metavar="TIME",
    help='When the replay starts, such as "2025-06-13 19:00". The default is its busiest evening.',
)
@click.option(
    "--district", "districts", metavar="NAME", multiple=True, help="Replay only this district. Repeat it for more."
)
@click.option("--map", "maps", metavar="FIELD=COLUMN", multiple=True, help="Correct a column of the replay's file.")
@click.option("--html", "page", type=_FILE, metavar="FILE", help="Where to write the printable debrief.")
@click.option(
    "--bot",
    type=click.Choice(["model", "absent"]),
    help="Let the program play, with no screen: model does everything right, and absent does nothing.",
)
@click.option(
    "--script",
    type=UserFile("rb"),
    metavar="FILE",
    help="Play the commands in this file, with no screen. Give - for standard input.",
)
@json_option
def command(
    listing: bool,
    trainee: str | None,
    exam: bool,
    speed: str | None,
    speak: bool,
    speak_with: str | None,
    resume: bool,
    progress: bool,
    page: Path | None,
    bot: str | None,
    script: BinaryIO | None,
    as_json: bool,
    seed: int | None,
    **chosen: Any,
) -> None:
    """Work a practice shift, and get a score.

    Simulated officers and callers talk back, and the live database is never touched. SCENARIO is a name from --list,
    its number in the course, or a TOML file. Leave it out to choose from the course.

    \b
    Examples:
      dispatch practice first-shift --trainee Sam
      dispatch practice --resume
    """
    from dispatch_tui.core.commands import plain_text

    choice, name = Choice(**chosen), plain_text(trainee or "").strip() or TRAINEE
    page = page and Path(os.path.expanduser(page))
    if resume and (choice.made or choice.profile or bot or script or exam or seed is not None):
        raise click.UsageError("--resume continues the shift as it was set up. Leave out the options that choose one.")
    if bot and script:
        raise click.UsageError("A shift is played by --bot or by --script. Leave one out.")
    if as_json and not (bot or script or progress):
        raise click.UsageError("--json goes with --bot, --script or --progress.")
    if page and (page.is_dir() or not page.parent.is_dir()):
        raise click.UsageError(f"--html needs the name of a file in a folder that exists, not {page}.")
    with plainly():
        if page:
            from dispatch_tui.exchange.exports.file import check_place_for_page

            check_place_for_page(page)
        if listing:
            from dispatch_tui.training.scenarios.course import scenario_names

            click.echo("\n".join(scenario_names()))
            return
        if progress:
            _show_progress(name, not (trainee or "").strip(), page, as_json)
            return
        from dispatch_tui.training.session import REAL_TIME, Session, read_speed
        from dispatch_tui.training.shift_file import Setup

        if bot or script:
            scenario, profile = choose(choice, endless=False, exam=exam)
            seed = 1 if seed is None else seed
            setup = Setup(scenario=scenario, profile=profile, seed=seed, trainee=name, exam=exam, seed_chosen=True)
            _play(setup, bot, script, page, as_json)
            return
        by_ear = (speak_with or "") if speak or speak_with else None
        voice, remark = (None, "") if by_ear is None else voice_for(by_ear)
        times = read_speed(speed) if speed else None
        if not (resume or choice.made):
            need_terminal()
            choice = offer_course(choice, practice_folder(), name)
            resume = not choice.made
        if resume:
            path = _last_left(name)
            need_terminal()
            _ask_before_taking_over(path)
            session = Session.resume(path)
        else:
            scenario, profile = choose(choice, endless=True, exam=exam)
            need_terminal()
            seed_chosen = seed is not None
            seed = random.randrange(100_000) if seed is None else seed
            setup = Setup(
                scenario=scenario, profile=profile, seed=seed, trainee=name, exam=exam, seed_chosen=seed_chosen
            )
            session = Session.begin(setup, practice_folder())
        if session.setup.exam and times not in (None, 1):
            session.remark = f"{REAL_TIME} --speed does not apply."
        else:
            session.speed = times or session.speed
        if by_ear is None:
            voice, remark = _as_it_was_spoken(session)
        else:
            session.by_ear = by_ear
        session.remark = " ".join(filter(None, (session.remark, remark, _learn_questions(session.practice))))
        _work(session, page, voice)


def _learn_questions(practice: "Practice") -> str:
    """Returns why the voice extra cannot help with them, if it is installed and cannot."""
    from dispatch_tui.training.questions.understanding import best_understanding

    if not practice.has_callers_to_question:
        return ""
    practice.understand, why = best_understanding()
    return why


def voice_for(by_ear: str) -> "tuple[Voice, str]":
    from dispatch_tui.console.settings import load_settings
    from dispatch_tui.training.speech.choice import choose_voice

    voice, remark = choose_voice(by_ear, load_settings().player)
    click.get_current_context().call_on_close(voice.close)
    return voice, remark


def _as_it_was_spoken(session: "Session") -> "tuple[Voice | None, str]":
    """A speech program that has gone since must not keep the trainee from their shift."""
    from dispatch_tui.core.commands import Refusal

    try:
        return (None, "") if session.by_ear is None else voice_for(session.by_ear)
    except Refusal as refusal:
        return None, f"The traffic is shown as text. {refusal}"


def _last_left(trainee: str) -> Path:
    from dispatch_tui.core.commands import Refusal
    from dispatch_tui.training.shift_file import saved_shifts

    if saved := saved_shifts(practice_folder(), trainee):
        return saved[0][0]
    others = ", ".join(dict.fromkeys(setup.trainee for _, setup in saved_shifts(practice_folder())))
    whose = "" if trainee == TRAINEE else f" of {trainee}'s"
    raise Refusal(f"No shift{whose} was left unfinished." + (f" Try --trainee with: {others}." if others else ""))


def _ask_before_taking_over(path: Path) -> None:
    from dispatch_tui.training.shift_file import ShiftFile

    with closing(ShiftFile(path)) as file:
        if file.still_running():
            cost = " It is an exam, and would then count only as practice." if file.setup().exam else ""
            click.confirm(f"That shift is being worked in another terminal.{cost} Take it over?", abort=True)


def _work(session: "Session", page: Path | None, voice: "Voice | None") -> None:
    from dispatch_tui.console.practice.trainee import TraineeStation
    from dispatch_tui.training.speech.speaker import Speaker

    speaker = Speaker(voice) if voice else None
    with closing(session):
        station = TraineeStation(session, practice_folder(), page, speaker)
        station.keep_drafts()
        try:
            show(station)
        finally:
            station.close()
            if speaker:
                speaker.close()
    whose = "" if session.setup.trainee == TRAINEE else f' --trainee "{session.setup.trainee}"'
    saved = f"The shift is saved. Continue it with: dispatch practice --resume{whose}"
    click.echo("\n".join(station.parting or [session.trouble or saved]))


def _play(setup: "Setup", bot: str | None, script: BinaryIO | None, page: Path | None, as_json: bool) -> None:
    from dispatch_tui.training.bots import play
    from dispatch_tui.training.practice import Practice
    from dispatch_tui.training.scoring.debrief import debrief

    practice = Practice(setup.scenario, setup.profile, setup.seed, look_ups=script is not None)
    practice.exam, practice.foreseeable_exam = setup.exam, setup.foreseeable_exam
    if script:
        from dispatch_tui.cli.training.practice_script import play_script

        if why := _learn_questions(practice):
            click.echo(why, err=True)
        play_script(practice, script, as_json)
    elif bot:
        play(practice, bot)
    result = debrief(practice, setup.trainee)
    if as_json:
        verdict = {"score": result.score, "passed": result.passed, "findings": result.findings}
        played = {"scenario": setup.scenario.name, "profile": setup.profile.name, "seed": setup.seed}
        click.echo(json.dumps(verdict | played | {"why_not": result.why_not, "ratings": result.ratings}))
    _put_out(result.report, page, printed=not as_json)


def _show_progress(trainee: str, of_all: bool, page: Path | None, as_json: bool) -> None:
    from dispatch_tui.reports.as_json import as_json as to_json
    from dispatch_tui.training.scoring.progress import progress, progress_of_all

    folder = practice_folder()
    report = progress_of_all(folder, trainee, with_course=as_json) if of_all else progress(folder, trainee)
    if as_json:
        click.echo(json.dumps(to_json(report)))
    _put_out(report, page, printed=not as_json)


def _put_out(report: "Report", page: Path | None, printed: bool) -> None:
    if printed:
        print_report(report)
    if page:
        from dispatch_tui.training.scoring.outcome import write_page

        write_page(page, report)
        click.echo(f"Written to {page}.", err=True)
