"""One unit under two spellings of its call sign."""

import re
from collections.abc import Collection

_OPTIONAL_DASH = re.compile(r"(?<![0-9])-|-(?![0-9])")  # 1-12 and 11-2 are different units


def known_as(name: str, known: Collection[str]) -> str:
    """The one known call sign that differs only by dashes, as ADAM-12 does from ADAM12. Otherwise the name itself."""
    if name in known:
        return name
    alike = [each for each in known if _OPTIONAL_DASH.sub("", each) == _OPTIONAL_DASH.sub("", name)]
    return alike[0] if len(alike) == 1 else name
