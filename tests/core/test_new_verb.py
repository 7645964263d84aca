"""A verb is added in one place, and a mistake in its traits is never silent."""

import re
import sqlite3
from contextlib import closing
from pathlib import Path

import pytest

import dispatch_tui
from dispatch_tui.console.draw.log import log_lines
from dispatch_tui.console.registry import screen_verb
from dispatch_tui.console.selection import Selection
from dispatch_tui.core import registry
from dispatch_tui.core.assignments import safety_unit
from dispatch_tui.core.commands import UNIT, Field, Verb
from dispatch_tui.core.registry import DECISIONS, VERBS, traits_of, verb
from dispatch_tui.core.trait_checks import WrongTraits
from dispatch_tui.core.traits import ALARM, CALL_FOR_HELP, DESK_WORK, READS_ONLY, UNIT_REPORT
from dispatch_tui.core.verbs.units.emergency import confirm
from dispatch_tui.training.scoring.judged_entries import traffic_mark
from tests.desk import offline_room
from tests.training.field_shift import FieldShift, event

room = offline_room.room


@pytest.fixture(autouse=True)
def mayday():
    """All that a newcomer writes for a new emergency verb. Whatever a test defines is forgotten after it."""
    known = set(VERBS)

    @verb("MAYDAY", "Emergency", "An officer is down", UNIT, traits=CALL_FOR_HELP)
    def officer_down(draft, command):
        return confirm(draft, safety_unit(draft, command["unit"]), "", draft.profile.help.cite)

    yield
    for name in set(VERBS) - known:
        del VERBS[name], DECISIONS[name], registry.TRAITS[name]


both = pytest.mark.parametrize("name", ["HELP", "MAYDAY"])


@both
def test_it_is_held_under_a_locked_database(seat, tmp_path, monkeypatch, name):
    monkeypatch.setattr("dispatch_tui.desk.writers.holding.CONSOLE_WAIT_S", 0)
    monkeypatch.setattr("dispatch_tui.desk.writers.holding.RETRY_WAIT_S", 0)
    console = seat("ON 214", path=tmp_path / "live.db").keys("")
    with closing(sqlite3.connect(tmp_path / "live.db", isolation_level=None)) as other:
        other.execute("BEGIN IMMEDIATE")
        console.keys(f"{name} 214<enter>")
        assert console.shift.unit("214").emergency.confirmed
        assert "1 NOT RECORDED" in console.screen()
    console.wait(1)
    assert console.entered() == ["ON 214", f"{name} 214"]


@both
def test_typed_offline_it_stands_though_the_unit_was_sent_elsewhere(room, name):
    room.cut()
    room.far.do(f"{name} 11")
    room.near.do("NEW NOISE 1 Example Sq", "DP 11 #1")
    room.mend()
    assert room.near.unit("11").emergency.confirmed
    assert room.unsettled() == []


@both
def test_it_cannot_be_undone_and_is_in_the_shift_log(shift, name):
    worked = shift()
    worked.do("ON 214", "HELP 214", "NOTE 214 between the two")
    worked.at("14:01", f"{name} 214")
    assert "cannot be undone" in worked.refused("UNDO")
    assert worked.do("LOGS shift").text.count("214 NEEDS HELP") == 2


@both
def test_the_console_turns_to_it(seat, name):
    console = seat("ON 214,215").keys("")
    console.station.selection = Selection("units", "214")
    assert console.station.subject().unit == "214"
    console.keys(f"{name} 215<enter>")
    assert console.station.selection == Selection()
    entry = console.shift.desk.records.latest_entries(1)[0]
    assert log_lines(console.station.view, entry, (), 200)[0][-1][1] == "alarm"
    assert console.keys(f"FORM {name}<enter>").station.form.values["unit"] == "215"


@both
def test_in_practice_it_answers_a_cry_for_help_and_is_never_doubted(name):
    shift = FieldShift.of(event("help", unit="1", location="Fable Dr"))
    assert shift.do(f"{name} 1") == shift.said("HELP")[0].entered
    shift.do(f"{name} 2")
    assert shift.unfounded == []


@both
def test_missing_it_weighs_heavily_in_a_score(name):
    shift = FieldShift.of(event("say", unit="1", text="I am down", enter=f"{name} 1"))
    assert traffic_mark(shift.said(name)[0], "", shift.desk.profile, None, None).weight == 3


def test_its_reply_has_no_query_about_the_street_whatever_its_help_group(seat, monkeypatch):
    verb("DOWN", "Units", "An officer is down", UNIT, Field("location", "place"), traits=CALL_FOR_HELP)(
        DECISIONS["MAYDAY"]
    )
    console = seat("ON 214,215").keys("")
    monkeypatch.setattr(type(console.station), "unverified", lambda *_: True)
    assert "street file" in console.keys("TS 215 Fable Dr<enter>").station.reply.message
    message = console.keys("DOWN 214 Fable Dr<enter>").station.reply.message
    assert "NEEDS HELP" in message and "street file" not in message


def test_no_code_knows_a_call_for_help_by_its_name():
    sources = Path(dispatch_tui.__file__).parent.rglob("*.py")
    listed = re.compile(r'"(HELP|EMER)", "[A-Z]+"|"[A-Z]+", "(HELP|EMER)"|verb(\.name)? [!=]= "(HELP|EMER)"')
    # The key card chooses the commands that fit on it, and their order.
    assert [path.name for path in sources if listed.search(path.read_text(encoding="utf-8"))] == ["printed.py"]


def test_a_verb_needs_its_traits():
    with pytest.raises(TypeError, match="traits"):
        verb("DOWN", "Emergency", "An officer is down", UNIT)
    with pytest.raises(TypeError, match="DOWN needs its traits"):
        Verb("DOWN", "Emergency", "An officer is down", (UNIT,))


@pytest.mark.parametrize(
    ("changes", "fault"),
    [
        ({"held": "never"}, "is safety traffic"),
        ({"raises_alarm": False}, "needs raises_alarm=True"),
        ({"tied_to_call": True}, "whatever call"),
        ({"counted_against": "calls"}, "never refused"),
        ({"least_role": "supervisor"}, "never refused"),
        ({"contact": True}, "contact is one of"),
    ],
)
def test_traits_that_contradict_each_other_are_refused(changes, fault):
    with pytest.raises(ValueError, match=fault):
        CALL_FOR_HELP.but(**changes)


@pytest.mark.parametrize(
    ("acts_as", "traits", "fault"),
    [
        ("HELP", UNIT_REPORT, "declares an emergency"),
        ("EMER", ALARM, "declares an emergency"),
        ("SAFE", UNIT_REPORT, "ends an emergency"),
        ("NA", DESK_WORK, "raises an alarm"),
        ("OK", DESK_WORK, "makes contact"),
        ("CLICK", UNIT_REPORT, "makes no contact"),
        ("CLICK", READS_ONLY, "records an entry"),
    ],
)
def test_a_decision_that_belies_its_traits_is_reported_and_still_carried_out(shift, acts_as, traits, fault):
    verb("SLIP", "Checks", "Defined wrongly", UNIT, traits=traits)(DECISIONS[acts_as])
    worked = shift()
    worked.do("ON 214", *(["EMER 214"] if acts_as == "SAFE" else []))
    with pytest.warns(WrongTraits, match=f"SLIP is defined wrongly: it {fault}"):
        reply = worked.do("SLIP 214")
    assert reply.warned and fault in reply.message


def test_wrong_traits_fail_any_test_that_enters_the_verb(shift):
    verb("SLIP", "Checks", "Defined wrongly", UNIT, traits=DESK_WORK)(DECISIONS["OK"])
    with pytest.raises(WrongTraits):
        shift().do("ON 214", "SLIP 214")


def test_the_console_cannot_define_a_desk_verb_again():
    with pytest.raises(ValueError, match="TOWS is already defined"):
        screen_verb("TOWS", "The tow log")


def test_a_stored_name_has_traits_whether_or_not_it_can_be_typed():
    assert traits_of("HELP").safety_traffic
    assert traits_of("ACCOUNT").least_role == "supervisor"
    assert traits_of("FROM-A-LATER-VERSION") == DESK_WORK
