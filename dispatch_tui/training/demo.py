"""A made-up shift that is already under way, and goes on by itself."""

import random
import time
from dataclasses import replace

from dispatch_tui.core.board import Unit
from dispatch_tui.desk import Desk
from dispatch_tui.desk.desk import Clock
from dispatch_tui.policy.bundled import DATA

EVERY_S = 4
EMERGENCY_AFTER_S = 25

_ROADS = ("Example Pkwy", "Sample St", "Hwy 0", "Placeholder Rd", "Makebelieve Ave", "Storybook Ln")
_TYPES = ("CRASH", "HAZARD", "THEFT", "NOISE", "TROUBLE", "ALARM", "ANIMAL", "FIGHT")


class Demo:
    """Plays the field and a second dispatcher. It leaves the duties, and the silent unit, to the user."""

    def __init__(self, clock: Clock = time.time, seed: int | None = None) -> None:
        self._random = random.Random(seed)
        self._began = self._next = clock()
        self._raised = False
        self.desk = Desk(None, None, "YOU", "demo", clock)
        for line in (DATA / "demo.txt").read_text("utf-8").splitlines():
            if line and not line.startswith("#"):
                ago, text = line.split(None, 1)
                self.desk.clock = lambda at=self._began - int(ago): at  # type: ignore[misc]
                self._enter(text)
        self.desk.clock = clock

    def tick(self) -> None:
        now = self.desk.clock()
        if now < self._next:
            return
        self._next = now + EVERY_S
        situation = self.desk.situation()
        talking = [unit for unit in situation.on_duty() if not (unit.emergency or unit.hit or situation.silent(unit))]
        if not self._raised and now - self._began >= EMERGENCY_AFTER_S and talking:
            self._raised = self._enter(f"EMER {talking[-1].id}")
        elif len(situation.queue()) < 3 or not talking:
            self._enter(f"NEW {self._random.choice(_TYPES)} {self._place()}")
        else:
            self._enter(self._traffic(self._random.choice(talking)))

    def _traffic(self, unit: Unit) -> str:
        situation = self.desk.situation()
        if unit.status != "AV":
            code = self._random.choice(list(self.desk.profile.dispositions))
            verb = {"DP": "ER", "ER": "AR", "TR": "TA", "OS": "AV", "PA": "AV"}.get(unit.status)
            return f"{verb} {unit.id}" if verb else f"CLR {unit.id} {code}"
        if len(situation.available) <= 2:
            return f"OK {unit.id} {self._place()}"
        if self._random.random() < 0.5:
            return f"DP {unit.id} {situation.queue()[-1].tag}"
        return f"TS {unit.id} {self._place()}; gray sedan"

    def _place(self) -> str:
        return " at ".join(self._random.sample(_ROADS, 2))

    def _enter(self, text: str) -> bool:
        seat = self.desk.seat
        self.desk.seat = replace(seat, operator="FIELD")
        try:
            return self.desk.submit(text).ok
        finally:
            self.desk.seat = seat
