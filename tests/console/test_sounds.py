import sys
import wave

import pytest

from dispatch_tui.console.preferences import Preferences
from dispatch_tui.console.settings import Settings
from dispatch_tui.console.sound import sounds
from dispatch_tui.console.sound.sounds import Speaker, player_trouble


def python(code, *words):
    return sys.executable, "-S", "-c", f"import sys; {code}", *map(str, words)


def strokes(speaker, start=0):
    """The tenths of a second at which the bell is struck."""
    return [tick for tick in range(10) if speaker.bell_due(start + tick * 0.101)]


@pytest.mark.parametrize(("sound", "pattern"), [("emergency", [0, 2, 4]), ("overdue", [0, 6]), ("refused", [0])])
def test_each_sound_has_its_own_bell_pattern(sound, pattern):
    speaker = Speaker()
    speaker.play(sound, ())
    speaker.play("refused", ())
    assert strokes(speaker) == pattern


def test_the_player_gets_distinct_tones_and_an_emergency_still_rings(tmp_path):
    heard = {}
    for sound, bells in (("emergency", 3), ("overdue", 0)):
        speaker, copy = Speaker(), tmp_path / f"{sound}; $HOME.wav"
        speaker.play(sound, python("open(sys.argv[1], 'wb').write(open(sys.argv[2], 'rb').read())", copy))
        speaker.finish()
        assert (len(strokes(speaker)), speaker.trouble) == (bells, "")
        with wave.open(str(copy)) as file:
            assert 0.5 < file.getnframes() / file.getframerate() < 1
            heard[sound] = file.readframes(1000)
    assert heard["emergency"] != heard["overdue"]


@pytest.mark.parametrize(
    ("player", "why"), [(("no-such-player",), "could not start"), (python("sys.exit(3)"), "status 3")]
)
def test_a_player_that_fails_falls_back_to_the_bell_and_says_so(seat, player, why):
    me = seat()
    preferences = me.station.memory(Preferences)
    preferences.speaker.play("overdue", player)
    preferences.speaker.finish()
    assert strokes(preferences.speaker) == [0, 6]
    preferences.tell_trouble(me.station)
    assert why in me.screen()


def test_a_player_that_hangs_is_ended_and_never_doubled(monkeypatch):
    monkeypatch.setattr(sounds, "PLAYER_LIMIT_S", 0.4)
    speaker, ran = Speaker(), []
    monkeypatch.setattr(sounds, "tone", lambda sound: ran.append(sound) or b"")
    for _ in range(5):
        speaker.play("emergency", python("import threading; threading.Event().wait()"))
    speaker.finish()
    assert ran == ["emergency"]
    assert "did not finish" in speaker.trouble


def test_only_a_missing_player_is_trouble():
    assert player_trouble(Settings()) == player_trouble(Settings(player=(sys.executable,))) == ""
    assert "not found" in player_trouble(Settings(player=("no-such-player",)))


def test_sounds_are_tried_from_the_panel_and_nothing_is_recorded(seat):
    me = seat().keys("SOUND<enter><down><enter>")
    assert "only a test of the overdue sound" in me.screen(80, 24)
    assert strokes(me.station.memory(Preferences).speaker) == [0, 6]
    assert me.entered() == []
