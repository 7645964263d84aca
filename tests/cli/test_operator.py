import click
import pytest
from click.testing import CliRunner

from dispatch_tui.cli import dispatch, sign_in
from dispatch_tui.desk import Desk
from dispatch_tui.desk.desk import UnguardedDesk

PASSWORD = "correct horse"
# These never open a live database.
NO_DATABASE = ("demo", "practice", "trainer", "scenario", "completion", "profile list", "profile check", "profile new")
NO_DATABASE += ("ear-drill", "made-up-feed", "models")
# These work on the file itself, even a damaged one, or need the server's owner.
ON_THE_FILE = ("verify", "operator recover", "grant")
# This takes its databases as arguments, and has a test of its own.
TWO_DATABASES = ("move",)
# This takes only a token, and runs until it is stopped. The GPS tests hold its refusal.
LISTENERS = ("gps",)
# An importer may read its file before it opens the database.
FILES = {
    "units": "unit,beat\n214,A\n",
    "calls": "call number,received,type,location\n1,2026-03-02 14:00,THEFT,12 Quince St\n",
    "beats": '{"type": "FeatureCollection", "features": [{"type": "Feature", "properties": {"beat": "A"}, "geometry":'
    ' {"type": "Polygon", "coordinates": [[[30, -40], [30.1, -40], [30.1, -39.9], [30, -40]]]}}]}',
    "directory": "name,phone\nAda Quill,555-0100\n",
    "premises": "address,note\n12 Quince St,loose dog\n",
    "streets": "street,from,to\nQuince St,1,99\n",
    "wreckers": "company,phone,zone,class\nHook Towing,555-0101,1,A\n",
}


class Office:
    def __init__(self, path):
        self.path = path
        self.run("operator add S1 --role read-only --password-stdin", typed=PASSWORD)
        self.boss = self.signed("operator token add boss --role supervisor").stdout.strip()

    def run(self, words, *more, typed="", code=0, **environment):
        arguments = [*words.split(), *more, "--db", str(self.path)]
        result = CliRunner().invoke(dispatch, arguments, input=typed, env=environment, catch_exceptions=False)
        assert code in (None, result.exit_code), f"{words}: {result.output}"
        return result

    def signed(self, words, name="S1", typed=PASSWORD, code=0):
        return self.run(f"{words} --password-stdin", typed=typed, code=code, DISPATCH_OPERATOR=name)

    def as_boss(self, words, *more, **options):
        return self.run(words, *more, DISPATCH_TOKEN=self.boss, **options)

    def token(self, role):
        return self.as_boss(f"operator token add {role} --role {role}").stdout.strip()

    def entries(self):
        with UnguardedDesk(self.path) as desk:
            return list(desk.records.entries_after(1))


@pytest.fixture
def office(tmp_path):
    return Office(tmp_path / "live.db")


def ways_in(tmp_path, group=dispatch, above=()):
    """Every subcommand, with something for each argument it cannot do without."""
    context = click.Context(group)
    for name in group.list_commands(context):
        found, words = group.get_command(context, name), (*above, name)
        if name in NO_DATABASE or " ".join(words) in NO_DATABASE + ON_THE_FILE + TWO_DATABASES + LISTENERS:
            continue
        if isinstance(found, click.Group):
            yield from ways_in(tmp_path, found, words)
            continue
        (file := tmp_path / f"{name}.csv").write_text(FILES.get(name, FILES["units"]))
        given = {"outage": ["--list"], "standby": ["--once"], "export calls": ["--format", "json"]}.get(
            " ".join(words), []
        )
        for each in (each for each in found.params if each.required):
            value = each.type.choices[0] if isinstance(each.type, click.Choice) else str(file)
            given += [value] if isinstance(each, click.Argument) else [each.opts[0], value]
        yield " ".join(words), given


def test_every_subcommand_needs_an_account(office, tmp_path):
    before, walked = office.entries(), dict(ways_in(tmp_path))
    assert {"do", "run", "board", "search", "briefing", "outage", "print tows", "import calls"} <= set(walked)
    for words, given in walked.items():
        result = office.run(words, *given, code=1)
        assert "needs a sign-in" in result.stderr, words
        assert not result.stdout, words
    assert office.entries() == before


def test_a_move_needs_an_account(office, postgres):
    result = CliRunner().invoke(dispatch, ["move", str(office.path), postgres.new_database()])
    assert result.exit_code == 1
    assert "needs a sign-in" in result.stderr


def test_no_output_holds_a_password_or_a_hash(office, tmp_path):
    office.as_boss("do", "ON 214; pin=739184")
    with Desk(office.path, token=office.boss) as desk:
        hidden = [PASSWORD, "739184", "argon2", office.boss, desk.board.tokens["boss"].digest]
    said = "".join(office.as_boss(words, *given, code=None).output for words, given in ways_in(tmp_path))
    said += office.as_boss("search S1").output + office.as_boss("do LOGS").output
    assert "Operator S1 added, as supervisor" in said
    assert not [each for each in hidden if each in said]
    stored = b"".join(each.read_bytes() for each in tmp_path.glob("live.db*") if each.is_file())
    assert PASSWORD.encode() not in stored
    assert office.boss.encode() not in stored


def test_roles(office):
    reader, dispatcher, trainer = (
        {"DISPATCH_TOKEN": office.token(role)} for role in ("read-only", "dispatcher", "trainer")
    )
    office.run("board", **reader)
    assert "is read-only" in office.run("do ON 214", code=1, **reader).output
    office.run("do ON 214", **dispatcher)
    assert office.entries()[-1].operator == "token:dispatcher"
    for words in ("do PROFILE florida", "operator unlock S1", "operator token add more", "backup"):
        assert "needs the role" in office.run(words, code=1, **dispatcher).output
    office.run("operator unlock S1", **trainer)
    office.run("operator password S1 --password-stdin", typed="taken over", code=1, **trainer)


def test_a_revoked_token_is_refused_and_journalled_once(office):
    token = office.token("dispatcher")
    office.as_boss("operator token revoke dispatcher")
    for _ in range(3):
        assert "revoked" in office.run("board", code=1, DISPATCH_TOKEN=token).output
    assert sum("Sign-in failed" in entry.message for entry in office.entries()) == 1


def test_the_last_supervisor_stays_and_nothing_can_be_undone(office):
    for words in ("operator remove S1", "operator role S1 trainer"):
        assert "last supervisor" in office.as_boss(words, code=1).output
    office.as_boss("operator add S2 --role supervisor --password-stdin", typed=PASSWORD)
    office.as_boss("operator remove S1")
    office.signed("operator list", code=1)
    assert not any(entry.undoable for entry in office.entries())


def test_an_operator_changes_their_own_password(office):
    office.as_boss("operator add D12 --password-stdin", typed=PASSWORD)
    assert "8 to 200" in office.signed("operator password D12", "D12", f"{PASSWORD}\nshort", 1).output
    office.signed("operator password D12", "d12", f"{PASSWORD}\r\nbattery staple\r\n")
    office.signed("operator list", "D12", code=1)
    office.signed("operator list", "D12", "battery staple")


def test_recovery_opens_a_locked_account_and_is_announced(office):
    for _ in range(5):
        office.signed("operator list", typed="wrong", code=1)
    assert "locked" in office.signed("operator list", code=1).output
    office.run("operator recover S1 --password-stdin", typed="a fresh start")
    assert office.entries()[-1].message.startswith("ACCESS RECOVERED")
    assert "ACCESS RECOVERED" in office.signed("operator list", typed="a fresh start").stderr


def test_a_terminal_is_asked_once_and_sees_no_password(office, monkeypatch):
    monkeypatch.setattr(sign_in, "at_terminal", lambda: True)
    said = office.run("outage --began now", typed=f"S1\n{PASSWORD}\n").output
    assert said.count("restricted system") == 1
    assert PASSWORD not in said
    assert office.entries()[-1].operator == "S1"


def test_repair_needs_a_sign_in_unless_the_file_is_past_opening(office):
    with pytest.raises(click.ClickException, match="needs a sign-in"):
        sign_in.admit_to_repair(office.path)
    office.path.write_bytes(b"not a database" * 400)
    sign_in.admit_to_repair(office.path)
