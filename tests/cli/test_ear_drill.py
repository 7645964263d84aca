import sys
from itertools import islice
from random import Random

import pytest
from click.testing import CliRunner

from dispatch_tui.cli import dispatch
from dispatch_tui.system import quoted
from dispatch_tui.training.drills import DRILLS
from tests.training.field_shift import profile


def items(kind, count, under="standard"):
    return list(islice(DRILLS[kind](profile(under), Random(1)), count))


def drill(*arguments, typed):
    return CliRunner().invoke(dispatch, ["ear-drill", *arguments, "--seed", "1"], input=typed, catch_exceptions=False)


@pytest.mark.parametrize("kind", ["plates", "addresses"])
def test_a_drill_marks_each_answer_and_repeats_on_request(kind):
    first, second, third = items(kind, 3)
    result = drill(kind, "--text", "--count", "3", typed=f"{first.answer.lower()}\n\n{second.answer}\nxxx\n")
    assert result.stdout.endswith(f"No, it was {third.answer}.\n2 of 3 right, 1 of them after a repeat.\n")
    assert not any(map(str.isdigit, result.stdout.splitlines()[1]))


def test_nine_plates_hold_the_whole_alphabet():
    assert len({letter for each in items("plates", 9) for letter in each.answer.split()[1][:3]}) == 26


def test_the_codes_are_the_profiles_and_have_one_right_answer():
    drilled = items("codes", 40, "florida")
    assert {"10-50", "10-97"} <= {each.words for each in drilled}
    assert all(sum(each.is_right(str(number)) for number in range(1, 5)) == 1 for each in drilled)


def test_by_ear_the_words_are_spoken_and_not_shown_and_the_drill_can_be_left(tmp_path):
    (tmp_path / "speak.py").write_text("import sys; open(sys.argv[1], 'a').write(sys.stdin.read())")
    program = " ".join(map(quoted, (sys.executable, str(tmp_path / "speak.py"), str(tmp_path / "heard"))))
    result = drill("plates", "--speak-with", program, typed=f"{items('plates', 1)[0].answer}\n")
    spoken = (tmp_path / "heard").read_text().splitlines()
    assert len(spoken) == 2 and spoken[0] not in result.stdout and result.stdout.endswith("1 of 1 right.\n")
