"""G7: how much a console asks of a dispatcher who is behind, on a real night when no officer is in trouble.

Run by hand: python -m tests.benchmarks.crying_wolf san_francisco.csv
"""

import argparse
import heapq
import sys
from bisect import bisect_left
from collections import Counter
from datetime import datetime
from importlib import import_module
from itertools import count
from pathlib import Path

START, HOURS, DISTRICTS = "2026-01-16 18:00", 8, ("Mission", "Southern")
PROFILES = ("standard", "wisconsin", "netcom", "florida", "milwaukee", "bothell")
TO_ANSWER_S, TO_DRIVE_S, ON_SCENE_S = 10, 5 * 60, 15 * 60
MOST_DUTIES_IN_10_MIN, MOST_BACKUPS_AN_HOUR = 10, 4


def module(name, in_first_release):
    try:
        return import_module(f"dispatch_tui.{name}")
    except ModuleNotFoundError:
        return import_module(f"dispatch_tui.{in_first_release}")


class Night:
    """Calls and officers' reports are entered as they come. Whatever the console asks for is done `behind` s later."""

    def __init__(self, sample, profile, behind, all_well):
        # Imported late, so that --product can choose the release.
        from dispatch_tui.desk import Desk

        self.now, self.behind, self.all_well = 0, behind, all_well
        self.desk = Desk(None, profile, clock=lambda: self.now)
        self.now = self.began = int(datetime.fromisoformat(START).replace(tzinfo=self.desk.profile.tz).timestamp())
        replay = module("training.scenarios.replay", "training.replay")
        self.scenario = replay.replayed(sample, self.desk.profile, START, HOURS * 3600, DISTRICTS)
        self.code = "C10" if "C10" in self.desk.profile.dispositions else "NFR"
        self.agenda, self.order, self.lasts, self.ends = [], count(), {}, {}
        self.new_duties, self.sounds, self.backups = [], 0, 0
        for car in self.scenario.units:
            self.enter(f"ON {car.id}" + "; role=supervisor" * (car.role == "supervisor"))
        for event in self.scenario.events:
            self.after(event.at, self.receive, event)

    def after(self, wait, act, *what):
        heapq.heappush(self.agenda, (self.now + wait, next(self.order), act, what))

    def enter(self, line):
        reply = self.desk.submit(line)
        if not reply.ok:
            raise SystemExit(f"{line} was refused: {reply.message}")

    def play(self):
        from dispatch_tui.console.view import View

        alarm, shown, urgent = module("console.sound.alarm", "console.alarm").Alarm(), {}, set()
        while self.now < self.began + HOURS * 3600:
            while self.agenda and self.agenda[0][0] <= self.now:
                *_, act, what = heapq.heappop(self.agenda)
                act(*what)
            view = View(self.desk.board, self.now)
            alarm.listen(view, self.now)
            self.sounds += alarm.take_sound() is not None
            self.new_duties += [(self.now, self.named(duty)) for duty in view.duties if duty.key not in shown]
            shown = {duty.key: shown.get(duty.key, self.now) for duty in view.duties}
            was, urgent = urgent, {duty.key for duty in view.duties if (duty.kind, duty.how) == ("backup", "urgent")}
            self.backups += len(urgent - was)
            any(self.meet(duty) for duty in view.duties if self.now - shown[duty.key] >= self.behind)
            self.work_the_queue(view)
            self.now += 1
        self.desk.close()

    # The field

    def receive(self, event):
        known = set(self.desk.board.calls)
        place = event.location or "unknown"
        if event.what == "call":
            self.enter(f"NEW {event.type} {place}")
        elif name := self.free_unit():
            self.enter(f"{'TS' if event.what == 'stop' else 'SS'} {name} {place}")
        for number in self.desk.board.calls.keys() - known:
            self.lasts[number] = event.lasts or ON_SCENE_S
            for name in self.desk.board.calls[number].units:
                self.work(name, number)

    def report(self, name, number, line):
        if self.desk.board.units[name].call == number:
            self.enter(line)

    def work(self, name, number):
        ends = self.ends.setdefault(number, self.now + self.lasts.get(number, ON_SCENE_S))
        self.after(max(ends - self.now, 0), self.report, name, number, f"CLR {name} {self.code}")

    # The dispatcher

    def free_unit(self, supervisor=False):
        """The one that has been free for longest."""
        free = [unit for unit in self.desk.situation().available if unit.supervisor == supervisor]
        return min(free, key=lambda unit: unit.status_at).id if free else None

    def send(self, number, supervisor=False):
        if name := self.free_unit(supervisor):
            self.enter(f"DP {name} {number}")
            self.after(TO_ANSWER_S, self.report, name, number, f"ER {name}")
            self.after(TO_DRIVE_S, self.report, name, number, f"AR {name}")
            self.after(TO_DRIVE_S, self.work, name, number)
        return bool(name)

    def dispatch(self, number):
        """As many units as the console says that the call needs."""
        needed = self.desk.submit(f"REC {number}").data["units_needed"]
        return sum(self.send(number) for _ in range(needed))

    def work_the_queue(self, view):
        for call in view.queue():
            if self.now - call.received >= self.behind and not self.desk.board.calls[call.number].units:
                self.dispatch(call.number)

    def meet(self, duty):
        """True if anything was entered."""
        call = self.desk.board.calls.get(duty.call)
        if duty.kind == "check":
            on_scene = self.desk.board.units[duty.unit].status == "AR"
            self.enter(f"{self.all_well if on_scene else 'OK'} {duty.unit}")
        elif duty.kind == "dispatch":
            return self.dispatch(call.number)
        elif duty.kind in ("backup", "supervisor-response"):
            return not duty.unit and self.send(call.number, duty.kind == "supervisor-response")
        elif duty.kind == "command":
            if not call.units:
                return False
            self.enter(f"IC {call.number} {call.units[-1]}")
        elif duty.kind == "inquiry":
            self.enter(f"NOHIT {duty.unit}")
        else:
            self.enter(duty.command)
        return True

    # The result

    def named(self, duty):
        idle = duty.kind == "check" and not self.desk.board.units[duty.unit].call
        return "idle check" if idle else duty.kind

    def busiest(self):
        """The kinds of the new duties in the 10 minutes that had most."""
        times = [at for at, _ in self.new_duties]
        spans = (self.new_duties[first : bisect_left(times, at + 600)] for first, at in enumerate(times))
        return Counter(kind for _, kind in max(spans, key=len))


def main():
    options = argparse.ArgumentParser(description=__doc__)
    options.add_argument("sample", type=Path, help="San Francisco's dispatched calls for service, as CSV")
    options.add_argument("--profile", action="append", choices=PROFILES, help="all six if left out")
    options.add_argument("--behind", type=int, default=70, help="in seconds")
    options.add_argument("--answer", choices=("CODE4", "OK"), default="CODE4", help="what an officer on scene answers")
    options.add_argument("--product", help="a folder that holds another release's dispatch_tui")
    asked = options.parse_args()
    if asked.product:
        sys.path.insert(0, asked.product)
    for profile in asked.profile or PROFILES:
        night = Night(asked.sample, profile, asked.behind, asked.answer)
        night.play()
        busiest, backups = night.busiest(), night.backups / HOURS
        met = busiest.total() <= MOST_DUTIES_IN_10_MIN and backups <= MOST_BACKUPS_AN_HOUR
        print(f"{profile}, {len(night.scenario.units)} units: {'met' if met else 'MISSED'}. {night.scenario.about}")
        print(f"  an hour: {night.sounds / HOURS:.1f} sounds, {backups:.1f} needless urgent backups")
        kinds = Counter(kind for _, kind in night.new_duties)
        print(f"  new duties: {kinds.total()}, {dict(kinds.most_common())}")
        print(f"  busiest 10 minutes: {busiest.total()}, {dict(busiest.most_common())}")


if __name__ == "__main__":
    main()
