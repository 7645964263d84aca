import json

from dispatch_tui.console.background import run_in_background
from dispatch_tui.desk import Reply


def test_export_writes_the_format_its_name_says_and_never_overwrites(seat, tmp_path):
    me = seat("NEW NOISE Sample St").keys(f"EXPORT {tmp_path}/calls.json<enter>")
    assert [call["location"] for call in json.loads((tmp_path / "calls.json").read_text())] == ["Sample St"]
    assert "already there" in me.keys("<up><enter>").station.reply.message


def test_background_work_has_its_own_connection_and_reports_back(seat, tmp_path):
    me = seat("ON 214", path=tmp_path / "live.db")
    run_in_background(me.station, lambda desk: Reply(desk is not me.shift.desk, ", ".join(desk.board.units))).result()
    me.station.tick()
    assert me.station.reply == Reply(True, "214")
