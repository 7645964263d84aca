"""Sentences as vectors, by all-MiniLM-L6-v2. Those that mean much the same lie close together."""

from pathlib import Path

import numpy as np
import onnxruntime
from numpy.typing import NDArray
from tokenizers import Tokenizer

Vectors = NDArray[np.float32]


class Embedder:
    def __init__(self, model: Path, tokenizer: Path) -> None:
        options = onnxruntime.SessionOptions()
        options.intra_op_num_threads = 1  # more would spin, and compete with the voices
        self._session = onnxruntime.InferenceSession(str(model), options, providers=["CPUExecutionProvider"])
        self._tokenizer = Tokenizer.from_file(str(tokenizer)).compile()

    def vector(self, sentence: str) -> Vectors:
        """Of length 1."""
        ids = np.array([self._tokenizer.encode(sentence.encode(errors="replace").decode(), padding=None).ids], np.int64)
        given = {"input_ids": ids, "attention_mask": np.ones_like(ids), "token_type_ids": np.zeros_like(ids)}
        mean: Vectors = self._session.run(None, given)[0][0].mean(axis=0)
        return mean / np.linalg.norm(mean)
