"""How many questions are understood. Run by hand: python -m tests.benchmarks.questions FILE

Each line of FILE is a topic, a tab and a question. The topics are the tables of data/field/questions.toml.
"""

import sys
from pathlib import Path

from dispatch_tui.training.models import NO_EXTRA, has_extra
from dispatch_tui.training.questions import keywords
from dispatch_tui.training.questions.understanding import best_understanding

OFFERS_READ = 3


def read_questions(file):
    questions = []
    for number, line in enumerate(file.read_text("utf-8-sig").splitlines(), 1):
        if line.strip() and not line.startswith("#"):
            topic, _, words = (part.strip() for part in line.partition("\t"))
            if topic not in keywords.topics() or not words:
                sys.exit(f"Line {number} needs a topic, a tab and a question. Topics: {', '.join(keywords.topics())}.")
            questions.append((topic, words))
    return questions or sys.exit(f"{file} has no questions.")


def report(title, understand, questions):
    """A question is right if its topic is the chief one found."""
    missed = [(topic, words, found) for topic, words in questions if (found := understand(words)).topic != topic]
    right, count = len(questions) - len(missed), len(questions)
    also = sum(topic in found.topics for topic, _, found in missed)
    sure = sum(found.sure and topic not in found.topics for topic, _, found in missed)
    offered = sum(topic in found.offers[:OFFERS_READ] for topic, _, found in missed)
    print(
        f"{title}: {right} of {count} right ({right / count:.1%}). Of the rest, {also} had it as a second topic, "
        f"{offered} had it in the first {OFFERS_READ} offers, and {sure} were sure and wrong."
    )
    return missed


def main(file):
    questions = read_questions(file)
    report("Keywords", keywords.understand, questions)
    understand, why = best_understanding()
    if why or not has_extra():
        sys.exit(why or NO_EXTRA)
    from dispatch_tui.training.questions.meaning import examples

    for topic, words, found in report("Keywords, then meaning", understand, questions):
        print(f"  {topic}, taken as {found.topic}{'' if found.sure else ' (unsure)'}: {words}")
    known = {keywords.plain(words) for _, words in examples()}
    print(f"{sum(keywords.plain(words) in known for _, words in questions)} of the questions are among the examples.")


if __name__ == "__main__":
    main(Path(sys.argv[1]))
