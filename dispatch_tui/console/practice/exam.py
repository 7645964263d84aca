"""Hides the prompts during an exam, leaving the board, the timers and the emergency banner."""

import re
from functools import cached_property

from dispatch_tui.console.view import View
from dispatch_tui.core.duties import Duty
from dispatch_tui.core.words import say

WITHHELD_VERBS = ("NEXT", "WHY", "BOARD", "REPORT", "REC")
WITHHELD_ACTIONS = ("next_duty", "why")
WITHHELD = "This is an exam, so the console does not say what is owed. Go by the timers and the radio."
_NOT_THAT = "That is not owed. Name its unit or call, or log it with NOTE."


class ExamView(View):
    """A view with no duties and no words to say."""

    prompts = False

    @cached_property
    def duties(self) -> list[Duty]:
        return []

    def worded(self, message: str) -> str:
        for prompt in (
            f': "{say(self, "hold")}"',
            " Tell bordering agencies.",
            " Verify the location. Call fire or rescue if needed.",
        ):
            message = message.replace(prompt, "")
        return re.sub(r"^(\S+ is owed for .* Name which|No \S+ is owed now)\..*", _NOT_THAT, message)
