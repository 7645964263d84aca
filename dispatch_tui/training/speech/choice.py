"""Which voice a shift by ear gets."""

import shutil

from dispatch_tui.core.commands import Refusal
from dispatch_tui.system import usual_player
from dispatch_tui.training.models import VOICES, has_extra, model_files
from dispatch_tui.training.speech.programs import ProgramVoice, SpeechFault, find_program
from dispatch_tui.training.speech.speaker import Voice


def choose_voice(named: str, player: tuple[str, ...]) -> tuple[Voice, str]:
    """The program named, or Piper, or the system's own; and why, if Piper was passed over. Raises `Refusal`."""
    if named or not has_extra():
        return ProgramVoice(find_program(named)), ""
    try:
        return _piper(player or usual_player()), ""
    except Refusal as refusal:
        why = f"Piper's voices cannot be used. {refusal}"
    try:
        return ProgramVoice(find_program()), why
    except Refusal as refusal:
        raise Refusal(f"{why}\n{refusal}") from None


def _piper(player: tuple[str, ...]) -> Voice:
    from dispatch_tui.training.speech.piper import PiperVoices

    if not (player and shutil.which(player[0])):
        which = f"The sound player {player[0]} was not" if player else "No sound player was"
        raise Refusal(f"{which} found. Install one, such as aplay, or name yours in settings.toml.")
    try:
        return PiperVoices([model_files(model)[0] for model in VOICES], player)
    except (SpeechFault, OSError) as error:
        raise Refusal(f"{str(error).rstrip('.')}.") from None
