from random import Random

import pytest

from dispatch_tui.core.duties import duties
from dispatch_tui.training.field.wording import Wording
from tests.training.field_shift import GULLHAVEN, PROFILES, FieldShift, event, profile

STOP = {"unit": "2A-1", "location": "N. 1st St., rear", "plate": "WI XMP123", "vehicle": "a van, gray"}
SAID = [
    ("TS", STOP),
    ("SS", STOP),
    ("NEW", {"type": "FIGHT", "location": "1 N. Fable Dr.", "text": "Help. {unit} [now]!", "weapon": "yes", "p": "1"}),
    ("CLR", {"units": "2", "codes": "C8X", "note": "warning given"}),
    ("CLR", {"units": "2"}),
    ("OK", {"unit": "2", "location": "Fable Dr"}),
    ("HELP", {"unit": "2", "location": "Fable Dr", "note": "one fighting"}),
    ("FALSE", {"unit": "2", "location": "Fable Dr", "pin": "0042"}),
    ("HIT", {"unit": "2", "flags": "V F"}),
    ("COVER", {"unit": "2", "reason": "fst"}),
    ("CALLBACK", {"call": "#4", "result": "na"}),
    *((verb, {"units": "2"}) for verb in ("ER", "AR")),
    *((verb, {"unit": "2"}) for verb in ("AV", "GO", "COPY", "CLICK", "SAFE")),
]


@pytest.mark.parametrize("name", PROFILES)
def test_what_is_said_is_understood_in_codes_and_in_plain_language(name):
    wording, dice = Wording(profile(name)), Random(1)
    for verb, values in SAID:
        for plain in (True, False) * 4:
            assert wording.understand(wording.traffic(verb, values, dice, plain=plain)) == (verb, values)


@pytest.mark.parametrize(
    ("name", "words"),
    [("wisconsin", "10-87"), ("florida", "10-50"), ("netcom", "11-95"), ("milwaukee", "Squad"), (GULLHAVEN, "HALT")],
)
def test_each_agency_calls_a_stop_its_own_way(name, words):
    assert words in Wording(profile(name)).traffic("TS", STOP, Random(1))


def test_plain_language_has_no_codes():
    assert "10-" not in Wording(profile("wisconsin")).traffic("TS", STOP, Random(1), plain=True)


def test_the_default_profiles_title_is_never_said_as_an_agencys_name():
    shift = FieldShift.of(event("call", type="INJURY", location="50 Sample St"), under="standard")
    shift.do("NEW INJURY 50 Sample St")
    [words] = [duty.say for duty in duties(shift.desk.situation()) if duty.kind == "notify"]
    assert words.startswith("Police Dispatch: ")
