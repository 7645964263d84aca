"""How a trainee's question is understood: by keywords, and with the voice extra by its meaning too."""

from dispatch_tui.core.commands import Refusal
from dispatch_tui.training.models import SENTENCES, has_extra, model_files
from dispatch_tui.training.questions import keywords
from dispatch_tui.training.questions.keywords import Understand


def best_understanding() -> tuple[Understand, str]:
    """With why the voice extra's way was passed over, if it was. It takes seconds, so ask before the screen opens."""
    if not has_extra():
        return keywords.understand, ""
    try:
        files = model_files(SENTENCES)
        from dispatch_tui.training.questions.embeddings import Embedder
        from dispatch_tui.training.questions.meaning import Meanings

        return Meanings(Embedder(*files)).understand, ""
    except Refusal as refusal:
        why = str(refusal)
    except Exception as error:  # ONNX Runtime's errors have no base of their own
        why = f"The sentence model could not be loaded: {str(error).rstrip('.')}."
    return keywords.understand, f"Questions are understood by keywords alone. {why}"
