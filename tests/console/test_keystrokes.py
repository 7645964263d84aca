"""What the commonest tasks cost beyond the data itself. docs/dispatching.md has the same table."""

import re
from pathlib import Path

import pytest

ON = ("ON 214,215",)
STOPPED = (*ON, "TS 214 Hwy 0 EB MM 250")
HOLDING = (*ON, "NEW THEFT 12 Sample St")
SENT = (*HOLDING, "DP 214 #1")
CHECK_DUE_S = 601

# task: what came before, seconds since, the keys with the data between them, and the entry they make
TASKS = {
    "Stop, with a plate": (ON, 0, "<f6>214<tab>Hwy 0<tab>WI XMP123<enter>", "TS 214 Hwy 0; WI XMP123"),
    "Answer the top check": (STOPPED, CHECK_DUE_S, "<f4><enter>", "OK 214"),
    "No answer to it": (STOPPED, CHECK_DUE_S, "<f5><enter>", "NA 214"),
    "Acknowledge an emergency": ((*STOPPED, "EMER 214"), 0, "<f11>", "ACK 214"),
    "New call": (ON, 0, "<f2>THEFT<tab>12 Sample St<enter>", "NEW THEFT 12 Sample St"),
    "Send the unit offered to the top call": (HOLDING, 0, "<f3><enter>", "DP 214 #1"),
    "Send backup to an emergency": ((*STOPPED, "EMER 214", "ACK"), 0, "<f3><enter>", "BK 215 214"),
    "Unit on scene": (SENT, 0, "<A><R>< >214<enter>", "AR 214"),
    "Clear with a disposition": (STOPPED, 0, "214<f8>CWR<enter>", "CLR 214 CWR"),
    "Whatever else is owed next": ((*ON, "TS 214 Hwy 0; WI XMP123"), 0, "<f12><enter>", "NOHIT 214"),
}


def count(keys):
    """Whatever is not data stands in <>, the letters of a command too."""
    return len(re.findall(r"<[^>]+>", keys))


@pytest.mark.parametrize("task", TASKS)
def test_the_keys_do_the_task(seat, task):
    before, seconds, keys, entry = TASKS[task]
    console = seat(*before)
    console.shift.now += seconds
    console.keys(re.sub(r"<(.)>", r"\1", keys))
    assert console.entered()[len(before) :] == [entry]
    assert (console.station.form, console.station.line.text) == (None, "")


def test_the_manual_gives_these_counts():
    page = (Path(__file__).parents[2] / "docs" / "dispatching.md").read_text("utf-8")
    printed = {task: int(number) for task, number in re.findall(r"^\| ([^|]+) \|[^|]+\| (\d+) \|$", page, re.MULTILINE)}
    assert printed == {task: count(keys) for task, (_, _, keys, _) in TASKS.items()}


@pytest.mark.parametrize(
    ("task", "most"), [("Stop, with a plate", 4), ("Answer the top check", 2), ("Acknowledge an emergency", 1)]
)
def test_safety_traffic_stays_within_its_budget(task, most):
    assert count(TASKS[task][2]) <= most
