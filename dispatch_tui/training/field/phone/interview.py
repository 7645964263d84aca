"""What a caller says to a question."""

import re

from msgspec import structs

from dispatch_tui.training.conversation import Conversation, Question
from dispatch_tui.training.field.phone import lines, people
from dispatch_tui.training.field.world import World
from dispatch_tui.training.questions.keywords import OTHER, Understand, Understanding, understand
from dispatch_tui.training.questions.keywords import topics as all_topics
from dispatch_tui.training.scenarios.scenario import LANDMARK
from dispatch_tui.training.traffic import Heard

DROPS_AFTER_ANSWERS = 2
CORRECTS_AFTER_ANSWERS = 5
ANSWERS_TO_A_LINE = 3


def understood(world: World, words: str, own_words: Understand) -> Understanding:
    """A caller takes in the first few questions of a line, and any calming words that go with them."""
    found = _meant(world, words, own_words)
    too_many = tuple(name for name in found.topics if not all_topics()[name].aside)[ANSWERS_TO_A_LINE:]
    return structs.replace(
        found, topics=tuple(each for each in found.topics if each not in too_many), too_many=too_many
    )


def _meant(world: World, words: str, own_words: Understand) -> Understanding:
    """Reading the address back is a question about it, and the call form's own prompts are never a puzzle."""
    talk, of_a_type = lines.on_the_line(world), any(words in kind.ask for kind in world.profile.types.values())
    found = understand(words) if of_a_type or words in world.profile.ask else own_words(words)
    if "where" not in found.topics and _reads_back(talk.told.get("where", ""), words):
        return Understanding(("where", *(each for each in found.topics if found.sure and each != OTHER)), sure=True)
    if of_a_type and not found.sure:
        return Understanding(("what",), sure=True)
    return found


def _reads_back(place: str, words: str) -> bool:
    names = set(re.findall(r"[^\W\d_]{4,}|[0-9]{2,}", place.casefold())) - {"rear", "front", "near"}
    return not names.isdisjoint(re.findall(r"[^\W_]+", words.casefold()))


def ask(world: World, question: Question) -> None:
    """The caller answers at once. Raises `Refusal`."""
    talk = lines.on_the_line(world)
    talk.questions.append(question)
    world.heard.append(Heard(world.now, "phone", "", question.words, live=True))
    lines.speak(world, talk, _reply(world, talk, list(question.topics)))
    if talk.caller.dropped and len(talk.told) >= DROPS_AFTER_ANSWERS:
        lines.drop(world, talk)


def _reply(world: World, talk: Conversation, topics: list[str]) -> str:
    manner, said = people.callers().manners[talk.caller.manner], []
    if manner.needs and not talk.settled:
        if manner.needs in topics:
            talk.settled = True
            topics.remove(manner.needs)
            said.append(lines.pick(world, talk, manner.settles).replace("{}", talk.caller.text))
            lines.notice_weapon(world, talk, said[0])
        elif not (manner.gives_way and talk.evaded.intersection(topics)):
            talk.evaded.update(topics)
            talk.questions[-1].answered = False
            return lines.pick(world, talk, manner.evades)
    answers = [_answer(world, talk, topic) for topic in topics]
    if talk.mistaken and talk.told.get("where") == talk.mistaken and len(talk.told) > CORRECTS_AFTER_ANSWERS:
        answers.append(_correct(world, talk))
    if answers:
        said.append(lines.pick(world, talk, manner.answers).replace("{}", " ".join(answers)))
    return " ".join(said)


def _answer(world: World, talk: Conversation, topic: str) -> str:
    caller, nothing = talk.caller, people.callers().nothing
    if topic == "where":
        return _where(world, talk)
    if topic in ("name", "phone"):
        talk.told[topic] = caller.caller if topic == "name" else caller.phone
        return lines.say(world, talk, topic, name=caller.caller, phone=caller.phone)
    if topic in caller.knows:
        talk.told[topic] = caller.knows[topic]
        lines.notice_weapon(world, talk, caller.knows[topic], asked=topic == "weapons")
        return caller.knows[topic]
    if topic in nothing:
        talk.told[topic] = ""
        # A later caller who saw less must not deny what the first one knew.
        return lines.pick(world, talk, nothing[topic]) if talk.first else lines.say(world, talk, "did_not_see")
    return lines.say(world, talk, topic if topic in people.callers().says else OTHER)


def _where(world: World, talk: Conversation) -> str:
    """Asked a second time, or read back, the address is verified."""
    landmark, again = talk.caller.knows.get(LANDMARK), "where" in talk.told
    talk.verified |= again
    if again and talk.told["where"] == talk.mistaken:
        return _correct(world, talk)
    place = talk.told.setdefault("where", landmark or talk.mistaken or talk.caller.location)
    return lines.say(world, talk, "where_again" if again else LANDMARK if landmark else "where", place=place)


def _correct(world: World, talk: Conversation) -> str:
    talk.told["where"] = talk.caller.location
    return lines.say(world, talk, "corrects", place=talk.caller.location)
