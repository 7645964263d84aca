import pytest

from tests.seat import Seat
from tests.shift import Shift


@pytest.fixture(autouse=True)
def private_folders(tmp_path, monkeypatch):
    """No test may reach the real live database."""
    for name in ("XDG_DATA_HOME", "XDG_CONFIG_HOME", "XDG_STATE_HOME", "HOME", "WIN_PD_OVERRIDE_LOCAL_APPDATA"):
        monkeypatch.setenv(name, str(tmp_path / "home"))


@pytest.fixture
def shift():
    """Makes shifts under any profile, and closes them afterwards."""
    made = []

    def make(*args, **options):
        made.append(Shift(*args, **options))
        return made[-1]

    yield make
    for each in made:
        each.desk.close()


@pytest.fixture
def seat(shift):
    """Makes a console on a new shift, with these commands already entered."""

    def make(*commands, profile="wisconsin", **options):
        worked = shift(profile, **options)
        worked.do(*commands)
        return Seat(worked)

    return make
