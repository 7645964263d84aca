import json
import re
import runpy
import shlex
import tomllib
from pathlib import Path

import click
import pytest
from click.testing import CliRunner

from dispatch_tui.cli import dispatch
from dispatch_tui.cli.shared import live_database
from dispatch_tui.desk import Desk

ROOT = Path(__file__).parent.parent
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]

CALLS = """call number,received,closed,type,location,priority,unit,district
C-0078,2025-06-13 19:05,2025-06-13 19:30,THEFT,12 Sample St,3,215,3
C-0079,2025-06-13 19:20,,FIGHT,40 Fable Ave,1,214,3
"""
UNITS = "unit,officer,beat\n214,A. Example,1\n215,B. Sample,2\n"
# The files that the pages name. An import goes by what a file holds, not by its name.
FILES = {
    "calls.csv": CALLS,
    "export.csv": CALLS,
    "units.csv": UNITS,
    "line-up.xlsx": UNITS,
    "addresses.csv": "address,x,y,beat\n12 Sample St,1000,2000,1\n40 Fable Ave,1500,2600,2\n",
    "lines.txt": "END\n",
    "notes.csv": "address,note\n12 Sample St,Dog bites\n",
}
PASSWORD = "made-up password"


def blocks(page, *languages):
    fenced = re.findall(r"^ *```(\w*)\n(.*?)^ *```", page.read_text("utf-8"), re.DOTALL | re.MULTILINE)
    return [text for language, text in fenced if language in languages]


def shell_lines(page):
    """The arguments of each `dispatch` in the page's shell blocks."""
    lines = "".join(blocks(page, "sh", "console")).replace("\\\n", " ")
    found = re.findall(r"(?:^ *|&& |[$<]\()(?:\S*/)?dispatch((?: [^\n&|>)]*)?)(?=$|[&|>)])", lines, re.MULTILINE)
    return [shlex.split(rest, comments=True) for rest in found]


def subcommand(words):
    """The command that the first words name, and the words left for it."""
    command = dispatch
    while isinstance(command, click.Group) and words and not words[0].startswith("-"):
        command = command.get_command(click.Context(command), words[0])
        assert command, f"There is no subcommand {words[0]}"
        words = words[1:]
    return command, words


def pages_with(found):
    return pytest.mark.parametrize("page", [page for page in PAGES if found(page)], ids=lambda page: page.name)


@pytest.fixture
def center(tmp_path, monkeypatch):
    """A scratch folder with the files, and a live database in an outage. Returns the head of its journal."""
    monkeypatch.chdir(tmp_path)
    for name, text in FILES.items():
        Path(name).write_text(text, "utf-8")
    Path("our-scenario.toml").write_text(blocks(ROOT / "docs" / "scenarios.md", "toml")[0], "utf-8")
    with Desk(live_database(None)) as desk:
        for line in ("OUTAGE START 2025-06-13 19:45", "TS 216 Hwy 0; WI XMP123", "NEW THEFT 75 Sample St"):
            assert desk.submit(line).ok
    head = json.loads(CliRunner().invoke(dispatch, ["verify", "--json"]).stdout)["journal"]
    return [str(head["entry"]), head["hash"]]


def test_the_reference_is_current():
    made = runpy.run_path(str(ROOT / "docs" / "reference.py"))["page"]()
    assert (ROOT / "docs" / "reference.md").read_text("utf-8") == made, "Run: python docs/reference.py"


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    links = re.findall(r"\]\((?!https?:|#)([^)#]+)", page.read_text("utf-8"))
    assert [link for link in links if not (page.parent / link).exists()] == []


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_to_a_section_find_its_heading(page):
    def anchors(file):
        headings = re.findall(r"^#+ (.*)", file.read_text("utf-8"), re.MULTILINE)
        return {re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings}

    links = re.findall(r"\]\((?!https?:)([^)#]*)#([^)]+)", page.read_text("utf-8"))
    assert [(file, part) for file, part in links if part not in anchors(page.parent / (file or page.name))] == []


def test_every_picture_is_shown():
    manual = "".join(page.read_text("utf-8") for page in PAGES)
    pictures = [file.name for file in (ROOT / "screenshots").iterdir() if file.suffix in (".png", ".gif")]
    assert [name for name in pictures if f"screenshots/{name})" not in manual] == []


def test_the_readme_links_every_page():
    readme = PAGES[0].read_text("utf-8")
    assert [page.name for page in PAGES[1:] if f"(docs/{page.name})" not in readme] == []


@pages_with(lambda page: blocks(page, "dispatch"))
def test_the_commands_on_a_page_are_accepted_in_order(page):
    with Desk() as desk:
        replies = {line: desk.submit(line) for block in blocks(page, "dispatch") for line in block.splitlines()}
    assert {line: reply.message for line, reply in replies.items() if not reply.ok} == {}


@pages_with(shell_lines)
def test_the_shell_lines_on_a_page_run_in_order(page, center, tmp_path, monkeypatch):
    for words in shell_lines(page):
        # A path on the reader's machine is moved into the scratch folder, and an example's hash is this journal's.
        words = [str(tmp_path / Path(word).name) if word.startswith(("/", "~")) else word for word in words]
        for option in {"--head", "--check"} & {*words}:
            words[words.index(option) + 1 : words.index(option) + 3] = center
        command, rest = subcommand(words)
        if command.name == "trainer" or any(word.startswith("postgresql:") for word in words):
            command.make_context("dispatch", rest).close()  # only parsed: it needs a shift under way, or a server
            continue
        piped = ["--password-stdin"] if any(each.name == "password_stdin" for each in command.params) else []
        result = CliRunner().invoke(dispatch, words + piped, input=f"{PASSWORD}\n" * 2, catch_exceptions=False)
        if words[:2] == ["operator", "add"]:
            monkeypatch.setenv("DISPATCH_OPERATOR", "S1")
        assert result.exit_code == 0 or "The console needs a terminal" in result.output, (words, result.output)


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_subcommands_and_options_named_in_the_text_exist(page):
    for span in re.findall(r"`dispatch ([^`]+)`", page.read_text("utf-8")):
        command, rest = subcommand(span.split())
        known = {name for each in command.params for name in (*each.opts, *each.secondary_opts)} | {"--help"}
        assert {word for word in rest if word.startswith("--")} <= known, span


@pages_with(lambda page: blocks(page, "python"))
def test_the_python_examples_run(page):
    for block in blocks(page, "python"):
        exec(compile(block, page.name, "exec"), {})


def test_the_script_example_runs_and_its_board_has_the_fields_listed():
    page = ROOT / "docs" / "programs.md"
    result = CliRunner().invoke(dispatch, ["run", "-", "--json"], input=blocks(page, "text")[0])
    assert result.exit_code == 0, result.output
    board = json.loads(result.stdout.splitlines()[-1])["board"]
    fields = {*board, *board["units"][0], *board["calls"][0], *board["duties"][0]}
    assert fields <= {*re.findall(r"`(\w+)`", page.read_text("utf-8"))}


@pages_with(lambda page: blocks(page, "toml"))
def test_the_profiles_and_scenarios_shown_pass_their_check(page, tmp_path):
    kind = {"profiles.md": "profile", "scenarios.md": "scenario"}.get(page.name)
    for block in blocks(page, "toml"):
        assert tomllib.loads(block)
        if kind:
            (tmp_path / "shown.toml").write_text(block, "utf-8")
            result = CliRunner().invoke(dispatch, [kind, "check", str(tmp_path / "shown.toml")])
            assert result.exit_code == 0, result.output


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_a_command_reads_the_same_in_cmd(page):
    """There a single quote is an ordinary letter, and a backslash continues no line."""
    lines = [line for block in blocks(page, "sh", "console") for line in block.splitlines() if "dispatch " in line]
    lines += re.findall(r"`(dispatch [^`]*)`", page.read_text("utf-8"))
    assert not [line for line in lines if re.search(r"'|\\$", re.sub(r'"[^"]*"|\s#.*', "", line))]
