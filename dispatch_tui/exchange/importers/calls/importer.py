"""Defines `dispatch import calls`, which loads another system's calls into the history."""

from msgspec import structs

from dispatch_tui.desk import Desk, Reply
from dispatch_tui.exchange.importers.calls.columns import CALL_FIELDS
from dispatch_tui.exchange.importers.calls.load_history import load_history, preview_history
from dispatch_tui.exchange.importers.calls.read import CallFile, read_calls
from dispatch_tui.exchange.pipeline.columns import FieldList
from dispatch_tui.exchange.pipeline.importer import Importer, ImportJob, ImportOption


def _read(job: ImportJob, fields: FieldList) -> CallFile:
    assert job.profile
    return read_calls(job.path, job.profile, job.corrections, job.progress("Reading"), fields=fields)


def _store(desk: Desk, read: CallFile, job: ImportJob) -> Reply:
    if job.dry_run:
        loaded = preview_history(desk, read.calls)
    else:
        waiting = "Waiting for another import to finish"
        loaded = load_history(desk, read.calls, job.path.name, job.progress("Saving"), lambda: job.show(waiting, None))
    renumbered = (
        f"Calls whose number is already used by a different call: {loaded.renumbered:,}. "
        "Each was given a longer number."
    )
    parts = (
        (loaded.updated, "updated"),
        (loaded.unchanged, "already there"),
        (loaded.worked, "worked here and left alone"),
    )
    others = "".join(f", {count:,} {what}" for count, what in parts if count)
    counts = structs.asdict(loaded)
    return Reply(
        True,
        f"Calls: {loaded.added:,} added to the history{others}.",
        lines=(renumbered,) if loaded.renumbered else (),
        data={"calls": counts.pop("added"), **counts},
    )


IMPORTER = Importer(
    name="calls",
    help="Load past calls, for reports and searches. None goes on the live board.",
    fields=CALL_FIELDS,
    reader=_read,
    store=_store,
    options=(
        ImportOption(
            "--dates",
            "dates",
            "Whether dates have the month first (mdy) or the day first (dmy).",
            choices=("mdy", "dmy"),
        ),
        ImportOption("--date", "date", "The date to use for a file that gives only times.", metavar="YYYY-MM-DD"),
        ImportOption("--24-hour", "clock24", "Times with no AM or PM are on the 24-hour clock."),
        ImportOption(
            "--zone",
            "zone",
            "The time zone of the file's times, such as UTC, if it is not the profile's.",
            metavar="NAME",
        ),
    ),
    needs_profile=True,
)
