"""dispatch run"""

import codecs
import os
import sys
import time
from collections.abc import Iterator
from contextlib import suppress
from itertools import filterfalse, islice, tee
from pathlib import Path
from typing import BinaryIO

import click
from msgspec import structs

from dispatch_tui.cli.shared import UserFile, db_option, json_option, open_desk, print_reply, profile_option
from dispatch_tui.core.commands import Refusal
from dispatch_tui.core.times import clock
from dispatch_tui.desk import Desk, Reply
from dispatch_tui.desk.desk import read_profile
from dispatch_tui.desk.hearing import UNHEARD, console_is_open
from dispatch_tui.language.grammar import MAX_LINE
from dispatch_tui.language.script import is_blank, read_line
from dispatch_tui.policy.bundled import DEFAULT_PROFILE
from dispatch_tui.policy.mistake import Mistake
from dispatch_tui.policy.text_file import decode_text

MOST_LINE_BYTES = 8 * MAX_LINE


@click.command("run")
@click.argument("script", type=UserFile("rb"))
@db_option
@profile_option
@json_option
def command(script: BinaryIO, db: Path | None, profile: str | None, as_json: bool) -> None:
    """Run a script of timed commands, without waiting.

    Each line is a time and a command, such as 14:02 ON 214. Give - as SCRIPT to read standard input. Without --db,
    nothing is saved.

    \b
    Example:
      dispatch run shift.txt
    """
    today = now = int(time.time())
    lines = script_lines(script)
    if not (db and os.path.exists(db) and os.path.getsize(db)):
        lines, ahead = tee(lines)
        now = _first_time(ahead, today, profile, patient=script.seekable())
        del ahead  # or every line of an endless script would be kept for it
    refused, empty = False, True
    with open_desk(db, profile, clock=lambda: now) as desk:
        desk.seat = structs.replace(desk.seat, scripted=True)
        # A script on a database already in use goes on from its last entry.
        previous = desk.board.at if desk.board.seq > 1 else None
        for number, line in enumerate(lines, 1):
            if is_blank(line):
                continue
            try:
                now, text = read_line(line, previous, today, desk.profile.tz)
            except Refusal as refusal:
                reply, stamp = Reply(False, str(refusal)), ""
            else:
                previous = now
                reply, stamp = desk.submit(text), clock(now, desk.profile.tz)
            refused, empty = refused or not reply.ok, False
            # With a database, a reader that goes away must not leave the script half entered.
            if not print_reply(reply, number, as_json, f"{number:>3} {stamp:8} ") and db is None:
                sys.exit(1)
        if db and _unheard(desk):
            click.echo(f"An emergency is waiting. {UNHEARD}", err=True)
    if empty:
        click.echo("The script has no commands in it.", err=True)
    sys.exit(1 if refused else 0)


def _unheard(desk: Desk) -> bool:
    waiting = any(unit.emergency and unit.emergency.acknowledged is None for unit in desk.board.units.values())
    return waiting and not console_is_open(desk.journal, time.time())


def _first_time(lines: Iterator[str], today: int, profile: str | None, patient: bool) -> int:
    """For a new database's opening entry. A program on a pipe may await each answer, so there one line is read."""
    with suppress(Mistake):  # which opening the desk reports
        zone = read_profile(profile or DEFAULT_PROFILE).tz
        for line in islice(filterfalse(is_blank, lines), None if patient else 1):
            with suppress(Refusal):
                return read_line(line, None, today, zone)[0]
    return today


def script_lines(script: BinaryIO) -> Iterator[str]:
    """A line at a time, so that a program feeding commands gets each answer as it comes."""
    first = _next_line(script)
    if first.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)) or b"\0" in first[:2]:
        yield from decode_text(first + script.read()).split("\n")
        return
    while first:
        yield from decode_text(first).removesuffix("\n").split("\n")
        first = _next_line(script)


def _next_line(script: BinaryIO) -> bytes:
    """Of a line too long to be accepted, only enough is kept to refuse it."""
    line = rest = script.readline(MOST_LINE_BYTES)
    while len(rest) == MOST_LINE_BYTES and not rest.endswith(b"\n"):
        rest = script.readline(MOST_LINE_BYTES)
    return line
