"""Takes over from the real picture on a desk that is only a copy, and says what would have gone wrong."""

from collections.abc import Iterator
from typing import Literal, NamedTuple

from dispatch_tui.core.board import Call
from dispatch_tui.core.outage.outages import running
from dispatch_tui.core.outage.takeover import counted
from dispatch_tui.desk import Desk
from dispatch_tui.exchange.importers.calls.takeover import Offer, take_over
from dispatch_tui.exchange.pipeline.doubts import some_values
from dispatch_tui.feeds.standby.picture import ON_DUTY_S, SETTLE_IT, Picture, Standby, age
from dispatch_tui.feeds.standby.taking import line_up, offer_picture, put_line_up_on_duty


class Flaw(NamedTuple):
    state: Literal["warning", "problem"]
    detail: str
    fix: str = ""


def rehearse(copy: Desk, standby: Standby, picture: Picture, is_running: bool) -> tuple[list[str], list[Flaw]]:
    """What the desk said, and the flaws, the worst first. Raises `Refusal`."""
    flaws = list(_of_the_feed(copy, standby, picture, is_running))
    stored = {unit.id for unit in copy.board.line_up}
    offered = offer_picture(copy, picture)
    replies = [] if running(copy.board) else [copy.submit("OUTAGE START")]
    replies.append(take_over(copy, offered, offered.recent))
    replies += put_line_up_on_duty(copy, line_up(copy, picture, ON_DUTY_S))
    flaws += [Flaw("problem", reply.message) for reply in replies if not reply.ok]
    flaws += [
        Flaw("warning", doubt.text, SETTLE_IT if doubt.answers and picture.content else "") for doubt in offered.doubts
    ]
    flaws += [Flaw("warning", note) for note in offered.notes if picture.calls]
    flaws += _of_the_board(copy, offered, stored)
    return [reply.message for reply in replies if reply.ok], sorted(flaws, key=lambda flaw: flaw.state != "problem")


def _of_the_feed(desk: Desk, standby: Standby, picture: Picture, is_running: bool) -> Iterator[Flaw]:
    if not is_running:
        yield Flaw(
            "problem",
            "The standby is not running, so its picture of the main CAD is not being updated.",
            "Start it as a service.",
        )
    if standby.is_quiet(desk.now()):
        detail = f"The picture is {age(picture, desk.now(), desk.profile.tz)}. Anything since would be missing."
        yield Flaw("problem", detail, f"Check that the main CAD still writes {standby.source}.")
    yield from (Flaw("warning", trouble) for trouble in standby.troubles.values())
    if not picture.calls:
        yield Flaw("warning", "No call is open, so little was rehearsed.", "Hold the drill again at a busy time.")


def _of_the_board(desk: Desk, offered: Offer, stored: set[str]) -> Iterator[Flaw]:
    board = desk.board
    taken = [call for call in board.calls.values() if call.origin == "takeover"]
    on_duty = [unit for unit in board.units.values() if unit.on_duty]

    def some(calls: list[Call], what: str, fix: str = "") -> Iterator[Flaw]:
        if calls:
            names = some_values(call.external_id or call.number for call in calls)
            yield Flaw("warning", f"{counted(len(calls), 'call')} {what} ({names}).", fix)

    if not on_duty:
        fix = "Have the main CAD's export name its units, or keep a line-up: dispatch import units FILE"
        yield Flaw("problem" if taken else "warning", "No unit would be on the board, so no timer would run.", fix)
    elif strangers := sorted({unit.id for unit in on_duty} - stored):
        detail = f"{counted(len(strangers), 'unit')} not in the stored line-up would have no officers or beat"
        yield Flaw("warning", f"{detail} ({some_values(strangers)}).", "dispatch import units FILE")
    yield from some(
        [call for call in offered.calls if call.number not in offered.recent], "would be left off as too old"
    )
    yield from some([call for call in taken if not call.location], "would have no location")
    yield from some(
        [call for call in taken if call.state == "active" and not call.units],
        "would have an unnamed unit, and no timer",
    )
    freed = [call for call in taken if any(job.freed for job in call.assignments)]
    yield from some(freed, "would lose a unit that is on another call too")
    if board.street_files:
        unknown = [call for call in taken if call.location and desk.places.unverified(call.location)]
        yield from some(unknown, "would not be found in the street file", "dispatch import streets FILE")
    if types := [call.type or "none" for call in taken if desk.profile.types.keys().isdisjoint(call.types)]:
        detail = f"{counted(len(types), 'call')} would miss the rules for a type that the profile lacks"
        yield Flaw("warning", f"{detail} ({some_values(types)}).", "Add them to your profile's types.")
