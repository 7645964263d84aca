"""The voice extra's speech. These download Piper's voices and whisper-base once."""

import shutil
import sys
from contextlib import closing

import pytest
from click.testing import CliRunner

from dispatch_tui.cli import dispatch
from dispatch_tui.core.commands import Refusal
from dispatch_tui.training.models import MODELS, VOICES, model_files
from dispatch_tui.training.speech.choice import choose_voice
from dispatch_tui.training.speech.speaker import Speaker
from dispatch_tui.training.traffic import Heard

CHECK = Heard(0, "radio", "214", "Dispatch, 214, radio check.")


@pytest.fixture
def voices(download):
    from dispatch_tui.training.speech.piper import PiperVoices

    with closing(PiperVoices([download(model)[0] for model in VOICES], ())) as made:
        yield made


def test_call_signs_house_numbers_and_plates_come_through_the_radio(voices, download):
    from tests.training.hearing import came_through, sound_of
    from tests.training.whisper import WHISPER, Whisper

    whisper = Whisper(*download(WHISPER))
    for unit, house, plate, spelt in (
        ("214", "1250", "WI AHL538", "Adam Henry Lincoln 538"),
        ("327", "468", "IL MRV206", "Mary Robert Victor 206"),
    ):
        words = f"Dispatch, {unit}, traffic stop at {house} N Sample St, on plate {plate}."
        transcript = whisper.transcribe(sound_of(voices, unit, words))
        assert [each for each in (unit, f"{house} North", spelt) if not came_through(each, transcript)] == [], (
            transcript
        )


def test_each_speaker_keeps_a_voice_of_their_own_in_the_radios_band(voices):
    import numpy as np

    from tests.training.hearing import sound_of

    sounds = [sound_of(voices, unit, "Radio check.") for unit in ("211", "212", "213", "211")]
    assert len({len(sound) for sound in sounds[:3]}) == 3 and np.allclose(sounds[0], sounds[3], atol=0.01)
    power, hertz = np.abs(np.fft.rfft(sounds[0])) ** 2, np.fft.rfftfreq(len(sounds[0]), 1 / 16000)
    assert power[(hertz < 200) | (hertz > 3800)].sum() < power.sum() / 10_000
    phone = sound_of(voices, "211", "Radio check.", "phone")
    assert sounds[0][100:700].std() > 2 * phone[100:700].std() > 0


def test_sound_reaches_the_player_and_a_piper_that_dies_is_a_fault(voices, tmp_path):
    voices.player = (sys.executable, "-c", "import shutil, sys; shutil.copy(*sys.argv[1:])", "{file}", str(tmp_path))
    speaker = Speaker(voices)
    for heard in (Heard(0, "radio", "214", "..."), CHECK):
        speaker.speak(heard)
    speaker.lines.join()
    assert not speaker.fault and {file.read_bytes()[:4] for file in tmp_path.glob("*.wav")} == {b"RIFF"}
    voices._pipers[0].process.kill()
    speaker.speak(CHECK)
    speaker.lines.join()
    speaker.close()
    assert speaker.fault.startswith("Piper stopped")


def test_models_are_copied_to_a_folder_and_read_from_it(download, tmp_path, monkeypatch):
    sizes = [[file.stat().st_size for file in download(model)] for model in MODELS]
    monkeypatch.setenv("DISPATCH_MODELS", str(tmp_path / "stick"))
    with pytest.raises(Refusal, match=r"There is no .*john.*dispatch models"):
        model_files(VOICES[0])
    assert CliRunner().invoke(dispatch, ["models", str(tmp_path / "stick")]).exit_code == 0
    assert [[file.stat().st_size for file in model_files(model)] for model in MODELS] == sizes
    shutil.rmtree(tmp_path / "stick")


def test_a_damaged_voice_or_a_missing_player_is_named_and_the_systems_voice_stands_in(download, tmp_path, monkeypatch):
    monkeypatch.setenv("DISPATCH_MODELS", str(tmp_path))
    for file in (file for model in VOICES for file in model.in_folder(tmp_path)):
        file.parent.mkdir(exist_ok=True)
        file.write_text("damaged")
    monkeypatch.setattr("dispatch_tui.training.speech.programs.PROGRAMS", (sys.executable,))
    voice, why = choose_voice("", (sys.executable,))
    assert voice.program == [sys.executable] and "Piper stopped" in why
    monkeypatch.setattr("dispatch_tui.training.speech.programs.PROGRAMS", ("no-such-talker",))
    with pytest.raises(Refusal, match=r"(?s)player no-such-player.*no-such-talker"):
        choose_voice("", ("no-such-player",))
