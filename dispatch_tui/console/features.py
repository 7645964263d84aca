"""Importing this registers every key, form, panel and badge."""

import importlib
import pkgutil

from dispatch_tui.console import actions, panels, screen_verbs

__all__ = ["actions", "screen_verbs"]

for _module in pkgutil.iter_modules(panels.__path__, f"{panels.__name__}."):
    importlib.import_module(_module.name)
