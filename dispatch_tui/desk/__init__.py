"""The one door: submit a command, read the board."""

import importlib
import pkgutil

from dispatch_tui.desk.desk import Desk, Reply

__all__ = ["Desk", "Reply"]

for _module in pkgutil.iter_modules(__path__):  # importing one registers its errands
    importlib.import_module(f"{__name__}.{_module.name}")
