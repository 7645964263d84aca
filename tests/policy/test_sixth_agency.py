"""An agency that exists only as TOML."""

from pathlib import Path

import dispatch_tui
from dispatch_tui.policy.bundled import profile_names
from dispatch_tui.policy.loader import load_profile

GULLHAVEN = str(Path(__file__).parent.parent / "profiles" / "gullhaven.toml")


def test_it_shares_no_ladder_priority_or_disposition_with_a_bundled_profile():
    ours = load_profile(GULLHAVEN)
    for theirs in map(load_profile, profile_names()):
        assert not ours.priorities.keys() & theirs.priorities.keys()
        assert not ours.dispositions.keys() & theirs.dispositions.keys()
        assert ours.ladders["hail"].attempts not in [ladder.attempts for ladder in theirs.ladders.values()]


def test_calls_queue_by_its_letters(shift):
    s = shift(GULLHAVEN)
    s.do("NEW NOISE Inn", "NEW ADRIFT Quay", "NEW NOISE Cliff; weapon=yes", "NEW INFO Town", "NEW NOISE Pier; p=a")
    queue = [(call["number"][-1], call["priority"]) for call in s.do("BOARD").data["board"]["calls"]]
    assert queue == [("3", "R"), ("2", "A"), ("5", "A"), ("1", "G")]
    assert (s.duty("dispatch", "#2").due, s.duty("dispatch", "#2").rule) == (s.moment("14:08"), "gullhaven Order 2")
    assert "R, A, G, L" in s.refused("PRI #1 2")


def test_a_call_is_worked_from_receipt_to_its_own_disposition(shift):
    s = shift(GULLHAVEN)
    s.do("ON W1,W2", "NEW KRAKEN Outer buoy")
    assert s.duty("notify", "#1").say == "Lighthouse to the lifeboat: Sea monster, Outer buoy"
    s.do("DONE notify #1", "DP W1 #1")
    assert s.duty("backup", "#1").rule == "standard F9"
    s.do("DP W2 #1", "AR W1,W2")
    assert s.duty("check", "W1").due == s.moment("14:12")
    assert "CALM" in s.refused("CLR W1,W2 NFR")
    s.do("CLR W1,W2 brig")
    assert s.desk.records.closed_call("26-000001").dispositions == ("BRIG",)


def test_a_silent_officer_climbs_its_ladder(shift):
    s = shift(GULLHAVEN)
    s.do("ON W1,W2", "HALT W1 Coast road")
    steps = {
        "14:06:59": [],
        "14:07:00": ["check W1"],
        "14:08:59": ["check W1"],
        "14:09:00": ["check W1", "supervisor W1"],
        "14:13:29": ["check W1", "supervisor W1"],
        "14:13:30": ["backup W1", "check W1", "supervisor W1"],
    }
    for clock, owed in steps.items():
        s.at(clock)
        assert sorted(s.due()) == owed, clock
    assert (s.duty("check", "W1").how, s.duty("backup", "W1").rule) == ("alert-tone", "gullhaven Order 6")
    s.at("14:14", "AYE W1")
    assert s.due() == []
    assert s.duty("check", "W1").say == "Lighthouse hailing W1, how is the weather?"


def test_no_agency_is_named_in_the_engine():
    agencies = [load_profile(name) for name in (*profile_names()[1:], GULLHAVEN)]
    names = {name.lower() for each in agencies for name in (each.name, each.agency)}
    for path in Path(dispatch_tui.__file__).parent.rglob("*.py"):
        text = path.read_text(encoding="utf-8").lower()
        assert not [name for name in names if name in text], path
