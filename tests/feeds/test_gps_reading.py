"""From bytes to a car's position: the two formats, the naming of cars, and what may not move one."""

from datetime import UTC, datetime

import pytest
from hypothesis import given
from hypothesis import strategies as st

from dispatch_tui.core.rows.fixes import Fix
from dispatch_tui.feeds.gps import tracker as tracking
from dispatch_tui.feeds.gps.nmea import ROLLOVER_S
from dispatch_tui.feeds.gps.stream import LONGEST_LINE, Stream
from dispatch_tui.feeds.gps.taip import taip_sentence
from dispatch_tui.feeds.gps.tracker import Tracker
from tests.feeds.routers import SENDER, gga, nmea, rmc, xor

NOW = int(datetime(2026, 3, 2, 15, 0, 0, tzinfo=UTC).timestamp())  # 54,018 s into the GPS day, in week 2408
PV = "PV54018+3000430-0399933003509012"


def heard(*packets, now=NOW, tracker=None):
    tracker = tracker or Tracker()
    for packet in packets:
        tracker.hear(Stream(SENDER).read(packet.encode("latin-1"), now, last=True), SENDER, now)
    return {device.id: device for device in tracker.take_changes()}


@pytest.mark.parametrize(
    ("sentence", "mph", "heading"),
    [
        (rmc(NOW, knots=10.0), 11.5, 90),
        (gga(NOW), None, None),
        (nmea("GNRMC,150000,A,3000.258,N,03959.598,W,0.0,,020326,1.7,W,A,V"), 0, None),
        (nmea("GNGNS,150000.00,3000.258,N,03959.598,W,NAN,14,1.3,25.0,50.0,,,V"), None, None),
        (nmea("GPGLL,3000.258,N,03959.598,W,150000,A"), None, None),
        (rmc(NOW - ROLLOVER_S), 0, 90),
        (f">R{PV}<", 35, 90),
        (f">R{PV};*{xor(f'>R{PV};')}<", 35, 90),
        (f">R{PV};*{xor(f'>R{PV};*')}<", 35, 90),
        (">RCP54018+300043-039993312<", None, None),
        (">REV072408154018+3000430-0399933003509012<", 35, 90),
        (">RLN54018000+300043000-0399933000+000123450355+000009050203AA11BB000000000012<", 35.5, 90.5),
    ],
)
def test_each_kind_of_report_gives_the_same_place_and_time(sentence, mph, heading):
    assert heard(sentence)[SENDER].fix == Fix(at=NOW, latitude=30.0043, longitude=-39.9933, mph=mph, heading=heading)


def test_south_and_east_and_a_time_of_day_from_before_midnight():
    midnight = NOW + 9 * 3600
    fix = heard(gga(midnight - 2, -37.5, 175.25), now=midnight + 1)[SENDER].fix
    assert (fix.at, fix.latitude, fix.longitude) == (midnight - 2, -37.5, 175.25)


@pytest.mark.parametrize(
    ("packet", "names"),
    [
        (f"car214,{rmc(NOW)}", ["CAR214"]),
        (f"Car 214,{gga(NOW)}\r\n{rmc(NOW)}\r\n", ["CAR-214"]),
        (f"{nmea('PCPTI,CAR214,1,2')}\r\n{rmc(NOW)}", ["CAR214"]),
        (f"{rmc(NOW)}\r\n{nmea('PCPTI,CAR214,1,2')}", ["CAR214"]),
        (f"A,{rmc(NOW)}B,{rmc(NOW)}>R{PV};ID=C<>R{PV};ID=D<", ["A", "B", "C", "D"]),
        (f"$PCPTI,CAR214,1*00\r\n{rmc(NOW)}", []),
        (f"\x1b[2J,{rmc(NOW)}", []),
        (f"A,{nmea('GPGSV,1')}\n{'B' * 100},{rmc(NOW)}", []),
    ],
)
def test_a_car_is_named_as_its_router_names_it_and_never_by_a_guess(packet, names):
    assert sorted(name for name, device in heard(packet).items() if device.fix) == names


@pytest.mark.parametrize(
    ("sentence", "why"),
    [
        (rmc(NOW, 30.005, status="V"), "no fix"),
        (rmc(NOW, 30.005, mode="S"), "no fix"),
        (gga(NOW, 30.005, quality=0), "no fix"),
        (gga(NOW, 30.005, quality=6), "only an estimate"),
        (rmc(NOW, 30.005, mode="E"), "only an estimate"),
        (f">R{PV[:-2]}62<", "only an estimate"),
        (rmc(NOW, 0, 0), "no fix"),
        (f">R{PV[:-1]}0<", "no fix"),
        (f">R{PV[:-1]}1<", "an old fix"),
        (rmc(NOW, 30.005).replace("3000.3", "3000.4"), "bad checksum"),
        (rmc(NOW, 30.005)[:-3], "bad checksum"),
        (nmea("GPGLL,3000.300,,03959.598,,150000,A"), "unreadable"),
        (nmea("GPGLL,2960.300,N,03959.598,W,150000,A"), "unreadable"),
        (nmea("GPGLL,9500.300,N,03959.598,W,150000,A"), "unreadable"),
        (rmc(NOW, 31), "an impossible jump"),
        (rmc(NOW - 20, 30.005), "an old fix"),
        (gga(NOW - 86400, 30.005) + rmc(NOW - 86400, 30.005), "an old fix"),
        (rmc(NOW + 600, 30.005), "its clock is ahead"),
    ],
)
def test_what_never_moves_a_car(sentence, why):
    device = heard(rmc(NOW - 5), sentence)[SENDER]
    assert (device.fix.at, device.fix.latitude, device.trouble) == (NOW - 5, 30.0043, why)


def test_a_wrong_taip_checksum_and_a_first_fix_that_is_old_give_no_position():
    assert heard(f">R{PV};*00<", rmc(NOW - 600))[SENDER].fix is None


def test_a_car_whose_first_fix_was_wrong_is_believed_after_a_minute_in_one_place():
    tracker = Tracker()
    heard(rmc(NOW, 45), tracker=tracker)
    seen = [heard(rmc(NOW + s), now=NOW + s, tracker=tracker)[SENDER].fix.latitude for s in range(5, 75, 5)]
    assert seen == [45] * 12 + [30.0043] * 2


def test_the_number_of_devices_is_bounded(monkeypatch):
    monkeypatch.setattr(tracking, "MOST_DEVICES", 3)
    assert list(heard(*(f"C{n},{rmc(NOW)}" for n in range(9)))) == ["C0", "C1", "C2"]


def test_an_endless_line_is_dropped_and_the_next_is_read():
    stream = Stream(SENDER)
    for _ in range(50):
        assert stream.read(b"x" * 400, NOW) == []
        assert len(stream._rest) <= LONGEST_LINE
    reports = stream.read(f"\nA,{rmc(NOW)}".encode(), NOW)
    assert [(each.device, each.trouble) for each in reports] == [("", "unreadable"), ("A", "")]


_SENTENCES = [f"A,{rmc(NOW)}", f"B,{gga(NOW)}", f">R{PV};ID=C<", f">R{PV};ID=D;*{xor(f'>R{PV};ID=D;')}<"]


@given(st.lists(st.tuples(st.sampled_from(_SENTENCES), st.sampled_from(["", "\n", "\r\n", "\0"]))), st.data())
def test_every_sentence_is_read_wherever_the_reads_are_cut(parts, data):
    whole = "".join(sentence + end for sentence, end in parts).encode()
    cuts = sorted(data.draw(st.lists(st.integers(0, len(whole)), max_size=40)))
    stream = Stream(SENDER)
    reports = [each for a, b in zip([0, *cuts], [*cuts, None], strict=True) for each in stream.read(whole[a:b], NOW)]
    assert [(each.device, each.trouble) for each in reports] == [("ABCD"[_SENTENCES.index(s)], "") for s, _ in parts]


_ODD = st.sampled_from(["", "nan", "inf", "-1", "1e999", "9" * 40, ".", "²", "A", "99.", "*", "$"]) | st.text(
    max_size=6
)


@st.composite
def _damaged(draw):
    """With a right checksum, so that the damage reaches the fields."""
    if draw(st.booleans()):
        at = draw(st.integers(0, len(PV)))
        return f">R{PV[:at]}{draw(_ODD)}{PV[at + 1 :]}<".encode()
    fields = draw(st.sampled_from([rmc(NOW), gga(NOW)]))[1:-3].split(",")
    for at in draw(st.lists(st.integers(1, len(fields) - 1), max_size=3)):
        fields[at] = draw(_ODD)
    fields[0] = draw(st.sampled_from([fields[0], fields[0], "GNGNS", "GPGLL", "ZZRMC"]))
    return nmea(",".join(fields[: draw(st.integers(1, 30))])).encode()


@given(st.lists(_damaged() | st.binary(max_size=700), max_size=6))
def test_no_input_breaks_the_reader_or_stores_nonsense(reads):
    stream, tracker = Stream(SENDER), Tracker()
    for data in reads:
        tracker.hear(stream.read(data, NOW), SENDER, NOW)
    for device in tracker.take_changes():
        assert device.id.isascii() and device.id.isprintable()
        if fix := device.fix:
            assert abs(fix.latitude) <= 90 and abs(fix.longitude) <= 180 and abs(fix.at - NOW) <= 120
            assert 0 <= (fix.mph or 0) <= 200 and 0 <= (fix.heading or 0) <= 360


@given(st.integers(1000, 8900000), st.integers(-17900000, 17900000), st.integers(0, 150), st.integers(0, 359))
def test_a_written_report_reads_back(north, east, mph, heading):
    fix = Fix(at=NOW, latitude=north / 1e5, longitude=east / 1e5, mph=mph, heading=heading)
    assert heard(taip_sentence("X1", fix).decode())["X1"].fix == fix
