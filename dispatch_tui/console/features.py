"""Imports the modules that register the keys, forms, panels and badges."""

from dispatch_tui.console import actions, screen_verbs
from dispatch_tui.discovery import import_all

__all__ = ["actions", "screen_verbs"]

import_all("dispatch_tui.console.panels")
