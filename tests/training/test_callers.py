import pytest

from dispatch_tui.policy.mistake import Mistake
from dispatch_tui.reports.as_json import as_json
from dispatch_tui.training.field.phone.people import callers
from dispatch_tui.training.injection import read_event
from dispatch_tui.training.practice import Practice
from dispatch_tui.training.questions.keywords import topics
from dispatch_tui.training.record import names_a_weapon
from dispatch_tui.training.scenarios.course import load_scenario
from dispatch_tui.training.scenarios.scenario import FACTS
from dispatch_tui.training.scoring.debrief import debrief
from tests.training.field_shift import FieldShift, event, profile

KNOWS = {"what": "A man robbed the till.", "weapons": "He had a knife.", "vehicle": "A blue van."}


class Phone(FieldShift):
    def type(self, line):
        reply = self.desk.submit(line)
        assert reply.ok, reply.message
        return reply

    def ask(self, words):
        """What the caller says to it."""
        before = len(self.heard)
        self.type(f"ASK {words}")
        return " ".join(each.words for each in self.heard[before:] if each.speaker)


def robbery(**more):
    known = {"type": "ROBBERY", "location": "50 Sample St", "text": "Come quick.", "caller": "Kit Fable"}
    return event("call", **known | {"phone": "555-0123", "manner": "calm", "knows": KNOWS} | more)


def answered(**more):
    shift = Phone.of(robbery(**more))
    shift.type("ANSWER")
    return shift


def test_a_caller_gives_each_fact_only_when_asked():
    shift = answered()
    opening = " ".join(each.words for each in shift.heard) + str([each.speaker for each in shift.heard])
    facts = {"where are you": "50 Sample St", "any weapons": "knife", "your name?": "Kit Fable", "phone": "555-0123"}
    assert "Come quick." in opening and not any(fact in opening for fact in facts.values())
    for question, fact in facts.items():
        assert [each for each in facts.values() if each in shift.ask(question)] == [fact]


def test_the_phones_verbs_say_what_is_wrong():
    shift = Phone.of(robbery())
    assert "ANSWER takes" in shift.desk.submit("ASK where").message
    shift.type("answer")
    assert "No line is ringing" in shift.desk.submit("ANSWER").message
    shift.ask("where")
    shift.type("hangup")
    assert "Nobody is on the line" in shift.desk.submit("HANGUP").message


@pytest.mark.parametrize("words", ["1 on scene", "is 2 shots fired; p=1 at=3", "hangup 12 Sample St", "#1 help"])
def test_a_question_is_never_read_as_a_loose_command(words):
    shift = answered()
    before = shift.desk.board
    assert "topic" in shift.type(f"ask {words}").data
    assert shift.desk.board is before and shift.conversations[0].questions[0].words == words


@pytest.mark.parametrize("line", ["hangup 31 Storybook Ln", "NEW HANGUP 31 Storybook Ln"])
def test_hangup_with_a_place_is_still_the_call_type(line):
    shift = answered()
    assert shift.type(line).entry.values["type"] == "HANGUP" and shift.conversations[0].state == "talking"


@pytest.mark.parametrize("manner", ["panicked", "hostile"])
@pytest.mark.parametrize("second", ["Take a breath, and tell me the address", "where are you"])
def test_an_upset_caller_answers_once_calmed_or_pressed(manner, second):
    shift = answered(manner=manner)
    assert "Sample" not in shift.ask("where are you") and "50 Sample St" in shift.ask(second)


def test_a_caller_with_no_english_needs_the_interpreter():
    shift = answered(manner="interpreter")
    assert "Sample" not in shift.ask("where") + shift.ask("where")
    assert "Come quick." in shift.ask("hold for an interpreter") and "50 Sample St" in shift.ask("where")


def test_reading_the_address_back_brings_the_correction():
    shift = answered(corrects=True)
    assert "150 Sample St" in shift.ask("where")
    assert " 50 Sample St" in shift.ask("that's 150 Sample?") and shift.conversations[0].verified


@pytest.mark.parametrize("typed", ["the water tower", "50 Sample St"])
def test_a_lost_caller_is_found_by_the_landmark_or_its_address(typed):
    shift = answered(manner="lost", knows={"landmark": "the water tower"})
    assert "Sample" not in shift.ask("where") + shift.ask("where")
    shift.do(f"NEW ROBBERY {typed}", "DP 1 #1")
    assert shift.until("AR") and "location was left wrong" not in str(debrief(shift).why_not)


def test_a_dropped_caller_rings_again_only_if_the_address_was_not_got():
    first, last = answered(dropped=True), answered(dropped=True)
    assert "goes dead" in first.ask("where") + first.ask("what")
    assert "goes dead" in last.ask("name") + last.ask("what")
    first.wait(30), last.wait(30)
    assert (first.conversations[0].state, last.conversations[0].state) == ("ended", "ringing")


def test_a_second_caller_knows_more_and_puts_the_first_on_hold():
    shift = answered(callers=2)
    assert "van" not in shift.ask("vehicle")
    shift.wait(110)
    assert "on hold" in shift.type("ANSWER").message
    assert "blue van" in shift.ask("calming") + shift.ask("vehicle")
    shift.do("NEW ROBBERY 50 Sample St")
    assert len(shift.truth.board.calls) == 1


def worked(*questions, wait=0):
    shift = Phone.of(robbery())
    shift.wait(wait)
    shift.type("ANSWER")
    for question in questions:
        shift.ask(question)
    shift.do("NEW ROBBERY 50 Sample St; man robbed till, blue van; caller=Fable; phone=555 0123; weapon=yes")
    shift.type("HANGUP")
    return debrief(shift)


ALL = "where", "what", "where", "weapons", "injuries", "name", "phone", "vehicle"


def test_a_call_taken_by_the_book_has_no_finding():
    result = worked(*ALL, wait=15)
    assert (result.findings, result.ratings["Call taking"]) == ([], 7)
    [slow] = worked(*ALL, wait=16).findings
    assert "answered after 0:16" in slow


def test_the_debrief_shows_what_was_known_and_never_asked():
    result = worked("where", "what")
    untold = as_json(result.report)["sections"]["call_taking"]["tables"]["untold"]
    assert [row["fact"] for row in untold] == ["He had a knife.", "A blue van."]
    assert "a caller who knew of a weapon was not asked about it" in result.why_not


@pytest.mark.parametrize("misread", ["was he strapped", "did he bring something to get people hurt"])
def test_nobody_fails_because_the_program_misunderstood(misread):
    result = worked(*(misread if each == "weapons" else each for each in ALL))
    assert not any("weapon" in each for each in (*result.why_not, *result.findings))


def test_a_conversation_resumes_exactly():
    shift = answered(manner="panicked", corrects=True)
    for words in ("where", "stay calm", "where", "zzz"):
        shift.wait(3), shift.ask(words)
    again = Practice.resume(shift.scenario, shift.profile, 1, shift.actions, shift.now)
    assert (again.heard, again.conversations, again.actions) == (shift.heard, shift.conversations, shift.actions)


def test_ten_shifts_do_not_repeat():
    stories = set()
    for seed in range(10):
        shift = Phone(load_scenario("call-taking"), profile("standard"), seed)
        shift.type("ANSWER")
        stories.add((shift.heard[-1].words, shift.ask("where"), shift.ask("description")))
    assert len(stories) == 10


def test_every_bundled_story_is_sound():
    assert set(FACTS) <= topics().keys() and callers().nothing.keys() == set(FACTS)
    assert all(names_a_weapon([each]) for each in (*callers().blanks["weapon"], *callers().blanks["gun"]))
    assert not names_a_weapon(callers().nothing["weapons"])
    for code, stories in callers().incidents.items():
        assert code in profile("standard").types
        assert all({"opens", "what"} <= story.keys() <= {"opens", *FACTS} for story in stories)


def test_a_trainer_can_ring_in_with_a_manner():
    shift = Phone.of()
    shift.inject(read_event("call DOMESTIC; manner=whispering"))
    assert shift.type("ANSWER") and "hisper" in shift.ask("what")


@pytest.mark.parametrize(
    ("keys", "fix"),
    [
        ('knows.wepons = "A gun."', "Use what, when, weapons"),
        ('manner = "sleepy"', "panicked"),
        ("callers = 0", "from 1 to 6"),
        ('manner = "lost"\nlocation = "5 Sample St"', "knows.landmark"),
    ],
)
def test_a_mistake_in_a_caller_is_named(tmp_path, keys, fix):
    path = tmp_path / "night.toml"
    path.write_text(f'title = "A"\nunits = ["1"]\n[[events]]\nat = "1 s"\nwhat = "call"\n{keys}\n')
    with pytest.raises(Mistake, match=fix):
        load_scenario(str(path))


@pytest.mark.parametrize(
    "idle",
    [("ok", "ok", "ok"), ("Okay, thanks.", "uh huh", "nice weather"), ("Name?", "NAME"), ("what", "What?"), ("?",)],
)
def test_small_talk_and_repeats_excuse_nothing(idle):
    result = worked(*(each for each in ALL if each != "weapons"), *idle)
    assert "a caller who knew of a weapon was not asked about it" in result.why_not


def test_a_puzzling_line_excuses_one_question_however_often_it_is_typed():
    once, thrice = worked("where", "what", "zzz"), worked("where", "what", "zzz", "ZZZ", "zzz?")
    assert once.findings == thrice.findings != worked("where", "what").findings


def test_a_caller_answers_three_questions_of_a_line():
    shift = answered(manner="panicked")
    reply = shift.type("ASK calm down, where, what happened, your name, weapons phone vehicle")
    assert [*shift.conversations[0].told] == ["where", "what", "name"]
    assert reply.warned and "ask again for: weapons, phone, vehicle." in reply.message


@pytest.mark.parametrize(
    ("topic", "fact", "note", "finding"),
    [
        ("vehicle", "A silver van, plate WV ZZT853.", "silver van, plate WV ABC111", "has the plate as ABC111"),
        ("vehicle", "A silver van, plate WV ZZT853.", "sil van ZZT835", "has the plate as ZZT835"),
        ("vehicle", "A silver van, plate WV ZZT853.", "sil van tag zzt 853", ""),
        ("vehicle", "A silver van, plate WV ZZT853.", "van ZZT835, correction ZZT853", ""),
        ("vehicle", "A blue van with no muffler.", "blu van no muffler", ""),
        ("direction", "He went east, toward the highway.", "went west toward highway", "has the direction as west"),
        ("direction", "He went east, toward the highway.", "DOT W/B toward highway", "has the direction as west"),
        ("direction", "He went east, toward the highway.", "out west door, DOT EB twd hwy", ""),
        ("injuries", "She's awake now, with chest pain.", "awake with no chest pain", "denies it"),
        ("injuries", "He's breathing, but he won't wake up.", "he isn't breathing, won't wake", "denies it"),
        ("injuries", "He's breathing, but he won't wake up.", "not awake breathing", ""),
        ("weapons", "He had a knife.", "he did not have a knife", "denies it"),
        ("weapons", "He had a knife.", "no gun has knife", ""),
        ("description", "He's tall, bald, green parka.", "tall bald red parka", 'has "red parka"'),
    ],
)
def test_a_false_fact_loses_its_mark(topic, fact, note, finding):
    shift = answered(knows={topic: fact})
    shift.ask("where"), shift.ask(topic)
    shift.do("NEW ROBBERY 50 Sample St", f"NOTE #1 {note}")
    shift.type("HANGUP")
    found = [each for each in debrief(shift).findings if fact.rstrip(".") in each]
    assert [f"the record {finding}" in each for each in found] == [True] * bool(finding)


def test_the_timeline_has_only_what_the_trainee_typed():
    shift = Practice(load_scenario("call-taking"), profile("standard"), 1, look_ups=True)
    shift.desk.submit("OS 211 fuel")
    rows = as_json(debrief(shift).report)["sections"]["timeline"]["tables"]["timeline"]
    [typed] = [row["words"] for row in rows if row["who"] == "You entered"]
    assert typed.startswith("> OS 211")
