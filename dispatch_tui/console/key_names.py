"""Makes a key mean the same in every terminal.

With the kitty keyboard protocol, which Textual turns on, a terminal reports what others leave out: that Shift was down
with Enter, and that Shift or Caps Lock was pressed at all. Someone typing in capitals means nothing by either.
"""

from collections.abc import Container

_ON_BOTH_SIDES = ("shift", "control", "alt", "super", "hyper", "meta")
_MODIFIERS = {f"{side}_{key}" for side in ("left", "right") for key in _ON_BOTH_SIDES}
_MODIFIERS |= {"caps_lock", "num_lock", "scroll_lock", "iso_level3_shift", "iso_level5_shift"}
# For a terminal that names these keys and sends no text with them.
_TEXT = {"space": " ", "decimal": ".", "divide": "/", "multiply": "*", "subtract": "-", "add": "+", "equal": "="}


def only_modifies(key: str) -> bool:
    """True for Shift, Caps Lock and the like, pressed on their own. Some terminals send a letter with them."""
    return key.rpartition("+")[2] in _MODIFIERS


def plain_key(key: str, character: str | None, bound: Container[str]) -> tuple[str, str | None]:
    """The key without a Shift that means nothing, and the text that it types. A key in `bound` is left as it is."""
    if key in bound or key == "shift+tab":
        return key, character
    plain = key.replace("shift+", "")
    if plain != key and len(plain) == 1 and plain.isalpha():
        character = character or plain.upper()
    return "enter" if plain == "ctrl+j" else plain, character or _TEXT.get(plain)
