import pytest

from dispatch_tui.exchange.importers.line_up import ListedUnit, load_line_up, read_line_up

LINE_UP = """Day shift line-up

Call Sign,Officer,Badge #,Rank,Beat,Skills,Spanish,Talk Group,Start,End,Location,PIN
214,Ada Sample,5001,Officer,12,Intoximeter operator,,tac1,0700,1500,North Post,80417
214.0,Ben Example,5002.0,Deputy Sheriff,12,K-9,Y,,0700,1500,,
s 1,Cy Specimen,5003,Sgt.,,,N,NOWHERE,0600,1400,,
,Di Nobody,5004,Officer,14,,,,0700,1500,,
"""


@pytest.fixture
def read(tmp_path, shift):
    def read(text):
        (tmp_path / "day.csv").write_text(text)
        return read_line_up(tmp_path / "day.csv", shift().desk.profile)

    return read


def test_rows_of_one_unit_are_merged_and_the_rest_accounted_for(read):
    line_up = read(LINE_UP)
    assert line_up.units == [
        ListedUnit(
            *("214", "Ada Sample / Ben Example", "5001 / 5002", "12", "officer", ("intoximeter", "k9", "spanish")),
            *("TAC1", "0700-1500", "North Post", "80417"),
        ),
        ListedUnit("S-1", "Cy Specimen", "5003", role="supervisor", hours="0600-1400"),
    ]
    assert (line_up.rows, line_up.merged, line_up.skipped) == (4, 1, [(7, "no call sign")])
    assert line_up.warnings == ["S-1: the profile has no talk group NOWHERE, so it was left out."]


def test_with_no_header_a_number_that_may_be_a_pin_is_not_read(read):
    line_up = read("214,Ada Sample,8041,B2,Officer,0700-1500,spanish\n215,Cy Specimen,9152,B3,Sergeant,0700-1500,\n")
    assert line_up.units == [
        ListedUnit("214", "Ada Sample", beat="B2", role="officer", traits=("spanish",), hours="0700-1500"),
        ListedUnit("215", "Cy Specimen", beat="B3", role="supervisor", hours="0700-1500"),
    ]
    assert "Not read: column 3" in line_up.warnings[-1]


@pytest.mark.parametrize("on_duty", [False, True])
def test_loading_is_one_entry_and_loading_again_is_none(shift, read, on_duty):
    s, line_up = shift(), read(LINE_UP)
    assert load_line_up(s.desk, line_up, on_duty).entry.seq == 2
    assert [unit.status for unit in s.desk.board.units.values()] == ["AV" if on_duty else "OFF"] * 2
    assert s.desk.records.matches(s.unit("214").pin_hash, "80417")
    assert "80417" not in s.stored() + repr(line_up)
    again = load_line_up(s.desk, line_up, on_duty)
    assert (again.ok, again.entry, s.desk.board.seq) == (True, None, 2)
    s.do("ON 214; hours=0700-1900; ids=5001")
    assert (s.unit("214").hours, s.unit("214").badges, s.unit("214").beat) == ("0700-1900", "5001", "12")


@pytest.mark.parametrize("doing", ["EMER 214", "TS 214 Main"])
def test_a_unit_at_work_keeps_its_officers_and_pin(shift, read, doing):
    s = shift()
    s.do("ON 214; officers=Night Owl; pin=1111", doing)
    before = s.unit("214")
    reply = load_line_up(s.desk, read(LINE_UP), True)
    assert s.unit("214") == before
    assert "left as it is" in reply.text
    assert s.unit("S-1").on_duty


def test_headings_vacant_cars_and_the_name_of_a_boss_make_no_unit_or_supervisor(read):
    line_up = read(
        "Unit,Officer,Supervisor\n210,Ada Sample,Sgt Specimen\nNORTH SIDE,,\n211,VACANT,\nDESK,Ben Example,\n212,,\n"
    )
    assert [(unit.id, unit.role) for unit in line_up.units] == [("210", ""), ("DESK", ""), ("212", "")]
    assert [line for line, _ in line_up.skipped] == [3, 4]
    assert read("Unit,Supervisor\n210,TRUE\n211,FALSE\n").units[0].role == "supervisor"
