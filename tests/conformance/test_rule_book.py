import re
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[2]
BOOK = (ROOT / "docs" / "rules.md").read_text("utf-8")
DEFINED = re.findall(r"^- \*\*([A-Z]\d+)\b", BOOK, re.MULTILINE)
# A letter of one of the book's series, and a number. #T1 is a call, and C26-00012 a case.
CODE = re.compile(rf"(?<![\w#])[{''.join(sorted({code[0] for code in DEFINED}))}][1-9]\d?\b(?!-\d)")
# M4's dispositions are written like the C rules.
DISPOSITIONS = {f"C{number}" for number in (*range(12, 16), 18, 19, 20, 22, 23, 24)}


def test_no_rule_is_defined_twice_or_skipped():
    series = dict.fromkeys(code[0] for code in DEFINED)
    counts = {letter: sum(code[0] == letter for code in DEFINED) for letter in series}
    assert [f"{letter}{number + 1}" for letter, count in counts.items() for number in range(count)] == DEFINED


@pytest.mark.parametrize(
    "pattern", ["dispatch_tui/**/*.py", "data/profiles/**/*.toml", "docs/*.md", "tests/conformance/cases/*.txt"]
)
def test_every_rule_that_is_cited_is_in_the_book(pattern):
    cited = {}
    for file in ROOT.glob(pattern):
        lines = file.read_text("utf-8").splitlines()
        # A case cites rules in its title. Its steps are what a dispatcher types.
        for line in (line for line in lines if file.suffix != ".txt" or line.startswith("===")):
            cited |= dict.fromkeys(CODE.findall(line), file.name)
    assert cited.keys() & set(DEFINED)
    assert {code: file for code, file in cited.items() if code not in {*DEFINED, *DISPOSITIONS}} == {}
