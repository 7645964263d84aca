"""What each ink looks like. No meaning rests on colour alone: the words and marks carry it too."""

from rich.style import Style

from dispatch_tui.console.lines import Ink

BACKGROUND = "#10151c"

_DARK: dict[Ink, str] = {
    "text": "#d3dae3",
    "strong": "bold #f4f7fa",
    "dim": "#8794a5",
    "faint": "#647183",
    "rule": "#35414f",
    "title": "bold #8fb8e0",
    "good": "#6fcf9f",
    "busy": "#7db9f0",
    "warn": "bold #f2c14e",
    "alarm": "bold #ff7b72",
    "say": "#8ee3e0",
    "banner": "bold #ffffff on #c4161c",
    "flash": "bold #b00c12 on #ffffff",
    "held": "bold #1a1400 on #f2c14e",
    "header": "#d3dae3 on #1f2a38",
    "live": "bold #06210f on #6fcf9f",
    "practice": "bold #ffffff on #7a3bd1",
    "selected": "bold #ffffff on #2d5a8a",
    "box": "#f4f7fa on #222e3d",
    "cursor": "#10151c on #f4f7fa",
    "key": "bold #8fb8e0",
}


def styles() -> dict[Ink, Style]:
    ground = Style(bgcolor=BACKGROUND)
    return {ink: ground + Style.parse(look) for ink, look in _DARK.items()}
