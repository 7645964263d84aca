"""Lists all that this version offers to other programs: python -m tests.promises.surface > offered-RELEASE.json

Run it once for each release. A released list is never made again: it stands for the programs that agencies have.
"""

import json
import os
import tempfile
from contextlib import closing
from pathlib import Path

import click
from msgspec import inspect

from dispatch_tui.cli import dispatch
from dispatch_tui.console.control.controller import Controller
from dispatch_tui.console.practice.trainee import TraineeStation
from dispatch_tui.desk import Desk
from dispatch_tui.policy.profile import Profile
from dispatch_tui.policy.toml_file import STACKING_KEYS
from dispatch_tui.training.scenarios.course import load_scenario
from dispatch_tui.training.scenarios.scenario import Scenario
from dispatch_tui.training.session import Session
from dispatch_tui.training.shift_file import Setup
from tests.promises.program import ask, run, script

NEEDS = "needs "  # begins what a caller must give. A later version may ask for less, but never for more.
TOWN = Path(__file__).parents[2] / "data" / "town"
CALLS = """\
call number,received,dispatched,closed,type,location,priority,unit,latitude,longitude
C-0078,2026-03-01 19:05,2026-03-01 19:07,2026-03-01 19:30,THEFT,12 Sample St,3,215,30.0,-40.0
C-0079,some time,,,FIGHT,40 Fable Ave,1,214,,
"""
SHIFT = """\
2026-03-02 14:00 ON 211,212,213,214,215; beat=1
14:00 OUTAGE start
14:01 NEW FIGHT 25 Sample St; two people; caller=Pat Madeup; phone=555-0100; weapon=yes
14:02 DP 211,212 #1
14:03 ER 211
14:05 AR 211,212
14:06 IC #1 211; post=25 Sample St
14:07 CLR 211,212 CWR
14:08 TS 213 50 Sample St; WI XMPL1
14:09 NEW THEFT 50 Sample St; a bicycle
14:10 EMER 214
14:11 ACK 214
14:12 SHIFTLOG a noisy night
14:30 NA 213
14:31 OUTAGE end
14:32 BOARD
"""
REPORTS = ("summary", "response", "compliance", "unit 213", "call #1", "emergency", "outage")
# A profile overrides a bundled one's rows by their names, and scripts type its codes and aliases.
NAMED_TABLES = (
    *("timers", "ladders", "priorities", "types", "dispositions", "calls", "hit_flags", "cover", "tow_checklist"),
    *("say", "aliases", "keys"),
)


def subcommands(command, path):
    offered = []
    for place, argument in enumerate(each for each in command.params if isinstance(each, click.Argument)):
        offered += parameter(f"argument {place + 1}", argument)
    for option in (each for each in command.params if isinstance(each, click.Option)):
        for flag in (*option.opts, *option.secondary_opts):
            offered += parameter(flag if option.is_flag else f"{flag} VALUE", option)
    yield path, offered
    context = click.Context(command)
    for name in command.list_commands(context) if isinstance(command, click.Group) else ():
        yield from subcommands(command.get_command(context, name), f"{path} {name}")


def parameter(name, defined):
    repeated = [f"{name}, repeated"] if defined.multiple or defined.nargs == -1 else []
    return one_input(name, getattr(defined.type, "choices", ()), defined.required) + repeated


def one_input(name, choices, required):
    return [name, *(f"{name} = {choice}" for choice in choices), *([NEEDS + name] if required else [])]


def verbs(language, kind, but=()):
    for name in language.verbs.keys() - but:
        verb, offered = language.verbs[name], []
        for place, field in enumerate(verb.slot("word"), 1):
            offered += one_input(f"word {place} {field.name}", field.choices, field.required)
        for field in (*verb.slot("remark"), *verb.slot("option")):
            offered += one_input(f"{field.slot} {field.name}", field.choices, field.required)
        yield f"{kind} {name}", offered


def all_verbs():
    with Desk() as desk:
        yield from verbs(desk.language, "verb")
        on_screen = Controller(desk).language
        yield from verbs(on_screen, "console verb")
        setup = Setup(scenario=load_scenario("routine-stops"), profile=desk.profile, seed=1)
    with closing(Session.begin(setup, None)) as session:
        yield from verbs(TraineeStation(session).language, "practice verb", on_screen.verbs.keys())


def file_keys(shape, path):
    """The keys of each table in a TOML file of this shape, and the words that they take."""
    match shape:
        case inspect.StructType():
            offered = []
            for field in shape.fields:
                offered += one_input(field.encode_name, words_of(field.type), field.required)
                yield from file_keys(field.type, f"{path}.{field.encode_name}")
            yield path, offered
        case inspect.DictType():
            yield from file_keys(shape.value_type, f"{path}.*")
        case _:
            for inner in inner_shapes(shape):
                yield from file_keys(inner, path)


def inner_shapes(shape):
    return getattr(shape, "types", None) or [
        getattr(shape, part) for part in ("type", "item_type") if hasattr(shape, part)
    ]


def words_of(shape):
    return getattr(shape, "values", None) or [word for inner in inner_shapes(shape) for word in words_of(inner)]


def files():
    # A profile need give no key, since it inherits them all.
    for table, offered in file_keys(inspect.type_info(Profile), "profile"):
        yield table, [each for each in offered if ".*" in table or not each.startswith(NEEDS)]
    yield "profile stacking", STACKING_KEYS
    yield from file_keys(inspect.type_info(Scenario), "scenario")
    yield "bundled scenarios", run("practice", "--list").split()
    for name in ("standard", "wisconsin", "netcom", "florida", "milwaukee", "bothell"):
        with Desk(profile=name) as desk:
            for table in NAMED_TABLES:
                yield f"bundled {name} [{table}]", getattr(desk.profile, table)


def json_fields(value, path=""):
    """The path of every field, and again with its type where it has a value."""
    if isinstance(value, dict):
        for name, inner in value.items():
            yield f"{path}.{name}"
            yield from json_fields(inner, f"{path}.{name}")
    elif isinstance(value, list):
        for inner in value:
            yield from json_fields(inner, f"{path}[]")
    elif value is not None:
        yield f"{path}: " + {str: "text", bool: "boolean"}.get(type(value), "number")


def answers(folder):
    """What each subcommand that prints JSON says of one shift."""
    db = ("--db", folder / "center.db")
    yield "run", script(db[1], SHIFT, "--profile", "wisconsin")
    (folder / "calls.csv").write_text(CALLS, "utf-8")
    yield "import calls", ask("import", "calls", folder / "calls.csv", *db)
    for kind in ("streets", "premises", "wreckers", "directory"):
        yield f"import {kind}", ask("import", kind, TOWN / f"{kind}.csv", *db)
    yield "import units", ask("import", "units", TOWN / "line_up.csv", *db)
    for report in REPORTS:
        period = () if report.startswith(("call", "outage")) else ("--from", "2026-03-01", "--to", "2026-03-03")
        yield f"report {report}", ask("report", *report.split(), *period, *db)
    for form in ("json", "eido"):
        yield f"export {form}", json.loads(run("export", "calls", "--format", form, *db))
    yield "export csv", dict.fromkeys(run("export", "calls", "--format", "csv", *db).splitlines()[0].split(","))
    for name in ("board", "briefing", "verify"):
        yield name, ask(name, *db)
    yield "search", ask("search", "Sample", *db)
    for line in ("BOARD", "NEW NOISE 7 Madeup Ct", "FIND bicycle", "WHERE 25 Sample St"):
        yield f"do {line}", ask("do", line, *db)
    yield "practice --bot", ask("practice", "routine-stops", "--bot", "absent")
    yield "practice --progress", ask("practice", "--progress")


def surface(folder):
    """For each command, verb, table of a file or JSON answer, the list of what it offers and needs."""
    found = [*subcommands(dispatch, "dispatch"), *all_verbs(), *files()]
    found += [(f"JSON of {name}", json_fields(answer)) for name, answer in answers(folder)]
    return {name: sorted(set(offered)) for name, offered in found}


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        os.environ["XDG_DATA_HOME"] = scratch
        rows = [
            f"{json.dumps(name)}: {json.dumps(offered)}" for name, offered in sorted(surface(Path(scratch)).items())
        ]
    print("{\n" + ",\n".join(rows) + "\n}")
