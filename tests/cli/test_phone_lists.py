import json
from pathlib import Path

import pytest
from click.testing import CliRunner

from dispatch_tui.cli import dispatch

LIST = "Company,Phone,Zone,Class\nZed <b>,555-0101,1,A\nAce,555-0102,1,A/B\n"


@pytest.fixture(autouse=True)
def in_a_scratch_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def run(*words):
    return CliRunner().invoke(dispatch, [*words, "--db", "a.db"], catch_exceptions=False)


def load(kind, text, *options):
    Path("in.csv").write_text(text)
    return run("import", kind, "in.csv", *options)


def do(command):
    return json.loads(run("do", command, "--json").stdout)


def turns():
    return {(r["zone"], r["class"]): [c["company"] for c in r["companies"]] for r in do("WRECKERS")["rotations"]}


@pytest.mark.parametrize(
    "text",
    [
        LIST,
        LIST.partition("\n")[2],
        "Wrecker Class;Tow Zone;24-Hour Phone;Name\nClass A;Zone 1;555-0101;Zed <b>\nA;1;555-0102;Ace\nB;1;;Ace\n",
    ],
)
def test_a_list_keeps_its_own_order(text):
    assert load("wreckers", text).exit_code == 0
    assert turns() == {("1", "A"): ["Zed <b>", "Ace"], ("1", "B"): ["Ace"]}
    assert do("WRECKERS b")["rotations"][0]["companies"][0]["phone"] == "555-0102"


def test_a_second_import_keeps_the_turns_and_the_pages_print():
    load("wreckers", LIST)
    do("NEW DISABLED 1 Sample St")
    do("TOW #1; class=A; make=<i>Ford")
    assert "nothing new" in load("wreckers", LIST).output
    again = load("wreckers", "Company,Phone,Zone,Class\nNew,555-0103,1,A\nZed <b>,555-0199,1,A\n")
    assert "1 added, 1 updated" in again.output and "still in the rotation: Ace" in again.output
    assert turns()["1", "A"] == ["Ace", "Zed <b>", "New"]
    page = run("print", "wreckers").stdout
    assert page.index("Ace") < page.index("Zed &lt;b&gt;") < page.index("555-0199")
    assert "make &lt;i&gt;Ford" in run("print", "tows").stdout
    assert "Tows: 0" in run("print", "tows", "--to", "2020-01-01").stdout


@pytest.mark.parametrize(
    ("text", "options", "said"),
    [
        (LIST, ["--dry-run"], "3 added"),
        ("Ace,North\nBest,South\n", [], "--map phone=COLUMN"),
        (LIST, ["--map", "zome=3"], "Did you mean zone"),
        ("Company,Phone\n,555-0101\n", [], "no company"),
    ],
)
def test_these_leave_nothing(text, options, said):
    assert said in load("wreckers", text, *options).output
    assert not Path("a.db").exists()


def test_the_directory_loses_no_number_or_column():
    text = "Agency,Type,Telephone,City\nDepot,fire,555-0101,Fable\nDepot,EMS,555 0101,\nDepot,roads,555-0102,Riddle\n"
    account = json.loads(load("directory", text, "--json").stdout)
    assert (account["rows"], account["added"], account["merged"]) == (3, 2, 1)
    assert [(c["name"], c["category"], c["note"]) for c in do("DIR")["contacts"]] == [
        ("Depot", "fire, EMS", "City: Fable"),
        ("Depot (2)", "roads", "City: Riddle"),
    ]
    assert "nothing new" in load("directory", text).output
