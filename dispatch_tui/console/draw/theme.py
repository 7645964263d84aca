"""What each ink looks like. No meaning rests on colour alone: the words and marks carry it too.

Good leans to blue, and alarm and warning differ in lightness, so none of them rests on red against green.
Every ink is laid over "text", which gives the ground.
"""

from typing import Literal, get_args

from rich.style import Style

from dispatch_tui.console.lines import Ink

Colours = Literal["many", "sixteen", "none"]

_DARK: dict[Ink, str] = {
    "text": "#d3dae3 on #10151c",
    "strong": "bold #f4f7fa",
    "dim": "#97a3b3",
    "faint": "#758396",
    "rule": "#35414f",
    "title": "bold #8fb8e0",
    "good": "#4fdcd0",
    "busy": "#79a8ff",
    "warn": "bold #ffdf5e",
    "alarm": "bold #ff7053",
    "say": "#d7c4ff",
    "banner": "bold #ffffff on #c4161c",
    "flash": "bold #b00c12 on #ffffff",
    "held": "bold #1a1400 on #f2c14e",
    "header": "#d3dae3 on #1f2a38",
    "live": "bold #06210f on #4fdcd0",
    "practice": "bold #ffffff on #7a3bd1",
    "selected": "bold #ffffff on #2d5a8a",
    "box": "#f4f7fa on #222e3d",
    "cursor": "#10151c on #f4f7fa",
    "key": "bold #8fb8e0",
}
_LIGHT: dict[Ink, str] = {
    "text": "#1d2530 on #ffffff",
    "strong": "bold #000000",
    "dim": "#4d5866",
    "faint": "#66707d",
    "rule": "#b4bcc6",
    "title": "bold #1c4a80",
    "good": "#00657a",
    "busy": "#3438b8",
    "warn": "bold #3d2c00 on #ffe680",
    "alarm": "bold #b81400",
    "say": "#63308f",
    "banner": "bold #ffffff on #b80f16",
    "flash": "bold #ffffff on #000000",
    "held": "bold #1a1400 on #f2c14e",
    "header": "#1d2530 on #dbe2ea",
    "live": "bold #ffffff on #00657a",
    "practice": "bold #ffffff on #6a2bc1",
    "selected": "bold #ffffff on #24508a",
    "box": "#000000 on #dfe6ee",
    "cursor": "#ffffff on #10151c",
    "key": "bold #1c4a80",
}
_CONTRAST: dict[Ink, str] = {
    "text": "#ffffff on #000000",
    "strong": "bold",
    "dim": "#dadada",
    "faint": "#bcbcbc",
    "rule": "#9e9e9e",
    "title": "bold",
    "good": "#00ffff",
    "busy": "#87afff",
    "warn": "bold #ffff00",
    "alarm": "bold #ffffff on #af0000",
    "say": "#ffd7ff",
    "banner": "bold #ffffff on #af0000",
    "flash": "bold #870000 on #ffffff",
    "held": "bold #000000 on #ffff00",
    "header": "#ffffff on #303030",
    "live": "bold #000000 on #00ffff",
    "practice": "bold #ffffff on #5f00af",
    "selected": "bold #000000 on #afd7ff",
    "box": "#ffffff on #303030",
    "cursor": "#000000 on #ffffff",
    "key": "bold #00ffff",
}
# A Linux console has no bright grounds, and draws bold black as grey.
_DARK_16: dict[Ink, str] = {
    "text": "white on black",
    "strong": "bold bright_white",
    "title": "bold bright_white",
    "good": "bright_cyan",
    "warn": "bold bright_yellow",
    "alarm": "bold bright_white on red",
    "say": "bright_white",
    "banner": "bold bright_white on red",
    "flash": "red on white",
    "held": "black on yellow",
    "header": "bright_white on blue",
    "live": "black on cyan",
    "practice": "bold bright_white on magenta",
    "selected": "black on cyan",
    "box": "bright_white on blue",
    "cursor": "black on white",
    "key": "bold bright_cyan",
}
_LIGHT_16: dict[Ink, str] = {
    "text": "black on bright_white",
    "title": "blue",
    "good": "blue",
    "warn": "black on yellow",
    "alarm": "bold bright_white on red",
    "banner": "bold bright_white on red",
    "flash": "bold bright_white on black",
    "held": "black on yellow",
    "header": "black on cyan",
    "live": "bold bright_white on blue",
    "practice": "bold bright_white on magenta",
    "selected": "bold bright_white on blue",
    "box": "black on cyan",
    "cursor": "bright_white on black",
    "key": "blue",
}
_CONTRAST_16: dict[Ink, str] = {
    **_DARK_16,
    "text": "bright_white on black",
    "selected": "black on white",
}
_NO_COLOUR: dict[Ink, str] = {
    "text": "default on default",
    "strong": "bold",
    "title": "bold",
    "warn": "bold",
    "alarm": "bold underline",
    "banner": "bold reverse",
    "flash": "bold underline",
    "held": "reverse",
    "live": "bold",
    "practice": "reverse",
    "selected": "reverse",
    "box": "underline",
    "cursor": "reverse",
    "key": "bold",
}

_THEMES = {"dark": (_DARK, _DARK_16), "light": (_LIGHT, _LIGHT_16), "contrast": (_CONTRAST, _CONTRAST_16)}


def styles(theme: str, colours: Colours = "many") -> dict[Ink, Style]:
    many, sixteen = _THEMES[theme]
    looks = {"many": many, "sixteen": sixteen, "none": _NO_COLOUR}[colours]
    ground = Style.parse(looks["text"])
    return {ink: ground + Style.parse(looks.get(ink, "none")) for ink in get_args(Ink)}
