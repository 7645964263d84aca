"""Stand-ins, of the same width, for the characters a terminal lacks."""

import unicodedata
from collections.abc import Mapping

from rich.cells import cell_len

from dispatch_tui.console.draw.dots import BRAILLE, plain_dots

_PLAIN = dict(zip("·×–—−‘’“”…›←↑→↓─━│├┤▁▂▃▄▅▆▇█░▒▲►○●✓✗°©‹", ".x---''\"\"~><^>v-=|||__--==##:%^>o*+xoc<", strict=True))
# Beyond Latin-1, what both the kernel's font and the usual console fonts have.
_CONSOLE_HAS = "←↑→↓─│├┤█░▒"


class StandIns(dict[int, str]):
    """A table for `str.translate`, filled as characters are met."""

    def __init__(self, encoding: str, console: bool) -> None:
        super().__init__()
        self._encoding, self._console = encoding, console

    def __missing__(self, code: int) -> str:
        glyph = chr(code)
        if BRAILLE <= code < BRAILLE + 256 and not self._has(glyph):
            glyph = plain_dots(code - BRAILLE)
        elif not self._has(glyph):
            width, bare = cell_len(glyph), unicodedata.normalize("NFKD", glyph)[0]
            glyph = (_PLAIN.get(glyph) or (bare if bare.isascii() else "?" * width)).ljust(width)[:width]
        self[code] = glyph
        return glyph

    def _has(self, glyph: str) -> bool:
        if not glyph.encode(self._encoding, "ignore"):
            return False
        # Letters are left to the console, whose font may be the user's own alphabet.
        letter = glyph.isalpha() and cell_len(glyph) == 1
        return not self._console or letter or ord(glyph) < 256 or glyph in _CONSOLE_HAS


def stand_ins(environment: Mapping[str, str], encoding: str) -> StandIns | None:
    """None where every character can be shown."""
    # Python answers the C locale by writing UTF-8 and setting LC_CTYPE, but the terminal is no more able for that.
    own_type = environment.get("LC_CTYPE", "").removeprefix("C.UTF-8")
    if (environment.get("LC_ALL") or own_type or environment.get("LANG")) in ("C", "POSIX"):
        encoding = "ascii"
    console = environment.get("TERM", "").startswith("linux")
    return StandIns(encoding, console) if console or not encoding.lower().startswith("utf") else None
