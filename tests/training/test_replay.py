import pytest

from dispatch_tui.core.commands import Refusal
from dispatch_tui.desk.desk import read_profile
from dispatch_tui.exchange.importers.calls.foreign_types import TypeMatcher
from dispatch_tui.exchange.pipeline import saved_mapping
from dispatch_tui.exchange.pipeline.corrections import Corrections
from dispatch_tui.training.scenarios.course import scenario_faults
from dispatch_tui.training.scenarios.replay import replayed

PROFILE = read_profile("milwaukee")
NIGHTS = """\
Call Number,Received,Call Type,Address,District,Arrived,Cleared,Caller
1,2025-06-12 19:10,LOUD MUSIC,1 Sample St,01,,,
2,2025-06-13 09:00,THEFT,2 Sample St,01,,,
3,2025-06-13 20:05,ACC PDO,3 Sample St; p=0,01,2025-06-13 20:10,2025-06-13 20:17,Real Name
4,2025-06-13 20:20,TRAFFIC STOP,4 Sample St,02,2025-06-13 20:20,2025-06-13 23:50,
5,2025-06-13 20:30,BUSINESS CHECK,5 Sample St,02,,,
6,2025-06-13 20:40,ZZ9,6 Sample St,01,,,
"""


@pytest.fixture
def file(tmp_path, monkeypatch):
    monkeypatch.setattr(saved_mapping, "user_data_path", lambda *_, **__: tmp_path)
    (tmp_path / "calls.csv").write_text(NIGHTS)
    return tmp_path / "calls.csv"


def test_with_no_start_the_busiest_evening_is_replayed(file):
    night = replayed(file, PROFILE)
    assert (night.title, night.starts, night.lasts) == ("Replay of 2025-06-13 20:00", 20 * 3600, 3600)
    assert [(event.at, event.what, event.type, event.lasts) for event in night.events] == [
        (300, "call", "CRASH", 420),
        (1200, "stop", "", 1800),
        (2400, "call", "REPORT", None),
    ]
    assert "errands: 1" in night.about
    assert "no type matches: 1" in night.about
    assert scenario_faults(night, PROFILE) == []


def test_a_call_can_be_typed_and_keeps_its_original_type_but_not_its_caller(file):
    crash = replayed(file, PROFILE).events[0]
    assert (crash.text, crash.location, crash.caller) == ("Crash (logged as ACC PDO).", "3 Sample St, p, 0", "")


@pytest.mark.parametrize(
    ("start", "lasts", "times"),
    [("2025-06-13 20:15", 600, [300]), ("2025-06-12", None, [600]), ("0900", None, [0]), ("2025-06-12", 60, [0])],
)
def test_the_start_is_a_date_a_time_or_both(file, start, lasts, times):
    assert [event.at for event in replayed(file, PROFILE, start, lasts).events] == times


def test_districts_and_units_are_chosen(file):
    night = replayed(file, PROFILE, districts=["1"], units=4)
    assert [event.type for event in night.events] == ["CRASH", "REPORT"]
    assert len(night.units) == 4
    assert len(replayed(file, PROFILE, districts=["1, 02"]).events) == 3


def test_a_saved_mapping_is_used(file):
    saved_mapping.save_mapping(file, Corrections(columns={"location": "District", "beat": "none"}))
    assert replayed(file, PROFILE).events[0].location == "01"


@pytest.mark.parametrize(
    ("asked", "why"),
    [
        ({"start": "2024-01-01 20:00"}, "covers 2025-06-12 19:10 to 2025-06-13 20:40, and is busy from 2025-06-13 20"),
        ({"start": "last Friday"}, "year first"),
        ({"start": "2025-02-30"}, "year first"),
        ({"districts": ["9"]}, "no district 9. Its busiest are 01, 02"),
        ({"districts": ["1"], "corrections": Corrections(columns={"beat": "none"})}, "no column of districts"),
        ({"lasts": 0}, "at least 1 min"),
    ],
)
def test_a_replay_that_cannot_be_made_says_why(file, asked, why):
    with pytest.raises(Refusal, match=why):
        replayed(file, PROFILE, **asked)


def test_a_missing_file_is_refused(file):
    with pytest.raises(Refusal, match="gone"):
        replayed(file.with_name("gone.csv"), PROFILE)


@pytest.mark.parametrize(
    ("foreign", "code"),
    [
        ("fight", "FIGHT"),
        ("Fight, no weapon", "FIGHT"),
        ("SUBJ W/ KNIFE", "ARMED"),
        ("Collision - injuries", "INJURY"),
        ("Collision - non-injury", "CRASH"),
        ("Susp veh", "SUSVEHICLE"),
        ("Pedestrian stop", "SS"),
        ("Patrol", ""),
        ("Shots heard by patrol, shots fired", "SHOTS"),
        ("1234", None),
        ("", None),
    ],
)
def test_foreign_types_are_matched_by_their_words(foreign, code):
    assert TypeMatcher(read_profile("standard")).match(foreign) == code


def test_a_type_that_the_profile_lacks_gives_way_to_the_next_best():
    assert TypeMatcher(read_profile("standard")).match("Theft from auto") == "CARPROWL"
    assert TypeMatcher(read_profile("wisconsin")).match("Theft from auto") == "THEFT"
