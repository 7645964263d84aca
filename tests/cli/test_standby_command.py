import json
import os
import time

import pytest
from click.testing import CliRunner

from dispatch_tui.cli import dispatch
from dispatch_tui.feeds.standby.made_up import active_calls
from dispatch_tui.feeds.standby.store import Store
from tests.feeds.cad import FIGHT, HEADINGS, NOISE, THEFT


@pytest.fixture
def run(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    return lambda *words: CliRunner().invoke(dispatch, [*words, "--db", "live.db"], catch_exceptions=False)


@pytest.fixture
def follow(run, tmp_path):
    ages = iter(range(60, 0, -1))

    def once(text, *options):
        (tmp_path / "feed.csv").write_text(text)
        os.utime(tmp_path / "feed.csv", (time.time() - next(ages),) * 2)
        return run("standby", "feed.csv", "--once", *options)

    return once


def board(run):
    found = json.loads(run("board", "--json").stdout)
    return sorted(call["number"] for call in found["calls"]), sorted(unit["id"] for unit in found["units"])


def test_once_prints_the_open_calls_and_outage_takes_them_over(run, follow):
    follow(HEADINGS + FIGHT + THEFT)
    found = json.loads(follow(HEADINGS + FIGHT + NOISE, "--json").stdout)
    calls = [(call["external_id"], call["type"], call["location"], call["units"]) for call in found["calls"]]
    assert calls == [("26-501", "FIGHT", "40 Fable Ave", ["214"]), ("26-503", "NOISE", "9 Riddle Rd", [])]
    assert (found["warnings"], board(run)) == ([], ([], []))
    assert "26-502" in run("search", "theft").output
    assert "Took over 2 calls" in run("outage", "--dry-run").output
    assert board(run) == ([], [])
    run("outage", "--began", "now")
    assert board(run) == (["26-501", "26-503"], ["214", "215"])


def test_the_earlier_picture_is_offered_and_taken_as_the_advice_says(run, follow):
    follow(HEADINGS + FIGHT)
    follow(HEADINGS)
    assert "--earlier" in run("outage", "--began", "now", "--line-up", "216").output
    run("outage", "--earlier")
    assert board(run) == (["26-501"], ["214", "216"])


@pytest.mark.parametrize(("options", "calls"), [((), ["26-501", "26-502"]), (("--latest",), [])])
def test_when_every_call_went_at_once_the_picture_before_is_the_default(run, follow, options, calls):
    follow(HEADINGS + FIGHT + THEFT)
    follow(HEADINGS)
    assert ("--latest takes" in run("outage", "--began", "now", *options).output) == bool(calls)
    assert board(run)[0] == calls


def test_no_good_file_no_file_and_a_database_in_the_source_are_refused(run, follow, tmp_path):
    assert "no file or folder" in run("standby", "gone.csv").output
    assert "never written to" in run("standby", ".", "--once").output
    assert not (tmp_path / "live.db").exists()
    result = follow("", "--json")
    assert (result.exit_code, json.loads(result.stdout)["as_of"]) == (1, None)


def test_the_doctor_and_the_drill_say_whether_it_runs_and_what_would_go_wrong(run, follow, tmp_path):
    def standby():
        return next(each for each in json.loads(run("doctor", "--json").stdout)["checks"] if each["check"] == "standby")

    follow(HEADINGS + FIGHT + NOISE.replace("NOISE", "LOOSE GOAT").replace("9 Riddle Rd", ""))
    assert (standby()["state"], "NOT RUNNING" in standby()["detail"]) == ("problem", True)
    assert run("drill").exit_code == 1
    running = Store(tmp_path / "live.db")
    assert (standby()["state"], "old, with 2 open calls" in standby()["detail"]) == ("ok", True)
    drill = run("drill")
    running.close()
    assert drill.exit_code == 0
    for text in ("Took over 2 calls and 1 unit", "no location (26-503)", "LOOSE GOAT", "not in the stored line-up"):
        assert text in drill.output
    assert board(run) == ([], [])


def test_the_made_up_feed_is_read_without_doubt_and_overwrites_nothing_else(follow, tmp_path):
    found = json.loads(follow(active_calls(1_772_481_600), "--json").stdout)
    assert (len(found["calls"]) > 2, found["warnings"]) == (True, [])
    assert "--db try.db" in CliRunner().invoke(dispatch, ["standby", "feed.csv", "--once"]).output
    (tmp_path / "real.csv").write_text(HEADINGS)
    assert CliRunner().invoke(dispatch, ["made-up-feed", "real.csv", "--once"]).exit_code == 1
    assert (tmp_path / "real.csv").read_text() == HEADINGS


def test_a_rehearsal_runs_under_the_databases_own_profile(run, follow):
    follow(HEADINGS + FIGHT, "--profile", "wisconsin")
    assert "P1 FIGHT" in (said := run("outage", "--began", "2026-03-02 14:00", "--dry-run").output)
    assert "26-501  2026-03-02 13:40:00" in said


def test_the_advice_for_a_feed_that_cannot_be_read_works(run, follow):
    undated = HEADINGS + FIGHT.replace("2026-03-02", "01/02/2020")
    assert "--dates" in (said := follow(undated).output)
    assert "dispatch import calls FILE --dry-run --save-mapping" in said
    assert run("import", "calls", "feed.csv", "--dry-run", "--save-mapping", "--dates", "dmy").exit_code == 0
    assert "1 open call" in run("standby", "feed.csv", "--once").output


def test_once_marks_a_call_that_is_both_open_and_closed(follow):
    rows = HEADINGS.replace("\n", ",Closed\n") + FIGHT.replace("\n", ",2026-03-02 13:55\n") + NOISE.replace("\n", ",\n")
    assert "214 AR; ON SCENE BUT HAS A CLOSING TIME?" in follow(rows).output
