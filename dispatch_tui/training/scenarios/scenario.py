"""The shape of a scenario. The TOML keys are these fields; docs/scenarios.md explains each."""

from typing import Literal

from msgspec import Struct

from dispatch_tui.policy.profile import Seconds, TimeOfDay

# What a caller may know of the incident, beside where it is and who they are. Each is a topic of questions.
FACTS = ("what", "when", "weapons", "injuries", "description", "vehicle", "direction", "alcohol", "safety")
LANDMARK = "landmark"  # all that a lost caller knows of where they are


class Part(Struct, frozen=True, kw_only=True, omit_defaults=True):
    pass


class Car(Part, frozen=True, kw_only=True):
    id: str
    beat: str = ""
    role: Literal["officer", "supervisor"] = "officer"
    officers: str = ""
    traits: tuple[str, ...] = ()
    pin: str = ""  # a made-up one is given where the profile asks for PINs
    location: str = ""


class Event(Part, frozen=True, kw_only=True):
    """Something that happens whatever the trainee does. What is left out is made up from the seed."""

    at: Seconds  # after the start
    what: Literal[
        "call", "stop", "suspicious", "silent", "emergency", "accidental", "duress", "help", "cover",
        "click", "off-air", "bolo", "cad-down", "cad-up", "say", "coach",
    ]  # fmt: skip
    unit: str = ""  # empty: any that is free, or for a click, one that does not own up
    type: str = ""
    priority: str = ""
    location: str = ""
    text: str = ""  # the caller's story, a description, a cover reason, a BOLO, or the words for say and coach
    caller: str = ""
    phone: str = ""
    beat: str = ""
    weapon: bool = False
    dropped: bool = False
    # A call with any of these four rings, and its caller must be questioned.
    manner: Literal["", "any", "calm", "panicked", "child", "drunk", "hostile", "whispering", "lost", "interpreter"] = (
        ""
    )
    knows: dict[str, str] = {}  # the caller's answers, by topic
    corrects: bool = False  # they get the house number wrong at first
    callers: int = 1
    plate: str = ""  # with its state: "WI XMPL123"
    hit: tuple[str, ...] = ()  # what the inquiry returns; empty is no wants
    lasts: Seconds | None = None  # on scene, off the air, or silent (empty: silent until backup arrives)
    silent_after: Seconds | None = None  # on a stop: the officer goes silent this long into it
    enter: str = ""  # for say: the command that the words call for
    until: str = ""  # for coach: the clock waits until the trainee has entered this verb or used this key's action
    one_of: str = ""  # of the events that share this name, the seed picks one


class Scenario(Part, frozen=True, kw_only=True):
    name: str = ""  # the file's, filled in by the loader
    title: str
    about: str = ""
    grade: int = 1  # its place in the course
    profiles: tuple[str, ...] = ()  # those it applies to, the default first; empty is all
    starts: TimeOfDay = 14 * 3600
    lasts: Seconds | None = 900  # None: until the trainee ends it
    load: float = 0  # made-up calls and stops an hour, beside the events
    questioned: bool = False  # every caller must be
    varied: bool = False  # the seed moves its times, places and plates
    on_roads: bool = False  # a file's default is true; this one is for a shift saved before there were roads
    units: tuple[Car, ...] = ()  # on duty at the start
    events: tuple[Event, ...] = ()
