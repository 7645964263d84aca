import re
import runpy
from pathlib import Path

import pytest

from dispatch_tui.desk import Desk

ROOT = Path(__file__).parent.parent
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]


def test_the_reference_is_current():
    made = runpy.run_path(str(ROOT / "docs" / "reference.py"))["page"]()
    assert (ROOT / "docs" / "reference.md").read_text("utf-8") == made, "Run: python docs/reference.py"


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    links = re.findall(r"\]\((?!https?:|#)([^)#]+)", page.read_text("utf-8"))
    assert [link for link in links if not (page.parent / link).exists()] == []


@pytest.mark.parametrize("page", [p for p in PAGES if "```dispatch" in p.read_text("utf-8")], ids=lambda p: p.name)
def test_the_commands_on_a_page_are_accepted_in_order(page):
    blocks = re.findall(r"```dispatch\n(.*?)```", page.read_text("utf-8"), re.DOTALL)
    with Desk() as desk:
        replies = {line: desk.submit(line) for block in blocks for line in block.splitlines()}
    assert {line: reply.message for line, reply in replies.items() if not reply.ok} == {}
