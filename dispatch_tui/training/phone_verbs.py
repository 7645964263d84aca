"""The commands for the phone, which only a practice shift has."""

from dispatch_tui.core.commands import Field, Verb
from dispatch_tui.core.traits import READS_ONLY
from dispatch_tui.desk.reply import Reply
from dispatch_tui.training.questions.keywords import OTHER, Understanding, topics

GROUP = "Practice"
QUESTION = Field("words", help="in your own words")

ANSWER = Verb("ANSWER", GROUP, "Take the ringing line, or the one on hold", READS_ONLY, timeless=True)
ASK = Verb("ASK", GROUP, "Speak to the caller", READS_ONLY, (QUESTION,), verbatim=True)
HANGUP = Verb("HANGUP", GROUP, "End the phone call", READS_ONLY, timeless=True)
PHONE_VERBS = {verb.name: verb for verb in (ANSWER, ASK, HANGUP)}


def in_words(names: tuple[str, ...]) -> str:
    return ", and ".join(topics()[name].about for name in names if name in topics())


def how_understood(found: Understanding) -> Reply:
    data = {"topic": found.topic, "topics": list(found.topics), "sure": found.sure, "offers": list(found.offers)}
    if found.too_many:
        rest = f"That is too much at once, so ask again for: {', '.join(found.too_many)}."
        return Reply(True, f"Understood as: {in_words(found.topics)}. {rest}", warned=True, data=data)
    if found.sure:
        return Reply(True, f"Understood as: {in_words(found.topics)}.", data=data)
    guess = "Not understood." if found.topic == OTHER else f"Taken as: {in_words(found.topics)}."
    return Reply(
        True, f"{guess} Use other words, or ask with one of: {', '.join(found.offers)}.", warned=True, data=data
    )
