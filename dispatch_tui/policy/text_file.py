"""Text files, as people save them."""

import codecs


def decode_text(raw: bytes) -> str:
    """Text as editors save it: UTF-8 or UTF-16, with or without a mark, or Windows' own code page."""
    if raw.startswith((codecs.BOM_UTF32_LE, codecs.BOM_UTF32_BE)):
        text = raw.decode("utf-32", "replace")
    elif raw.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        text = raw.decode("utf-16", "replace")
    elif b"\0" in raw[:2]:
        text = raw.decode("utf-16-be" if raw[0] == 0 else "utf-16-le", "replace")
    else:
        try:
            text = raw.decode("utf-8-sig")
        except UnicodeDecodeError:
            # One stray byte in UTF-8 must not garble every other accent in the file.
            mostly_utf8 = not raw.decode("utf-8", "ignore").isascii()
            text = raw.decode("utf-8-sig" if mostly_utf8 else "cp1252", "replace")
    return text.replace("\r\n", "\n").replace("\r", "\n").rstrip("\x1a")
