"""What a telephone number looks like, beside the other numbers that a file may hold."""

import re

_PHONE = re.compile(r"\+?[(0-9][0-9() ./-]{6,}")
_DATE = re.compile(r"[0-9]{1,4}[-/.][0-9]{1,2}[-/.][0-9]{1,4}\b")
_DECIMAL = re.compile(r"[-+(]?[0-9]{1,8}\.[0-9]{2,}\)?(?:$|[ ,;]+-?[0-9]+\.)")
_DOTTED = re.compile(r"[0-9]{3}\.[0-9]{4}")
_LONG_ZIP = re.compile(r"[0-9]{5}-[0-9]{4}")


def is_other_number(cell: str) -> bool:
    """A date, a coordinate or a postal code."""
    return bool(
        _DATE.match(cell) or _LONG_ZIP.fullmatch(cell) or (_DECIMAL.match(cell) and not _DOTTED.fullmatch(cell))
    )


def is_phone(cell: str) -> bool:
    found = _PHONE.match(cell)
    return bool(found and sum(map(str.isdigit, found[0])) >= 7) and not is_other_number(cell)
