"""A practice shift that a test plays by hand."""

from functools import cache
from pathlib import Path

from dispatch_tui.desk.desk import read_profile
from dispatch_tui.policy.bundled import profile_names
from dispatch_tui.training.practice import Practice
from dispatch_tui.training.scenarios.scenario import Car, Event, Scenario

GULLHAVEN = str(Path(__file__).parent.parent / "profiles" / "gullhaven.toml")
PROFILES = [*profile_names(), GULLHAVEN]
CARS = (Car(id="1"), Car(id="2"), Car(id="3"))

profile = cache(read_profile)


def event(what, at=0, **more):
    return Event(at=at, what=what, **more)


class FieldShift(Practice):
    @classmethod
    def of(cls, *events, under="wisconsin", units=CARS, lasts=7200, load=0, seed=1):
        return cls(Scenario(title="Test", lasts=lasts, load=load, units=units, events=events), profile(under), seed)

    def do(self, *lines):
        for line in lines:
            reply = self.desk.submit(line)
            assert reply.ok, f"{line}: {reply.message}"
        return reply.entry.seq

    def wait(self, seconds):
        self.advance(self.now + seconds)

    def said(self, verb):
        return [each for each in self.traffic if each.verb == verb]

    def until(self, verb, within=900):
        """Waits for the next traffic that calls for this verb."""
        so_far = len(self.said(verb))
        for _ in range(within):
            self.wait(1)
            if self.said(verb)[so_far:]:
                return self.said(verb)[so_far]
        raise AssertionError(f"No {verb} in {within} s: {self.heard[-5:]}")

    def true_verbs(self):
        return [entry.verb for entry in self.truth.journal.history.entries_after(0)]
