"""DISPATCH_SEEDS=100 runs a hundred shifts instead of two."""

import os

import pytest

from tests.core.test_state_machine import PROFILES, profile_of
from tests.faults.simulation import INVARIANTS, Simulation


@pytest.fixture
def simulation(tmp_path, monkeypatch):
    for name in ("CONSOLE_WAIT_S", "RETRY_WAIT_S"):
        monkeypatch.setattr(f"dispatch_tui.desk.writers.holding.{name}", 0)
    return lambda seed: Simulation(profile_of(PROFILES[seed % len(PROFILES)]), tmp_path / "live.db", seed)


@pytest.mark.parametrize("seed", range(int(os.environ.get("DISPATCH_SEEDS", 2))))
def test_nothing_is_lost_whatever_goes_wrong(simulation, seed):
    shift = simulation(seed)
    shift.run(300)
    assert INVARIANTS and sum(reply.ok for _, reply in shift.answers) > 100


def test_the_checker_notices_an_entry_that_nobody_was_told_of(simulation):
    shift = simulation(0)
    shift.submit("SHIFTLOG unconfirmed", "A")
    shift.answers.clear()
    with pytest.raises(AssertionError, match="SHIFTLOG unconfirmed"):
        shift.run(0)
