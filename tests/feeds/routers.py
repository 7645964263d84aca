"""What a car's router would send, and a way to hand it to a desk with no socket."""

from datetime import UTC, datetime
from functools import reduce

from dispatch_tui.feeds.gps.stream import Stream
from dispatch_tui.feeds.gps.tracker import Tracker

SENDER = "127.0.0.1"


def xor(text):
    return f"{reduce(lambda a, b: a ^ b, text.encode(), 0):02X}"


def nmea(body):
    return f"${body}*{xor(body)}"


def degrees(latitude, longitude):
    def one(value, digits, sides):
        whole, minutes = divmod(round(abs(value) * 60, 5), 60)
        return f"{int(whole):0{digits}d}{minutes:08.5f},{sides[value < 0]}"

    return f"{one(latitude, 2, 'NS')},{one(longitude, 3, 'EW')}"


def rmc(at, latitude=30.0043, longitude=-39.9933, knots=0.0, course=90.0, status="A", mode="A"):
    when = datetime.fromtimestamp(at, UTC)
    where = degrees(latitude, longitude)
    return nmea(f"GPRMC,{when:%H%M%S}.00,{status},{where},{knots},{course},{when:%d%m%y},,,{mode}")


def gga(at, latitude=30.0043, longitude=-39.9933, quality=1):
    when = datetime.fromtimestamp(at, UTC)
    return nmea(f"GPGGA,{when:%H%M%S}.00,{degrees(latitude, longitude)},{quality},08,1.1,59.9,M,23.7,M,,")


def send(desk, text):
    """As one packet, through the reader and the tracker, and into the desk's store."""
    now = desk.now()
    desk.cars.look_again()
    tracker = Tracker(desk.cars.current.devices.values())
    tracker.hear(Stream(SENDER).read(text.encode(), now, last=True), SENDER, now)
    desk.cars.tracks.add(tracker.take_changes(), now)
    desk.cars.look_again()


def report(desk, device, *where, **more):
    send(desk, f"{device},{rmc(desk.now(), *where, **more)}")


def position(desk, unit):
    return next(each for each in desk.submit("BOARD").data["board"]["units"] if each["id"] == unit)["position"]
