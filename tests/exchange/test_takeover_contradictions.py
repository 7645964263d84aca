"""Rows of one call that disagree about whether it is open: no officer may be lost to them."""

from itertools import permutations

import pytest

from dispatch_tui.exchange.importers.calls.takeover import offer, read_export, take_over

HEAD = "Call Number,Received,Call Type,Priority,Location,Status,Units,Closed"
END = "2026-03-02 13:55"


@pytest.fixture
def offered(shift, tmp_path):
    down = shift()
    down.do("OUTAGE START")

    def offered(*rows, told=None, head=HEAD):
        lines = [f"26-7,2026-03-02 13:40,FIGHT,1,7 Elm St,{row}" for row in rows]
        others = ["26-5,2026-03-02 13:10,THEFT,3,5 Oak St,CLOSED,210,2026-03-02 13:30"]
        (tmp_path / "export.csv").write_text("\n".join([head, *others, *lines, ""]))
        return offer(down.desk, read_export(tmp_path / "export.csv", down.desk.profile, down.desk.now(), told=told))

    offered.desk = down.desk
    return offered


def units_taken(offered, found):
    take_over(offered.desk, found, found.recent)
    return offered.desk.board.calls["26-7"].units


@pytest.mark.parametrize(
    "gone", [f"CLEARED,224,{END}", "CLEARED,224,", f"CLOSED,224,{END}", "CLOSED,224,", f",224,{END}"]
)
@pytest.mark.parametrize("there", ["ONSCENE,223,", "WKG,223,", ",223,"])
@pytest.mark.parametrize("order", [1, -1])
def test_a_unit_whose_own_row_is_open_is_taken_in_any_order(offered, there, gone, order):
    assert units_taken(offered, offered(*[there, gone][::order])) == ["223"]


def test_another_unit_s_clearing_raises_no_question(offered):
    for rows in permutations(["ONSCENE,223,", f"CLEARED,224,{END}", "ENROUTE,225,"]):
        found = offered(*rows)
        assert (found.export.unit_status["26-7"], found.doubts) == ({"223": "AR", "225": "ER"}, [])


@pytest.mark.parametrize("end", [END, ""])
def test_a_history_that_ends_in_cleared_is_closed(offered, end):
    assert offered("DISPATCHED,223,", "ONSCENE,223,", f"CLEARED,223,{end}").calls == []


@pytest.mark.parametrize("head", [HEAD, HEAD.replace("Closed", "Cleared")])
def test_a_unit_that_is_on_scene_after_it_cleared_is_kept(offered, head):
    assert units_taken(offered, offered(f"CLEARED,223,{END}", "ONSCENE,223,", head=head)) == ["223"]


@pytest.mark.parametrize(
    "rows", [[f"ONSCENE,223,{END}"], [f"REOPENED,223,{END}"], [f"REOPENED,,{END}"], ["ONSCENE,223,", f"CLOSED,,{END}"]]
)
def test_a_contradiction_is_asked_about_and_either_answer_settles_it(offered, rows):
    found = offered(*rows)
    (doubt,) = found.doubts
    assert "taken as open" in doubt.text and found.recent == {"26-7"}
    is_open, is_closed = (offered(*rows, told=answer.means) for answer in doubt.answers)
    assert (is_open.recent, is_open.doubts, is_closed.calls) == ({"26-7"}, [], [])
    assert units_taken(offered, found) == ["223"] * ("223" in rows[0])


def test_rows_that_are_kept_are_not_said_to_be_skipped(offered):
    found = offered(*(f"Apt 2,ONSCENE,22{n},,x" for n in range(4)), *["ONSCENE,230,"] * 5)
    assert len(found.export.unit_status["26-7"]) == 5
    assert not any("skipped" in doubt.text for doubt in found.doubts)
