import pytest

from dispatch_tui.core.commands import Refusal
from dispatch_tui.exchange.importers.calls.takeover import offer, read_export, read_units, take_over

HEAD = "call number,received,type,location"


@pytest.fixture
def down(shift):
    """At 14:00 on 2 March 2026."""
    worked = shift()
    worked.do("OUTAGE START")
    return worked


@pytest.fixture
def read(down, tmp_path):
    def read(columns, *rows, received="2026-03-02 13:40"):
        lines = [f"{7001 + n},{received},THEFT,12 Quince St{row}" for n, row in enumerate(rows)]
        (tmp_path / "export.csv").write_text("\n".join([HEAD + columns, *lines]))
        return read_export(tmp_path / "export.csv", down.desk.profile, down.desk.now())

    return read


def test_an_export_that_does_not_say_what_is_closed_is_offered_whole(read):
    export = read("", "")
    assert [call.number for call in export.open_calls] == ["7001"]
    assert "no status or closing time" in export.warnings[0]


@pytest.mark.parametrize(
    ("columns", "cells", "units"),
    [
        (",units", ',"214,215"', ["214", "215"]),
        (",units", ",214 215 216", ["214", "215", "216"]),
        (",units", ',"*214, 215(ER)"', ["214", "215"]),
        (",units", ',"21,215"', ["21", "215"]),
        (",Unit,Additional Units,Additional", ",214,ADAM,2 males fighting", ["214", "ADAM"]),
        (",units", ",214 and 215+216", ["214", "215", "216"]),
        (",unit", ",Unassigned", []),
        (",unit", ",K-9 4", ["K-9-4"]),
        (",unit", ",Baker 3 Baker 5 E17", ["BAKER3", "BAKER5", "E17"]),
        (",unit", ',"2 King 30, 2K 31"', ["2KING30", "2K31"]),
        (",unit", ",Water Tender 6", ["WATERTENDER6"]),
        (",unit", ',"1,214"', ["1214"]),
        (",Backup Units,Primary Unit", ',"215, 216",214', ["214", "215", "216"]),
        (",Unit 1,Unit 2,Unit 3", ",214,,216", ["214", "216"]),
        (",Unit,Unit Count,Unit Type", ",214,12,K9", ["214"]),
    ],
)
def test_every_unit_on_a_call_is_found(read, columns, cells, units):
    assert [job.unit for job in read(columns, cells).open_calls[0].assignments] == units


def test_a_status_that_is_not_understood_is_taken_as_open_and_asked_about(down, read):
    statuses = (",211,Active - Assigned", ",212,10-23", ",213,WKG", ",214,Closed", ",215,Report taken")
    offered = offer(down.desk, read(",unit,status", *statuses))
    assert [offered.units(call) for call in offered.calls] == ["211 DP", "212 AR", "213 WKG?", "215 Report taken?"]
    assert offered.recent == {"7001", "7002", "7003", "7005"} and "WKG" in offered.doubts[0].text


def test_a_disposition_closes_a_call_and_a_strange_status_beside_it_does_not(read):
    assert [call.number for call in read(",status", ",Report taken", ",HLD2").open_calls] == ["7002"]
    assert not read(",status", ",Report taken", ",No prosecution").open_calls
    assert len(read(",status", ",A", ",P").open_calls) == 2


def test_noughts_for_a_time_are_not_the_coming_midnight(read):
    export = read(",unit,arrived,cleared", ",214,13:45:00,00:00:00", ",215,13:45:00,13:50:00")
    assert [call.number for call in export.open_calls] == ["7001"]


@pytest.mark.parametrize(
    ("received", "clock"), [("03/02/2026 13:40", "13:40"), ("02/03/2026 13:40", "13:40"), ("3/2/2026 9:05", "09:05")]
)
def test_today_settles_an_export_s_dates(down, read, received, clock):
    export = read("", "", received=received)
    assert export.newest == down.moment(clock) and "2026-03-02" in export.warnings[0]


def test_dates_that_today_cannot_settle_are_refused_with_a_way_that_works(read):
    with pytest.raises(Refusal, match=r"--dates mdy.*dispatch import calls .*export.csv --dry-run --save-mapping"):
        read("", "", received="05/06/2025 13:40")


def test_a_line_up_s_skipped_rows_are_reported(down, tmp_path):
    (tmp_path / "day.csv").write_text("Unit,Officer\n210,Ada Sample\n214*,Ben Example\n")
    reply = read_units(tmp_path / "day.csv", down.desk.profile)(down.desk)
    assert reply.warned and "1 row left out. Line 3: 214*" in reply.message


def take_file(shift, folder, *rows):
    sound = [f"26-010{n},2026-03-02 13:4{n},THEFT,3,{n} Sample St,21{n},OS,,x" for n in (1, 2, 3)]
    sound.append("26-0100,2026-03-02 13:00,THEFT,3,9 Sample St,210,Closed,2026-03-02 13:30,x")
    heading = "Event #,Received,Nature,Pri,Location,Units,Status,Closed,Remarks"
    (folder / "export.csv").write_text("\n".join([heading, *sound, *rows, ""]))
    offered = offer(shift.desk, read_export(folder / "export.csv", shift.desk.profile, shift.desk.now()))
    return offered, take_over(shift.desk, offered, offered.recent)


@pytest.mark.parametrize(
    ("row", "units"),
    [
        ("26-0104,2026-03-02 13:50,PROWLER,2,14 Myth Ln,Apt 2,216,ER,,x", ["216"]),
        ("26-0104,2026-03-02 13:50,PROWLER,2,14 Myth Ln,216,217,ER,,x", ["216", "217"]),
        ("26-0104,2026-03-02 13:50,PROWLER,2,14 Myth Ln,216,ER,,tall,thin", ["216"]),
        ("26-0104,2026-03-02 13:50,PROWLER,NOW,2,14 Myth Ln,216,WKG,,x", ["216"]),
        ("26-0104,2026-03-02 13:50,PROWLER,2,14 Myth Ln,Apt 2,,PEND,,x", []),
        ("26-0104,,PROWLER,2,14 Myth Ln,K9 1,OS", ["K9-1"]),
    ],
)
def test_a_row_that_cannot_be_read_stays_in_the_log_and_on_the_board(down, tmp_path, row, units):
    down.do("ON 216")
    _, reply = take_file(down, tmp_path, row)
    call = down.desk.board.calls["26-0104"]
    assert row in reply.entry.message and row in call.notes[0].text
    assert (call.units, "14 Myth Ln" in call.location, down.duty("verify", "#104").detail) == (units, True, row)
    assert {f"check {unit}" for unit in units} <= set(down.due())
    down.do("DONE verify #104")


@pytest.mark.parametrize("end", ["216,CLOSED,,x", "216,,2026-03-02 13:55,x"])
def test_a_broken_row_that_has_plainly_closed_is_only_counted(down, tmp_path, end):
    offered, _ = take_file(down, tmp_path, f"26-0104,2026-03-02 13:50,PROWLER,2,14 Myth Ln,Apt 2,{end}")
    assert len(offered.calls) == 3 and "1 row left out. Line 6" in " ".join(offered.notes)


@pytest.mark.parametrize("columns", [",unit,status", ",unit,status,closed"])
@pytest.mark.parametrize("cells", [",224,CL", ",224,CANCEL?", ",,CANCEL?", ",224,Closed?"])
def test_a_status_that_may_not_mean_closed_is_asked_about(down, read, columns, cells):
    last = ",230,Closed,2026-03-02 13:55" if "closed" in columns else ",230,Closed"
    offered = offer(down.desk, read(columns, ",211,On scene", cells, last))
    assert offered.recent == {"7001", "7002"}
    assert any(f"Status {cells.split(',')[2].upper()} is not known" in doubt.text for doubt in offered.doubts)


def test_a_call_that_only_its_units_status_closes_is_counted(read):
    assert "taken as closed by their status: 1 (CLR)" in read(",unit,status", ",211,On scene", ",212,CLR").warnings[0]


@pytest.mark.parametrize(
    ("line_up", "units", "said"), [("225,226", ["225", "226"], "two units"), ("9", ["225-226"], "or two?")]
)
def test_two_call_signs_joined_by_a_dash_are_parted_or_doubted(down, tmp_path, line_up, units, said):
    down.do(f"ON {line_up}")
    offered, _ = take_file(down, tmp_path, "26-0104,2026-03-02 13:50,PROWLER,2,14 Myth Ln,225-226,OS,,x")
    assert down.desk.board.calls["26-0104"].units == units
    assert any(said in doubt.text for doubt in offered.doubts)


def test_checks_on_officers_come_before_verifying_a_row(down, tmp_path):
    take_file(down, tmp_path, "26-0104,2026-03-02 13:50,PROWLER,2,14 Myth Ln,Apt 2,216,ER,,x")
    kinds = [name.split()[0] for name in down.due()]
    assert kinds[0] == "check" and "check" not in kinds[kinds.index("verify") :]
