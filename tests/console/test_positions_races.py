"""Consoles that act at the same moment, and a database where they cannot safely do so."""

import threading
from concurrent.futures import ThreadPoolExecutor

import pytest

from dispatch_tui import system
from dispatch_tui.cli.network_share import share_warning
from dispatch_tui.cli.shared import open_desk
from dispatch_tui.desk import Desk


@pytest.fixture
def field(shift, tmp_path):
    worked = shift(path=tmp_path / "live.db", operator="radio")
    worked.do("ON 101,202", "NEW FIGHT 1 Alder St", "NEW FIGHT 2 Birch St")
    return worked


def together(field, *scripts):
    """Each on a thread and a connection of its own. Gives their replies, in the order of the scripts."""
    ready = threading.Barrier(len(scripts), timeout=30)

    def work(number, script):
        with Desk(field.desk.journal.path, None, f"D{number}", f"desk-{number}", lambda: field.now) as desk:
            ready.wait()
            return [desk.submit(line) for line in script]

    with ThreadPoolExecutor(len(scripts)) as pool:
        replies = [reply for each in pool.map(work, range(len(scripts)), scripts) for reply in each]
    field.desk.catch_up()
    return replies


def test_one_wins_the_unit_and_the_other_is_told(field):
    lost, won = sorted(together(field, ["DP 101 #1"], ["DP 101 #2"]), key=lambda reply: reply.ok)
    assert won.ok and not lost.ok
    tag = won.entry.values["call"]
    assert f"101 is on {tag} (DP by {won.entry.operator} at 14:00:00)" in lost.message
    assert [call.tag for call in field.desk.board.calls.values() if call.units] == [tag]


@pytest.mark.parametrize(
    ("other", "told"),
    [("101", "already on #1 (DP by {by} at 14:00:00)"), ("202", "{by} also sent {unit} to #1, at 14:00:00")],
)
def test_the_second_to_answer_a_call_is_warned(field, other, told):
    first, second = sorted(together(field, ["DP 101 #1"], [f"DP {other} #1"]), key=lambda reply: reply.entry.seq)
    assert second.warned and not first.warned
    assert told.format(by=first.entry.operator, unit=first.entry.values["units"]) in second.message


def test_a_second_unit_sent_on_purpose_is_no_race(field):
    together(field, ["DP 101 #1"])
    assert not field.at("14:00:31", "DP 202 #1").warned
    assert not field.do("FREE 101", "DP 101 #1").warned


def test_numbers_never_repeat(field):
    replies = together(field, *([f"NEW FIGHT {n} Cedar St"] * 5 for n in range(8)))
    assert sorted(int(reply.entry.about[0][-6:]) for reply in replies) == list(range(3, 43))


LINUX = """/dev/sda1 / ext4 rw 0 0
files:/cad /mnt/cad nfs4 rw 0 0
/dev/sdb1 /mnt/cad/local xfs rw 0 0
//files/cad /mnt/radio\\040room cifs rw 0 0
pat@files:/ /mnt/ssh fuse.sshfs rw 0 0
"""
MACOS = "/dev/disk1 on / (apfs, local)\n//pat@files/cad on /Volumes/a b (smbfs)\npat@files:/ on /ssh (macfuse, nodev)"


@pytest.mark.parametrize(
    ("mounts", "path", "kind"),
    [
        (LINUX, "/mnt/cad/live.db", "nfs4"),
        (LINUX, "/mnt/cadet/live.db", ""),
        (LINUX, "/mnt/cad/local/live.db", ""),
        (LINUX, "/mnt/radio room/live.db", "cifs"),
        (LINUX, "/mnt/ssh/live.db", "sshfs"),
        (MACOS, "/Volumes/a b/live.db", "smbfs"),
        (MACOS, "/ssh/live.db", "sshfs"),
        (MACOS, "/Users/live.db", ""),
    ],
)
def test_a_mounted_share_is_known(mounts, path, kind):
    assert system.mounted_share(path, mounts) == kind


@pytest.mark.parametrize(
    ("path", "kind"),
    [
        (r"\\files\cad\live.db", "UNC path"),
        (r"\\?\UNC\files\cad\live.db", "UNC path"),
        (r"Z:\live.db", "mapped drive"),
        (r"\\?\C:\live.db", ""),
    ],
)
def test_a_windows_share_is_known(path, kind):
    assert system.windows_share(path, lambda drive: 4 if drive == "Z:\\" else 3) == kind


def test_a_share_is_warned_of(monkeypatch, capsys, tmp_path, seat):
    monkeypatch.setattr("dispatch_tui.cli.network_share.network_share", lambda path: "nfs4")
    sat = seat()
    sat.station.membership.warning = share_warning(tmp_path / "live.db")
    with open_desk(tmp_path / "other.db"):
        assert "network share (nfs4)" in capsys.readouterr().err
    screen = sat.keys("ROOM<enter>").screen(80, 24)
    assert "NETWORK SHARE" in screen and "network share (nfs4)" in screen
