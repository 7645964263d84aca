"""Call-taking, scored in the manner of APCO/NENA 1.107: what was asked, how soon, and what reached the record."""

from collections.abc import Iterator

from msgspec import Struct

from dispatch_tui.core.board import Call
from dispatch_tui.core.times import clock
from dispatch_tui.reports.model import Column, Figure, Section, Table, TableRow, length
from dispatch_tui.training.conversation import Conversation, Question
from dispatch_tui.training.field.phone.lines import GIVES_UP_S, time_to_queue
from dispatch_tui.training.likeness import same_plate
from dispatch_tui.training.practice import Practice
from dispatch_tui.training.questions.keywords import OTHER, plain, topics
from dispatch_tui.training.record import carries, contradiction
from dispatch_tui.training.scenarios.scenario import FACTS
from dispatch_tui.training.scoring.judged_details import Comparison
from dispatch_tui.training.scoring.judged_entries import is_urgent
from dispatch_tui.training.scoring.logbook import Logbook
from dispatch_tui.training.scoring.marks import Mark

ANSWER_WITHIN_S = 15  # NENA-STA-020
_HALF_CREDIT_S = 40
_WEIGHTS = {"where": 3, "what": 2, "phone": 2, "weapons": 2, "injuries": 2}
_FOR_THE_RECORD = ("what", "injuries", "description", "vehicle", "direction")
_WORTH_REPEATING = ("where", "calming")
# Each line that the program was unsure of may have been a question that seems never to have been asked.
_MOST_EXCUSED = 3


class Check(Struct, frozen=True):
    """One thing that a call-taker owes a caller."""

    weight: int
    fault: str = ""
    credit: float = 0  # if there is a fault
    unasked: bool = False
    fails: str = ""


class CallTaking:
    def __init__(self, practice: Practice, comparison: Comparison, desk: Logbook, truth: Logbook) -> None:
        self._practice, self._comparison, self._desk, self._truth = practice, comparison, desk, truth

    def marks(self) -> Iterator[Mark]:
        for talk in self._practice.conversations:
            for check in self._excused(talk, list(self._checks(talk))):
                finding = f"At {clock(talk.rang, self._practice.profile.tz)} {talk.speaker} {check.fault}."
                faulted = Mark(talk.rang, "phones", check.weight, check.credit, finding, check.fails)
                yield faulted if check.fault else Mark(talk.rang, "phones", check.weight)

    def _excused(self, talk: Conversation, checks: list[Check]) -> list[Check]:
        unsure = min(len(self._doubtful(talk)), _MOST_EXCUSED)
        for check in sorted((each for each in checks if each.unasked), key=lambda each: (not each.fails, -each.weight)):
            if unsure:
                unsure -= 1
                checks.remove(check)
        return checks

    def _doubtful(self, talk: Conversation) -> list[Question]:
        """The program may be sure and wrong. The sign is a line taken as asking what another has asked."""
        profile = self._practice.profile
        prompts = {*profile.ask, *(prompt for kind in profile.types.values() for prompt in kind.ask)}
        examples = (example for topic in topics().values() for example in topic.examples)
        beyond_doubt = set(map(plain, (*prompts, *topics(), *examples)))

        def twice(question: Question) -> bool:
            others = (each for each in talk.questions if plain(each.words) != plain(question.words) and each.answered)
            heard = {topic for each in others for topic in each.topics} - {OTHER, *_WORTH_REPEATING}
            return question.answered and heard.issuperset(question.topics)

        doubtful: dict[str, Question] = {}  # by their words, so that a repeat counts once
        for each in talk.questions:
            if (words := plain(each.words)) and words not in beyond_doubt and (not each.sure or twice(each)):
                doubtful.setdefault(words, each)
        return list(doubtful.values())

    def _checks(self, talk: Conversation) -> Iterator[Check]:
        if talk.answered is None:
            if self._practice.now - talk.rang > GIVES_UP_S:
                yield Check(2 + sum(_WEIGHTS.values()), "rang and was never answered")
            return
        wait = _wait(talk)
        late = f"was answered after {length(wait)}, when {ANSWER_WITHIN_S} s is allowed"
        yield Check(2, late * (wait > ANSWER_WITHIN_S), 0.5 * (wait <= _HALF_CREDIT_S))
        if talk.state != "ended" and self._practice.now - talk.answered < GIVES_UP_S:
            return  # the shift ended in the middle of it
        yield from self._questions(talk)
        yield from self._record(talk)

    def _true_call(self, talk: Conversation) -> Call | None:
        traffic = talk.incident.traffic
        return self._truth.calls[traffic.call][-1] if traffic else None

    def _questions(self, talk: Conversation) -> Iterator[Check]:
        true, knows = self._true_call(talk), talk.caller.knows
        risky = (true and is_urgent(self._practice.profile, true)) or knows.keys() & {"weapons", "injuries"}
        owed = ["where", "what", "name", "phone", *(("weapons", "injuries") if risky and talk.first else ())]
        owed += [topic for topic in _FOR_THE_RECORD if topic in knows and topic not in owed]
        gone = talk.cut_off and talk.incident.dropped
        for topic in ("where",) if gone else owed:
            if topic in talk.told:
                yield Check(_WEIGHTS.get(topic, 1))
                continue
            about = topics()[topic].about
            fault = (
                f"was asked for {about}, but not pressed or calmed"
                if talk.asked(topic)
                else f"was never asked for {about}"
            )
            armed = topic == "weapons" and talk.incident.event.weapon and not talk.incident.weapon_told
            fails = "a caller who knew of a weapon was not asked about it" if armed else ""
            yield Check(_WEIGHTS.get(topic, 1), fault, unasked=True, fails=fails)
        if "where" in talk.told and talk.first:
            early = [*talk.told].index("where") < 2 or "where" in talk.questions[0].topics
            yield Check(1, "" if early else "was asked for the location only after other things", unasked=not early)
            if not gone:
                fault = "" if talk.verified else "was never asked to repeat or confirm the location"
                yield Check(2, fault, unasked=not talk.verified)

    def _record(self, talk: Conversation) -> Iterator[Check]:
        traffic, told = talk.incident.traffic, talk.told
        entry = self._desk.standing(traffic.entered) if traffic else None
        if not (traffic and entry and talk.answered is not None):
            yield from [Check(5, "was answered, but the call never reached the queue")] * bool(traffic and talk.first)
            return
        calls = [self._desk.calls[own][-1] for own in self._comparison.own_calls(traffic.call)]
        written = self._comparison.written_on(traffic.call)
        for topic in (
            each for each in (*_FOR_THE_RECORD, "weapons") if told.get(each) and (talk.first or each != "what")
        ):
            gave, fact = f"gave {topics()[topic].about}", told[topic].rstrip(".")
            if otherwise := contradiction(fact, written):
                yield Check(2, f'{gave}, and the record {otherwise}: "{fact}"')
            elif topic in _FOR_THE_RECORD:  # a weapon left out is judged with the entries
                fault = "" if carries(fact, written) else f'{gave}, and it is not in the record: "{fact}"'
                yield Check(2, fault, 0.5 * (topic == "what" and bool(written)))
        if not talk.first:
            return
        taken, allowed = entry.recorded - talk.answered, time_to_queue(self._practice.profile, talk.caller)
        slow = f"waited {length(taken)} for the call to reach the queue, when {length(allowed)} is allowed"
        yield Check(3, slow * (taken > allowed), 0.5 * (taken <= 2 * allowed))
        if name := told.get("name"):
            right = carries(name, [*(call.caller for call in calls), *written])
            yield Check(1, "" if right else f"gave their name, {name}, and it is not in the record")
        if phone := told.get("phone"):
            right = any(same_plate(phone, call.phone) for call in calls) or phone in " ".join(written)
            yield Check(1, "" if right else f"could be called back on {phone}, and that is not in the record")

    def section(self) -> list[Section]:
        """None for a shift in which no phone rang."""
        talks = self._practice.conversations
        if not talks:
            return []
        prompt = sum(each.answered is not None and _wait(each) <= ANSWER_WITHIN_S for each in talks)
        figures = [
            Figure("callers", "Callers", len(talks)),
            Figure("prompt", f"Answered in {ANSWER_WITHIN_S} s", prompt, bad=prompt < 0.9 * len(talks)),
            Figure("verified", "Location verified", sum(each.verified for each in talks)),
        ]
        time, who = Column("at", "Time", "time"), Column("caller", "Caller")
        untold = [
            TableRow((talk.rang, talk.speaker, topics()[topic].about.capitalize(), talk.caller.knows[topic]))
            for talk in talks
            for topic in FACTS
            if topic in talk.caller.knows and topic not in talk.told
        ]
        unsure = [TableRow((each.at, talk.speaker, each.words)) for talk in talks for each in self._doubtful(talk)]
        note = "For each of these, up to three a caller, one question that seems to be missing is not counted."
        tables = [
            Table(
                "untold",
                "Known, and never asked",
                (time, who, Column("topic", "Topic"), Column("fact", "Fact")),
                untold,
            ),
            Table(
                "unsure", "Perhaps misunderstood by the program", (time, who, Column("words", "Words")), unsure, note
            ),
        ]
        return [Section("call_taking", "Call taking", figures, tables)]


def _wait(talk: Conversation) -> int:
    """Up to a minute spent with another caller is not counted."""
    return (talk.answered or 0) - min(max(talk.rang, talk.line_free), talk.rang + GIVES_UP_S)
