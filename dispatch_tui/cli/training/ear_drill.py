"""dispatch ear-drill"""

from collections.abc import Callable
from itertools import islice
from random import Random
from typing import TYPE_CHECKING

import click

from dispatch_tui.cli.shared import profile_flag
from dispatch_tui.cli.training.practice import plainly, voice_for

if TYPE_CHECKING:
    from dispatch_tui.training.drills import Item

_WHAT_TO_TYPE = {
    "plates": "Type each state and plate, as in WI ABC123.",
    "addresses": "Type each location. The usual abbreviations will do.",
    "codes": "Type the number of each code's meaning.",
}


@click.command("ear-drill")
@click.argument("kind", type=click.Choice(list(_WHAT_TO_TYPE)))
@click.option(
    "--count", type=click.IntRange(1, 200), default=10, metavar="N", help="How many questions. The default is 10."
)
@profile_flag("Use this profile's ten-codes and plate states.")
@click.option("--seed", type=int, metavar="N", help="The same seed gives the same drill.")
@click.option("--speak-with", metavar="PROGRAM", help="Speak with this program, which must read standard input.")
@click.option("--text", is_flag=True, help="Print the words as they would be spoken, with no sound.")
def command(kind: str, count: int, profile: str | None, seed: int | None, speak_with: str | None, text: bool) -> None:
    """Practice copying plates, addresses or ten-codes by ear.

    Plates are read in the phonetic alphabet.

    \b
    Example:
      dispatch ear-drill plates --count 5
    """
    from dispatch_tui.desk.desk import read_profile
    from dispatch_tui.policy.bundled import DEFAULT_PROFILE
    from dispatch_tui.training.drills import DRILLS

    with plainly():
        items = list(islice(DRILLS[kind](read_profile(profile or DEFAULT_PROFILE), Random(seed)), count))
        say = _print if text else _aloud(speak_with or "")
    click.echo(f"{_WHAT_TO_TYPE[kind]} Enter alone says it again.")
    results = []
    try:
        for number, item in enumerate(items, 1):
            results.append(_put(item, f"{number} of {count}", say))
    except click.Abort:
        click.echo()
    again = sum(right and repeated for right, repeated in results)
    after = f", {again} of them after a repeat" if again else ""
    click.echo(f"{sum(right for right, _ in results)} of {len(results)} right{after}.")


def _put(item: "Item", prompt: str, say: Callable[[str], None]) -> tuple[bool, bool]:
    """Whether it was got right, and whether it had to be said again."""
    for number, choice in enumerate(item.choices, 1):
        click.echo(f"  {number}  {choice}")
    typed, times = "", 0
    while not typed:
        say(item.words)
        typed, times = click.prompt(prompt, default="", show_default=False).strip(), times + 1
    right = item.is_right(typed)
    click.echo("Right." if right else f"No, it was {item.answer}.")
    return right, times > 1


def _print(words: str) -> None:
    from dispatch_tui.training.speech.spoken import as_spoken

    click.echo(f'"{as_spoken(words)}"')


def _aloud(speak_with: str) -> Callable[[str], None]:
    """Each is heard to its end before the answer is asked for. If there is no speech, the words are printed."""
    from dispatch_tui.core.commands import Refusal, plain_text
    from dispatch_tui.training.speech.speaker import Speaker
    from dispatch_tui.training.traffic import Heard

    try:
        voice, remark = voice_for(speak_with)
    except Refusal as refusal:
        if speak_with:
            raise
        click.echo(plain_text(f"The words are printed instead of spoken. {refusal}"), err=True)
        return _print
    if remark:
        click.echo(remark, err=True)
    speaker = Speaker(voice)

    def say(words: str) -> None:
        if not speaker.fault:
            speaker.speak(Heard(0, "radio", words, words))  # a speaker of its own, so that the voice varies
            speaker.lines.join()
            if speaker.fault:
                click.echo(f"The speech program failed ({speaker.fault}), so the words are printed.", err=True)
        if speaker.fault:
            _print(words)

    return say
