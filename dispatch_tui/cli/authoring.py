"""What the commands for writing a profile and a scenario have in common."""

import os
import sys
from pathlib import Path
from typing import NoReturn

import click

from dispatch_tui.policy.mistake import Mistake

MISTAKES_SHOWN = 20


def toml_path(file: str, example: str) -> Path:
    if not os.path.basename(file):
        raise click.UsageError(f"Name the file to write, such as {example}.")
    return Path(os.path.expanduser(file if file.lower().endswith(".toml") else f"{file}.toml"))


def write_new(path: Path, content: bytes) -> None:
    try:
        with path.open("xb") as out:
            out.write(content)
    except FileExistsError:
        raise click.ClickException(f"{path} already exists, and was left as it is. Choose another name.") from None
    except OSError as error:
        raise click.ClickException(f"{path} cannot be written: {error.strerror}.") from None


def exit_with(mistake: Mistake) -> NoReturn:
    for each in [mistake, *mistake.others][:MISTAKES_SHOWN]:
        click.echo(str(each), err=True)
    if (more := len(mistake.others) + 1 - MISTAKES_SHOWN) > 0:
        click.echo(f"And {more} more.", err=True)
    sys.exit(1)
