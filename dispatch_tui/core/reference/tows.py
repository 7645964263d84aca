"""What the tow log holds (F10).

A tow stays on the board while it is fresh or owes a review. After that the journal alone has it.
"""

from collections.abc import Iterable

from dispatch_tui.core.board import Board
from dispatch_tui.core.entries import Entry, changed
from dispatch_tui.core.reference.lookup import searchable
from dispatch_tui.core.reference.rotation import rotation_name
from dispatch_tui.core.rows.towing import Tow
from dispatch_tui.core.times import Zone, local, to_the_minute
from dispatch_tui.policy.durations import spell_duration
from dispatch_tui.policy.profile import Profile

FRESH_S = 12 * 3600

# Each option, with its label in the log.
DETAILS = {
    "year": "year",
    "make": "make",
    "plate": "plate",
    "expiry": "plate expiry",
    "vin": "VIN",
    "spoke": "spoke to",
}

REVIEW = "review"


def abandon(tow: Tow, profile: Profile) -> None:
    """The tow keeps the checklist of its day, so a later profile neither drops a step nor moves its review."""
    after = profile.tow_review.after
    review = f"After {spell_duration(after)}, see that the listing is cancelled or renewed"
    tow.abandoned, tow.review_at = True, tow.at + after
    tow.checklist = tuple((profile.tow_checklist | {REVIEW: review}).items())


def steps_left(tow: Tow) -> list[str]:
    done = {step.name for step in tow.steps}
    return [] if tow.cancelled else [name for name, _ in tow.checklist if name not in done]


def review_due(tow: Tow) -> int | None:
    return tow.review_at if REVIEW in steps_left(tow) else None


def finished(tow: Tow, board: Board, now: int) -> bool:
    return tow.call not in board.calls and now - tow.at > FRESH_S and review_due(tow) is None


def missing(tow: Tow) -> list[str]:
    """The options still to be given. A vehicle with no plate has no expiry."""
    plateless = tow.details.get("plate") == "NONE"
    wanted = (name for name in DETAILS if not (plateless and name == "expiry"))
    return [] if tow.cancelled else [name for name in wanted if name not in tow.details]


def tows_in(entries: Iterable[Entry]) -> dict[str, Tow]:
    """Each tow as these entries leave it, those since taken off the board too. Struck entries must be left out."""
    tows: dict[str, Tow] = {}
    for entry in sorted(entries, key=lambda entry: entry.seq):
        for change in entry.changes:
            known = change.table == "tows" and (change.whole or change.key in tows)
            if known and isinstance(row := changed(tows.get(change.key), change), Tow):
                tows[change.key] = row
    return tows


def vehicle_of(tow: Tow) -> str:
    return " ".join(filter(None, map(tow.details.get, ("year", "make", "plate"))))


def kind_of(tow: Tow) -> str:
    how = "owner's request" if tow.by_owner else "rotation"
    return ", ".join(filter(None, (how, "abandoned" * tow.abandoned, rotation_name(tow.zone, tow.tow_class))))


def tow_facts(tow: Tow, zone: Zone, to_do: bool = True) -> list[tuple[str, str]]:
    """The whole record, each part with its label."""

    def when(at: int) -> str:
        return to_the_minute(at, zone, tow.at)

    done = {step.name: f"done {when(step.at)} by {step.by}" for step in tow.steps}
    if due := review_due(tow):
        done[REVIEW] = f"due {local(due, zone):%Y-%m-%d}"
    facts = [
        ("Call", f"{tow.call}, vehicle {tow.vehicle}, {tow.location}; entered by {tow.by}"),
        ("Wrecker", f"{' '.join(filter(None, (tow.company, tow.phone))) or 'none found'} ({kind_of(tow)})"),
        (
            "Details",
            ", ".join(f"{label} {tow.details[name]}" for name, label in DETAILS.items() if name in tow.details),
        ),
        ("Missing", ", ".join(DETAILS[name] for name in missing(tow))),
        *(
            ("Refused", f"{when(no.at)} {no.company}{no.spoke and f' ({no.spoke})'}: {no.reason}")
            for no in tow.refusals
        ),
        *(("Remark", text) for text in tow.remarks),
        ("Cancelled", tow.cancelled),
        *(
            ("Step", f"{name}: {done.get(name, 'to do')}")
            for name, _ in tow.checklist
            if name in done or (to_do and name in steps_left(tow))
        ),
    ]
    return [(label, text) for label, text in facts if text]


def tow_words(tow: Tow) -> str:
    """For searching."""
    refusals = (f"{no.company} {no.reason}" for no in tow.refusals)
    texts = (tow.call, tow.case, tow.location, tow.company, kind_of(tow), tow.cancelled, *tow.remarks, *refusals)
    return searchable(*texts, *tow.details.values())
