import pytest

from dispatch_tui.desk.desk import read_profile
from dispatch_tui.training.questions.keywords import OTHER, topics, understand


def test_every_example_is_understood_as_its_topic():
    examples = [(name, each) for name, topic in topics().items() for each in (name, *topic.examples)]
    assert [(each, understand(each)) for name, each in examples if understand(each).topic != name] == []
    assert all(understand(each).sure for _, each in examples)


@pytest.mark.parametrize(
    ("words", "asked"),
    [
        ("Calm down and give me the address", ("where", "calming")),
        ("anyone hurt? any weapons?", ("injuries", "weapons")),
        ("WHERE DID THE CAR GO", ("direction",)),
        ("what is the plate number", ("vehicle",)),
        ("any wepaons", ("weapons",)),
        ("whats the adress", ("where",)),
        ("What\u2019s your name?", ("name",)),
    ],
)
def test_a_line_asks_all_that_it_names_and_no_more(words, asked):
    assert understand(words).topics == asked


def test_when_unsure_it_offers_the_topics_with_the_likeliest_first():
    guess, blank = understand("and the suspect?"), understand("zzz ( [")
    assert (guess.topic, guess.sure, guess.offers[0]) == ("description", False, "description")
    assert (blank.topic, blank.sure, set(blank.offers)) == (OTHER, False, topics().keys() - {OTHER})


def test_the_call_forms_general_prompts_are_understood():
    asked = {topic for prompt in read_profile("standard").ask for topic in understand(prompt).topics}
    assert asked >= {"what", "injuries", "where", "when", "weapons", "alcohol", "name", "phone"}
