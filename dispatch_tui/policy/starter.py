"""The file that a supervisor starts from."""

import json
from string import Template

from dispatch_tui.policy.bundled import DATA
from dispatch_tui.policy.profile import Profile


def starter_text(name: str, parent: Profile) -> str:
    """The examples name the parent's own ladder and priority, so that each one works as it stands."""
    return Template((DATA / "new_profile.toml").read_text(encoding="utf-8")).substitute(
        name=json.dumps(name, ensure_ascii=False),
        parent=parent.name,
        ladder=parent.timer(parent.types["TS"].timer).ladder,
        priority=parent.types["NOISE"].priority,
    )
