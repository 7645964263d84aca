"""What a radio or a telephone does to a voice."""

import wave
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

RATE = 16000
BAND_HZ = (300, 3400)
RADIO_HISS, PHONE_HISS, SQUELCH = 0.012, 0.003, 0.15  # of full scale, before the band is cut
SQUELCH_S = 0.07  # the burst of noise as the officer lets go of the key

Samples = NDArray[np.float64]


def read_sound(file: Path) -> tuple[Samples, int]:
    with wave.open(str(file)) as sound:
        return np.frombuffer(sound.readframes(sound.getnframes()), "<i2") / 32768.0, sound.getframerate()


def transmit(file: Path, pitch: float, radio: bool, last: bool) -> None:
    """Rewrites a WAV file of clean speech as it is heard at the console."""
    voice, rate = read_sound(file)
    quiet = np.zeros(rate // 20)
    voice = np.concatenate([quiet, np.tanh(1.5 * voice) if radio else voice, quiet, quiet])
    noise = np.random.default_rng(len(voice))
    sound = voice + noise.normal(0, RADIO_HISS if radio else PHONE_HISS, len(voice))
    if radio and last:
        sound = np.concatenate([sound, noise.normal(0, SQUELCH, int(rate * SQUELCH_S))])
    sound = _in_band(sound, rate * pitch)
    with wave.open(str(file), "wb") as written:
        written.setparams((1, 2, RATE, len(sound), "NONE", ""))
        written.writeframes((sound * 26000 / np.abs(sound).max()).astype("<i2").tobytes())


def _in_band(sound: Samples, rate: float) -> Samples:
    """Cuts what lies outside the band, and resamples to `RATE`."""
    hertz = np.fft.rfftfreq(len(sound), 1 / rate)
    low, high = BAND_HZ
    gain = np.interp(hertz, [low - 100, low, high, high + 400], [0, 1, 1, 0])
    return np.fft.irfft(np.fft.rfft(sound) * gain, round(len(sound) * RATE / rate))
