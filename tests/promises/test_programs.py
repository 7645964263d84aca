"""A program written against a release keeps working."""

import json
from pathlib import Path

import pytest

from dispatch_tui.desk import Desk, Reply
from tests.promises.surface import NEEDS, surface

RELEASES = sorted(Path(__file__).parent.glob("offered-*.json"))


def broken(then, now):
    """What is no longer offered, and what is newly required."""
    found = [f"{name} is gone" for name in then if name not in now]
    for name in then.keys() & now.keys():
        found += [f"{name} lost {each}" for each in then[name] if each not in now[name] and not each.startswith(NEEDS)]
        found += [f"{name} now {each}" for each in now[name] if each not in then[name] and each.startswith(NEEDS)]
    return sorted(found)


def test_all_that_was_released_is_still_offered(tmp_path):
    assert RELEASES
    now = surface(tmp_path)
    for release in RELEASES:
        found = broken(json.loads(release.read_text("utf-8")), now)
        assert not found, "\n".join([f"Since {release.name}:", *found])


@pytest.mark.parametrize(
    ("now", "found"),
    [
        ({"do": ["--db", "words", "needs words", "--new"], "new": ["needs more"]}, []),
        ({"do": ["--db", "words"]}, []),
        ({}, ["do is gone"]),
        ({"do": ["words", "needs words"]}, ["do lost --db"]),
        ({"do": ["--db", "words", "needs words", "needs --db"]}, ["do now needs --db"]),
    ],
)
def test_more_may_be_offered_and_less_required(now, found):
    assert broken({"do": ["--db", "words", "needs words"]}, now) == found


def test_a_gateway_enters_commands_and_reads_the_replies(tmp_path):
    now = 1_772_481_600
    desk = Desk(tmp_path / "live.db", "wisconsin", "gateway", "radio room", lambda: now)
    raised, answered, refused = map(desk.submit, ("EMER 214", "ACK 214", "CLR 214 NFR"))
    desk.close()

    assert isinstance(raised, Reply)
    assert (raised.ok, answered.ok, refused.ok) == (True, True, False)
    assert "214" in raised.message
    assert "10-75" in answered.words
    assert (refused.words, refused.data) == ("", {})

    with Desk(path=tmp_path / "live.db", profile=None, operator="gateway", console="two", clock=lambda: now) as desk:
        board = desk.submit("BOARD").data["board"]
    assert (board["profile"], board["at"], board["channel_held"]) == ("wisconsin", "2026-03-02T14:00:00-06:00", True)
    assert [unit["id"] for unit in board["units"] if unit["emergency"]] == ["214"]


def test_a_desk_with_no_arguments_is_in_memory(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    with Desk() as desk:
        assert desk.submit("BOARD").data["board"]["profile"] == "standard"
    assert list(tmp_path.iterdir()) == []
