"""Self-contained HTML pages, from the templates in data/templates. Every value is escaped."""

from functools import cache
from typing import TYPE_CHECKING

from dispatch_tui.policy.bundled import DATA

if TYPE_CHECKING:
    from jinja2 import Environment


@cache
def _templates() -> "Environment":
    from jinja2 import Environment, FileSystemLoader, StrictUndefined

    loader = FileSystemLoader(DATA / "templates")
    return Environment(loader=loader, autoescape=True, undefined=StrictUndefined, trim_blocks=True, lstrip_blocks=True)


def render(template: str, **values: object) -> str:
    return _templates().get_template(template).render(**values)
