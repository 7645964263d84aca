"""Reads the line that was entered. At a console, a verb with nothing after it asks for its form."""

from dispatch_tui.language.loose.line import read_line
from dispatch_tui.language.loose.orders import NotAUnit
from dispatch_tui.language.loose.reading import Reading, Scene


def read_entered(scene: Scene, text: str) -> Reading:
    name, rest = scene.language.split(text)
    verb = scene.language.verbs.get(name)
    if verb and not rest.strip() and any(each.required for each in verb.fields):
        # HELP alone is far more often a wish for the help screen than an emergency with no unit.
        text = "?" if name == "HELP" else f"FORM {name}"
    try:
        return read_line(scene, text)
    except NotAUnit as stranger:
        if name != "HELP" or rest.split() != [stranger.word]:
            raise
        return read_line(scene, f"? {stranger.word}")
