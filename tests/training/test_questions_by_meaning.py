"""The voice extra's understanding of questions. These download all-MiniLM-L6-v2 once."""

from pathlib import Path

import pytest
from click.testing import CliRunner

from dispatch_tui.cli import dispatch
from dispatch_tui.training.models import SENTENCES
from dispatch_tui.training.questions import keywords, understanding
from dispatch_tui.training.questions.keywords import OTHER, topics
from tests.benchmarks.questions import read_questions


@pytest.fixture(scope="module")
def understand(download):
    from dispatch_tui.training.questions.embeddings import Embedder
    from dispatch_tui.training.questions.meaning import Meanings

    return Meanings(Embedder(*download(SENTENCES))).understand


def test_most_questions_that_are_no_example_are_understood(understand):
    from dispatch_tui.training.questions.meaning import examples

    questions = read_questions(Path(__file__).with_name("held_out_questions.tsv"))
    assert not {keywords.plain(words) for _, words in questions} & {keywords.plain(words) for _, words in examples()}
    assert sum(understand(words).topic == topic for topic, words in questions) >= 0.88 * len(questions)


def test_a_topics_name_and_its_plain_examples_stay_sure(understand):
    lines = [each for name, topic in topics().items() for each in (name, *topic.examples)]
    assert [each for each in lines if understand(each) != keywords.understand(each)] == []


def test_a_keyword_that_seems_incidental_is_doubted_but_still_answered(understand):
    found = understand("stay in your car with the doors shut")
    assert (found.topics, found.sure) == (("safety", "vehicle"), False)


def test_small_talk_is_a_class_of_its_own_and_the_list_is_offered_with_it(understand):
    found = understand("do you follow baseball")
    assert (found.topic, found.sure, set(found.offers)) == (OTHER, False, topics().keys() - {OTHER})


@pytest.mark.parametrize("words", ["", "?!", "\ud800", "火事", "and so on " * 2000])
def test_any_line_gets_a_topic(understand, words):
    assert understand(words).topic in topics()


def test_a_shift_uses_it_and_falls_back_on_keywords_if_the_model_is_damaged(understand, tmp_path, monkeypatch):
    def asked():
        lines = "ANSWER\nASK is he slurring at all\n"
        return CliRunner().invoke(dispatch, ["practice", "call-taking", "--script", "-"], input=lines)

    monkeypatch.setenv("DISPATCH_MODELS", str(tmp_path))
    for file in SENTENCES.in_folder(tmp_path):
        file.parent.mkdir(exist_ok=True)
        file.write_text("damaged")
    result = asked()
    assert "by keywords alone" in result.stderr and "Not understood" in result.stdout
    monkeypatch.setattr(understanding, "best_understanding", lambda: (understand, ""))
    assert "as: drink or drugs" in asked().stdout
