"""Importing this registers every key, form, panel and badge."""

from dispatch_tui.console import actions, screen_verbs
from dispatch_tui.console.panels import bolos, detail, help, log, roll_call

__all__ = ["actions", "bolos", "detail", "help", "log", "roll_call", "screen_verbs"]
