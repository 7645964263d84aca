"""Where the cursor goes when a form is refused."""

from dispatch_tui.console.editing.form import Box, Form
from dispatch_tui.core.commands import listed
from dispatch_tui.core.times import read_clock
from dispatch_tui.language.loose.call_types import type_at_start
from dispatch_tui.language.loose.fields import split_codes
from dispatch_tui.language.loose.reading import Scene


def go_to_bad_box(form: Form, scene: Scene) -> None:
    """The first that holds something which no box of its kind takes. With none, the cursor stays."""
    form.place = next((place for place, each in enumerate(form.boxes) if _is_bad(scene, form, each)), form.place)


def _is_bad(scene: Scene, form: Form, box: Box) -> bool:
    text, kind = box.editor.text.strip(), box.field.kind
    if not text:
        return False
    if kind in ("unit", "units"):
        # Some verbs take a call sign that is new.
        takes_new = form.verb.name in ("ON", "ROSTER", "CARD") or form.verb.traits.takes_strangers
        return not (takes_new or all(map(scene.unit, listed(text))))
    if kind == "codes":
        return bool(split_codes(scene, text.split())[1])
    if kind == "type":
        return type_at_start(scene, text.split()) is None
    if kind == "priority":
        return text.upper() not in scene.profile.priorities
    if kind == "time":
        return read_clock(text.split()[-1]) is None
    if kind == "number":
        return not text.isdigit()
    return bool(box.field.choices) and text.lower() not in box.field.choices
