import math
from itertools import combinations
from pathlib import Path

import pytest
from rich.cells import cell_len
from rich.color import ColorSystem

from dispatch_tui import console
from dispatch_tui.console.draw.glyphs import stand_ins
from dispatch_tui.console.draw.theme import styles
from dispatch_tui.console.settings import THEMES, Settings, load_settings, settings_path

# Machado, Oliveira and Fernandes (2009), at full severity, on linear RGB.
SIGHT = {
    "usual": ((1, 0, 0), (0, 1, 0), (0, 0, 1)),
    "protan": ((0.152, 1.053, -0.205), (0.115, 0.786, 0.099), (-0.004, -0.048, 1.052)),
    "deutan": ((0.367, 0.861, -0.228), (0.280, 0.673, 0.047), (-0.012, 0.043, 0.969)),
    "tritan": ((1.256, -0.077, -0.179), (-0.078, 0.931, 0.148), (0.005, 0.691, 0.304)),
}
XYZ = ((0.4339, 0.3762, 0.1899), (0.2126, 0.7152, 0.0722), (0.0177, 0.1095, 0.8728))  # white is 1, 1, 1


def through(matrix, light):
    return [min(max(sum(a * b for a, b in zip(row, light, strict=True)), 0), 1) for row in matrix]


def seen(colour, sight="usual"):
    light = [c / 12.92 if c <= 0.04045 else ((c + 0.055) / 1.055) ** 2.4 for c in colour.get_truecolor().normalized]
    return through(XYZ, through(SIGHT[sight], light))


def contrast(one, other, sight="usual"):
    dark, light = sorted(seen(colour, sight)[1] for colour in (one, other))
    return (light + 0.05) / (dark + 0.05)


def lab(colour, sight):
    x, y, z = (c ** (1 / 3) if c > 0.008856 else 7.787 * c + 16 / 116 for c in seen(colour, sight))
    return 116 * y - 16, 500 * (x - y), 200 * (y - z)


def write_settings(data):
    settings_path().parent.mkdir(parents=True, exist_ok=True)
    settings_path().write_bytes(data)


@pytest.mark.parametrize("system", [ColorSystem.TRUECOLOR, ColorSystem.EIGHT_BIT])
@pytest.mark.parametrize("theme", THEMES)
def test_every_ink_for_words_meets_wcag(theme, system):
    inks = styles(theme)
    ratios = {ink: contrast(s.color.downgrade(system), s.bgcolor.downgrade(system)) for ink, s in inks.items()}
    least = 7 if theme == "contrast" else 4.5
    assert {ink: ratio for ink, ratio in ratios.items() if ratio < least and ink != "rule"} == {}


@pytest.mark.parametrize("sight", SIGHT)
@pytest.mark.parametrize("theme", THEMES)
def test_alarm_warning_and_good_are_apart_for_every_sight(theme, sight):
    inks = styles(theme)
    for one, other in combinations((inks["alarm"], inks["warn"], inks["good"]), 2):
        pairs = (one.color, other.color), (one.bgcolor, other.bgcolor)
        assert max(math.dist(lab(a, sight), lab(b, sight)) for a, b in pairs) >= 25
        assert min(contrast(each.color, each.bgcolor, sight) for each in (one, other)) >= 4.5


@pytest.mark.parametrize("theme", THEMES)
def test_sixteen_colours_use_only_the_terminals_own(theme):
    inks = styles(theme, "sixteen")
    assert all(s.color.number < 16 and s.bgcolor.number < 16 and s.color != s.bgcolor for s in inks.values())
    assert len({inks[ink] for ink in ("text", "alarm", "warn", "good", "selected")}) == 5
    assert inks["banner"].bgcolor != inks["flash"].bgcolor


def test_without_colour_the_banner_cursor_and_pick_are_reversed():
    inks = styles("light", "none")
    assert all(s.color.is_default and s.bgcolor.is_default for s in inks.values())
    assert all(inks[ink].reverse for ink in ("banner", "cursor", "selected"))
    assert not inks["box"].reverse
    assert len({inks[ink] for ink in ("alarm", "warn", "good", "banner", "selected")}) == 5


@pytest.mark.parametrize(
    ("environment", "encoding", "fits"),
    [({"TERM": "linux"}, "utf-8", "cp437"), ({"LC_ALL": "C"}, "utf-8", "ascii"), ({}, "latin-1", "latin-1")],
)
def test_every_glyph_has_a_stand_in_of_its_width(environment, encoding, fits):
    table = stand_ins(environment, encoding)
    source = "".join(path.read_text("utf-8") for path in Path(console.__file__).parent.rglob("*.py"))
    for glyph in {each for each in source if ord(each) > 255}:
        shown = glyph.translate(table)
        # The console's font has arrows where the code page has control characters.
        assert (fits == "cp437" and shown in "←↑→↓") or shown.encode(fits) != b"?", glyph
    for text in (source.replace("\n", ""), "Zoë 東京 e\u0301 🚓"):
        assert cell_len(text.translate(table)) == cell_len(text)


def test_a_full_terminal_keeps_its_glyphs():
    assert stand_ins({"TERM": "xterm", "LANG": "C", "LC_ALL": "en_US.UTF-8"}, "utf-8") is None


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
@pytest.mark.parametrize("line", ["", "theme = 'dark'  # by day\r\n"])
def test_the_theme_is_remembered_and_the_rest_of_the_file_kept(seat, encoding, line):
    write_settings(f'# mine\r\n{line}player = ["aplay", "-q"]\r\n'.encode(encoding))
    assert "Theme light" in seat().keys("theme LIGHT<enter>").screen()
    assert load_settings() == Settings("light", ("aplay", "-q"))
    assert "# mine" in settings_path().read_text()
    seat().keys("THEME<enter>")
    assert load_settings().theme == "contrast"


@pytest.mark.parametrize(
    ("data", "named"),
    [
        (b"theme = ", "could not be read"),
        (b"\x80\x81", "not UTF-8"),
        (b"theme = [1]", "theme must be"),
        (b'player = "aplay -q"', "list of words"),
        (b"colour = 1", "no setting 'colour'"),
    ],
)
def test_a_broken_file_gives_the_defaults_and_says_why(data, named):
    write_settings(data)
    settings = load_settings()
    assert (settings.theme, settings.player) == ("dark", ())
    assert named in settings.trouble


def test_a_broken_file_is_not_written_over(seat):
    write_settings(b'player = ["aplay"')
    assert "could not be saved" in seat().keys("THEME light<enter>").screen()
    assert settings_path().read_bytes() == b'player = ["aplay"'
