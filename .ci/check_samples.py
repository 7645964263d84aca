"""Imports each file of calls that a samples folder's README lists, and compares the count: check_samples.py FOLDER"""

import json
import re
import subprocess
import sys
import tempfile
from pathlib import Path


def imported(file, db):
    command = [sys.executable, "-m", "dispatch_tui", "import", "calls", file, "--db", db, "--json"]
    done = subprocess.run(command, capture_output=True, encoding="utf-8")
    return done.stderr.strip() if done.returncode else json.loads(done.stdout)["calls"]


def main(folder):
    readme = (folder / "README.md").read_text(encoding="utf-8")
    listed = re.findall(r"^\| `([^`]+)` \|[^|]*\| ([\d,]+) (?:open )?calls", readme, re.M)
    if not listed:
        sys.exit(f"{folder / 'README.md'} lists no file of calls.")
    wrong = 0
    for name, count in listed:
        with tempfile.TemporaryDirectory() as scratch:
            first, again = (imported(folder / name, Path(scratch, "calls.db")) for _ in range(2))
        right = (first, again) == (int(count.replace(",", "")), 0)
        wrong += not right
        print(f"{'ok' if right else 'WRONG':<6}{name}: {count} expected, {first} imported, then {again} more")
    sys.exit(bool(wrong))


if __name__ == "__main__":
    main(Path(sys.argv[1]))
