import pytest

from dispatch_tui.core.commands import Refusal
from dispatch_tui.desk.desk import all_verbs
from dispatch_tui.language.grammar import Language

parse = Language(all_verbs(), {"10-87": "TS", "LUNCH": "OS"}).parse


@pytest.mark.parametrize(
    ("line", "verb", "values"),
    [
        ("  ts   214  Main St ;  wi abc ", "TS", {"unit": "214", "location": "Main St", "vehicle": "wi abc"}),
        ("10-87\t214 Main;", "TS", {"unit": "214", "location": "Main"}),
        ("\u200blunch\u00a0214 cafe", "OS", {"unit": "214", "reason": "cafe"}),
        ("er 214 , 215", "ER", {"units": "214 , 215"}),
        ("ok 214; AT = 13:59", "OK", {"unit": "214", "at": "13:59"}),
        ("OK 214 at=13:59", "OK", {"unit": "214", "at": "13:59"}),
        ("OK 214; fine at = 13:59", "OK", {"unit": "214", "note": "fine", "at": "13:59"}),
        ("NOTE 214 a; at=13:00", "NOTE", {"target": "214", "text": "a; at=13:00"}),
        ("NOTE #1 [b]é\x1b[2J\nnext", "NOTE", {"target": "#1", "text": "[b]é␛[2J next"}),
        ("NEW X Elm; says p=3; y; p=2", "NEW", {"type": "X", "location": "Elm", "text": "says p=3; y", "p": "2"}),
    ],
)
def test_lines_are_read(line, verb, values):
    assert (parse(line).verb.name, parse(line).values) == (verb, values)


@pytest.mark.parametrize("ending", ["; pin=7391", " PIN = 7391", ", pin:7391", " pin 7391", "; pin==7391"])
def test_a_pin_is_found_however_it_is_set_off(ending):
    assert parse(f"FALSE 214 Main{ending}").values == {"unit": "214", "location": "Main", "pin": "7391"}


@pytest.mark.parametrize(
    ("line", "advice"),
    [
        ("", "Type a command"),
        ("ST 214 Main", "Did you mean TS"),
        ("CL 214", "needs the location"),
        ("ER 214 215", "commas"),
        ("ON 214; baet=1", "Did you mean beat"),
        ("ON 214; beat=1; beat=2", "twice"),
        ("FALSE 214 Main; pin= at=14:00", "pin= needs a value"),
        ("FALSE 214 Main pni=7391", "Did you mean pin"),
        pytest.param("NOTE 214 " + "x" * 5000, "Split it", id="long"),
    ],
)
def test_a_refusal_says_what_to_type(line, advice):
    with pytest.raises(Refusal, match=advice):
        parse(line)
