"""dispatch models"""

import shutil
from pathlib import Path

import click

from dispatch_tui.cli.training.practice import plainly


@click.command("models")
@click.argument("folder", required=False, type=click.Path(path_type=Path, file_okay=False))
def command(folder: Path | None) -> None:
    """Download the speech and language models for practice.

    They need the voice extra. With FOLDER, they are also copied there, for a machine that has no network.

    \b
    Example:
      dispatch models
    """
    from dispatch_tui.training.models import FOLDER_VARIABLE, MODELS, NO_EXTRA, downloaded, has_extra

    if not has_extra():
        raise click.ClickException(NO_EXTRA)
    with plainly():
        files = {model: downloaded(model) for model in MODELS}
    if not folder:
        click.echo("The models are on this machine. Practice shifts need no network now.")
        return
    try:
        for model, originals in files.items():
            for original, copy in zip(originals, model.in_folder(folder.expanduser()), strict=True):
                copy.parent.mkdir(parents=True, exist_ok=True)
                # A copy that is cut short must not pass for a model.
                shutil.copyfile(original, copy.with_name(f"{copy.name}.part")).replace(copy)
    except OSError as error:
        raise click.ClickException(f"The models could not be copied to {folder}: {error.strerror or error}.") from None
    click.echo(f"The models are in {folder}. To use them, set {FOLDER_VARIABLE} to that folder.")
