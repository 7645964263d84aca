"""What a made-up main CAD puts out. Times are UTC on 2 March 2026, when 20:00 is 14:00 in Wisconsin."""

import os

from dispatch_tui.feeds.standby.follower import Follower
from dispatch_tui.feeds.standby.sources import Disk
from dispatch_tui.feeds.standby.store import Store, read_standby


def _time(name, clock):
    return f"<{name}>2026-03-02T{clock}:00Z</{name}>" if clock else f'<{name} i:nil="true"/>'


def unit(name, dispatched, arrived="", cleared=""):
    times = _time("DispatchDateTime", dispatched) + _time("ArriveDateTime", arrived) + _time("ClearDateTime", cleared)
    return f"<Unit>{times}<UnitNumber>{name}</UnitNumber></Unit>"


def new_world(unique, short, units="", notes=(), closed="", received="20:00"):
    agencies = "".join(
        f"<AgencyContext><AgencyType>{agency}</AgencyType><CallType>{kind}</CallType><Priority>1</Priority></AgencyContext>"
        for agency, kind in (("Fire", "Standby"), ("Police", "Domestic"))
    )
    narratives = "".join(f"<Narrative><Text>{note}</Text></Narrative>" for note in notes)
    return (
        '<?xml version="1.0" encoding="utf-8"?>\r\n'
        '<Call xmlns:i="http://www.w3.org/2001/XMLSchema-instance" xmlns="urn:example:call-export">'
        f"<AgencyContexts>{agencies}</AgencyContexts><AssignedUnits>{units}</AssignedUnits>"
        f"<CallId>{unique}</CallId><CallNumber>{short}</CallNumber>{_time('CloseDateTime', closed)}"
        f"<ClosedFlag>{str(bool(closed)).lower()}</ClosedFlag>{_time('CreateDateTime', received)}"
        "<Location><City>Fableton</City><FullAddress>75 SAMPLE ST, Fableton</FullAddress></Location>"
        f"<Narratives>{narratives}</Narratives></Call>"
    )


HEADINGS = "Call Number,Received,Type,Priority,Location,Unit,Status\n"
FIGHT = "26-501,2026-03-02 13:40,FIGHT,1,40 Fable Ave,214,On Scene\n"
THEFT = "26-502,2026-03-02 13:45,THEFT,3,12 Sample St,215,Enroute\n"
NOISE = "26-503,2026-03-02 13:50,NOISE,4,9 Riddle Rd,,Pending\n"


class Cad:
    """A main CAD that writes files on a shift's clock, and the standby that follows them."""

    def __init__(self, shift, source):
        self.shift, self.source, self.said = shift, source, []
        self.store = None
        self.start()

    def start(self, feed=None, **options):
        if self.store:
            self.store.close()
        self.store = Store(self.shift.desk.journal.path)
        feed = feed or Disk(self.source, self.store, self.shift.desk.profile.tz)
        self.follower = Follower(self.shift.desk, self.store, feed, self.said.append)
        self.follower.begin(**options)

    def put(self, text, name="", age_s=0):
        path = self.source / name
        path.write_bytes(text if isinstance(text, bytes) else text.encode())
        os.utime(path, (self.shift.now - age_s,) * 2)

    def write(self, text, name="", age_s=0):
        self.put(text, name, age_s)
        return self.wait(1)

    def wait(self, seconds):
        self.shift.now += seconds
        self.follower.step(self.shift.now)
        return self

    @property
    def standby(self):
        """As a console would read it."""
        return read_standby(self.shift.desk.journal.path)

    @property
    def open(self):
        return {number: each.units for number, each in self.standby.picture.calls.items()}

    @property
    def history(self):
        return [call.number for call in self.shift.desk.records.calls() if call.origin == "import"]
