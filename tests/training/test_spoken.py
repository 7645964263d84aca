import pytest
from hypothesis import given
from hypothesis import strategies as st

from dispatch_tui.training.speech.spoken import as_spoken

SAID = {
    "214, 10-87, 11-99": "two fourteen, ten eighty-seven, eleven ninety-nine",
    "205, 400, 1200, 1005, 3000": "two oh five, four hundred, twelve hundred, ten oh five, three thousand",
    "12345, 007": "one-two-three-four-five, zero-zero-seven",
    "S1 and 1A12 and ADAM-12 and K-9": "Sam one and one Adam twelve and Adam twelve and K nine",
    "1250 N Oak St": "twelve fifty North Oak Street",
    "12 N OAK ST": "twelve North OAK Street",
    "12 St Paul Ave at Dr King Dr": "twelve Saint Paul Avenue at Doctor King Drive",
    "12 E St Paul Ave": "twelve East Saint Paul Avenue",
    "12 E St. My name is Jo.": "twelve E Street. My name is Jo.",
    "12 N. Oak St. My name is Jo.": "twelve North Oak Street. My name is Jo.",
    "It's at St. Mary's, by Oak St NW": "It's at Saint Mary's, by Oak Street Northwest",
    "NE 108TH St & 5th Ave Apt E": "Northeast 108th Street and 5th Avenue apartment Edward",
    "Hwy 0 EB MM 262.5, I-94 W/B": (
        "Highway zero eastbound mile marker two sixty-two point five, Interstate ninety-four westbound"
    ),
    "on plate WI ABC123.": "on plate Wisconsin, Adam Boy Charles, one-two-three.",
    "plate is NE 214": "plate is Nebraska, two-one-four",
    "plate CT SAM": "plate Connecticut, Sam Adam Mary",
    "CA 7XYZ120": "California, seven, X-ray Young Zebra, one-two-zero",
    "XMP-120": "X-ray Mary Paul, one-two-zero",
    "I have #7, make it C18": "I have number seven, make it Charles eighteen",
    "Ring 555-0164 or (608) 555-0100, not 911": (
        "Ring five-five-five, zero-one-six-four or six-zero-eight, five-five-five, zero-one-zero-zero, not nine one one"
    ),
    "A man took $1,200 at 9:30 with a 9mm. I ran.": "A man took $1,200 at 9:30 with a 9mm. I ran.",
    "[[x]]\nnow": "x now",
}


@pytest.mark.parametrize("written", SAID)
def test_it_is_said_as_on_the_radio(written):
    assert as_spoken(written) == SAID[written]


@given(st.lists(st.sampled_from(["plate ", "WI ", "St", "N", "-", ".", " ", "0", "12", "٣", "ß", "É"]) | st.text()))
def test_any_text_becomes_one_line_with_no_commands(parts):
    assert not {*"[]\n\r"} & {*as_spoken("".join(parts))}
