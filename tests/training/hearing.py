"""Speaks traffic with Piper, and reads what whisper-base makes of it."""

import re

import numpy as np

from dispatch_tui.training.speech.channel import read_sound
from dispatch_tui.training.speech.spoken import as_spoken
from dispatch_tui.training.traffic import Heard

DIGITS = {word: str(n) for n, word in enumerate("zero one two three four five six seven eight nine".split())}  # noqa: SIM905
_SOUNDS_LIKE = {"to": "two", "for": "four"}  # as in "dispatch to 14"


def sound_of(voices, speaker, words, channel="radio"):
    files = voices.sounds(as_spoken(words), Heard(0, channel, speaker, words))
    return np.concatenate([read_sound(file)[0] for file in files])


def came_through(wanted, transcript):
    """Spaces and punctuation are the transcriber's own choice, but a number with a digit added is another number."""

    def squeezed(text):
        text = re.sub(r"\b(to|for)(?= [0-9])", lambda found: _SOUNDS_LIKE[found[0]], text)
        return "".join(DIGITS.get(word, word) for word in re.findall(r"[a-z]+|[0-9]", text.lower()))

    pattern = re.sub(r"[0-9]+", r"(?<![0-9])\g<0>(?![0-9])", squeezed(wanted))
    return bool(re.search(pattern, squeezed(transcript)))
