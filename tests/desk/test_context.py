import pytest

from dispatch_tui.exchange.importers.streets import load_streets
from dispatch_tui.journal import JournalError

DOG = "PREMISE 100 N Sample St Apt 2; dog bites; hazard=yes"
TOLD = "HAZARD at 100 N Sample St Apt 2: dog bites."


@pytest.fixture
def day(shift):
    made = shift()
    made.do("ON 214,215,216", DOG)
    return made


@pytest.mark.parametrize(
    "typed",
    [
        "100 north sample street",
        "100 sample",
        "rear of 100 N Sample St #9",
        "100 Sample St back door",
        "Corner Mart, 100 Sample St",
        "Corner Mart at 100 Sample St",
        "102 Sample St (repeated as 100 Sample St)",
    ],
)
@pytest.mark.parametrize("verb", ["NEW NOISE", "TS 214", "SS 214"])
def test_a_hazard_is_told_once_however_the_address_is_typed(day, verb, typed):
    reply = day.do(f"{verb} {typed}")
    assert reply.message.count(TOLD) == 1 and reply.warned
    assert TOLD in reply.entry.message


@pytest.mark.parametrize(
    "typed", ["100 S Sample St", "1000 N Sample St", "100 Sample Ave", "Sample St", "10 Sample St"]
)
def test_another_address_has_no_hazard(day, typed):
    assert "HAZARD" not in day.do(f"NEW NOISE {typed}").message


@pytest.mark.parametrize(
    ("filed", "typed", "found"),
    [
        ("Sample St & Fable Ave", "fable / sample", True),
        ("27 and Fable Ave", "Fable Ave at 27th St", True),
        ("Hwy 0 MM 12", "highway 0 eb mp 12", True),
        ("Hwy 0 WB MM 12", "Hwy 0 EB MM 12", False),
        ("Hwy 0 MM 0.5", "hwy 0 mm 0.5", True),
        ("Madeup Park", "madeup park, north gate", True),
        ("Madeup Park", "Madeup Ct", False),
    ],
)
def test_corners_mileposts_and_landmarks(day, filed, typed, found):
    day.do(f"PREMISE {filed}; loose gravel")
    assert ("loose gravel" in day.do(f"NEW NOISE {typed}").message) is found


def test_a_note_lasts_through_its_last_day_and_no_longer(day):
    day.do("PREMISE 5 Fable Ave; gate shut; expires=2026-03-02")
    assert "gate shut" in day.at("23:59:59", "NEW NOISE 5 Fable Ave").message
    day.now += 1
    assert "gate shut" not in day.do("NEW THEFT 5 Fable Ave").text + day.do("PREMISES").text


@pytest.mark.parametrize(
    ("typed", "why"),
    [("4/5/2026", "2026-04-05 or 2026-05-04"), ("2026-03-01", "has already passed"), ("soon", "not a date")],
)
def test_a_doubtful_expiry_is_refused(day, typed, why):
    assert why in day.refused(f"PREMISE 5 Fable Ave; gate shut; expires={typed}")


def test_notes_are_changed_removed_and_brought_back(day):
    assert "through 2026-04-01. Note at" in day.do("REPREMISE 1; dog is gone; hazard=no; expires=30 days").message
    day.do("UNPREMISE 1")
    assert "no address note 1" in day.refused("REPREMISE 1; hazard=yes")
    day.do("UNDO", "UNDO")
    assert day.do("PREMISES bites").lines == (f"  1  {TOLD}",)
    assert "already address note 1" in day.refused(DOG)
    assert "Address note 2 added" in day.do("UNPREMISE 1", DOG).message


def test_every_way_of_sending_a_unit_repeats_the_hazard(day):
    day.do("NEW NOISE 100 Sample St", "TS 216 Hwy 0 MM 3")
    sent = day.do("DP 214 #1")
    assert TOLD in sent.message and sent.words.endswith("100 Sample St. Caution at 100 N Sample St Apt 2: dog bites")
    assert TOLD in day.do("BK 215 214").message
    assert TOLD in day.do("FREE 214", "FREE 215", "STACK 216 #1", "CLR 216 NFR").message
    assert TOLD in day.do("TS 214 Hwy 0 MM 4", "CL 214 100 Sample St").message


def test_a_hazard_is_never_said_for_a_call_that_is_not_for_broadcast(day):
    day.do("NEW NOISE 100 Sample St; quiet=unlisted address")
    for line in ("DP 214 #1", "BK 215 214"):
        reply = day.do(line)
        assert TOLD in reply.message and reply.words and "dog" not in reply.words
    assert "dog" not in day.do("AR 214", "CLR 214 NFR", "BK 216 214").words


def test_earlier_calls_and_stops(day):
    day.at("14:00", "TS 214 Hwy 0 MM 3; WI ABC123", "CLR 214 NFR", "NEW THEFT 5 Fable Ave", "CLOSE #2 NFR")
    day.do("NEW FIGHT 5 Fable Ave", "UNDO")
    message = day.at("15:00", "TS 215 5 fable avenue; wi abc-123").message
    assert "1 earlier stop of ABC-123: 26-000001 TS 14:00 Hwy 0 MM 3 (NFR)." in message
    assert "1 earlier call here: 26-000002 THEFT 14:00 (NFR)." in message
    assert "earlier" not in day.do("TS 216 Hwy 0 MM 9; IL ABC123").message


def test_a_history_that_cannot_be_read_does_not_deny_the_entry(day, monkeypatch):
    def broken(*_):
        raise JournalError("The disk failed.")

    monkeypatch.setattr(day.desk.records, "calls_at", broken)
    assert "could not be looked up. The disk failed." in day.do("TS 214 100 Sample St").message


@pytest.mark.parametrize(
    ("first", "second", "offer"),
    [
        ("NEW FIGHT 5 Fable Ave", "NEW FIGHT 5 fable", "DUP #2 #1"),
        ("NEW CRASH 5 Fable Ave", "NEW INJURY 5 Fable Ave", "DUP #1 #2"),
        ("NEW SHOTS 5 Fable Ave", "NEW SHOOTING 5 Fable Ave", "DUP #1 #2"),
        ("NEW SUSVEHICLE 5 Fable Ave", "SS 214 5 Fable Ave", "DUP #1 #2"),
        ("NEW NOISE 5 Fable Ave", "NEW THEFT 5 Fable Ave", None),
        ("NEW FIGHT 5 Fable Ave", "NEW FIGHT 7 Fable Ave", None),
        ("TS 214 5 Fable Ave", "TS 215 5 Fable Ave", None),
    ],
)
def test_a_duplicate_is_offered_so_that_the_graver_type_is_kept(day, first, second, offer):
    day.do(first)
    assert day.at("14:05", second).data.get("merge", {}).get("command") == offer


def test_the_street_file_gives_nearness_and_a_landmarks_address(day, tmp_path):
    rows = ["Landmark,Address,Latitude,Longitude", "Toy Shop,100 N Sample St,30,-40", ",9 Fable Ave,30.001,-40"]
    (tmp_path / "s.csv").write_text("\n".join([*rows, ",900 Fable Ave,30.02,-40"]))
    assert load_streets(day.desk, tmp_path / "s.csv").ok
    assert TOLD in day.do("NEW FIGHT Toy Shop").message
    assert "duplicate" not in day.do("NEW FIGHT 900 Fable Ave").message
    assert "duplicate of #1 FIGHT 14:00, Toy Shop, 0.07 mi away" in day.do("NEW FIGHT 9 Fable Ave").message
    assert "duplicate" not in day.at("14:31", "UNDO", "NEW FIGHT 9 Fable Ave").message


@pytest.mark.parametrize(
    ("first", "second", "offered"),
    [
        ("40 Fable Ave Apt 12; phone=555-0101", "40 Fable Ave Apt 21; phone=555-0102", False),
        ("40 Fable Ave #12", "40 Fable Ave unit B", False),
        ("40 Fable Ave upper", "40 Fable Ave downstairs", False),
        ("40 Fable Ave Apt 12-b; phone=555-0101", "40 fable ave #12B; phone=555-0102", True),
        ("40 Fable Ave Apt 12; phone=555-0101", "40 Fable Ave; phone=555-0102", True),
        ("40 Fable Ave Apt 12; phone=555-0101", "40 Fable Ave Apt 21; phone=(608) 555-0101", True),
        ("unknown; phone=555-0101", "unknown; phone=555-0102", False),
        ("no address given", "no address given", False),
        ("UNK; phone=555-0101", "unknown location; phone=555-0101", True),
        ("unknown; phone=555-0101", "40 Fable Ave; phone=555-0101", True),
        ("Mobile Mart; phone=555-0101", "mobile mart; phone=555-0102", True),
    ],
)
def test_another_door_or_no_place_is_a_duplicate_only_from_the_same_phone(shift, first, second, offered):
    assert ("merge" in shift().do(f"NEW EDP {first}", f"NEW EDP {second}").data) == offered


def test_calls_with_no_location_are_not_earlier_calls_at_one_place(shift):
    assert "earlier" not in shift().do("NEW NOISE unknown", "NEW THEFT unknown").message
