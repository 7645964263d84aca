"""What is left of a finished shift: its line in the trainee's progress, and its printable debrief."""

import re
import time
from itertools import count
from pathlib import Path

from dispatch_tui.core.commands import Refusal, plain_text
from dispatch_tui.exchange.exports.file import write_private
from dispatch_tui.reports.as_page import as_page
from dispatch_tui.reports.model import Report
from dispatch_tui.system import private_folder
from dispatch_tui.training.practice import Practice
from dispatch_tui.training.scoring.debrief import Debrief
from dispatch_tui.training.scoring.progress import keep
from dispatch_tui.training.shift_file import Setup


def write_page(path: Path, report: Report) -> None:
    """Raises `Refusal`."""
    write_private(path, [as_page(report)], page=True)


def put_away(
    folder: Path, setup: Setup, practice: Practice, result: Debrief, page: Path | None = None
) -> tuple[bool, Path | None, list[str]]:
    """Whether the result was kept, where its page is, and what to tell the trainee.

    A `page` that cannot be written goes in `folder`.
    """
    notes, written = [], None
    try:
        keep(folder, setup.trainee, practice, result, setup.exam)
        kept = True
    except (OSError, Refusal) as error:
        kept = False
        notes.append(f"The result is not in your progress yet; run with --resume to try again. {error}")
    for asked in [page, None] if page else [None]:
        try:
            write_page(path := asked or _new_page(folder, setup.trainee, practice), result.report)
            notes.append(f"Printable debrief: {path}")
            written = path
            break
        except (OSError, Refusal) as error:
            notes.append(f"The debrief was not written. {error}")
    return kept, written, list(map(plain_text, notes))


def _new_page(folder: Path, trainee: str, practice: Practice) -> Path:
    pages = private_folder(folder / "debriefs")
    name = re.sub(r"\W+", "-", f"{time.strftime('%Y%m%d-%H%M')} {trainee[:30]} {practice.scenario.name[:30]}").strip(
        "-"
    )
    return next(path for n in count(1) if not (path := pages / f"{name}{f'-{n}' if n > 1 else ''}.html").exists())
