"""Tables, reports and progress bars, drawn by rich.

On a terminal a table has headings and wraps to fit. In a file or a pipe each row is one whole, plain line, for grep.
Rich is imported only when something is drawn, because every subcommand's start would otherwise pay for it.
"""

import shutil
import sys
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from typing import TYPE_CHECKING, TextIO

import click

if TYPE_CHECKING:
    from rich.console import Console
    from rich.progress import Progress

    from dispatch_tui.reports.model import Report

# Several strings each start a line of their own on a terminal, and are joined by spaces elsewhere.
Cell = str | tuple[str, ...]

NARROWEST = 40
PAGE_WIDTH = 120  # of a report in a file or a pipe, where there is no terminal to fit
_ENDLESS = 10**9
_STATE_STYLES = {"ok": "green", "warning": "yellow", "problem": "bold red"}


def _is_terminal(stream: TextIO | None) -> bool:
    return stream is not None and stream.isatty()


def _console(stream: TextIO, terminal: bool, width: int | None = None) -> "Console":
    """Users' text is never read as markup or emoji codes, and FORCE_COLOR cannot colour a pipe."""
    from rich.console import Console

    # Given a width alone, rich takes a dumb terminal for 80 columns wide.
    height = 25 if width else None
    return Console(
        file=stream, force_terminal=terminal, width=width, height=height, markup=False, emoji=False, highlight=False
    )


def _terminal_width() -> int:
    return max(shutil.get_terminal_size((PAGE_WIDTH, 24)).columns, NARROWEST)


def print_table(
    rows: Iterable[Sequence[Cell]],
    headings: Sequence[str] = (),
    *,
    indent: int = 0,
    wrap: bool = True,
    styles: Mapping[str, str] | None = None,
) -> None:
    """`styles` colours the first column, by its words. Turn `wrap` off for paths, which must copy in one piece."""
    from rich.table import Table
    from rich.text import Text

    from dispatch_tui.core.commands import plain_text

    terminal = _is_terminal(sys.stdout)
    table = Table(box=None, padding=(0, 2, 0, 0), pad_edge=False, show_header=terminal and bool(headings))
    for row in rows:
        parts = [(cell,) if isinstance(cell, str) else cell for cell in row]
        words = [("\n" if terminal else " ").join(map(plain_text, filter(None, each))) for each in parts]
        table.add_row(Text(words[0], (styles or {}).get(words[0], "")), *map(Text, words[1:]))
    if not table.rows:
        return
    for place, column in enumerate(table.columns):
        column.header, column.overflow = Text(headings[place] if headings else ""), "fold"
    console = _console(sys.stdout, terminal, _terminal_width() - indent if terminal and wrap else _ENDLESS)
    for segments in console.render_lines(table, pad=False):
        line = Text.assemble(" " * indent, *((segment.text, segment.style or "") for segment in segments))
        line.rstrip()
        if terminal:
            console.print(line, soft_wrap=True)
        else:
            click.echo(line.plain)


def print_findings(findings: Iterable[tuple[Sequence[str], str, str]]) -> None:
    """Each is its labels, which start with ok, warning or problem; then what was found, and how to fix it."""
    rows: list[list[Cell]] = [[*labels, (found, fix and f"Fix: {fix}")] for labels, found, fix in findings]
    print_table(rows, styles=_STATE_STYLES)


def print_report(report: "Report") -> None:
    """The lines are those of the console's report panel."""
    from dispatch_tui.reports.as_text import as_text

    for text, look in as_text(report, _terminal_width()):
        colour = {"warn": "yellow", "title": "cyan"}.get(look)
        click.secho(text, fg=colour, bold=look in ("strong", "title") or None, dim=look == "dim" or None)


class ProgressBar:
    """One bar on standard error, if that is a terminal. It is wiped when the work ends."""

    def __init__(self) -> None:
        self._bar: Progress | None = None
        self._doing = ""

    def show(self, doing: str, share: float | None = None) -> None:
        """`share` runs from 0 to 1. Without it the bar only shows that the work is going on."""
        if not _is_terminal(sys.stderr):
            return
        self._bar = self._bar or _started_bar()
        total = None if share is None else 1
        if doing != self._doing or self._bar.tasks[0].total != total:
            self._doing = doing
            for task in self._bar.task_ids:
                self._bar.remove_task(task)
            self._bar.add_task(doing, total=total)
        self._bar.update(self._bar.task_ids[0], completed=share)

    def clear(self) -> None:
        """Call it before printing or asking anything, or the bar would be drawn over that."""
        if self._bar:
            self._bar.stop()
        self._bar, self._doing = None, ""

    def __enter__(self) -> "ProgressBar":
        return self

    def __exit__(self, *_: object) -> None:
        self.clear()


def _started_bar() -> "Progress":
    from rich.progress import BarColumn, Progress, TaskProgressColumn, TextColumn, TimeElapsedColumn

    console = _console(sys.stderr, terminal=True)
    bar = Progress(
        TextColumn("{task.description}", markup=False),
        BarColumn(),
        TaskProgressColumn(),
        TimeElapsedColumn(),
        console=console,
        disable=console.is_dumb_terminal,
        transient=True,
        refresh_per_second=4,
        redirect_stdout=False,
        redirect_stderr=False,
    )
    bar.start()
    return bar


@contextmanager
def working(doing: str) -> Iterator[None]:
    """A bar for work that cannot tell how far it has got."""
    with ProgressBar() as bar:
        bar.show(doing)
        yield
