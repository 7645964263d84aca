"""LOGS reads the shift log and the other logs back from the journal (F12)."""

from msgspec import Struct

from dispatch_tui.core.commands import Command, optional
from dispatch_tui.core.decide import LATEST_LATE_ENTRY_S
from dispatch_tui.core.entries import Entry
from dispatch_tui.core.registry import traits_of, verbs_where
from dispatch_tui.core.times import dated
from dispatch_tui.core.traits import SEARCH
from dispatch_tui.desk.desk import Desk, desk_verb
from dispatch_tui.desk.reply import Reply

EVERY_ENTRY = 2**31


class Log(Struct, frozen=True):
    """One of the logs that can be read back, and the verbs whose entries appear in it."""

    title: str
    verb: str  # the one that writes in it
    critical: bool = False  # the verbs with the trait `in_shift_log` appear in it by themselves

    @property
    def verbs(self) -> list[str]:
        return [self.verb, *verbs_where(lambda traits: self.critical and traits.in_shift_log)]


LOGS = {
    "shift": Log("Shift log", "SHIFTLOG", critical=True),
    "interpreter": Log("Interpreter log", "INTERP"),
    "relay": Log("Relay service log", "RELAY"),
    "tactical": Log("Tactical team log", "TACTICAL"),
    "chri": Log("Criminal history release log", "CHRI"),
}


def read_log(desk: Desk, log: Log, limit: int = EVERY_ENTRY, after: int = 0) -> tuple[list[Entry], bool]:
    """The latest entries recorded after entry number `after`, oldest first, and whether the limit left any out."""
    start = next(iter(desk.records.entries_around(after, 0)), None)
    # An entry made since then may be dated before it.
    since = start.recorded - LATEST_LATE_ENTRY_S if start else 0
    found = [each for each in desk.records.entries_of(log.verbs, since, limit + 1) if each.seq > after]
    return [entry for entry in found[-limit:] if _belongs(entry)], len(found) > limit


def _belongs(entry: Entry) -> bool:
    """Only some of the reasons for COVER are an emergency."""
    sometimes = traits_of(entry.verb).emergency == "may confirm"
    return not sometimes or any("emergency" in (change.after or {}) for change in entry.changes)


def line_of(entry: Entry) -> str:
    return entry.values["text"] if entry.verb == "SHIFTLOG" else entry.message


@desk_verb(
    "LOGS",
    "Shift",
    "Show the shift, interpreter, relay, tactical team and criminal history logs",
    optional("log", "choice", tuple(LOGS)),
    traits=SEARCH,
)
def logs(desk: Desk, command: Command) -> Reply:
    log, zone = LOGS[command["log"] or "shift"], desk.profile.tz
    entries, _ = read_log(desk, log)
    lines = tuple(f"  {dated(entry.at, zone)}  {entry.operator}  {line_of(entry)}" for entry in entries)
    return Reply(True, f"{log.title}: {len(lines) or 'no'} {'entry' if len(lines) == 1 else 'entries'}.", lines=lines)
