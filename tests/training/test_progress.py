import pytest
from msgspec import structs

from dispatch_tui.core.commands import Refusal
from dispatch_tui.desk.desk import read_profile
from dispatch_tui.reports.as_json import as_json
from dispatch_tui.reports.as_page import as_page
from dispatch_tui.training.bots import play
from dispatch_tui.training.practice import Practice
from dispatch_tui.training.scenarios.course import load_scenario
from dispatch_tui.training.scoring.debrief import debrief
from dispatch_tui.training.scoring.progress import keep, progress, progress_of_all

NOON = 1_780_000_000


def played(bot, **changes):
    practice = Practice(structs.replace(load_scenario("first-shift"), **changes), read_profile("standard"), 1)
    play(practice, bot)
    return practice, debrief(practice)


@pytest.fixture(scope="module")
def good():
    return played("model")


def sections(folder, trainee):
    return as_json(progress(folder, trainee))["sections"]


def standings(folder, trainee):
    return {row["scenario"]: row["standing"] for row in sections(folder, trainee)["course"]["tables"]["course"]}


def test_a_scenario_goes_from_untried_to_passed(tmp_path, good):
    assert standings(tmp_path, "Pat")["first-shift"] == "not yet tried"
    keep(tmp_path, "Pat", *played("absent"), clock=lambda: NOON)
    assert standings(tmp_path, "Pat")["first-shift"] == "not yet passed"
    keep(tmp_path, " PAT", *good, exam=True, clock=lambda: NOON + 60)
    assert standings(tmp_path, "pat")["first-shift"] == "passed as an exam"
    shown = sections(tmp_path, "Pat")
    assert [row["score"] for row in shown["shifts"]["tables"]["shifts"]] == [good[1].score, 0]
    assert {row["category"]: row["recent"] for row in shown["ratings"]["tables"]["ratings"]}["Hearing traffic"] == "1 7"


def test_one_shift_kept_twice_counts_once(tmp_path, good):
    keep(tmp_path, "Pat", *good, clock=lambda: NOON)
    keep(tmp_path, "Pat", *good, clock=lambda: NOON + 5)
    assert sections(tmp_path, "Pat")["course"]["figures"]["shifts"] == 1


def test_an_easier_scenario_of_the_same_name_passes_nothing(tmp_path):
    keep(tmp_path, "Pat", *played("model", lasts=60))
    assert standings(tmp_path, "Pat")["first-shift"] == "not yet tried"


@pytest.mark.parametrize("name", ["../../out", "<script>", "a/b\\c:\x1b[2J", "Zoë 李", "x" * 400, "NUL"])
def test_a_name_is_only_text(tmp_path, good, name):
    folder = tmp_path / "a" / "b"
    keep(folder, name, *good)
    assert [path.parent.parent for path in tmp_path.rglob("*.json")] == [folder / "progress"]
    assert standings(folder, name)["first-shift"] == "passed"
    assert standings(folder, "Lee")["first-shift"] == "not yet tried"
    for page in (as_page(progress(folder, name)), as_page(progress(folder, "Lee"))):
        assert "<script>" not in page and "\x1b" not in page


@pytest.mark.parametrize("damage", [b"", b"\xff\xfe", b"[]", b'{"score": "high"}'])
def test_a_damaged_result_is_named_and_the_rest_are_shown(tmp_path, good, damage):
    keep(tmp_path, "Pat", *good)
    next(tmp_path.rglob("*.json")).with_name("other.json").write_bytes(damage)
    course = sections(tmp_path, "Pat")["course"]
    assert course["figures"]["shifts"] == 1 and "other.json cannot be read" in course["notes"][-1]


def test_a_folder_that_cannot_be_made_is_explained(tmp_path, good):
    (tmp_path / "file").touch()
    with pytest.raises(Refusal, match="Progress cannot be kept in"):
        keep(tmp_path / "file", "Pat", *good)


def test_with_no_name_there_is_a_row_for_each_trainee(tmp_path, good):
    for name in ("Sam", "Robin"):
        keep(tmp_path, name, *good)
    [everyone] = progress_of_all(tmp_path, "trainee").sections
    rows = [row.values for row in everyone.shown()[0].rows]
    assert [(name, shifts, done[:4]) for name, shifts, done, *_ in rows] == [("Robin", 1, "1 of"), ("Sam", 1, "1 of")]
    assert list(as_json(progress_of_all(tmp_path, "trainee", with_course=True))["sections"]) == ["course", "trainees"]
