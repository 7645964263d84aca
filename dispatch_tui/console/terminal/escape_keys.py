"""Keeps a call sign that is typed hard on the heels of Esc.

Over a slow link the two keys arrive together. Textual reads Esc and a digit as a sign from a Mac's Option key, so that
Esc and 216 become "™16". It has no setting for this, so the entries are taken out of its table.
"""

from contextlib import suppress


def keep_digits_after_escape() -> None:
    # The table is private. If a later Textual moves it, the console must still start.
    with suppress(ImportError):
        from textual._ansi_sequences import ANSI_SEQUENCES_KEYS

        if isinstance(ANSI_SEQUENCES_KEYS, dict):
            for digit in "0123456789":
                ANSI_SEQUENCES_KEYS.pop(f"\x1b{digit}", None)
