"""Saves all that this version stores beside its database: python -m tests.formats.make_center center-RELEASE

Run it once for each release, on Linux with PostgreSQL installed. A released archive is never made again: it stands
for what agencies have on disk. `answers.json` in it holds what the release itself said of those files.
"""

import json
import os
import shutil
import subprocess
import sys
import tempfile
from datetime import datetime
from pathlib import Path

from tests.postgres.cluster import Cluster, programs
from tests.postgres.link import Link
from tests.postgres.room import console, do
from tests.promises.program import ask, run, script
from tests.terminal import Terminal

PROFILES = ("standard", "wisconsin", "netcom", "florida", "milwaukee", "bothell")
# It ends with 211 silent and 212 on the way to it, 213 calling for help, a hit for 214, and #4 merged into #3.
NIGHT = """\
2026-03-02T14:00Z ON 211,212,213,214,215,216; beat=1
2026-03-02T14:00Z ROSTER 215; officers=Alex Sample; pin=4321
2026-03-02T14:00Z TS 211 25 Sample St; WI XMPL1
2026-03-02T14:22Z NA 211
2026-03-02T14:23Z BK 212 211
2026-03-02T14:23Z ER 212
2026-03-02T14:23Z TS 214 50 Sample St; WI XMPL2
2026-03-02T14:23Z HIT 214 F
2026-03-02T14:24Z NEW NOISE 9 Fable Ave; drums
2026-03-02T14:24Z NEW NOISE 9 Fable Ave; a trumpet too; caller=Zoë Madeup
2026-03-02T14:24Z DUP #4 #3
2026-03-02T14:24Z EMER 213 7 Madeup Ct
2026-03-02T14:24Z ACK 213
2026-03-02T14:24Z HELP 213; reason=fight
"""
LOOK = "2026-03-02T14:25Z BOARD\n"
CUT_OFF_AT = datetime.fromisoformat("2026-03-02T14:25Z").timestamp()
UNSENT = ("NEW THEFT 1 Example Sq", "DP 216 #T1", "EMER 215", "ACK 215", "FALSE 215 2 Example Sq; pin=4321", "HELP 212")
STREETS = "Address,Latitude,Longitude,Beat\n25 Sample St,30.0043,-39.9983,1\n50 Sample St,30.0043,-39.9967,2\n"
# For each importer, a file with two columns for one field, and the correction that picks the less likely.
MAPPED = {
    "calls": ("Id,Received,Address,Spare\nC-1,03/02/2026 09:00,1 Wrong St,1 Right St\n", "location=Spare"),
    "units": ("Unit,Officer,Spare\n301,A. Wrong,A. Right\n", "officers=Spare"),
    "streets": ("Address,Latitude,Longitude,Beat,Spare\n1 Sample St,30.0,-40.0,1,2\n", "beat=Spare"),
    "premises": ("Address,Note,Spare\n1 Sample St,wrong,right\n", "note=Spare"),
    "wreckers": ("Company,Phone,Spare\nSample Towing,555-0100,555-0101\n", "phone=Spare"),
    "directory": ("Name,Phone,Spare\nSample Sheriff,555-0100,555-0101\n", "phone=Spare"),
}


def look(db):
    """The board a minute after the night's last entry."""
    return script(db, LOOK)[0]["board"]


def exported(db):
    return json.loads(run("export", "calls", "--format", "json", "--db", db))


def save_nights(folder):
    for profile in PROFILES:
        script(db := folder / f"{profile}.db", NIGHT, "--profile", profile)
        yield profile, {"board": look(db), "calls": exported(db), "head": ask("verify", "--db", db)["journal"]}


def save_streets_and_backup(folder):
    (file := folder / "streets.csv").write_text(STREETS, "utf-8")
    script(db := folder / "streets.db", NIGHT.splitlines()[0], "--profile", "wisconsin")
    run("import", "streets", file, "--db", db)
    assert ask("do", "WHERE 25 Sample St", "--db", db)["ok"]
    run("backup", "--db", folder / "wisconsin.db")


def save_mappings(folder):
    for kind, (text, correction) in MAPPED.items():
        (file := folder / f"mapped-{kind}.csv").write_text(text, "utf-8")
        more = ("--dates", "dmy", "--24-hour", "--zone", "UTC") if kind == "calls" else ()
        run("import", kind, file, "--dry-run", "--save-mapping", "--map", correction, *more)


def save_practice_and_settings():
    """Robin has one shift debriefed, and another left in an emergency."""
    for last_words, parting in (("END<enter>", "DEBRIEF"), ("THEME light<enter>SPEED 2<enter>PAUSE<enter>", "PAUSED")):
        with Terminal("practice", "routine-stops", "--trainee", "Robin", "--seed", 7) as terminal:
            terminal.sees("PRACTICE >")
            terminal.send("SKIP<enter>TS 211 Hwy 0 EB MM 250; WI XMPL123<enter>SAY 211<enter>")
            terminal.sees("Hwy 0 EB MM 250")
            run("trainer", "emergency 214")
            terminal.sees("EMERGENCY 214")
            terminal.send("<f11>" + last_words)
            terminal.sees(parting)
    return ask("practice", "--progress", "--trainee", "Robin")


def save_postgres(folder):
    """The server's journal, and the copy and outbox of a console that was cut off from it."""
    with Cluster() as cluster:
        url = cluster.new_database()
        script(url, NIGHT, "--profile", "florida")
        with Link(url) as link, console(link.url, folder, "cut-off", lambda: CUT_OFF_AT) as desk:
            link.cut()
            do(desk, *UNSENT)
        dump = subprocess.check_output([programs() / "pg_dump", "--inserts", "--no-owner", url], encoding="utf-8")
    statements = [line for line in dump.splitlines() if line and not line.startswith(("\\", "--"))]
    (folder / "postgres.sql").write_text("\n".join(statements), "utf-8")


def main(name):
    with tempfile.TemporaryDirectory() as scratch:
        (folder := Path(scratch, "center")).mkdir()
        os.environ.update(XDG_DATA_HOME=str(folder / "data"), XDG_CONFIG_HOME=str(folder / "config"))
        os.environ["DISPATCH_COPY"] = str(Path(scratch, "copy.db"))
        answers = {"nights": dict(save_nights(folder))}
        save_mappings(folder)
        save_streets_and_backup(folder)
        answers["progress"] = save_practice_and_settings()
        with (folder / "config" / "dispatch-tui" / "settings.toml").open("a", encoding="utf-8") as settings:
            settings.write('player = ["aplay", "-q", "{file}"]\n')
        save_postgres(folder)
        (folder / "answers.json").write_text(json.dumps(answers), "utf-8")
        shutil.make_archive(name, "xztar", folder)


if __name__ == "__main__":
    main(sys.argv[1])
