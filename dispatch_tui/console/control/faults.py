"""Faults in the program itself, which are logged and never stop the console."""

import logging
import traceback

from dispatch_tui.desk import Reply

_log = logging.getLogger("dispatch_tui")


class FaultLog:
    """Logs each different fault once."""

    def __init__(self) -> None:
        self._logged: set[str] = set()

    def record(self, error: BaseException) -> Reply:
        """Return what to tell the dispatcher. Only the code's place is logged: a message could hold a PIN."""
        trace = f"{type(error).__name__}\n{''.join(traceback.format_tb(error.__traceback__))}"
        if trace not in self._logged:
            self._logged.add(trace)
            _log.error("%s", trace)
        return Reply(
            False, f"Internal fault ({type(error).__name__}). Timers are still running. Check the log for your entry."
        )
