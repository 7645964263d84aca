"""LOGS reads the shift log and the other logs back from the journal (F12)."""

from msgspec import Struct

from dispatch_tui.core.commands import Command, optional
from dispatch_tui.core.decide import LATEST_LATE_ENTRY_S
from dispatch_tui.core.entries import Entry
from dispatch_tui.core.times import dated
from dispatch_tui.desk.desk import Desk, desk_verb
from dispatch_tui.desk.reply import Reply

EVERY_ENTRY = 2**31


class Log(Struct, frozen=True):
    """One of the logs that can be read back, and the verbs whose entries appear in it."""

    title: str
    verb: str  # the one that writes in it
    also: tuple[str, ...] = ()  # those that appear by themselves


_CRITICAL = (
    *("OUTAGE", "RADIO", "STANDDOWN", "HOLD", "RESUME", "EMER", "HELP", "COVER", "FALSE", "SAFE"),
    *("OD", "TACTICAL", "HANDOVER", "RELIEVE"),
)
LOGS = {
    "shift": Log("Shift log", "SHIFTLOG", _CRITICAL),
    "interpreter": Log("Interpreter log", "INTERP"),
    "relay": Log("Relay service log", "RELAY"),
    "tactical": Log("Tactical team log", "TACTICAL"),
    "chri": Log("Criminal history release log", "CHRI"),
}
WHICH = optional("log", "choice", tuple(LOGS))
SUMMARY = "The shift log; the interpreter, relay, tactical team and criminal history logs"


def read_log(desk: Desk, log: Log, limit: int = EVERY_ENTRY, after: int = 0) -> tuple[list[Entry], bool]:
    """The latest entries recorded after entry number `after`, oldest first, and whether the limit left any out."""
    start = next(iter(desk.records.entries_around(after, 0)), None)
    # An entry made since then may be dated before it.
    since = start.recorded - LATEST_LATE_ENTRY_S if start else 0
    found = [each for each in desk.records.entries_of((log.verb, *log.also), since, limit + 1) if each.seq > after]
    return [entry for entry in found[-limit:] if _belongs(entry)], len(found) > limit


def _belongs(entry: Entry) -> bool:
    """Only some of the reasons for COVER are an emergency."""
    return entry.verb != "COVER" or any("emergency" in (change.after or {}) for change in entry.changes)


def line_of(entry: Entry) -> str:
    return entry.values["text"] if entry.verb == "SHIFTLOG" else entry.message


@desk_verb("LOGS", "Shift", SUMMARY, WHICH)
def logs(desk: Desk, command: Command) -> Reply:
    log, zone = LOGS[command["log"] or "shift"], desk.profile.tz
    entries, _ = read_log(desk, log)
    lines = tuple(f"  {dated(entry.at, zone)}  {entry.operator}  {line_of(entry)}" for entry in entries)
    return Reply(True, f"{log.title}: {len(lines) or 'no'} {'entry' if len(lines) == 1 else 'entries'}.", lines=lines)
