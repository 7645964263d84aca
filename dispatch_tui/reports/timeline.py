"""One call or one emergency, entry by entry, with the duties that came due between."""

from collections.abc import Sequence

from dispatch_tui.core.board import Call
from dispatch_tui.core.entries import Entry
from dispatch_tui.core.outage.outages import reentry_facts
from dispatch_tui.core.times import Zone, dated
from dispatch_tui.desk import Desk
from dispatch_tui.desk.period import LATEST
from dispatch_tui.reports.audit import AuditedDuty
from dispatch_tui.reports.compliance import at_fault, duty_words, outcome_words
from dispatch_tui.reports.model import Column, Figure, Section, Table, TableRow, length
from dispatch_tui.reports.review import EmergencyRecord, Review, entries_on_call
from dispatch_tui.reports.stretch import Stretch, audited, stretch_of

_COLUMNS = (
    Column("at", "Time", "time"),
    Column("elapsed_s", "Elapsed", "span"),
    Column("what", "What"),
    Column("text", "Record"),
    Column("by", "By"),
    Column("entry", "", "count"),
    Column("command", ""),
    Column("recorded", "", "time"),
)


def _timeline(
    start: int, entries: Sequence[Entry], duties: Sequence[AuditedDuty], struck: set[int], zone: Zone
) -> Table:
    rows: list[tuple[tuple[int, float], TableRow]] = []
    for entry in entries:
        gone = entry.seq in struck
        typed = f" (entered at {dated(entry.recorded, zone, entry.at)})" if entry.recorded > entry.at else ""
        what = f"STRUCK {entry.verb}" if gone else entry.verb
        shown = entry.at, _since(start, entry.at), what, entry.message + typed, entry.operator
        rows.append(
            ((entry.at, entry.seq), TableRow((*shown, entry.seq, entry.text, entry.recorded), "struck" if gone else ""))
        )
    for each in duties:
        if each.due > each.at and each.result == "met":
            continue  # done before it came due
        wait = f" after {length(each.after_s)}" if each.result != "owed" and each.after_s else ""
        text = f"{duty_words(each)} [{each.duty.rule}]: {outcome_words(each)}{wait}"
        values = each.due, _since(start, each.due), "due", text, each.by, None, None, None
        # Within one second: after whatever gave rise to it, and before the entry that ended it.
        order = each.seq - 0.5 if each.seq else float("inf")
        rows.append(((each.due, order), TableRow(values, "bad" if at_fault(each) else "dim")))
    return Table("timeline", "Timeline", _COLUMNS, [row for _, row in sorted(rows, key=lambda pair: pair[0])])


def _since(start: int, at: int | None) -> int | None:
    return None if at is None or at < start else at - start


def call_section(desk: Desk, call: Call, now: int) -> Section:
    profile, (entries, stretch) = desk.profile, entries_on_call(desk, call.number)
    duties = audited(desk, stretch, lambda each: each.duty.call == call.number, now)
    figures = [
        Figure("state", "State", call.state, "text"),
        Figure("dispatch_s", "To dispatch", _since(call.received, call.dispatched), "span"),
        Figure("arrival_s", "To arrival", _since(call.received, call.arrived), "span"),
        Figure("closed_s", "To closing", _since(call.received, call.closed), "span"),
        Figure("faults", "Duties late or not done", sum(map(at_fault, duties)), bad=any(map(at_fault, duties))),
    ]
    facts = [TableRow(fact) for fact in reentry_facts(call, profile)]
    facts += [TableRow(("Handed back", call.handed_back))] if call.handed_back else []
    parts = [
        Table("record", "The call", (Column("item", "Item"), Column("value", "Record")), facts),
        _timeline(call.received, entries, duties, desk.records.struck_out(), profile.tz),
    ]
    notes = ["What was done before it was entered here is known only from its record."] if call.origin else []
    return Section("call", f"{call.type}, {call.location}".strip(", "), figures, parts, notes)


def _ending(alarm: EmergencyRecord) -> str:
    return "STILL OPEN" if alarm.end is None else "accidental" if alarm.end.verb == "FALSE" else "verified safe"


def emergency_section(desk: Desk, review: Review, alarm: EmergencyRecord) -> Section:
    began, ended, zone = alarm.state.at, alarm.end.at if alarm.end else review.now, desk.profile.tz

    def during(each: AuditedDuty) -> bool:
        return (
            (each.duty.unit == alarm.unit or each.duty.call in alarm.calls)
            and each.at >= began
            and (alarm.end is None or each.due < ended or 0 < each.seq <= alarm.end.seq)
        )

    after, last = stretch_of(desk, began, ended + 1 if alarm.end else LATEST)
    duties = audited(desk, Stretch(after, max(last, alarm.end.seq if alarm.end else 0)), during, review.now)
    backup = (
        each.at for each in duties if (each.duty.kind, each.duty.unit, each.result) == ("backup", alarm.unit, "met")
    )
    figures = [
        Figure("acknowledged_s", "To acknowledge", _since(began, alarm.state.acknowledged), "span"),
        Figure("backup_s", "To send backup", _since(began, min(backup, default=None)), "span"),
        Figure("length_s", "Length", ended - began, "span"),
        Figure("ended", "Outcome", _ending(alarm), "text", bad=alarm.end is None),
        Figure("faults", "Duties late or not done", sum(map(at_fault, duties)), bad=any(map(at_fault, duties))),
    ]
    title = ", ".join(filter(None, (f"{alarm.unit} at {dated(began, zone)}", alarm.location)))
    return Section("emergency", title, figures, [_timeline(began, alarm.entries, duties, review.struck, zone)])


def emergencies_section(alarms: Sequence[EmergencyRecord], now: int, notes: Sequence[str] = ()) -> Section:
    columns = (
        Column("began", "Began", "time"),
        Column("unit", "Unit"),
        Column("location", "Location"),
        Column("acknowledged_s", "To acknowledge", "span"),
        Column("by", "By"),
        Column("length_s", "Length", "span"),
        Column("ended", "Outcome"),
    )
    rows = []
    for alarm in alarms:
        state, ended = alarm.state, alarm.end.at if alarm.end else now
        answered = _since(state.at, state.acknowledged), state.acknowledged_by
        values = state.at, alarm.unit, alarm.location, *answered, ended - state.at, _ending(alarm)
        rows.append(TableRow(values, "" if alarm.end else "bad"))
    return Section("emergencies", "Emergencies", (), [Table("emergencies", "", columns, rows)], notes)
