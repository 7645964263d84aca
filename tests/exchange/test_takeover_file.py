from dispatch_tui.exchange.takeover import read_export


def test_an_export_that_does_not_say_what_is_closed_is_offered_whole(shift, tmp_path):
    file = tmp_path / "export.csv"
    file.write_text("call number,received,type,location\n7001,2026-03-02 13:40,THEFT,12 Quince St\n")
    export = read_export(file, shift().desk.profile)
    assert [call.number for call in export.open_calls] == ["7001"]
    assert "no status or closing time" in export.warnings[0]
