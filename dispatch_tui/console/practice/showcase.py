"""dispatch demo: a shift already under way, worked by a partner until the viewer takes over."""

import time
from collections.abc import Callable

from dispatch_tui.console.practice.trainee import TraineeStation
from dispatch_tui.desk import Reply
from dispatch_tui.desk.desk import read_profile
from dispatch_tui.training.partner import Partner
from dispatch_tui.training.scenarios.course import applies_to, load_scenario
from dispatch_tui.training.session import Session
from dispatch_tui.training.shift_file import Setup

ALREADY_WORKED_S = 20 * 60
SEED = 1


class ShowcaseStation(TraineeStation):
    def __init__(self, session: Session, partner: Partner, elapsed: Callable[[], float]) -> None:
        super().__init__(session, elapsed=elapsed)
        self.partner: Partner | None = partner
        partner.on_entry = self._show_entry
        self.reply = Reply(True, "A made-up evening. Your partner is entering the traffic for now.")

    def _show_entry(self, reply: Reply) -> None:
        if reply.entry:
            self.reply = Reply(True, f"Your partner typed: {reply.entry.text}")

    def idle_hint(self) -> str:
        if not self.partner:
            return super().idle_hint()
        if self.view.unacknowledged:
            return f"This one is yours: press {self.key_for('acknowledge', every=True)}."
        return f"Press any key to take over: try {self.key_for('next_duty')}. {self.key_for('quit')} leaves."

    def tick(self) -> None:
        if self.partner:
            with self.carrying_on():
                self.partner.work()
        super().tick()

    def _route(self, key: str, character: str | None) -> None:
        if self.partner:
            self.partner = None
            self.reply = Reply(True, "The shift is yours. Enter what you hear, and work DO NOW from the top.")
        super()._route(key, character)


def showcase(elapsed: Callable[[], float] = time.monotonic) -> ShowcaseStation:
    scenario = load_scenario("showcase")
    session = Session.begin(Setup(scenario=scenario, profile=read_profile(applies_to(scenario)[0]), seed=SEED), None)
    partner = Partner(session.practice)
    partner.work_for(ALREADY_WORKED_S)
    return ShowcaseStation(session, partner, elapsed)
