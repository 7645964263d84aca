"""The files that each release left on a center's disks still open, whole, and can be worked on."""

import json
import re
import shutil
import tarfile
from datetime import datetime
from pathlib import Path

import pytest
from platformdirs import user_config_path, user_data_path

from dispatch_tui.cli.doctor.command import examine
from dispatch_tui.console.settings import load_settings
from tests.formats.make_center import CUT_OFF_AT, MAPPED, PROFILES, exported, look
from tests.formats.test_formats import known_part
from tests.postgres.room import console, rejoin
from tests.promises.program import ask, run, script
from tests.terminal import Terminal

ARCHIVES = sorted(Path(__file__).parent.glob("center-*.tar.xz"))
MOMENT = re.compile(r"\d{4}-\d\d-\d\dT\d\d:\d\d:\d\d[+-]\d\d:\d\d")
# The bundled profiles have changed since the first release, and not since any later one.
with_older_profiles = pytest.mark.parametrize(
    "center", [Path(__file__).with_name("center-1ddf071.tar.xz")], indirect=True
)


@pytest.fixture(params=ARCHIVES, ids=lambda archive: archive.name.split(".tar")[0])
def center(request, tmp_path):
    """The folder of a release's files. Those that it kept in the user's own folders are put there."""
    folder = tmp_path / "center"
    with tarfile.open(request.param) as archive:
        for member in filter(tarfile.TarInfo.isfile, archive):
            (file := folder / member.name).parent.mkdir(parents=True, exist_ok=True)
            file.write_bytes(archive.extractfile(member).read())
    for name, home in (("data", user_data_path), ("config", user_config_path)):
        shutil.copytree(folder / name / "dispatch-tui", home("dispatch-tui", appauthor=False), dirs_exist_ok=True)
    return folder


@pytest.fixture
def answers(center):
    return json.loads((center / "answers.json").read_text("utf-8"))


@pytest.fixture
def server(center, postgres):
    """The address of a database that holds the release's PostgreSQL journal."""
    import psycopg

    url = postgres.new_database()
    with psycopg.connect(url) as connection:
        connection.execute((center / "postgres.sql").read_text("utf-8"))
    return url


def in_any_zone(value):
    """With times as numbers, because `standard` gives them in the machine's zone."""
    return json.loads(MOMENT.sub(lambda found: str(datetime.fromisoformat(found[0]).timestamp()), json.dumps(value)))


def assert_holds(now, then):
    """All that was there then is the same now. Fields may have been added."""
    assert known_part(in_any_zone(now), in_any_zone(then)) == in_any_zone(then)


def owed(board):
    """Each duty's kind and subject, and when it is due. Its words are the program's, and may change."""
    return {(duty["kind"], duty["unit"], duty["call"], duty["due"]) for duty in in_any_zone(board["duties"])}


def assert_same_night(db, then):
    board = look(db)
    assert_holds({**board, "duties": []}, {**then["board"], "duties": []})
    assert owed(then["board"]) <= owed(board)


def after(db, clock, *commands):
    """The board once these have been entered."""
    return script(db, "".join(f"2026-03-02T{clock}Z {line}\n" for line in (*commands, "BOARD")))[-1]["board"]


def due(board, kind):
    """The units for which this kind of duty is due."""
    now = datetime.fromisoformat(board["at"])
    duties = [duty for duty in board["duties"] if datetime.fromisoformat(duty["due"]) <= now]
    return {duty["unit"] for duty in duties if duty["kind"] == kind}


def in_emergency(board):
    return {unit["id"] for unit in board["units"] if unit["emergency"]}


def work_the_night_to_its_end(db):
    board = after(db, "14:25")
    assert ({"211", "213"} & due(board, "backup"), in_emergency(board)) == ({"213"}, {"213"})
    board = after(db, "14:25", "FREE 212", "BK 216 213")
    assert {"211", "213"} & due(board, "backup") == {"211"}
    assert "211" in due(after(db, "14:40"), "check")
    board = after(db, "14:41", "OK 211", "SAFE 213", "GO 214", "COPY 214")
    assert (in_emergency(board), {"211", "213"} & (due(board, "check") | due(board, "backup"))) == (set(), set())
    assert "211" in due(after(db, "14:52"), "check")


@pytest.mark.parametrize("profile", PROFILES)
def test_a_night_left_with_a_silent_unit_and_an_emergency_goes_on(profile, center, answers):
    db, then = center / f"{profile}.db", answers["nights"][profile]
    assert_same_night(db, then)
    assert_holds(exported(db), then["calls"])
    work_the_night_to_its_end(db)
    assert ask("verify", "--db", db, "--head", then["head"]["entry"], then["head"]["hash"])["ok"]


@with_older_profiles
@pytest.mark.parametrize("profile", PROFILES)
def test_the_newer_bundled_profile_is_taken_up_in_mid_shift(profile, center, answers):
    db = center / f"{profile}.db"

    def finding():
        return next(each for each in examine(db, CUT_OFF_AT) if each.check == "profile")

    assert f"newer bundled profile {profile}" in finding().detail and finding().fix.endswith(" PROFILE")
    assert owed(look(db)) <= owed(after(db, "14:25", "PROFILE"))
    assert finding().state == "ok"
    work_the_night_to_its_end(db)


@with_older_profiles
def test_the_console_tells_of_the_newer_bundled_profile(center):
    with Terminal("--db", str(center / "streets.db"), "--operator", "D1") as terminal:
        terminal.sees("newer bundled profile wisconsin", "PROFILE")


def test_a_merged_call_is_still_known_as_a_duplicate(center):
    db = ("--db", center / "wisconsin.db")
    for _ in ("as it was stored", "and rebuilt from its entries"):
        documents = json.loads(run("export", "calls", "--format", "eido", *db))
        duplicates = ['"dispositionCommonRegistryCode": "22"' in json.dumps(each) for each in documents]
        assert duplicates == [False, False, False, True]
        assert "duplicate of another call" in run("report", "response", "--from", "2026-03-02", "--json", *db)
        run("rebuild", *db)


def test_a_backup_is_listed_and_restored(center, answers):
    db = center / "wisconsin.db"
    assert "manual" in run("backup", "--list", "--db", db)
    db.unlink()
    run("restore", "--db", db)
    assert_same_night(db, answers["nights"]["wisconsin"])
    work_the_night_to_its_end(db)


@pytest.mark.parametrize("index_is_lost", [False, True])
def test_streets_are_found(index_is_lost, center):
    (index,) = center.glob("streets.db-streets-*")
    if index_is_lost:
        index.unlink()
    place = ask("do", "WHERE 50 Sampel St", "--db", center / "streets.db")["places"][0]
    assert (place["name"], place["beat"], place["latitude"]) == ("50 Sample St", "2", 30.0043)


@pytest.mark.parametrize("kind", MAPPED)
def test_a_saved_mapping_is_found_and_used(kind, center):
    mapping = ask("import", kind, center / f"mapped-{kind}.csv", "--dry-run")["mapping"]
    field, column = MAPPED[kind][1].split("=")
    assert [each["columns"] for each in mapping if each["field"] == field] == [column]


def test_a_saved_mapping_keeps_its_order_of_dates_and_its_zone(center):
    run("import", "calls", center / "mapped-calls.csv", "--db", db := center / "new.db", "--profile", "wisconsin")
    assert [call["received"] for call in exported(db)] == ["2026-02-03T03:00:00-06:00"]


def test_settings_are_read(center):
    settings = load_settings()
    assert (settings.theme, settings.player, settings.trouble) == ("light", ("aplay", "-q", "{file}"), "")


def test_a_trainees_results_are_kept(answers):
    then = answers["progress"]["sections"]["shifts"]["tables"]
    assert all(then.values())
    assert_holds(ask("practice", "--progress", "--trainee", "Robin")["sections"]["shifts"]["tables"], then)


def test_an_unfinished_practice_shift_is_taken_up_and_debriefed(center):
    with Terminal("practice", "--resume", "--trainee", "Robin") as terminal:
        terminal.sees("PAUSED", "EMERGENCY 214", "ack ", "Hwy 0 EB MM 250")
        terminal.send("SAFE 214<enter>END<enter>")
        terminal.sees("DEBRIEF", "Printable debrief")
    assert ask("practice", "--progress", "--trainee", "Robin")["sections"]["course"]["figures"]["shifts"] == 2


def test_a_postgres_journal_is_joined_by_a_new_machine(server, answers):
    assert_same_night(server, answers["nights"]["florida"])
    work_the_night_to_its_end(server)
    assert ask("verify", "--db", server)["ok"]


def test_unsent_commands_are_sent_once(server, center):
    for _ in ("sent", "and not again"):
        with console(server, center, "cut-off", lambda: CUT_OFF_AT + 30) as desk:
            rejoin(desk)
        board = after(server, "14:26")
        thefts = [(call["location"], call["units"]) for call in board["calls"] if call["type"] == "THEFT"]
        assert thefts == [("1 Example Sq", ["216"])]
        # The PIN that ended 215's emergency was checked when it was typed, and is not in the outbox.
        assert in_emergency(board) == {"212", "213"}
        assert "FALSE 215" in run("search", "--unit", "215", "--json", "--db", server)
