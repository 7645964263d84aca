"""How soon Piper's voices start, and what whisper-base hears. Run by hand: python -m tests.benchmarks.voices 20"""

import random
import statistics
import sys
import time
from collections import Counter
from contextlib import closing
from string import ascii_uppercase

from dispatch_tui.training.models import VOICES, downloaded
from dispatch_tui.training.speech.channel import RATE
from dispatch_tui.training.speech.piper import PITCHES, PiperVoices
from dispatch_tui.training.speech.spoken import as_spoken
from dispatch_tui.training.traffic import Heard
from tests.training.hearing import came_through, sound_of
from tests.training.whisper import WHISPER, Whisper


def main(count):
    chance, right, starts, shares = random.Random(count), Counter(), [], []
    whisper = Whisper(*downloaded(WHISPER))
    with closing(PiperVoices([downloaded(model)[0] for model in VOICES], ())) as voices:
        for turn in range(count):
            unit, house, digits = chance.randint(101, 499), chance.randint(10, 9999), chance.randint(100, 999)
            letters, speaker = "".join(chance.choices(ascii_uppercase, k=3)), str(turn % (len(VOICES) * len(PITCHES)))
            words = f"Dispatch, {unit}, traffic stop at {house} N Sample St, on plate WI {letters}{digits}."
            began = time.perf_counter()
            made = [time.perf_counter() for _ in voices.sounds(as_spoken(words), Heard(0, "radio", speaker, words))]
            sound = sound_of(voices, speaker, words)
            starts.append(made[0] - began)
            shares.append((made[-1] - began) / (len(sound) / RATE))
            transcript = whisper.transcribe(sound)
            names = as_spoken(f"plate {letters}").removeprefix("plate ")
            wanted = {"call sign": unit, "house number": house, "plate letters": names, "plate digits": digits}
            missed = [what for what, value in wanted.items() if not came_through(str(value), transcript)]
            right.update(wanted.keys() - missed)
            if missed:
                print(f"Voice {speaker}, {' and '.join(missed)}: {words} | {transcript}", flush=True)
    print(f"Of {count}: {', '.join(f'{what} {right[what]}' for what in wanted)}")
    print(f"First phrase ready: median {statistics.median(starts):.2f} s, slowest {max(starts):.2f} s")
    print(f"Time to make the speech, over its length: median {statistics.median(shares):.2f}")


if __name__ == "__main__":
    main(int(sys.argv[1]))
