"""dispatch completion"""

import click
from click.shell_completion import get_completion_class


@click.command("completion")
@click.argument("shell", type=click.Choice(["bash", "zsh", "fish"]))
def command(shell: str) -> None:
    """Set up Tab completion in your shell.

    It prints a script for the shell to load when it starts.

    \b
    Examples:
      eval "$(dispatch completion bash)"  # in ~/.bashrc
      eval "$(dispatch completion zsh)"   # in ~/.zshrc, after compinit
      dispatch completion fish | source   # in ~/.config/fish/config.fish
    """
    writer = get_completion_class(shell)
    assert writer
    script = writer(click.get_current_context().find_root().command, {}, "dispatch", "_DISPATCH_COMPLETE").source()
    click.echo(script.encode())  # as bytes, or Windows would add carriage returns that a shell cannot read
