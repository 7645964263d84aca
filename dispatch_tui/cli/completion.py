"""dispatch completion"""

import click
from click.shell_completion import get_completion_class


@click.command("completion")
@click.argument("shell", type=click.Choice(["bash", "zsh", "fish"]))
def command(shell: str) -> None:
    """Print the script that makes Tab complete this program's commands.

    \b
    bash, in ~/.bashrc:                   eval "$(dispatch completion bash)"
    zsh, in ~/.zshrc after compinit:      eval "$(dispatch completion zsh)"
    fish, in ~/.config/fish/config.fish:  dispatch completion fish | source
    """
    writer = get_completion_class(shell)
    assert writer
    script = writer(click.get_current_context().find_root().command, {}, "dispatch", "_DISPATCH_COMPLETE").source()
    click.echo(script.encode())  # as bytes, or Windows would add carriage returns that a shell cannot read
