"""What the line that is being typed will mean, for the hint under it and for the look-ups beside it."""

from dispatch_tui.console.station import Station
from dispatch_tui.language.loose.line import loose_meaning
from dispatch_tui.language.loose.reading import Reading


class _Latest:
    """The line is read once for each change to it or to the board, and not for each frame."""

    key: tuple[str, int] | None = None
    board: object = None
    reading: Reading | None = None


def meaning_of_line(station: Station) -> Reading | None:
    """None for a line in the strict form, and for one that means nothing yet."""
    latest, text, board = station.memory(_Latest), station.line.text, station.view.board
    if latest.key != (text, id(board)):
        latest.key, latest.board, latest.reading = (text, id(board)), board, None
        if " " in text.strip():
            scene = station.desk.scene(station.language, station.view)
            scene.suggests = False
            latest.reading = loose_meaning(scene, text)
    return latest.reading
