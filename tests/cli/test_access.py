"""No way round the sign-in, and a trace of what was read."""

import sqlite3
from contextlib import closing

import pytest
from click.testing import CliRunner

from dispatch_tui.cli import dispatch
from dispatch_tui.desk import Desk
from dispatch_tui.desk.access import NotAdmitted
from tests.cli.test_operator import PASSWORD, Office


@pytest.fixture
def office(tmp_path):
    return Office(tmp_path / "live.db")


def said(office, verb):
    return [entry.message for entry in office.entries() if entry.verb == verb]


@pytest.mark.parametrize("token", [None, "", "dispatch_wrong"])
def test_a_python_program_needs_a_token(office, token):
    with pytest.raises(NotAdmitted, match="DISPATCH_TOKEN"):
        Desk(office.path, operator="S1", token=token)


def test_it_enters_under_the_tokens_name_and_role_until_that_is_revoked(office, monkeypatch):
    token = office.token("dispatcher")
    monkeypatch.setenv("DISPATCH_TOKEN", office.token("read-only"))
    with Desk(office.path, operator="S1", token=token) as gateway, Desk(office.path, operator="S1") as reader:
        assert gateway.submit("ON 214").entry.operator == "token:dispatcher"
        assert not gateway.submit("PROFILE wisconsin").ok
        assert reader.submit("BOARD").ok and not reader.submit("ON 215").ok
        office.as_boss("operator token revoke dispatcher")
        assert not gateway.submit("BOARD").ok


def test_a_desk_that_was_open_before_the_first_account_is_shut_by_it(tmp_path):
    with Desk(tmp_path / "live.db", operator="S1") as desk:
        assert desk.submit("ON 214").entry.operator == "S1"
        Office(tmp_path / "live.db")
        assert not desk.submit("ON 215").ok


def test_a_token_never_starts_a_database(office, tmp_path):
    office.path = tmp_path / "mistyped" / "lvie.db"
    for words in (["do", "EMER 214"], ["run", "-"], ["operator add S2"]):
        assert "none was created" in office.as_boss(*words, code=1).stderr
    with pytest.raises(NotAdmitted, match="none was created"):
        Desk(office.path, token=office.boss)
    assert not office.path.parent.exists()


@pytest.mark.parametrize(
    "weak", ["password", "Password1!", "12345678", "qwertyuiop", "aaaaaaaaaaaa", "Dispatch1", "dispatch-tui"]
)
def test_a_password_that_is_easy_to_guess_is_refused(office, weak):
    assert "too easy to guess" in office.as_boss("operator add D1 --password-stdin", typed=weak, code=1).stderr


def test_a_long_password_is_accepted(office):
    office.as_boss("operator add D1 --password-stdin", typed=f"{PASSWORD} quince lantern " * 6)


@pytest.fixture
def unwritable(office, monkeypatch):
    monkeypatch.setattr("dispatch_tui.journal.sqlite.WAIT_S", 0)
    with closing(sqlite3.connect(office.path, isolation_level=None)) as other:
        other.execute("BEGIN IMMEDIATE")
        yield other


def test_failures_count_across_subcommands_while_they_cannot_be_journalled(office, unwritable):
    for _ in range(5):
        office.signed("operator list", typed="not the one", code=1)
    assert "S1 is locked" in office.signed("operator list", code=1).stderr
    unwritable.rollback()
    assert "S1 is locked" in office.signed("operator list", code=1).stderr
    assert sum("Sign-in failed for S1" in line for line in said(office, "SIGN")) == 5


def test_where_they_cannot_be_counted_right_and_wrong_get_one_answer(office, unwritable, no_disk):
    right, wrong = (office.signed("operator list", typed=typed, code=1).stderr for typed in (PASSWORD, "not the one"))
    assert right == wrong and "cannot be counted" in right


def test_exports_backups_and_a_programs_searches_are_journalled(office):
    office.as_boss("export calls --format csv")
    office.as_boss("backup")
    for _ in range(2):  # it does not find its own trace, nor leave a second
        office.as_boss("search Quince --unit 214", code=1)
        office.as_boss("search Quince", code=1)
    office.as_boss("do", "FIND Madeup")
    office.as_boss("board")
    office.as_boss("do", "BOARD")
    assert [line.removeprefix("token:boss read the record: ") for line in said(office, "READ")] == [
        "dispatch export calls --format csv",
        "dispatch backup",
        "dispatch search Quince --unit 214",
        "dispatch search Quince",
        "FIND Madeup",
    ]
    assert "FIND Madeup" in office.as_boss("search read").stdout
    office.run("verify")


def test_a_restore_is_journalled(office):
    office.as_boss("backup")
    office.as_boss("do", "ON 214")
    office.as_boss("restore")
    last = office.entries()[-1]
    assert (last.verb, last.operator) == ("RESTORED", "token:boss")
    assert f"ends at entry {last.seq - 1}" in last.message and f"went on to entry {last.seq}" in last.message


ADDRESS = "postgresql://user:hush@db.invalid/center"


@pytest.mark.parametrize(
    "words",
    [
        *(["board", "--db", f"{quote}{ADDRESS}{quote}"] for quote in "'\"`“"),
        ["do", "ON 1", f"--db=jdbc:{ADDRESS}"],
        ["do", "ON 1", "--db", "jdbc:postgresql:center?user=u&pwd=hush"],
        ["do", "ON 1", "--db", f"DATABASE_URL={ADDRESS}"],
        [ADDRESS],
        ["board", ADDRESS],
        ["board", f"--database={ADDRESS}"],
        ["board", "host=db.invalid password=hush"],
        ["do", "EMER 1", ADDRESS],
        ["do", f"EMER 1 --db {ADDRESS}"],
        ["restore", ADDRESS],
        ["move", "a.db", "b.db", ADDRESS],
        ["board", "--profile", ADDRESS],
    ],
    ids=str,
)
def test_an_address_in_the_wrong_form_or_place_is_refused_and_not_repeated(words, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    result = CliRunner().invoke(dispatch, words, catch_exceptions=False)
    assert result.exit_code == 2 and "not repeated" in result.stderr and "hush" not in result.output
    assert list(tmp_path.iterdir()) == []
