"""dispatch practice --script"""

import sys
from typing import BinaryIO

import click
from msgspec import structs

from dispatch_tui.cli.run import script_lines
from dispatch_tui.cli.shared import print_reply
from dispatch_tui.core.commands import plain_text
from dispatch_tui.core.times import clock, local
from dispatch_tui.language.script import is_blank
from dispatch_tui.training.practice import Practice
from dispatch_tui.training.script import ScriptedTrainee


def play_script(practice: Practice, script: BinaryIO, as_json: bool) -> None:
    """Prints each reply as its line is read, and leaves the shift over."""
    trainee, zone = ScriptedTrainee(practice), practice.profile.tz
    for number, line in enumerate(script_lines(script), 1):
        if is_blank(line):
            continue
        reply, heard = trainee.type(line), trainee.heard()
        for each in () if as_json else heard:
            click.echo(plain_text(f"    {clock(each.at, zone)} {each.speaker or 'Terminal'}: {each.words}"))
        more = {
            "at": local(practice.now, zone).isoformat(),
            "heard": [structs.asdict(each) | {"at": local(each.at, zone).isoformat()} for each in heard],
        }
        stamp = f"{number:>3} {clock(practice.now, zone)} > "
        if not print_reply(structs.replace(reply, data=reply.data | more), number, as_json, stamp):
            sys.exit(1)
    trainee.finish()
