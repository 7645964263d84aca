"""dispatch trainer"""

import time
from contextlib import closing
from typing import TYPE_CHECKING

import click

from dispatch_tui.cli.live import need_terminal, show
from dispatch_tui.cli.training.practice import plainly, practice_folder

if TYPE_CHECKING:
    from dispatch_tui.training.shift_file import Order, ShiftFile

_POLL_S = 0.05


@click.command("trainer")
@click.argument("event", nargs=-1)
@click.option("--trainee", metavar="NAME", help="Whose shift to watch, if several are running.")
def command(event: tuple[str, ...], trainee: str | None) -> None:
    """Watch a trainee's shift, and make things happen in it.

    Run it in a second terminal. With an EVENT, it sends just that and exits: "emergency 214", "silent 215",
    "call FIGHT 12 Sample St", pause, resume, "speed 4" or end. To add to the debrief, send "comment good tone",
    "rate backup 5" or "remark ready for nights".

    \b
    Examples:
      dispatch trainer
      dispatch trainer emergency 214
    """
    from dispatch_tui.core.commands import Refusal, plain_text
    from dispatch_tui.training.read_back import in_words
    from dispatch_tui.training.shift_file import ShiftFile, is_alive, saved_shifts
    from dispatch_tui.training.watch import TrainerView, read_order

    with plainly():
        order = read_order(" ".join(event)) if event else None
        running = saved_shifts(practice_folder(), trainee, running=True)
        if running[1:]:  # one of them may have been killed a moment ago
            running = [(path, setup) for path, setup in running if is_alive(path)]
        if not running:
            whose = f" by {trainee}" if trainee else ""
            raise Refusal(f"No practice shift is being worked{whose}. Start one in another terminal: dispatch practice")
        if running[1:]:
            names = ", ".join(setup.trainee for _, setup in running)
            raise Refusal(f"Several shifts are being worked ({names}). Give each its own --trainee NAME, and name one.")
        with closing(ShiftFile(running[0][0])) as file:
            if order:
                _send(file, order)
                click.echo(plain_text(f"Done. {in_words(order, running[0][1].profile)}"))
                return
            from dispatch_tui.console.practice.trainer import TrainerStation

            need_terminal()
            show(TrainerStation(TrainerView(file)))


def _send(file: "ShiftFile", order: "Order") -> None:
    from dispatch_tui.core.commands import Refusal

    number = file.order(order)
    while (refusal := file.answered(number)) is None:
        if not file.running() and file.answered(number) is None:
            file.withdraw(number)
            raise Refusal("The trainee's console has stopped, so nothing happened.")
        time.sleep(_POLL_S)
    if refusal:
        raise Refusal(refusal)
