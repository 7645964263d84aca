"""dispatch scenario"""

import click

from dispatch_tui.cli.authoring import exit_with, toml_path, write_new
from dispatch_tui.cli.output import print_table
from dispatch_tui.cli.shared import complete_scenario, profile_flag
from dispatch_tui.desk.desk import read_profile
from dispatch_tui.policy.bundled import DATA
from dispatch_tui.policy.durations import spell_duration
from dispatch_tui.policy.mistake import Mistake, raise_any
from dispatch_tui.system import quoted
from dispatch_tui.training.scenarios.course import (
    applies_to,
    load_scenario,
    scenario_faults,
    scenario_names,
    scenario_path,
)
from dispatch_tui.training.scenarios.scenario import Scenario


@click.group("scenario")
def command() -> None:
    """List, write or check practice scenarios.

    \b
    Example:
      dispatch scenario list
    """


@command.command("list")
def list_bundled() -> None:
    """Describe the scenarios that come with the program.

    They are listed in course order.

    \b
    Example:
      dispatch scenario list
    """
    scenarios = {name: load_scenario(name) for name in scenario_names()}
    print_table(
        (name, (f"{each.title} ({_length(each)})", each.about, f"Profiles: {', '.join(applies_to(each))}"))
        for name, each in scenarios.items()
    )


@command.command()
@click.argument("file")
@click.option(
    "--from",
    "source",
    metavar="NAME",
    shell_complete=complete_scenario,
    help="Start from a copy of this bundled scenario.",
)
def new(file: str, source: str | None) -> None:
    """Start a scenario of your own.

    It writes a short file with comments for you to edit, and never overwrites one.

    \b
    Example:
      dispatch scenario new night-shift.toml
    """
    path = toml_path(file, "night-shift.toml")
    try:
        text = (scenario_path(source) if source else DATA / "new_scenario.toml").read_bytes()
    except Mistake as mistake:
        raise click.ClickException(str(mistake)) from None
    except OSError as error:
        raise click.ClickException(f"{source} cannot be read: {error.strerror}.") from None
    write_new(path, text)
    click.echo(f"Wrote {path}. Edit it, then run: dispatch scenario check {quoted(str(path))}")


@command.command()
@click.argument("name", metavar="NAME|FILE", shell_complete=complete_scenario)
@profile_flag("Check it under this profile only.")
def check(name: str, profile: str | None) -> None:
    """Check a scenario for mistakes.

    Exits with 1 if there are any.

    \b
    Example:
      dispatch scenario check night-shift.toml
    """
    try:
        scenario = load_scenario(name)
        profiles = [profile] if profile else applies_to(scenario)
        faults = {each: scenario_faults(scenario, read_profile(each)) for each in profiles}
        raise_any([Mistake(name, *fault) for fault in faults[profiles[0]]])
    except Mistake as mistake:
        exit_with(mistake)
    counts = f"units: {len(scenario.units)}, events: {len(scenario.events)}"
    click.echo(f"{name} has no mistakes: {scenario.title} ({_length(scenario)}, {counts}).")
    click.echo(f"It plays under {', '.join(each for each in profiles if not faults[each])}.")
    for unsuited in filter(faults.__getitem__, profiles):
        click.echo("Not under {}: {}: {}".format(unsuited, *faults[unsuited][0]))
    under = ["--profile", profile] if profile else []
    click.echo(f"To play it: {' '.join(map(quoted, ['dispatch', 'practice', name, *under]))}")


def _length(scenario: Scenario) -> str:
    return spell_duration(scenario.lasts) if scenario.lasts else "no end"
