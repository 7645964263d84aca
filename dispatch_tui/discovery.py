"""Finding the modules that register verbs and panels, so that adding one needs no list."""

import importlib
import pkgutil


def import_all(package: str) -> None:
    """Import every module of a package, those in its folders too."""
    for module in pkgutil.walk_packages(importlib.import_module(package).__path__, f"{package}."):
        importlib.import_module(module.name)
