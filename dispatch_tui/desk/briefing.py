"""Makes the handover briefing (F12), which is shown as a panel, as text, as JSON or as a page."""

from collections.abc import Iterator
from typing import Any

from msgspec import Struct, structs

from dispatch_tui.core.board import Call, Unit
from dispatch_tui.core.commands import Command
from dispatch_tui.core.duties import duties
from dispatch_tui.core.duty_hours import hours_ended
from dispatch_tui.core.outage.outages import reentry_list
from dispatch_tui.core.outage.takeover import counted
from dispatch_tui.core.situation import Situation
from dispatch_tui.core.times import iso, local, to_the_minute
from dispatch_tui.core.traits import SEARCH
from dispatch_tui.core.verbs.room.handover import acknowledged, waiting
from dispatch_tui.core.verbs.units.emergency import emergencies
from dispatch_tui.core.words import bolo_summary
from dispatch_tui.desk.desk import Desk, desk_verb
from dispatch_tui.desk.queries.logs import LOGS, line_of, read_log
from dispatch_tui.desk.reply import Reply

MOST_LOG_ENTRIES = 300


class Item(Struct, frozen=True):
    """One line of a briefing."""

    label: str
    text: str
    urgent: bool = False  # never the only signal: the words say it too


class Section(Struct, frozen=True):
    """A titled group of a briefing's lines."""

    key: str
    title: str
    items: list[Item]


class Briefing(Struct, frozen=True):
    """Everything that an incoming dispatcher is told at a handover."""

    subtitle: str
    made: str
    sections: list[Section]
    head: tuple[int, str]

    @property
    def lines(self) -> list[str]:
        lines = []
        for section in self.sections:
            indent = max((len(item.label) for item in section.items), default=0)
            lines += [section.title.upper(), *(f"  {item.label:<{indent}}  {item.text}" for item in section.items)]
            lines += [] if section.items else ["  None"]
        return lines

    @property
    def json(self) -> dict[str, Any]:
        sections = {each.key: [structs.asdict(item) for item in each.items] for each in self.sections}
        return {"at": self.made, **sections, "journal": {"entry": self.head[0], "hash": self.head[1]}}


def hash_of(desk: Desk, seq: int) -> str:
    """Empty if the journal has no such entry."""
    rows = desk.journal.connection.execute("SELECT hash FROM entries WHERE seq = ?", (seq,)).fetchall()
    return str(rows[0][0]) if rows else ""


def head(desk: Desk) -> tuple[int, str]:
    """The last entry that this desk's board has taken in."""
    return desk.board.seq, hash_of(desk, desk.board.seq)


def brief(desk: Desk) -> Briefing:
    now, board = desk.situation(), desk.board
    # Until a handover is acknowledged, the shift it closes is still the one to tell of.
    taken = [each.number for each in acknowledged(board)]
    since = min((each.since for each in waiting(board)), default=max(taken, default=0))
    since_at = board.handovers[str(since)].at if str(since) in board.handovers else 0
    log_title = f"Shift log since {_when(now, since_at)}" if since_at else "Shift log"
    entry, digest = head(desk)
    sections = [
        Section("handover", "Handover", list(_handovers(now))),
        Section("channel", "Emergencies and the channel", list(_channel(now))),
        Section("duties", "Duties due", list(_duties(now))),
        Section("calls", "Open calls", [_call(now, call) for call in now.open_calls()]),
        Section("units", "Units out", [_unit(now, unit) for unit in board.line_up if _is_out(unit)]),
        Section("others", "Other units on duty", list(_other_units(now))),
        Section("bolos", "BOLOs", list(_bolos(now))),
        Section("outages", "Outages", list(_outages(desk, now, since_at))),
        Section("log", log_title, list(_shift_log(desk, now, since))),
        Section("journal", "Journal", [Item("Entry", str(entry)), Item("Hash", digest)]),
    ]
    zone = now.profile.tz
    subtitle = f"{now.profile.agency}, {local(now.now, zone):%a %Y-%m-%d %H:%M:%S}"
    return Briefing(subtitle, iso(now.now, zone), sections, (entry, digest))


def _when(now: Situation, at: int) -> str:
    return to_the_minute(at, now.profile.tz, now.now)


def _joined(*parts: object) -> str:
    return " · ".join(str(part) for part in parts if part)


def _handovers(now: Situation) -> Iterator[Item]:
    for each in waiting(now.board) or acknowledged(now.board)[-1:]:
        if each.acknowledged is None:
            state = f"{each.operator} to {each.to or 'the next operator'}, NOT YET ACKNOWLEDGED"
        else:
            state = f"{each.operator} to {each.acknowledged_by}, acknowledged {_when(now, each.acknowledged)}"
        yield Item(_when(now, each.at), _joined(state, each.note), each.acknowledged is None)


def _channel(now: Situation) -> Iterator[Item]:
    for unit in emergencies(now):
        assert unit.emergency
        alarm = unit.emergency
        state = "NOT ACKNOWLEDGED" if alarm.acknowledged is None else alarm.confirmed and "NEEDS HELP"
        text = _joined(f"EMERGENCY since {_when(now, alarm.at)}", state, now.last_known(unit), alarm.details)
        yield Item(unit.id, text, True)
    room = now.board.room
    if now.board.channel_held:
        yield Item("Channel", f"HELD since {_when(now, now.board.tally.holds[-1][0])}", True)
    if room.patch or room.plain:
        yield Item("Channel", _joined(room.patch and f"Patched with {room.patch}", "plain language"))
    if room.roll:
        left = ", ".join(unit.id for unit in now.roll_waiting())
        yield Item("Roll call", f"Yet to answer: {left}" if left else "All have answered")


def _duties(now: Situation) -> Iterator[Item]:
    for duty in duties(now):
        yield Item(_when(now, duty.due), _joined(duty.text, duty.detail, duty.rule))


def _call(now: Situation, call: Call) -> Item:
    text = _joined(
        f"P{call.priority} {call.type}, {call.location}",
        ", ".join(call.units) or call.state,
        f"received {_when(now, call.received)}",
        call.stacked_for and f"stacked for {call.stacked_for}",
        call.command and f"{call.command.unit} in command",
        call.weapon and "WEAPON",
        call.quiet and "NOT FOR BROADCAST",
        call.notes and call.notes[0].shown,
        call.notes[1:] and f"latest: {call.notes[-1].shown}",
    )
    return Item(call.tag, text)


def _is_out(unit: Unit) -> bool:
    return unit.on_duty and bool(unit.call or unit.emergency or unit.status == "OS")


def _unit(now: Situation, unit: Unit) -> Item:
    ended, silent = hours_ended(now, unit), now.silent(unit)
    check = unit.watch and not unit.watch.shared and not silent and f"check due {_when(now, unit.watch.due)}"
    text = _joined(
        " ".join(filter(None, (unit.status, unit.call and now.board.tag(unit.call), unit.reason)))
        + f" since {_when(now, unit.status_at)}",
        now.last_known(unit),
        unit.officers,
        unit.off_duty_id and f"off-duty employee {unit.off_duty_id}",
        silent and "MISSED A CHECK",
        unit.hit and "HIT NOT YET COPIED",
        check,
        ended and f"hours ended {_when(now, ended)}",
    )
    return Item(unit.id, text, silent or bool(unit.hit or unit.emergency))


def _other_units(now: Situation) -> Iterator[Item]:
    """One line for all, but for those that there is something to say about."""
    plain = []
    for unit in now.board.line_up:
        if unit.on_duty and not _is_out(unit):
            if unit.hit or unit.off_duty_id or now.silent(unit) or hours_ended(now, unit):
                yield _unit(now, unit)
            else:
                plain.append(unit)
    for status in sorted({unit.status for unit in plain}):
        yield Item(status, ", ".join(unit.id for unit in plain if unit.status == status))


def _bolos(now: Situation) -> Iterator[Item]:
    for bolo in now.live_bolos():
        marks = bolo.confidential and "CONFIDENTIAL", not bolo.broadcast and "not yet broadcast"
        yield Item(str(bolo.number), _joined(bolo_summary(bolo), f"until {_when(now, bolo.expires)}", *marks))


def _outages(desk: Desk, now: Situation, since_at: int) -> Iterator[Item]:
    for outage in sorted(now.board.outages.values(), key=lambda each: each.number):
        name, began = "Main CAD" if outage.system == "cad" else "Radio", _when(now, outage.began)
        if outage.ended is None:
            yield Item(name, _joined(f"DOWN since {began}", outage.note), True)
        elif outage.ended >= since_at:
            yield Item(name, _joined(f"Down from {began} to {_when(now, outage.ended)}", outage.note))
    if left := sum(not call.is_handed_back for call in reentry_list(now.board, desk.records)):
        yield Item("Re-entry", f"{counted(left, 'call')} to hand back")


def _shift_log(desk: Desk, now: Situation, since: int) -> Iterator[Item]:
    entries, more = read_log(desk, LOGS["shift"], MOST_LOG_ENTRIES, since)
    if more:
        yield Item("", "Earlier entries are left out. LOGS has them.")
    for entry in entries:
        yield Item(_when(now, entry.at), f"{entry.operator}: {line_of(entry)}")


@desk_verb("BRIEFING", "Shift", "Show the handover briefing", traits=SEARCH)
def briefing(desk: Desk, command: Command) -> Reply:
    made = brief(desk)
    return Reply(True, f"Handover briefing: {made.subtitle}", lines=tuple(made.lines), data={"briefing": made.json})
