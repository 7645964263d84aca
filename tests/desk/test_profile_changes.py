"""A database keeps its profile, and says when the bundled one has moved on."""

import shutil

import pytest

from dispatch_tui.cli.doctor import center
from dispatch_tui.desk.profile_changes import console_notice
from dispatch_tui.policy import loader


@pytest.fixture
def upgrade(tmp_path, monkeypatch):
    """Edits a copy of the bundled profiles, as a new release would."""

    def upgrade(old='after = "10 min", ladder = "stop"', new='after = "12 min", ladder = "stop"'):
        folder = shutil.copytree(loader.PROFILES, tmp_path / "bundled")
        text = (folder / "standard.toml").read_text("utf-8")
        assert old in text
        (folder / "standard.toml").write_text(text.replace(old, new), "utf-8")
        monkeypatch.setattr(loader, "PROFILES", folder)
        loader._bundled.cache_clear()

    yield upgrade
    loader._bundled.cache_clear()


@pytest.fixture
def ours(tmp_path):
    (file := tmp_path / "ours.toml").write_text('extends = "bothell"\nagency = "Lakeside"\n')
    return file


@pytest.mark.parametrize("own_file", [False, True])
def test_a_newer_one_is_told_of_until_it_is_taken_up(shift, upgrade, ours, own_file):
    s = shift(str(ours) if own_file else "bothell")
    s.do("TS 214 Main")
    assert not console_notice(s.desk.profile)
    upgrade()
    found = center.profile(s.desk, "")
    for said in (console_notice(s.desk.profile), found.detail):
        assert "newer bundled profile bothell" in said and ("which ours extends" in said) == own_file
    assert found.detail.endswith("changes: timers.") and found.fix == "dispatch do PROFILE"
    s.at("14:05", "PROFILE")
    assert (console_notice(s.desk.profile), center.profile(s.desk, "").state) == ("", "ok")
    assert s.duty("check", "214").due == s.moment("14:10")


def test_a_changed_comment_is_no_newer_profile(shift, upgrade):
    s = shift()
    upgrade("# Priorities", "# The priorities")
    assert not console_notice(s.desk.profile)


def test_nor_is_a_change_that_the_agencys_file_overrides(shift, upgrade, ours):
    ours.write_text('timers.stop = { rule = "GO 1", after = "7 min" }')
    s = shift(str(ours))
    upgrade()
    assert (console_notice(s.desk.profile), center.profile(s.desk, "").state) == ("", "ok")


def test_an_edit_is_not_put_down_to_the_bundled_profile(shift, ours):
    s = shift(str(ours))
    ours.write_text('extends = "bothell"\nagency = "Hillside"\n')
    assert not console_notice(s.desk.profile) and "has been edited" in center.profile(s.desk, "").detail


def test_with_the_file_gone_the_advice_is_to_put_it_back(shift, upgrade, ours):
    s = shift(str(ours))
    ours.unlink()
    upgrade()
    found = center.profile(s.desk, "")
    assert "dispatch doctor" in console_notice(s.desk.profile)
    assert "newer bundled" in found.detail and "put it back" in found.fix
