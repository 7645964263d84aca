"""The checker itself: it stands apart from the product, and finds the faults that the first release had."""

import io
import json
import subprocess
import sys
import tarfile
from pathlib import Path

import pytest

from tests.safety.playing import read, replay

ROOT = Path(__file__).parents[2]
FIRST_RELEASE = "1ddf071"
ON_THE_WAY = "14:00 ON 1, 14:00 NEW TROUBLE 7 Kiln Rd, 14:00 DP 1 #1, 14:01 ER 1"
BACKED_UP = "14:00 ON 1,2,3, 14:00 TS 1 5 Oak St, 14:00 HELP 1, 14:00 BK 2 1"
MERGED = (
    "14:00 ON 1, 14:00 NEW NOISE 5 Oak St, 14:00 DP 1 #1, 14:00 AR 1, 14:00 CODE4 1, "
    "14:01 NEW SHOOTING 5 Oak St, 14:01 DUP #2 #1"
)
FAULTS = {
    "G1 no check": "14:00 ON 1, 14:00 OS 1 meal, 14:05 COVER 1 arrest",
    "G2 no help and no backup owed": f"{BACKED_UP}, 14:02 AR 2, 14:04 CLR 2, 14:05 HELP 1 900 River Rd; shots fired",
    "G2 the backup is silent": f"{BACKED_UP}, 14:09 BOARD",
    "G2 the backup has an emergency": f"{BACKED_UP}, 14:01 EMER 2",
    "G3 a silent unit's check was put off": "14:00 ON 1, 14:00 TS 1 5 Oak St, 14:22 SUPV 1",
    "G4 notify is not owed": MERGED,
    "G4 the interval is too long": MERGED,
    "G5 the last place is not said": "14:00 ON 1, 14:00 TS 1 5 Oak St, 14:01 HELP 1 shots fired",
    "G6 the dispatch words lack the weapon": "14:00 NEW TROUBLE 7 Kiln Rd; weapon=yes",
    "G6 no update for a new weapon": f"{ON_THE_WAY}, 14:02 EDIT #1; weapon=yes",
    "G6 no update for a new hazard": f"{ON_THE_WAY}, 14:02 PREMISE 7 Kiln Rd; dog bites; hazard=yes",
    "G6 no update for a new address": f"{ON_THE_WAY}, 14:02 EDIT #1; loc=9 Mock Rd",
}


def kinds_found(script):
    return sorted({fault.kind for fault in replay("standard", read("standard", script.split(", "))).faults})


def python(code, *arguments):
    return subprocess.run(
        [sys.executable, "-c", code, *arguments], cwd=ROOT, capture_output=True, text=True, check=True
    ).stdout


@pytest.fixture(scope="module")
def found_in_first_release(tmp_path_factory):
    try:
        archive = subprocess.check_output(["git", "archive", FIRST_RELEASE, "dispatch_tui", "data"], cwd=ROOT)
    except (OSError, subprocess.CalledProcessError):
        pytest.skip("needs git, and the project's history")
    folder = tmp_path_factory.mktemp("first-release")
    with tarfile.open(fileobj=io.BytesIO(archive)) as files:
        files.extractall(folder, filter="data")
    code = (
        "import json, sys; sys.path.insert(0, sys.argv[1]); from tests.safety.test_checker import FAULTS, kinds_found; "
        "print(json.dumps({kind: kinds_found(script) for kind, script in FAULTS.items()}))"
    )
    return json.loads(python(code, str(folder)))


@pytest.mark.parametrize("kind", FAULTS)
def test_it_finds_a_fault_of_the_first_release(kind, found_in_first_release):
    assert kind in found_in_first_release[kind]


@pytest.mark.parametrize("kind", FAULTS)
def test_the_same_script_is_clean_now(kind):
    assert kinds_found(FAULTS[kind]) == []


def test_it_imports_nothing_of_the_product():
    loaded = python("import sys, tests.safety.checker; print(*sys.modules)")
    assert "tests.safety.learning" in loaded and "dispatch_tui" not in loaded
