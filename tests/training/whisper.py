"""OpenAI's whisper-base, run on NumPy. Its published weights otherwise need PyTorch, which is gigabytes."""

import json

import numpy as np
from safetensors.numpy import load_file
from tokenizers import Tokenizer

from dispatch_tui.training.models import Model

WHISPER = Model("openai/whisper-base", ("model.safetensors", "tokenizer.json", "generation_config.json"))
RATE, WINDOW, HOP, BANDS, LAYERS, HEADS = 16000, 400, 160, 80, 6, 8
LONGEST_S, MOST_TOKENS = 30, 160


def log_mel(samples):
    assert len(samples) <= RATE * LONGEST_S
    padded = np.pad(np.pad(samples, (0, RATE * LONGEST_S - len(samples))), WINDOW // 2, "reflect")
    frames = np.lib.stride_tricks.sliding_window_view(padded, WINDOW)[::HOP][:-1]
    power = np.abs(np.fft.rfft(frames * np.hanning(WINDOW + 1)[:-1])) ** 2
    # Slaney's scale: linear to 1 kHz, and logarithmic above.
    step = np.log(6.4) / 27
    mels = np.linspace(0, 15 + np.log(8) / step, BANDS + 2)
    edges = np.where(mels < 15, mels * 200 / 3, 1000 * np.exp(step * (mels - 15)))
    hertz = np.fft.rfftfreq(WINDOW, 1 / RATE)
    bank = [np.interp(hertz, edges[n : n + 3], [0, 2 / (edges[n + 2] - edges[n]), 0]) for n in range(BANDS)]
    level = np.log10(np.maximum(power @ np.array(bank).T, 1e-10))
    return ((np.maximum(level, level.max() - 8) + 4) / 4).astype(np.float32)


def gelu(x):
    return 0.5 * x * (1 + np.tanh(0.7978846 * (x + 0.044715 * x * x * x)))


class Whisper:
    def __init__(self, weights, tokenizer, settings):
        self.weights = {name.removeprefix("model."): each for name, each in load_file(weights).items()}
        self.tokenizer = Tokenizer.from_file(str(tokenizer)).compile()
        self.banned = json.loads(settings.read_text("utf-8"))["suppress_tokens"]

    def transcribe(self, samples):
        """English, by the likeliest token at each step, with no prompt."""
        heard, memory = self.encode(log_mel(samples)), {}
        opening = ("startoftranscript", "en", "transcribe", "notimestamps")
        tokens = [self.tokenizer.token_to_id(f"<|{name}|>") for name in opening]
        end, words = self.tokenizer.token_to_id("<|endoftext|>"), self.weights["decoder.embed_tokens.weight"]
        for place in range(MOST_TOKENS):
            x = words[tokens[place]][None] + self.weights["decoder.embed_positions.weight"][place]
            for layer in range(LAYERS):
                x = self.layer(f"decoder.layers.{layer}", x, memory, heard)
            if place == len(tokens) - 1:
                scores = words @ self.norm("decoder.layer_norm", x)[0]
                scores[self.banned] = -np.inf
                if (token := int(scores[: end + 1].argmax())) == end:
                    break
                tokens.append(token)
        return self.tokenizer.decode(tokens[len(opening) :]).strip()

    def encode(self, x):
        for name, stride in (("encoder.conv1", 1), ("encoder.conv2", 2)):
            windows = np.lib.stride_tricks.sliding_window_view(np.pad(x, ((1, 1), (0, 0))), 3, axis=0)[::stride]
            x = gelu(
                np.tensordot(windows, self.weights[f"{name}.weight"], ((1, 2), (1, 2))) + self.weights[f"{name}.bias"]
            )
        x = x + self.weights["encoder.embed_positions.weight"]
        for layer in range(LAYERS):
            x = self.layer(f"encoder.layers.{layer}", x, {})
        return self.norm("encoder.layer_norm", x)

    def layer(self, name, x, memory, heard=None):
        own = self.norm(f"{name}.self_attn_layer_norm", x)
        x = x + self.attend(f"{name}.self_attn", own, own, memory)
        if heard is not None:
            fresh = None if f"{name}.encoder_attn" in memory else heard
            x = x + self.attend(f"{name}.encoder_attn", self.norm(f"{name}.encoder_attn_layer_norm", x), fresh, memory)
        return x + self.linear(
            f"{name}.fc2", gelu(self.linear(f"{name}.fc1", self.norm(f"{name}.final_layer_norm", x)))
        )

    def attend(self, name, x, fresh, memory):
        """`memory` keeps the keys and values so far, and `fresh` adds to them."""

        def heads(part, source):
            return self.linear(f"{name}.{part}_proj", source).reshape(len(source), HEADS, -1).swapaxes(0, 1)

        if fresh is not None:
            added = np.stack([heads("k", fresh), heads("v", fresh)])
            memory[name] = np.concatenate([memory[name], added], axis=2) if name in memory else added
        keys, values = memory[name]
        scores = heads("q", x) * keys.shape[-1] ** -0.5 @ keys.swapaxes(1, 2)
        shares = np.exp(scores - scores.max(-1, keepdims=True))
        mixed = shares @ values / shares.sum(-1, keepdims=True)
        return self.linear(f"{name}.out_proj", mixed.swapaxes(0, 1).reshape(x.shape))

    def linear(self, name, x):
        return x @ self.weights[f"{name}.weight"].T + self.weights.get(f"{name}.bias", 0)

    def norm(self, name, x):
        x = (x - x.mean(-1, keepdims=True)) / np.sqrt(x.var(-1, keepdims=True) + 1e-5)
        return x * self.weights[f"{name}.weight"] + self.weights[f"{name}.bias"]
