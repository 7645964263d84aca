"""Playing a practice shift with no screen and no waiting."""

from dispatch_tui.core.commands import Refusal, nearest
from dispatch_tui.training.model import SLIPS, Model, Workplace
from dispatch_tui.training.model_phone import Hearing, hearing
from dispatch_tui.training.practice import Practice

BOTS = ("model", "absent")

ENTRY_S = 2  # to hear something and type it
GLANCE_EVERY_S = 8  # at the duties, while the radio is quiet
_ACTS_WHILE_HELD = 6


def play(practice: Practice, bot: str, slip: str = "") -> None:
    """To the end of the shift. Raises `Refusal`."""
    if bot not in BOTS:
        raise Refusal(f"There is no bot {bot}. {nearest(bot, BOTS)}")
    if slip and slip not in SLIPS:
        raise Refusal(f"There is no slip {slip}. {nearest(slip, SLIPS)}")
    if practice.scenario.lasts is None:
        raise Refusal("A bot needs a shift that ends. Give it a length.")
    work(practice, Model(seat_at(practice), slip) if bot == "model" else None)


def work(practice: Practice, model: Model | None) -> None:
    """To the end of the shift, with this dispatcher or with nobody."""
    while not practice.over:
        if practice.waiting_for:
            _get_past_the_coach(practice, model)
        elif model is None:
            practice.advance(practice.now + 60)
        else:
            practice.advance(practice.now + ENTRY_S)
            if not (practice.over or model.act()):
                glance = practice.now + GLANCE_EVERY_S
                while practice.now < glance and not (model.has_news or practice.over or practice.waiting_for):
                    practice.advance(practice.now + 1)


def seat_at(practice: Practice) -> Workplace:
    def phone() -> list[Hearing]:
        return [hearing(talk) for talk in practice.conversations]

    return Workplace(practice.heard, practice.desk.situation, practice.desk.submit, practice.say, phone)


def _get_past_the_coach(practice: Practice, model: Model | None) -> None:
    """A bot has no keys to be taught, so a step that its own work does not satisfy is passed over."""
    step = practice.waiting_for
    for _ in range(_ACTS_WHILE_HELD):
        if model is None or practice.waiting_for != step or not model.act():
            break
    if practice.waiting_for == step:
        practice.did(step)
