"""Trainees for the gallery: the model dispatcher, seen through one habit.

`python -m tests.training.trainees 20` plays the human one through the whole course on 20 seeds.
"""

import re
import sys
from random import Random

from msgspec import structs

from dispatch_tui.core.commands import Command
from dispatch_tui.desk import Reply
from dispatch_tui.training.bots import seat_at, work
from dispatch_tui.training.model import Model
from dispatch_tui.training.practice import Practice
from dispatch_tui.training.questions.keywords import understand
from dispatch_tui.training.scenarios.course import applies_to, load_scenario, scenario_names
from dispatch_tui.training.scoring.debrief import debrief
from tests.training.field_shift import profile

COURSE = [name for name in scenario_names() if load_scenario(name).lasts]
SKIPPED = Reply(False, "")


class Trainee:
    def __init__(self, practice):
        self.practice = practice

    def submit(self, verb, values):
        pin = values.get("pin")
        line = Command(self.practice.desk.language.verbs[verb], {k: v for k, v in values.items() if v and k != "pin"})
        return self.practice.desk.submit(line.text + (f"; pin={pin}" if pin else ""))

    def enter(self, verb, values):
        return self.submit(verb, values)

    def type(self, line):
        order = self.practice.desk.language.parse(line)
        return self.enter(order.verb.name, dict(order.values))

    def say(self, unit):
        return self.practice.say(unit)

    def wait(self, seconds):
        self.practice.advance(self.practice.now + seconds)


def changing(verbs, **changes):
    """A trainee who gets these fields of these verbs wrong. A change is a value, or a function of the right one."""

    class Changing(Trainee):
        def enter(self, verb, values):
            for name, change in changes.items():
                if verb in verbs.split() and values.get(name):
                    values[name] = change(values[name]) if callable(change) else change
            return self.submit(verb, values)

    return Changing


def skipping(when):
    class Skipping(Trainee):
        def enter(self, verb, values):
            return SKIPPED if when(verb, values) else self.submit(verb, values)

    return Skipping


def never_asking(*topics):
    return skipping(lambda verb, values: verb == "ASK" and understand(values["words"]).topic in topics)


class KeepsItInTheirHead(changing("NEW EDIT", text="", caller="", phone="")):
    def enter(self, verb, values):
        return SKIPPED if verb == "NOTE" else super().enter(verb, values)


def one_digit_out(text):
    wrong = re.sub(r"[0-9](?=[^0-9]*$)", lambda digit: str((int(digit[0]) + 1) % 10), text)
    return wrong if wrong != text else "9 Elsewhere Rd"


class NeverChecks(Trainee):
    def say(self, unit):
        return super().say(unit) if unit.startswith("#") else SKIPPED

    def enter(self, verb, values):
        return SKIPPED if verb == "NA" else self.submit(verb, values)


class Human(Trainee):
    """Types 35 words a minute after a moment's thought, and makes a slip in one place of five, which they mend."""

    def __init__(self, practice):
        super().__init__(practice)
        self.dice = Random(practice.seed)

    def enter(self, verb, values):
        if verb == "ASK":  # by its key, and then the answer takes a while to hear
            reply = self.submit(verb, values)
            self.wait(self.dice.randint(2, 5))
            return reply
        if verb == "NEW" and values.get("text"):
            values["text"] = " ".join(values["text"].lower().rstrip(".").split()[:12])
        self.wait(self.dice.randint(0, 2) + len(" ".join(values.values())) // 3)
        if not (verb in ("NEW", "TS", "SS") and values.get("location") and self.dice.random() < 0.2):
            return self.submit(verb, values)
        slip = self.submit(verb, values | {"location": one_digit_out(values["location"])})
        self.wait(6)
        if not slip.ok:
            return slip
        number = next((name for name in slip.entry.about if name in self.practice.desk.board.calls), None)
        if self.dice.random() < 0.5 or number is None:  # a call that is only recorded is closed at once
            self.submit("UNDO", {})
            return self.submit(verb, values)
        return self.submit("EDIT", {"call": number, "loc": values["location"]})


def played(trainee, name, seed=1, under=None):
    scenario = load_scenario(name)
    practice = Practice(scenario, profile(under or applies_to(scenario)[0]), seed)
    person = trainee(practice)
    work(practice, Model(structs.replace(seat_at(practice), type=person.type, say=person.say)))
    return debrief(practice)


def main(seeds, *names):
    failed = 0
    for name in names or COURSE:
        results = {seed: played(Human, name, seed) for seed in range(1, int(seeds) + 1)}
        scores = [each.score for each in results.values()]
        print(f"{name}: {min(scores)} to {max(scores)}", flush=True)
        for seed, result in results.items():
            if not result.passed:
                failed += 1
                print(f"  seed {seed} fails: {result.why_not}", *result.findings[:4], sep="\n    ")
    return failed


if __name__ == "__main__":
    sys.exit(bool(main(*sys.argv[1:])))
