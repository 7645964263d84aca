"""A public copy of an export or a report leaves out what is private, and says so."""

import pytest

from dispatch_tui.desk.period import read_period
from dispatch_tui.exchange.exports.calls import FORMATS, export_text
from dispatch_tui.reports import NAMES
from dispatch_tui.reports.as_json import as_json
from dispatch_tui.reports.catalog import build
from dispatch_tui.reports.public import made_public

PRIVATE = (
    "Quill",
    "Yarrow",
    "Sorrel",
    "Marrow",
    "Thistle",
    "Fennel",
    "0142",
    "0177",
    "1990-04",
    "informant",
    "Juniper",
    "cellar",
    "73914628",
)


@pytest.fixture
def night(shift):
    desk = shift("standard")
    desk.do("ON 41,42; pin=73914628", "NEW THEFT 9 Larch St; Ms Quill saw it; caller=Ada Quill; phone=555-0142")
    desk.do("EDIT #1; caller=Bo Marrow", "DP 41 #1", "AR 41", "NOTE #1 owner is on 608-555-0177")
    desk.do("PERSON 41 Thistle, Cy; dob=1990-04-01; run=yes", "HIT 41 M", "PRIVATE #1 he is an informant")
    desk.do("PERSON 41 Fennel, Di", "STRIKE #1 person fennel; wrong call", "VEHICLE #1 WI XMP777")
    desk.do("PRIVATE #1 Yarrow knows", "STRIKE #1 yarrow; Sorrel asked us")
    desk.do("NEW NOISE 4 Juniper Way; in the cellar; quiet=shelter", "DP 42 #2", "AR 42", "HELP 42", "SAFE 42")
    return desk.desk


@pytest.mark.parametrize("form", FORMATS)
def test_an_export(night, form):
    whole, public = ("".join(export_text(night, read_period(night), form, public=each)) for each in (False, True))
    assert all(each in whole for each in ("Thistle", "informant", "Juniper", "XMP777", "wrong call"))
    assert [each for each in PRIVATE if each.lower() in public.lower()] == []
    assert "Public copy" in public and "9 Larch St" in public


@pytest.mark.parametrize(
    ("name", "subject"),
    [*((name, "") for name in NAMES if name != "call"), ("call", "1"), ("call", "2"), ("unit", "42")],
)
def test_a_report(night, name, subject):
    period = read_period(night)
    public = str(as_json(made_public(night, build(night, name, subject, period, False), period)))
    assert [each for each in PRIVATE if each.lower() in public.lower()] == []
    assert "Public copy" in public
