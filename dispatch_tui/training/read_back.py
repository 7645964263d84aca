"""How a trainer's line was read, in words, so that a misreading shows at once."""

from collections.abc import Iterator

from dispatch_tui.policy.durations import spell_duration
from dispatch_tui.policy.profile import Profile
from dispatch_tui.training.field.town import nearest_type
from dispatch_tui.training.scenarios.scenario import Event
from dispatch_tui.training.shift_file import Order
from dispatch_tui.training.trainer_notes import TrainerNote

_HAPPENINGS = {
    "call": "A caller rings",
    "stop": "{unit} stops a car",
    "suspicious": "{unit} checks something suspicious",
    "silent": "{unit} stops answering",
    "emergency": "{unit} presses the emergency button, and is in trouble",
    "accidental": "{unit} presses the emergency button by accident",
    "duress": "{unit} presses the button, and is made to say that all is well",
    "help": "{unit} calls for help",
    "cover": "{unit} reports something that needs a second unit",
    "click": "{unit} clicks the microphone",
    "off-air": "{unit} goes off the air",
    "bolo": "A lookout comes in",
    "cad-down": "The main CAD fails",
    "cad-up": "The main CAD is back",
    "say": "{unit} says your words",
    "coach": "The coach says your words",
}
_QUOTED = {"location": "address", "text": "words", "enter": "to be entered as"}
_NAMED = ("caller", "phone", "plate", "priority", "beat", "manner")


def happening(what: str, unit: str = "") -> str:
    return _HAPPENINGS[what].format(unit=unit or "An officer")


def in_words(order: Order, profile: Profile) -> str:
    if event := order.event:
        details = ", ".join(_details(event, profile))
        return f"{happening(event.what, event.unit)}{': ' if details else ''}{details}."
    if order.note:
        return _note(order.note)
    if order.speed:
        return f"The clock's speed is ×{order.speed:g}."
    return "The shift ends." if order.end else "The clock stops." if order.paused else "The clock runs."


def _details(event: Event, profile: Profile) -> Iterator[str]:
    if event.type:
        code = nearest_type(profile, event.type)
        yield f"type {code}" + ("" if code == event.type else f" (there is no type {event.type})")
    yield from (f'{label} "{value}"' for name, label in _QUOTED.items() if (value := getattr(event, name)))
    yield from (f"{name} {value}" for name in _NAMED if (value := getattr(event, name)))
    flags = profile.hit_flags
    yield from (f"hit {flags[flag].plain if flag in flags else flag}" for flag in map(str.upper, event.hit))
    if event.weapon:
        yield "a weapon"
    if event.dropped:
        yield "the line drops"
    if event.silent_after is not None:
        yield f"silent after {spell_duration(event.silent_after)}"
    if event.lasts is not None:
        yield f"for {spell_duration(event.lasts)}"
    elif event.what == "silent":
        yield "until backup arrives"


def _note(note: TrainerNote) -> str:
    if note.rating:
        return f"You rate {note.category.lower()} {note.rating} of 7" + (f': "{note.text}"' if note.text else ".")
    return f'Your {note.kind} for the debrief: "{note.text}"'
