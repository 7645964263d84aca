import re
from pathlib import Path

from msgspec import Struct

from dispatch_tui.policy import profile
from dispatch_tui.policy.checks import BLANKS
from dispatch_tui.policy.loader import load_profile
from dispatch_tui.policy.toml_file import FILLED_IN, STACKING_KEYS

MANUAL = (Path(__file__).parents[2] / "docs" / "profiles.md").read_text(encoding="utf-8")


def test_the_manual_names_every_key():
    parts = [each for each in vars(profile).values() if isinstance(each, type) and issubclass(each, Struct)]
    keys = {key for part in parts for key in part.__struct_fields__} - set(FILLED_IN)
    standard = load_profile("standard")
    keys |= {*STACKING_KEYS, *BLANKS, *standard.keys, *standard.timers, *standard.say}
    assert keys - set(re.findall(r"`[\[{]?(\w+)[^`]*`", re.sub(r"(?s)```.*?```", "", MANUAL))) == set()


def test_its_examples_load(load):
    examples = re.findall(r"(?s)```toml\n(.*?)```", MANUAL)
    assert [load(text).lineage[-1] for text in examples] == ["standard"] * 3
