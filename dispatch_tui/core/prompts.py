"""The words in an entry's message that tell the dispatcher what to do next. An exam hides them.

The journal stores a message whole, so a verb takes such words from this table, by `Draft.prompt`, and the log leaves
them out by the same table.
"""

from collections.abc import Iterable

from dispatch_tui.core.commands import Prompt
from dispatch_tui.core.situation import Situation
from dispatch_tui.core.words import say

# Each begins with whatever joins it to the words before.
PROMPTS = {
    "hold_words": ': "{hold}"',
    "tell_neighbours": " Tell bordering agencies.",
    "verify_location": " Verify the location. Call fire or rescue if needed.",
}


def prompt_named(situation: Situation, name: str) -> Prompt:
    return Prompt(PROMPTS[name].format(hold=say(situation, "hold")))


def every_prompt(situation: Situation) -> list[Prompt]:
    return [prompt_named(situation, name) for name in PROMPTS]


def without_prompts(message: str, prompts: Iterable[Prompt]) -> str:
    for prompt in prompts:
        message = message.replace(prompt.text, prompt.instead)
    return message
