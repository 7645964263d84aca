"""Which outage a call belongs to, and the list of calls to enter again in the main CAD (M10)."""

from dispatch_tui.core.board import Board, Call, Outage
from dispatch_tui.core.call_facts import corrections, involved, mileage
from dispatch_tui.core.draft import Draft, Records
from dispatch_tui.core.rows.calls import HANDED_BACK
from dispatch_tui.core.times import dated
from dispatch_tui.core.words import command_details, plate_of
from dispatch_tui.policy.profile import Profile


def outages(board: Board, system: str = "cad") -> list[Outage]:
    return sorted((each for each in board.outages.values() if each.system == system), key=lambda each: each.number)


def last_outage(board: Board, system: str = "cad") -> Outage | None:
    return next(reversed(outages(board, system)), None)


def running(board: Board, system: str = "cad") -> Outage | None:
    last = last_outage(board, system)
    return last if last and last.ended is None else None


def outage_at(board: Board, at: int) -> Outage | None:
    """The one that covers this moment, or else the one that is running or has yet to be stood down."""
    covering = (each for each in outages(board) if each.ended is not None and each.began <= at < each.ended)
    last = last_outage(board)
    return next(covering, None) or (last if last and (last.ended is None or last.handing_back) else None)


def enlist(call: Call, outage: Outage) -> None:
    """A call that outlasts one outage must be handed back again after the next."""
    if call.outage != outage.number:
        call.external_id = call.external_id or call.handed_back
        call.outage, call.handed_back, call.changed_since = outage.number, "", ()


def keep_reentry_list(draft: Draft) -> None:
    """After any command: until the stand-down, whatever is done here is still to be entered in the main CAD."""
    if draft.undoes is not None or not (numbers := draft.touched("calls")) or not (outage := last_outage(draft.board)):
        return
    for number in numbers:
        if (call := draft.board.calls.get(number)) is None:
            continue
        was = draft.original("calls", number)
        begun = was is None or (call.on_board and not was.on_board)
        if begun and (outage.ended is None or outage.handing_back) and (call.on_board or not call.outage):
            enlist(call, outage)
        if was and was.handed_back and call.handed_back and not (was.on_board and call.outcome == HANDED_BACK):
            _note_changes(draft, was, call)


def _note_changes(draft: Draft, was: Call, call: Call) -> None:
    before, after = (reentry_facts(each, draft.profile) for each in (was, call))
    labels = [label for label, text in (*after, *before) if ((label, text) in before) != ((label, text) in after)]
    if labels and not call.changed_since:
        draft.warnings.append(f"{call.tag} is back on the re-entry list: update {call.handed_back} in the main CAD.")
    call.changed_since = tuple(dict.fromkeys([*call.changed_since, *labels]))


def changes_to_enter(call: Call) -> list[tuple[str, str]]:
    """The line that goes above the facts of a call that has changed since it was handed back."""
    text = f"{', '.join(call.changed_since).lower()}, since it was entered as {call.handed_back}"
    return [("Changed", text)] if call.changed_since else []


def reentry_list(board: Board, records: Records) -> list[Call]:
    """The last outage's calls and any left from earlier ones: open ones by urgency, then closed ones as received."""
    every = outages(board)
    calls = [
        call
        for outage in every
        for call in records.outage_calls(outage.number)
        if outage is every[-1] or not call.is_handed_back
    ]
    rank = board.profile.rank
    return sorted(calls, key=lambda call: (not call.on_board, rank(call.priority) * call.on_board, call.received))


def reentry_facts(call: Call, profile: Profile) -> list[tuple[str, str]]:
    """Everything needed to retype a call, each with its label."""

    def joined(*parts: str) -> str:
        return ", ".join(dict.fromkeys(filter(None, parts)))

    def times(**steps: int | None) -> str:
        shown = (
            f"{step.replace('_', ' ')} {dated(at, profile.tz, call.received)}"
            for step, at in steps.items()
            if at is not None
        )
        return joined(*shown)

    priority = call.marked_priority + (f" (there, {call.written_priority})" if call.written_priority else "")
    source = {"takeover": "taken over: update the main CAD's own record", "paper": "from a paper card"}
    facts = [
        (
            "Number",
            joined(call.number, call.external_id, call.case and f"case {call.case}", source.get(call.origin, "")),
        ),
        ("Received", joined(dated(call.received, profile.tz), times(closed=call.closed), call.outcome)),
        ("Type", joined(call.type, profile.call_type(call.type).name, priority and f"priority {priority}")),
        ("Location", joined(call.location, call.beat and f"beat {call.beat}")),
        ("Caution", joined("weapon" if call.weapon else "", call.quiet and f"not for broadcast: {call.quiet}")),
        ("Caller", joined(call.caller, call.phone, "call-back due" if call.callbacks_left else "")),
        ("Vehicle", joined(plate_of(call), call.description)),
        *involved(call),
        ("Put off", f"until {dated(call.deferred_until, profile.tz)}" if call.deferred_until else ""),
        ("Recurs", call.every and f"every {call.every} until {dated(call.repeats_until, profile.tz)}"),
    ]
    for job in call.assignments:
        steps = times(dispatched=job.dispatched, en_route=job.en_route, arrived=job.arrived, cleared=job.cleared)
        facts.append(
            (
                "Unit",
                joined(
                    job.unit or "not named",
                    steps,
                    mileage(job),
                    "still on it" if job.unit in call.units and job.left is None else "",
                    "clearing time not known" if job.untimed else "",
                ),
            )
        )
    facts += [
        ("Command", f"{call.command.unit}. {command_details(call.command)}" if call.command else ""),
        ("Codes", joined(*call.dispositions, call.reporting and f"reported by {call.reporting}")),
        *(("Note", f"{dated(note.at, profile.tz, call.received)} {note.shown}") for note in call.notes),
        *corrections(call, profile.tz),
    ]
    return [(label, text) for label, text in facts if text]
