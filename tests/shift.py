"""A desk with a clock that the test moves."""

from datetime import date, datetime, time

from dispatch_tui.core.duties import duties
from dispatch_tui.desk.desk import UnguardedDesk

DAY = date(2026, 3, 2)


class Shift:
    def __init__(self, profile="wisconsin", path=None, operator="D12", day=DAY):
        self.day = day
        self.now = datetime.combine(day, time()).timestamp()
        self.desk = UnguardedDesk(path, profile, operator, "test", lambda: self.now)
        self.at("14:00")

    def moment(self, clock):
        return int(datetime.combine(self.day, time.fromisoformat(clock), self.desk.profile.tz).timestamp())

    def at(self, clock, *commands):
        """Move the clock, then enter commands that must be accepted. Returns the last reply."""
        self.now = self.moment(clock)
        return self.do(*commands)

    def do(self, *commands):
        reply = None
        for command in commands:
            reply = self.desk.submit(command)
            assert reply.ok, f"{command}: {reply.message}"
        return reply

    def refused(self, command):
        """Returns the message, having checked that nothing changed."""
        before = self.desk.board
        reply = self.desk.submit(command)
        assert not reply.ok, f"{command} was accepted: {reply.message}"
        assert self.desk.board == before
        return reply.message

    def due(self):
        """The duties due now, in order, as "kind target"."""
        return [f"{duty.kind} {duty.target}".strip() for duty in duties(self.desk.situation())]

    def duty(self, kind, target=""):
        """Due or scheduled; None if there is none."""
        listed = duties(self.desk.situation(), scheduled=True)
        return next((duty for duty in listed if (duty.kind, duty.target) == (kind, target)), None)

    def unit(self, name):
        return self.desk.board.units[name]

    def call(self, tag):
        return next((call for call in self.desk.board.calls.values() if call.tag == tag), None)

    def stored(self):
        """Every byte of the database, as text."""
        return self.desk.journal.connection.serialize().decode("latin-1")
