import gc
import importlib
import os

import pytest
from hypothesis import HealthCheck, settings

from dispatch_tui.core.commands import Refusal
from dispatch_tui.training.models import NO_EXTRA, downloaded, has_extra
from tests.postgres.cluster import Cluster, missing
from tests.seat import Seat
from tests.shift import Shift

NO_VOICE = "needs the voice extra and its models: "
NO_POSTGRES = "needs PostgreSQL: "

# No test may fail because the machine is busy.
settings.register_profile("untimed", deadline=None, suppress_health_check=[HealthCheck.too_slow])
settings.load_profile("untimed")


@pytest.fixture(scope="session", autouse=True)
def quick_programs(tmp_path_factory):
    """Where bytecode may not be written, each program that a test starts would compile the whole package again."""
    with pytest.MonkeyPatch.context() as patch:
        if os.environ.get("PYTHONDONTWRITEBYTECODE"):
            patch.delenv("PYTHONDONTWRITEBYTECODE")
            patch.setenv("PYTHONPYCACHEPREFIX", str(tmp_path_factory.mktemp("bytecode")))
        yield


def pytest_collection_finish():
    # The collected tests live to the end, and walking them at each collection of garbage is time lost.
    gc.freeze()
    gc.set_threshold(20_000)


@pytest.fixture(autouse=True)
def private_folders(tmp_path, monkeypatch):
    """No test may reach the real live database."""
    for name in ("XDG_DATA_HOME", "XDG_CONFIG_HOME", "XDG_STATE_HOME", "HOME", "WIN_PD_OVERRIDE_LOCAL_APPDATA"):
        monkeypatch.setenv(name, str(tmp_path / "home"))
    monkeypatch.setenv("DISPATCH_SPARE", str(tmp_path / "home" / "spare"))
    monkeypatch.setenv("DISPATCH_MODELS", str(tmp_path / "home" / "models"))  # so that nothing is downloaded
    monkeypatch.delenv("DISPATCH_TOKEN", raising=False)


@pytest.fixture
def no_disk(tmp_path, monkeypatch):
    """Nothing can be left waiting for live.db: a file stands where each folder would go."""
    (tmp_path / "live.db-waiting").touch()
    monkeypatch.setenv("DISPATCH_SPARE", str(tmp_path / "live.db-waiting"))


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


@pytest.fixture(scope="session")
def postgres():
    """A PostgreSQL for this run, or for this worker under xdist. Tests that break a server start their own."""
    if why := missing():
        if os.environ.get("DISPATCH_NEED_POSTGRES") == "1":
            pytest.fail(f"DISPATCH_NEED_POSTGRES is set, but {why}.", pytrace=False)
        pytest.skip(f"{NO_POSTGRES}{why}")
    with Cluster() as cluster:
        yield cluster


def without_voice(why):
    if os.environ.get("DISPATCH_NEED_VOICE") == "1":
        pytest.fail(f"DISPATCH_NEED_VOICE is set. {why}", pytrace=False)
    pytest.skip(f"{NO_VOICE}{why}")


@pytest.fixture(scope="session")
def download():
    """Fetches a model into the user's own cache, where the next run finds it."""
    if not has_extra():
        without_voice(NO_EXTRA)
    # It finds its cache as it is imported, which must be before each test is given a home of its own.
    importlib.import_module("huggingface_hub.constants")

    def fetch(model):
        try:
            return downloaded(model)
        except Refusal as refusal:
            return without_voice(str(refusal))

    return fetch


def pytest_terminal_summary(terminalreporter):
    if unheard := [report for report in terminalreporter.stats.get("skipped", ()) if NO_VOICE in str(report.longrepr)]:
        why = unheard[0].longrepr[2].partition(NO_VOICE)[2]
        terminalreporter.write_line(f"Skipped {len(unheard)} voice tests. {why}", yellow=True)
    skipped = [report for report in terminalreporter.stats.get("skipped", ()) if NO_POSTGRES in str(report.longrepr)]
    if skipped:
        terminalreporter.write_line(f"Skipped {len(skipped)} PostgreSQL tests: {missing()}.", yellow=True)


@pytest.fixture
def cad(shift, tmp_path):
    """Makes a main CAD and its standby, on a new live.db. It writes one file, or with `folder` many."""
    from tests.feeds.cad import Cad

    made = []

    def make(folder=False):
        if folder:
            (tmp_path / "feed").mkdir()
        made.append(Cad(shift(path=tmp_path / "live.db"), tmp_path / "feed"))
        return made[-1]

    yield make
    for each in made:
        each.store.close()
