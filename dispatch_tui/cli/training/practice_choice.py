"""Which shift `dispatch practice` plays: a scenario, a generated one or a replay, and under which profile."""

import os
from pathlib import Path
from typing import TYPE_CHECKING

import click
from msgspec import Struct, structs

from dispatch_tui.cli.output import print_table

if TYPE_CHECKING:
    from dispatch_tui.policy.profile import Profile
    from dispatch_tui.training.scenarios.scenario import Scenario

STEADY_LOAD = 12
HOUR_S = 3600


class Choice(Struct, frozen=True):
    scenario: str | None
    profile: str | None
    load: float | None
    lasts: str | None
    units: int | None
    replay: Path | None
    start: str | None
    districts: tuple[str, ...]
    maps: tuple[str, ...]

    def __post_init__(self) -> None:
        if self.scenario and (self.replay or self.load is not None or self.units is not None):
            raise click.UsageError("A scenario has its own calls and units. Leave out --replay, --load and --units.")
        if self.replay and self.load is not None:
            raise click.UsageError("A replay has its own calls. Leave out --load.")
        if not self.replay and (self.start or self.districts or self.maps):
            raise click.UsageError("--start, --district and --map go with --replay FILE.")

    @property
    def made(self) -> bool:
        return any(each is not None for each in (self.scenario, self.replay, self.load, self.lasts, self.units))


def choose(choice: Choice, endless: bool, exam: bool = False) -> tuple["Scenario", "Profile"]:
    """Unless `endless` is allowed, a shift with no end of its own gets an hour. Raises `Mistake` or `Refusal`."""
    from dispatch_tui.desk.desk import read_profile
    from dispatch_tui.policy.bundled import DEFAULT_PROFILE
    from dispatch_tui.training.scenarios.course import generated

    lasts = _read_lasts(choice.lasts)
    if choice.scenario:
        scenario, profile = _written(choice.scenario, choice.profile)
    else:
        profile = read_profile(choice.profile or DEFAULT_PROFILE)
        load = STEADY_LOAD if choice.load is None else choice.load
        scenario = _replay(choice, profile, lasts) if choice.replay else generated(load, lasts, choice.units)
    lasts = lasts or scenario.lasts or (None if endless else HOUR_S)
    return structs.replace(scenario, lasts=lasts, varied=scenario.varied or (exam and not choice.replay)), profile


def _read_lasts(text: str | None) -> int | None:
    from dispatch_tui.policy.durations import read_duration

    if text is None:
        return None
    if (seconds := read_duration(text)) is None or seconds < 60:
        raise click.UsageError(f'--lasts takes a length of at least a minute, such as "20 min" or "8 h", not {text!r}.')
    return seconds


def _written(name: str, asked: str | None) -> tuple["Scenario", "Profile"]:
    from dispatch_tui.desk.desk import read_profile
    from dispatch_tui.policy.bundled import DEFAULT_PROFILE
    from dispatch_tui.training.scenarios.course import load_scenario

    if name.isdecimal() and not any(os.path.isfile(name + ending) for ending in ("", ".toml")):
        numbered = _numbered(read_profile(asked) if asked else None)
        if name not in numbered:
            raise click.UsageError(f"The shifts of the course are numbered from 1 to {len(numbered)}.")
        scenario = numbered[name]
    else:
        scenario = load_scenario(name)
    profile = read_profile(asked or next(iter(scenario.profiles), DEFAULT_PROFILE))
    return _under(scenario, profile), profile


def _numbered(profile: "Profile | None") -> dict[str, "Scenario"]:
    """The course as the menu has it: the shifts that end, and can be played under this profile."""
    from dispatch_tui.training.scenarios.course import load_scenario, scenario_names

    lessons = (each for each in map(load_scenario, scenario_names()) if each.lasts)
    course = (each for each in lessons if not profile or _plays_under(each, profile))
    return {str(number): each for number, each in enumerate(course, 1)}


def _under(scenario: "Scenario", profile: "Profile") -> "Scenario":
    """Raises `Mistake` if it cannot be played under this profile."""
    from dispatch_tui.policy.bundled import profile_names
    from dispatch_tui.policy.mistake import Mistake, raise_any
    from dispatch_tui.training.scenarios.course import fitted, scenario_faults

    # An agency's own file is on no scenario's list, so the checks alone decide whether it fits.
    if scenario.profiles and profile.origin in profile_names() and profile.name not in scenario.profiles:
        fix = f"It is written for {', '.join(scenario.profiles)}. Use one of those, or leave out --profile."
        raise Mistake("", "", f"{scenario.name} does not apply to {profile.name}. {fix}")
    scenario = fitted(scenario, profile)
    where = f"{scenario.name} under {profile.name}"
    raise_any([Mistake(where, key, fix) for key, fix in scenario_faults(scenario, profile)])
    return scenario


def _plays_under(scenario: "Scenario", profile: "Profile") -> bool:
    from dispatch_tui.policy.mistake import Mistake

    try:
        _under(scenario, profile)
    except Mistake:
        return False
    return True


def _replay(choice: Choice, profile: "Profile", lasts: int | None) -> "Scenario":
    from dispatch_tui.cli.importing.request import plain_failures
    from dispatch_tui.exchange.pipeline.corrections import Corrections
    from dispatch_tui.exchange.pipeline.saved_mapping import corrections_for
    from dispatch_tui.training.scenarios.replay import replayed

    assert choice.replay
    path = choice.replay.expanduser()
    pairs = [pair.partition("=") for pair in choice.maps]
    if not all(name.strip() and equals for name, equals, _ in pairs):
        raise click.UsageError("--map needs a field and a column: --map beat=District")
    columns = {name.strip().lower().replace("-", "_"): column.strip() or "none" for name, _, column in pairs}
    with plain_failures():
        saved = corrections_for(path) or Corrections()
        corrections = structs.replace(saved, columns=saved.columns | columns)
        return replayed(path, profile, choice.start, lasts, choice.districts, choice.units, corrections)


def offer_course(choice: Choice, folder: Path, trainee: str) -> Choice:
    """Asks which. The choice comes back unmade if the trainee would rather resume."""
    from dispatch_tui.core.commands import plain_text
    from dispatch_tui.desk.desk import read_profile
    from dispatch_tui.policy.mistake import Mistake
    from dispatch_tui.reports.model import Table
    from dispatch_tui.training.scenarios.course import load_scenario
    from dispatch_tui.training.scoring.progress import PASSES, progress
    from dispatch_tui.training.shift_file import saved_shifts

    table = next(part for part in progress(folder, trainee).sections[0].shown() if isinstance(part, Table))
    keys = [column.key for column in table.columns]
    records = {str(row.values[0]): dict(zip(keys, row.values, strict=True)) for row in table.rows}
    unfinished = saved_shifts(folder, trainee)
    course = _numbered(read_profile(choice.profile) if choice.profile else None)
    click.echo(f"PRACTICE: the course, with {trainee}'s best scores. Live data is not touched.\n")
    rows, to_do = [], list[str]()
    for number, scenario in course.items():
        record = records[scenario.name]
        mark = f"{record['best']:>3} {record['standing']}" if record["tries"] else ""
        rows.append((f"{number:>2}", scenario.title, f"{round((scenario.lasts or 0) / 60):>3} min", mark))
        to_do += [] if record["standing"] in PASSES else [number]
    rows.append((" g", "A generated shift, until you END it", "", ""))
    if unfinished:
        rows.append((" r", f"Resume: {unfinished[0][1].scenario.title}", "", ""))
    print_table(rows, indent=1)
    numbered = {number: each.name for number, each in course.items()}
    while True:
        answer = click.prompt("\nWhich", default="r" if unfinished else next(iter(to_do), "g")).strip()
        if answer.lower() == "r" and unfinished:
            return choice
        if answer.lower() == "g":
            return structs.replace(choice, load=STEADY_LOAD)
        try:
            load_scenario(numbered.get(answer, answer))
            return structs.replace(choice, scenario=numbered.get(answer, answer))
        except Mistake as mistake:
            click.echo(f"Give a number from 1 to {len(course)}." if answer.isdecimal() else plain_text(str(mistake)))
