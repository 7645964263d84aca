"""The topic of a question by its meaning, where keywords find none or mislead. It needs the voice extra."""

import tomllib

import msgspec
import numpy as np

from dispatch_tui.policy.bundled import DATA
from dispatch_tui.training.questions import keywords
from dispatch_tui.training.questions.embeddings import Embedder
from dispatch_tui.training.questions.keywords import OTHER, Understanding, topics

# These were chosen by leaving out one example at a time.
SMOOTHING = 0.3
HINT_WEIGHT = 0.1
SURE_MARGIN = 0.3  # over the next topic

DOUBT_MARGIN = SURE_MARGIN / 2  # over the topics that keywords found


def examples() -> list[tuple[str, str]]:
    """Each with its topic. Off-topic lines are a topic too, since no threshold tells them from the rest."""
    text = (DATA / "field" / "indirect_questions.toml").read_text("utf-8")
    indirect = msgspec.convert(tomllib.loads(text), dict[str, tuple[str, ...]])
    return [(name, each) for name, topic in topics().items() for each in (*topic.examples, *indirect.get(name, ()))]


class Meanings:
    """Kernel ridge regression from the examples' vectors to their topics."""

    def __init__(self, embedder: Embedder) -> None:
        self._embedder, self._names, known = embedder, list(topics()), examples()
        self._vectors = np.array([embedder.vector(keywords.plain(words)) for _, words in known])
        wanted = np.array([[name == topic for name in self._names] for topic, _ in known], float)
        likeness = np.exp(self._vectors @ self._vectors.T - 1)
        self._weights = np.linalg.solve(likeness + SMOOTHING * np.eye(len(known)), wanted)

    def understand(self, words: str) -> Understanding:
        by_keywords, text = keywords.understand(words), keywords.plain(words)
        if not text or text in self._names:
            return by_keywords
        fits = np.exp(self._vectors @ self._embedder.vector(text) - 1) @ self._weights
        scores = dict(zip(self._names, map(float, fits), strict=True))
        if by_keywords.topic != OTHER:
            scores[by_keywords.topic] += HINT_WEIGHT
        best, second, *rest = sorted(scores, key=lambda name: -scores[name])
        offers = tuple(name for name in (best, second, *rest) if name != OTHER)
        if by_keywords.sure:
            named = tuple(name for name in by_keywords.topics if name != OTHER)
            # A keyword may be incidental, as "car" is in "stay in your car". What it names is still answered.
            if best != OTHER and scores[best] - max(scores[name] for name in by_keywords.topics) > DOUBT_MARGIN:
                return Understanding((best, *named), offers=offers)
            return by_keywords
        # A line taken for small talk gets no answer, so the list is always offered with it.
        if best != OTHER and scores[best] - scores[second] > SURE_MARGIN:
            return Understanding((best,), sure=True)
        return Understanding((best,), offers=offers)
