"""A duty that is defined in one place reaches the screen, DONE, the audit and the score."""

import ast
import math
from pathlib import Path

import pytest
from msgspec import structs

from dispatch_tui.console.keeping.keeper import Keeper
from dispatch_tui.console.view import View
from dispatch_tui.core import duties
from dispatch_tui.core.board import Owed
from dispatch_tui.core.duties.duty import KINDS, Duty, DutyKind, Rank, UndefinedKind, define
from dispatch_tui.core.duties.sources import SOURCES, CallSource, UnitSource, add_source
from dispatch_tui.core.registry import DECISIONS
from tests.reports.test_audit import audited
from tests.shift import Shift
from tests.training.test_debrief import outcomes, work

FUEL = DutyKind("fuel", rank=Rank.CALL, allowance=lambda situation, duty: 30, category="telling", weight=4)


def fuel_due(profile, unit):
    return math.inf if unit.reminded or unit.status != "AV" else unit.status_at + 100


def find_fuel(situation, unit, scheduled):
    if (due := fuel_due(situation.profile, unit)) <= situation.now:
        yield Duty(
            kind="fuel", unit=unit.id, due=due, text=f"Fuel {unit.id}", rule="T1", command=f"DONE fuel {unit.id}"
        )


def meet_fuel(draft, duty):
    draft.unit(duty.unit).reminded = True


FUEL_SOURCE = UnitSource(find=find_fuel, calm_until=fuel_due, meet=meet_fuel)


@pytest.fixture(autouse=True)
def fuel():
    sources = list(SOURCES)
    define(FUEL)
    yield
    SOURCES[:] = sources
    del KINDS["fuel"]


def on_screen(shift, cache):
    view = View(shift.desk.board, int(shift.now))
    view.keeper = cache
    return [(duty.text, duty.rank) for duty in view.duties if duty.kind == "fuel"]


def test_it_reaches_the_screen_by_the_clock_alone_and_done_meets_it():
    add_source(FUEL_SOURCE)
    shift, cache = Shift(), Keeper()
    shift.do("ON 211")
    assert on_screen(shift, cache) == []
    shift.at("14:01:40")
    assert on_screen(shift, cache) == [("Fuel 211", Rank.CALL)]
    assert shift.at("14:02:20", "DONE fuel 211").message == "Done: Fuel 211."
    assert on_screen(shift, cache) == shift.due() == []
    assert [(each.duty.kind, each.result, each.after_s, each.late) for each in audited(shift)] == [
        ("fuel", "met", 40, True)
    ]


def test_it_is_scored():
    add_source(FUEL_SOURCE)
    met, left = (work([], steps, 200, units=("211",)) for steps in ([(110, "DONE fuel 211")], []))
    assert (met.ratings["Notifications"], outcomes(met, "Fuel")) == (7, ["on time"])
    assert (left.ratings["Notifications"], left.score) == (1, 0)


def test_a_call_duty_that_hangs_on_other_rows_is_never_stale():
    def find(situation, call, scheduled):
        if "212" in situation.board.units:
            yield Duty(kind="fuel", call=call.number, due=call.received, text="Fuel", rule="T1", command="")

    add_source(CallSource(find=find, meet=None, reads_other_rows=True))
    shift, cache = Shift(), Keeper()
    shift.do("ON 211", "ON 213", "TS 211 Sample St")
    assert on_screen(shift, cache) == []
    shift.at("14:00:10", "ON 212")
    assert on_screen(shift, cache) == [("Fuel", Rank.CALL)]
    assert [each.due for each in audited(shift) if each.duty.kind == "fuel"] == [shift.now]


def test_done_refuses_when_the_duty_would_still_be_owed():
    add_source(structs.replace(FUEL_SOURCE, meet=lambda draft, duty: None))
    shift = Shift()
    shift.do("ON 211")
    shift.at("14:02")
    assert "still due" in shift.refused("DONE fuel 211")


def owing(monkeypatch, kind, holder):
    """Make HOLD write a duty on a list."""

    def decision(draft, command):
        row = draft.target(holder) if holder else draft.room
        row.owed += (Owed(kind=kind, source="trial", due=draft.now, rule="T1"),)
        return "Owed."

    monkeypatch.setitem(DECISIONS, "HOLD", decision)


@pytest.mark.parametrize("holder", ["211", "#1", ""])
def test_one_that_a_verb_writes_down_needs_only_its_kind(monkeypatch, holder):
    owing(monkeypatch, "fuel", holder)
    shift, cache = Shift(), Keeper()
    shift.do("ON 211", "TS 211 Sample St", "HOLD")
    assert on_screen(shift, cache) == [(f"Fuel {holder}".strip(), Rank.CALL)]
    shift.do(shift.duty("fuel", holder).command)
    assert on_screen(shift, cache) == []


def test_an_undefined_kind_fails_loudly_and_is_never_stored(monkeypatch):
    with pytest.raises(UndefinedKind, match="wash"):
        Duty(kind="wash", due=0, text="", rule="", command="")
    owing(monkeypatch, "wash", "")
    shift = Shift()
    with pytest.raises(UndefinedKind, match="wash"):
        shift.do("HOLD")
    assert shift.desk.board.room.owed == ()


def test_a_kind_that_nothing_meets_or_that_is_defined_twice_is_refused():
    with pytest.raises(ValueError, match="Nothing meets"):
        DutyKind("wash", rank=Rank.CALL, instead_of_done="WASH", allowance=FUEL.allowance, category="telling", weight=1)
    with pytest.raises(ValueError, match="twice"):
        define(structs.replace(FUEL))


def test_every_verb_said_to_meet_a_duty_exists():
    assert {name for kind in KINDS.values() for name in kind.met_by} <= set(DECISIONS)


def test_every_module_that_defines_a_duty_is_imported_by_the_package():
    package = Path(duties.__file__)
    imported = {node.name for node in ast.walk(ast.parse(package.read_text())) if isinstance(node, ast.alias)}
    defining = {
        path.stem
        for path in package.parent.glob("*.py")
        if any(line.startswith(("define(", "add_source(")) for line in path.read_text().splitlines())
    }
    assert "kinds" in defining
    assert defining <= imported
