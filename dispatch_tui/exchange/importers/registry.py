"""Finds the importers: every module in this folder, or below it, that defines `IMPORTER`."""

import importlib
import pkgutil
from collections.abc import Iterator
from typing import Any

from dispatch_tui.exchange import importers
from dispatch_tui.exchange.pipeline.importer import Importer


def all_importers(first: str = "") -> Iterator[Importer[Any]]:
    """Modules are loaded as they are reached, beginning with any that is named `first`."""
    names = [each.name for each in pkgutil.walk_packages(importers.__path__, f"{importers.__name__}.")]
    for name in sorted(names, key=lambda name: first not in name.split(".")):
        if found := getattr(importlib.import_module(name), "IMPORTER", None):
            yield found


def importer_named(name: str) -> Importer[Any] | None:
    return next((each for each in all_importers(name) if each.name == name), None)
