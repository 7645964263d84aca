"""Says where a center on PostgreSQL is. Its address may hold a password, so only its `center` is ever shown."""

import hashlib
import os
import re
from pathlib import Path
from typing import TYPE_CHECKING
from urllib.parse import parse_qsl

from dispatch_tui.journal.errors import JournalError

MALFORMED = (
    "That is not a PostgreSQL address that can be used (it is not repeated here, as it may hold a password). "
    "Write postgresql://USER@HOST:PORT/DATABASE, with no jdbc: before it and no quotes left around it, and with any "
    "@ / ? & % or space in a password percent-encoded."
)
STRAY = "A server's address goes after --db. Nothing was done, and it is not repeated here, as it may hold a password."

_HOST = r"(?:\[[0-9a-fA-F:.]+\]|[\w.%-]*)(?::[0-9]{1,5})?"
_URL = re.compile(
    rf"postgres(?:ql)?://(?:[^@/?\s]*@)?(?P<hosts>{_HOST}(?:,{_HOST})*)(?:/(?P<name>[\w.%$-]*))?(?:\?(?P<query>[^@\s]*))?"
)
# Wide, so that a mistyped address is never taken for a file's name.
_MEANT_AS_URL = re.compile(
    r"^\W*(jdbc:|postgres[\w+]*:)|postgres[\w+]*:/|^\W*[\w+]{2,}:?//.*@|^\W*[\w+]{2,}:/|\b(password|pwd|dbname)\s*=",
    re.I,
)
# Narrow, since any other argument may be a command or a note.
_STRAY = re.compile(r"postgres[\w+]*:?//|^\W*(host|hostaddr|dbname|user|port)=.*\bpassword=", re.I)

if TYPE_CHECKING:
    _Path = Path
else:
    _Path = type(Path())  # Path itself can be subclassed only from Python 3.12


class Shared(_Path):
    """The path of this machine's copy. A path worked out from it, such as its parent, has no `url`."""

    url = ""
    center = ""


def is_address(text: str) -> bool:
    return bool(_MEANT_AS_URL.search(text))


def is_stray_address(text: str) -> bool:
    return bool(_STRAY.search(text))


def shared_at(url: str, folder: Path, copy: Path | None = None) -> Shared:
    """The copy is kept in `folder`, unless it is named here or by DISPATCH_COPY. Raises `JournalError`."""
    if not (parts := _URL.fullmatch(url)):
        raise JournalError(MALFORMED)
    options = dict(parse_qsl(parts["query"] or ""))
    where = "&".join(f"{key}={options[key]}" for key in ("service", "host", "port", "dbname") if key in options)
    hosts = ",".join(sorted(parts["hosts"].lower().split(",")))
    center = f"postgresql://{hosts}/{parts['name'] or ''}{'?' * bool(where)}{where}"
    named = copy or os.path.expanduser(os.environ.get("DISPATCH_COPY", ""))
    path = Shared(named or folder / f"copy-{hashlib.sha256(center.encode()).hexdigest()[:12]}.db")
    path.url, path.center = url, center
    return path


def as_shared(path: Path | None) -> Shared | None:
    return path if isinstance(path, Shared) and path.url else None
