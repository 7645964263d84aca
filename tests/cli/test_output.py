"""Tables and progress bars, in a pipe and on a terminal."""

import io
import sys

import pyte
import pytest

from dispatch_tui.cli.output import ProgressBar, print_table

ODD = "[bold]Main[/bold] [/] :smile: \\[x] {task}"
LONG = " ".join(f"word{number}" for number in range(60))


class Tty(io.StringIO):
    def isatty(self):
        return True

    def lines(self):
        screen = pyte.Screen(50, 40)
        pyte.Stream(screen).feed(self.getvalue().replace("\n", "\r\n"))
        return [line.rstrip() for line in screen.display if line.strip()]


@pytest.fixture(autouse=True)
def narrow_and_colourful(monkeypatch):
    for name, value in {"COLUMNS": "50", "TERM": "xterm", "FORCE_COLOR": "1"}.items():
        monkeypatch.setenv(name, value)


@pytest.mark.parametrize("term", ["xterm", "dumb"])
def test_in_a_pipe_each_row_is_one_whole_plain_line(capsys, monkeypatch, term):
    monkeypatch.setenv("TERM", term)
    print_table([("ok", ODD), ("problem", (LONG, "", "Fix: a\nb")), ("東京", "")], ("A", "B"), styles={"ok": "green"})
    assert capsys.readouterr().out == f"ok       {ODD}\nproblem  {LONG} Fix: a b\n東京\n"


def test_an_empty_column_does_not_make_another_wrap(capsys):
    print_table([("D12", "a long role", ""), ("S1", "short", "")], indent=2)
    assert capsys.readouterr().out == "  D12  a long role\n  S1   short\n"


def test_on_a_terminal_a_table_has_headings_and_wraps_without_losing_a_letter(monkeypatch):
    monkeypatch.setattr(sys, "stdout", terminal := Tty())
    print_table([("one", ODD), ("two", (LONG, "x" * 100)), ("red", "\x1b[2J")], ("Name", "[i]Words"))
    lines = terminal.lines()
    assert lines[:2] == ["Name  [i]Words", f"one   {ODD}"] and lines[-1] == "red   ␛[2J"
    assert all(line.startswith("      ") for line in lines[3:-1])
    assert "".join("".join(lines[2:-1]).split()) == f"two{LONG.replace(' ', '')}{'x' * 100}"


def test_a_path_is_left_in_one_piece(monkeypatch):
    monkeypatch.setattr(sys, "stdout", terminal := Tty())
    print_table([("auto", LONG)], wrap=False)
    assert terminal.getvalue() == f"auto  {LONG}\n"


def test_a_progress_bar_is_drawn_on_a_terminal_and_then_wiped(monkeypatch):
    monkeypatch.setattr(sys, "stderr", terminal := Tty())
    with ProgressBar() as bar:
        bar.show("Reading [/] :smile:")
        bar.show("Saving", 0.5)
    assert all(words in terminal.getvalue() for words in ("Reading [/] :smile:", "Saving", "50%"))
    assert terminal.lines() == []


def test_no_progress_bar_goes_into_a_pipe(capsys):
    with ProgressBar() as bar:
        bar.show("Saving", 0.5)
    assert capsys.readouterr() == ("", "")
