import pytest


@pytest.fixture
def ours(tmp_path):
    def write(text):
        (tmp_path / "our rules.toml").write_text(f'extends = "wisconsin"\n{text}')
        return tmp_path / "our rules.toml"

    return write


def test_it_is_journalled_and_outlasts_a_restart_and_the_file(shift, ours, tmp_path):
    s, file = shift(path=tmp_path / "live.db"), ours('timers.stop.after = "7 min"')
    entry = s.do(f'PROFILE "{file}"').entry
    assert (entry.verb, entry.operator, entry.undoable) == ("PROFILE", "D12", False)
    s.desk.close()
    file.unlink()
    again = shift(None, tmp_path / "live.db")
    assert "unchanged" in again.refused("PROFILE")
    again.do("TS 214 Main")
    assert again.duty("check", "214").due == again.moment("14:07")


def test_an_edit_waits_for_the_command_and_a_mistake_changes_nothing(shift, ours):
    s = shift(str(ours('timers.stop.after = "7 min"')))
    ours("timers.stop.after = 8")
    assert "our rules.toml: timers.stop.after" in s.refused("PROFILE")
    ours('timers.stop.after = "8 min"')
    assert s.desk.profile.timers["stop"].after == 420
    s.do("PROFILE")
    assert s.desk.profile.timers["stop"].after == 480


@pytest.mark.parametrize(("after", "due", "next_due"), [(30, "14:10", "14:36"), (6, "14:06", "14:12")])
def test_a_running_timer_may_shorten_but_never_lengthens(shift, ours, after, due, next_due):
    s, file = shift(), ours(f'timers.stop.after = "{after} min"')
    s.do("TS 214 Main")
    s.at("14:05", f"PROFILE {file}")
    assert s.duty("check", "214").due == s.moment(due)
    s.at("14:06", "OK 214")
    assert s.duty("check", "214").due == s.moment(next_due)


def test_a_timer_whose_table_is_removed_runs_on(shift, ours):
    s, file = shift(), ours('timers.stop = false\ntypes.TS.timer = "available"')
    s.do("TS 214 Main", f"PROFILE {file}")
    assert s.duty("check", "214").due == s.moment("14:10")


def test_what_a_silent_unit_is_owed_survives_a_slower_ladder(shift, ours):
    s, file = shift(), ours('ladders.stop.spacing = "1 h"')
    s.do("ON 215", "TS 214 Main")
    s.at("14:22", f"PROFILE {file}")
    assert sorted(s.due()) == ["backup 214", "check 214", "supervisor 214"]


def test_a_ladder_being_climbed_keeps_its_pace_until_contact(shift, ours):
    s, file = shift(), ours('ladders.stop.spacing = "30 min"')
    s.do("ON 215", "TS 214 Main")
    s.at("14:12", f"PROFILE {file}")
    s.at("14:21")
    assert "backup 214" in s.due()
    s.do("OK 214")
    s.at("14:45")
    assert "backup 214" not in s.due()
