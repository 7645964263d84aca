"""Hides the prompts during an exam, leaving the board, the timers and the emergency banner."""

from functools import cached_property

from dispatch_tui.console.view import View
from dispatch_tui.core.commands import Prompt
from dispatch_tui.core.duties import Duty
from dispatch_tui.core.prompts import every_prompt, without_prompts

WITHHELD_VERBS = ("NEXT", "WHY", "BOARD", "REPORT", "REC")
WITHHELD_ACTIONS = ("next_duty", "why")
WITHHELD = "This is an exam, so the console does not say what is due. Go by the timers and the radio."


class ExamView(View):
    """A view with no duties and no words to say."""

    prompts = False

    @cached_property
    def duties(self) -> list[Duty]:
        return []

    def worded(self, message: str) -> str:
        return without_prompts(message, self._prompts)

    @cached_property
    def _prompts(self) -> list[Prompt]:
        return every_prompt(self)
