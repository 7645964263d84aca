"""The `voice` extra's model files, which are downloaded once or come from a folder."""

import os
from importlib.util import find_spec
from pathlib import Path

from msgspec import Struct

from dispatch_tui.core.commands import Refusal

FOLDER_VARIABLE = "DISPATCH_MODELS"
NO_EXTRA = 'The voice extra is not installed. In a copy of the source, run: pip install ".[voice]"'


class Model(Struct, frozen=True):
    repository: str  # on Hugging Face
    files: tuple[str, ...]

    def in_folder(self, folder: Path) -> list[Path]:
        return [folder / self.repository.partition("/")[2] / Path(file).name for file in self.files]


def _piper(name: str) -> Model:
    path = f"en/en_US/{name}/medium/en_US-{name}-medium.onnx"
    return Model("rhasspy/piper-voices", (path, f"{path}.json"))


VOICES = (_piper("john"), _piper("ljspeech"))
SENTENCES = Model("Xenova/all-MiniLM-L6-v2", ("onnx/model.onnx", "tokenizer.json"))
MODELS = (*VOICES, SENTENCES)


def has_extra() -> bool:
    return all(map(find_spec, ("huggingface_hub", "numpy", "onnxruntime", "piper", "tokenizers")))


def model_files(model: Model) -> list[Path]:
    """From the user's folder if they have named one, and then the network is never used. Raises `Refusal`."""
    if not (folder := os.environ.get(FOLDER_VARIABLE)):
        return downloaded(model)
    files = model.in_folder(Path(folder).expanduser().absolute())
    if missing := next((file for file in files if not os.path.isfile(file)), None):
        raise Refusal(
            f"There is no {missing}. Fill the folder that {FOLDER_VARIABLE} names with: dispatch models FOLDER"
        )
    return files


def downloaded(model: Model) -> list[Path]:
    """Shows a progress bar for each file that is not yet on this machine. Raises `Refusal`."""
    from huggingface_hub import hf_hub_download, try_to_load_from_cache

    files = []
    for name in model.files:
        try:
            kept = try_to_load_from_cache(model.repository, name)
            files.append(Path(kept if isinstance(kept, str) else hf_hub_download(model.repository, name, token=False)))
        except Exception as error:  # the errors of the hub's HTTP library share no base with its own
            cause = str(error).partition("\n")[0].partition(". ")[0].rstrip(".")
            raise Refusal(
                f"{Path(name).name} could not be downloaded from {model.repository} ({cause}). "
                f"With no network, name a folder of models in {FOLDER_VARIABLE}."
            ) from None
    return files
