"""From a command to the entry that records it."""

from msgspec import Struct

from dispatch_tui.core import verbs as verbs  # importing them registers them
from dispatch_tui.core.assignments import keep_types_quiet
from dispatch_tui.core.board import Board
from dispatch_tui.core.cars import NO_CARS, Cars
from dispatch_tui.core.commands import Command, Prompt, Refusal
from dispatch_tui.core.draft import Draft, Records
from dispatch_tui.core.duties.owed import check_kinds
from dispatch_tui.core.duties.shortage import track_shortage
from dispatch_tui.core.duties.updates import track_news
from dispatch_tui.core.entries import ENTRY_VERSION, Entry
from dispatch_tui.core.limits import check_counts
from dispatch_tui.core.outage.outages import keep_reentry_list
from dispatch_tui.core.registry import DECISIONS, Decision
from dispatch_tui.core.safety.backup import review_backup, warn_of_backup_left_behind
from dispatch_tui.core.safety.rising_danger import answer_danger, track_calls_for_help
from dispatch_tui.core.safety.sightings import car_news, sightings
from dispatch_tui.core.safety.timers import keep_watch, regroup
from dispatch_tui.core.times import latest, read_clock
from dispatch_tui.core.trait_checks import check_traits
from dispatch_tui.core.traits import Traits
from dispatch_tui.core.verbs.calls.deferring import keep_later_calls
from dispatch_tui.core.verbs.room.channel import track_hold

LATEST_LATE_ENTRY_S = 12 * 3600


class Seat(Struct, frozen=True):
    """Who is typing, and where."""

    operator: str
    console: str
    scripted: bool = False


class Outcome(Struct, frozen=True):
    entry: Entry
    words: str
    warned: bool
    prompts: tuple[Prompt, ...] = ()


def decide(
    board: Board,
    command: Command,
    now: int,
    seat: Seat,
    records: Records,
    decision: Decision | None = None,
    cars: Cars = NO_CARS,
) -> Outcome:
    """Raises `Refusal`. A caller with data that no typed line could carry passes its own `decision`."""
    draft = Draft(board, _happened(board, command, now), now, seat.operator, records, cars)
    draft.reported_by = command["by"]
    message = (decision or DECISIONS[command.verb.name])(draft, command)
    check_traits(draft, command.verb)
    check_counts(draft, command)
    check_kinds(draft)
    _uphold_rules(draft, command.verb.traits)
    keep_reentry_list(draft)
    track_hold(draft)
    if of_the_car := car_news(draft, command.verb.traits):
        draft.warnings.insert(0, of_the_car)
    changes = draft.changes()
    changed = (change.key for change in changes if change.table in ("units", "calls"))
    entry = Entry(
        version=ENTRY_VERSION,
        seq=draft.seq,
        at=draft.now,
        recorded=now,
        operator=seat.operator,
        console=seat.console,
        verb=command.verb.name,
        text=command.text,
        values=command.public_values,
        message=" ".join([message.removesuffix(".") + "." if draft.warnings else message, *draft.warnings]),
        about=tuple(dict.fromkeys([*draft.about, *changed])),
        changes=changes,
        cars=sightings(draft, command.verb.traits),
        undoes=draft.undoes,
        undoable=draft.undoable,
        scripted=seat.scripted,
    )
    return Outcome(entry, draft.words, bool(draft.warnings), tuple(draft.prompts))


def _uphold_rules(draft: Draft, traits: Traits) -> None:
    """What must hold after any command (G1 to G6). It is done here so that no verb needs to remember it."""
    answer_danger(draft)
    keep_later_calls(draft)
    keep_types_quiet(draft)
    keep_watch(draft, traits)
    regroup(draft)
    review_backup(draft)
    warn_of_backup_left_behind(draft)
    track_calls_for_help(draft)
    track_news(draft)
    track_shortage(draft)


def _happened(board: Board, command: Command, now: int) -> int:
    if not command["at"]:
        return now
    when = read_clock(command["at"])
    if when is None:
        raise Refusal(f"at={command['at']} is not a time. Use the 24-hour clock: at=14:02 or at=14:02:30.")
    at = latest(when, now, board.profile.tz)
    if now - at > LATEST_LATE_ENTRY_S:
        raise Refusal(f"at={command['at']} is in the future or over 12 hours ago. Check it, or leave at= out.")
    return at
