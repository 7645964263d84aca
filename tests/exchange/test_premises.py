import json
from pathlib import Path

import pytest
from click.testing import CliRunner

from dispatch_tui.cli.importing.command import subcommand
from dispatch_tui.core.reference.premises import MAX_PREMISES
from dispatch_tui.exchange.importers.premises import IMPORTER, load_premises

HEAD = "Address,Note,Expiry\n"


@pytest.fixture
def day(shift):
    return shift()


@pytest.fixture
def load(day, tmp_path):
    def run(text):
        (tmp_path / "notes.csv").write_text(text, "utf-8")
        return load_premises(day.desk, tmp_path / "notes.csv")

    return run


def notes(day):
    return [tuple(row.values())[1:] for row in reversed(day.do("PREMISES").data["premises"])]


def test_the_town_loads_once(day):
    town = Path(__file__).parents[2] / "data" / "town" / "premises.csv"
    assert load_premises(day.desk, town).data == {"added": 9, "updated": 0}
    assert load_premises(day.desk, town).entry is None
    assert [hazard for _, _, hazard, _ in notes(day)] == [True] * 3 + [False] * 5


@pytest.mark.parametrize(
    ("written", "until"),
    [
        ("2026-03-02", "2026-03-02"),
        ("2026-03-02 00:00:00", "2026-03-02"),
        ("3/25/2026", "2026-03-25"),
        ("25 Mar 2026", "2026-03-25"),
        ("2026-03-02 18:30", "2026-03-02 18:30"),
        ("1774396800000", "2026-03-25"),
        ("", None),
        ("Never", None),
        ("12/31/9999", None),
    ],
)
def test_expiries(day, load, written, until):
    load(f"{HEAD}1 Sample St,gate,{written}\n2 Sample St,dog,2027-01-01\n")
    assert notes(day)[0] == ("1 Sample St", "gate", False, until)


@pytest.mark.parametrize(
    "text",
    [
        "Location;Officer safety;Comments\n1 Sample St;Y;dog\n",
        "House no,Street,Type,Remarks\n1,Sample St,Caution,dog\n",
        "Address,Hazard\n1 Sample St,dog\n",
        "1 Sample St,dog,,yes\n2 Sample St,gate,2020-01-01,no\n",
    ],
)
def test_layouts(day, load, text):
    load(text)
    assert notes(day) == [("1 Sample St", "dog", True, None)]


def test_a_later_file_updates_and_bad_rows_are_named(day, load):
    load(f"{HEAD}1 Sample St,gate,\n")
    reply = load(f"{HEAD}1 SAMPLE STREET,Gate,2026-01-01\n,dog,\n3 Sample St,dog,2026-02-30\n")
    assert reply.data == {"added": 0, "updated": 1} and notes(day) == []
    assert reply.lines[1:] == ("Skipped line 3: no address", "Skipped line 4: the expiry '2026-02-30' is not a date")


def test_an_ambiguous_date_is_not_guessed(tmp_path):
    (tmp_path / "n.csv").write_text(f"{HEAD}1 Sample St,gate,03/04/2066\n")
    call = [str(tmp_path / "n.csv"), "--db", str(tmp_path / "live.db"), "--json"]
    refused = CliRunner().invoke(subcommand(IMPORTER), call)
    assert refused.exit_code == 1 and "line 2" in refused.output and "--dates" in refused.output
    assert not (tmp_path / "live.db").exists()
    assert json.loads(CliRunner().invoke(subcommand(IMPORTER), [*call, "--dates", "dmy"]).stdout)["added"] == 1


def test_the_limit_counts_only_notes_in_force(day, load):
    load(HEAD + "".join(f"{n} Sample St,gate,2026-03-02\n" for n in range(1, MAX_PREMISES + 1)))
    assert "the limit is 5,000" in day.refused("PREMISE 1 Fable Ave; dog")
    assert "the limit is 5,000" in load(f"{HEAD}1 Fable Ave,dog,\n").message
    day.now += 86400
    assert "note 5001 added" in day.do("PREMISE 1 Fable Ave; dog").message


def test_an_address_in_four_columns_is_put_together(day, load):
    assert load("House #,Dir,Street,Suffix,Comments\n12,N,Sample,St,Armed resident\n").ok
    assert [row.address for row in day.desk.board.premises.values()] == ["12 N Sample St"]
