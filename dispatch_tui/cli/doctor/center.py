"""The doctor's look at what the database holds: the profile, the line-up, the street file and the time."""

import time
from collections.abc import Iterator
from contextlib import suppress
from zoneinfo import ZoneInfo, ZoneInfoNotFoundError

from dispatch_tui.cli.doctor.finding import DAY_S, Finding, span
from dispatch_tui.core.times import local
from dispatch_tui.desk import Desk
from dispatch_tui.desk.clock import SMALLEST_STEP_S
from dispatch_tui.desk.profile_changes import changes, newer_words
from dispatch_tui.desk.room_clock import server_time
from dispatch_tui.journal import JournalError
from dispatch_tui.policy.bundled import DEFAULT_PROFILE

LINE_UP_DAYS = 30
STREET_DAYS = 365
CLOCK_OUT_S = 60


def profile(desk: Desk, flag: str) -> Finding:
    kept = desk.profile
    found = changes(kept)
    newer = newer_words(kept, found.newer) if found.newer else ""
    take_up = f"dispatch do{flag} PROFILE"
    if found.mistake:
        detail = f"{newer} {kept.name} is in force, but its file cannot be used: {found.mistake}".strip()
        return Finding("profile", "warning", detail, f"Correct the file or put it back, then: {take_up}")
    if found.tables:
        cause = newer or f"{kept.name} has been edited since it was put in force."
        detail = f"{cause} Loading it keeps running timers, and changes: {', '.join(found.tables)}."
        return Finding("profile", "warning", detail, take_up)
    general = ", the general procedure," if kept.origin == DEFAULT_PROFILE else ""
    return Finding("profile", "ok", f"{kept.name}{general} is in force.")


def line_up(desk: Desk, now: float, flag: str) -> Finding:
    fix = f"dispatch import units{flag} FILE"
    if not (units := desk.board.line_up):
        return Finding("line-up", "warning", "There are no units.", fix)
    with desk.journal.reading():
        (edited,) = desk.journal.connection.execute(
            "SELECT coalesce(max(at), 0) FROM entries WHERE verb IN ('LINEUP', 'ROSTER', 'UNROSTER')"
        ).fetchone()
    age = now - max(edited, *(unit.on_at for unit in units))
    detail = f"{len(units):,} unit{'s' * (len(units) != 1)}, last updated {span(age)} ago."
    return (
        Finding("line-up", "warning", detail, fix) if age > LINE_UP_DAYS * DAY_S else Finding("line-up", "ok", detail)
    )


def streets(desk: Desk, now: float, flag: str) -> Finding:
    fix = f"dispatch import streets{flag} FILE"
    if not (files := [file for file in desk.board.street_files.values() if not file.of_beats]):
        return Finding("streets", "warning", "There is no street file, so addresses are not checked.", fix)
    newest = max(files, key=lambda file: file.at)
    age = now - newest.at
    detail = f"{newest.name} was loaded {span(age)} ago."
    return Finding("streets", "warning", detail, fix) if age > STREET_DAYS * DAY_S else Finding("streets", "ok", detail)


def clock(desk: Desk | None, now: float) -> Iterator[Finding]:
    found = list(_clock_faults(desk, now))
    try:
        ZoneInfo((desk and desk.profile.zone) or "America/Chicago")
    except (ZoneInfoNotFoundError, OSError, ValueError):
        yield Finding("clock", "problem", "This machine lacks time zone data.", "pip install --upgrade tzdata")
    else:
        if not found:
            shown = local(int(now), desk.profile.tz if desk else None)
            yield Finding("clock", "ok", f"It is {shown:%Y-%m-%d %H:%M %Z}. Check that against another clock.")
    yield from found


def _clock_faults(desk: Desk | None, now: float) -> Iterator[Finding]:
    if desk is None:
        return
    fix = "Set this machine's clock."
    if desk.journal.shared and desk.journal.link_up:
        with suppress(JournalError):  # the link has a line of its own
            if (out := abs(server_time(desk.journal) - time.time())) > CLOCK_OUT_S:
                yield Finding("clock", "warning", f"It is {span(out)} from the server's, which the room goes by.", fix)
    # A script's lines give their own times, which say nothing of the clock.
    elif not desk.confirmed.scripted_since and (behind := desk.confirmed.at - now) >= SMALLEST_STEP_S:
        detail = f"It is {span(behind)} behind the last entry."
        yield Finding("clock", "problem" if behind > CLOCK_OUT_S else "warning", detail, fix)
