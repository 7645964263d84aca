"""The tests' own server leaves nothing behind, and is never skipped in silence."""

import os
import subprocess
import sys
from pathlib import Path

import pytest

from tests.postgres.cluster import until

ROOT = Path(__file__).parents[2]
HOLDING = """
from tests.postgres.cluster import Cluster
with Cluster() as cluster:
    print(cluster.folder, flush=True)
    input()
"""
WITHOUT_PSYCOPG = "import sys, pytest; sys.modules['psycopg'] = None; sys.exit(pytest.main(sys.argv[1:]))"


def test_the_server_is_stopped_even_if_the_tests_are_killed(postgres):
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE}
    with subprocess.Popen([sys.executable, "-c", HOLDING], cwd=ROOT, text=True, **pipes) as tests:
        folder = Path(tests.stdout.readline().strip())
        with (folder / "log").open() as log:
            tests.kill()
            until(lambda: not folder.exists(), "the folder to be removed")
            assert "database system is shut down" in log.read()


@pytest.mark.parametrize(("need", "code", "said"), [("", 0, "Skipped 2 PostgreSQL tests"), ("1", 1, "is set, but")])
def test_without_postgres_the_summary_says_so_and_ci_fails(need, code, said):
    command = [sys.executable, "-c", WITHOUT_PSYCOPG, "-p", "no:cacheprovider", "tests/postgres/test_load.py"]
    environment = os.environ | {"DISPATCH_NEED_POSTGRES": need}
    done = subprocess.run(command, cwd=ROOT, env=environment, capture_output=True, text=True, timeout=120)
    assert (done.returncode, said in done.stdout) == (code, True), done.stdout
