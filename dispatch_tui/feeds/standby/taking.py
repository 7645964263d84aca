"""Takes over from a picture, by way of the same offer as from an export."""

from collections.abc import Iterable
from pathlib import Path

from msgspec import structs

from dispatch_tui.core.draft import is_call_sign
from dispatch_tui.core.outage.outages import running
from dispatch_tui.core.outage.takeover import last_activity
from dispatch_tui.desk import Desk, Reply
from dispatch_tui.exchange.importers.calls.takeover import Export, Offer, offer, put_on_duty, read_export, remember
from dispatch_tui.exchange.importers.calls.units import call_in_brief
from dispatch_tui.exchange.pipeline.corrections import Corrections
from dispatch_tui.exchange.pipeline.doubts import Doubt, some_calls
from dispatch_tui.feeds.standby.picture import EARLIER_KEPT_S, SEEN_LATELY_S, Picture, Standby
from dispatch_tui.policy.profile import Profile

NAME = "the main CAD's feed"
ALL_WENT = "Every call left the main CAD's list at once, so this is the picture from before that."
UNCHANGED_S = 24 * 3600  # with a file for each change, a call this still may have lost its closing file


def pictures_for(desk: Desk, standby: Standby | None) -> list[Picture]:
    outage = running(desk.board)
    return standby.pictures(outage.number if outage else 0) if standby else []


def likeliest(pictures: list[Picture]) -> Picture:
    """The latest, unless its calls all went at once within the hour, which a failing CAD does and a town does not."""
    latest = pictures[0]
    return pictures[-1] if latest.emptied and latest.as_of - latest.emptied <= EARLIER_KEPT_S else latest


def as_export(picture: Picture) -> Export:
    listed = sorted(picture.calls.values(), key=lambda each: -each.call.received)
    return Export(
        NAME,
        [each.call for each in listed],
        {each.call.number: each.units for each in listed},
        list(picture.calls),
        max((each.call.received for each in listed), default=0),
        picture.warnings,
        {each.call.number: each.doubt for each in listed if each.doubt},
        picture.doubts,
        told=picture.told,
        path=Path(NAME) if picture.content else None,
        unread=picture.unread,
    )


def offer_picture(desk: Desk, picture: Picture, export: Export | None = None) -> Offer:
    """The outage need not have begun. A call that the main CAD still lists is chosen, however old it is."""
    export = export or as_export(picture)
    stale = {
        number
        for number, each in picture.calls.items()
        if picture.as_of - max(each.made, last_activity(each.call)) > UNCHANGED_S
    }
    doubts = [*_dropped(picture), *picture.doubts_of_changes(), *export.doubts]
    export = structs.replace(export, stale=frozenset(stale), doubts=doubts, as_of=picture.as_of)
    return offer(desk, export, ahead=True, seen=picture.units)


def _dropped(picture: Picture) -> list[Doubt]:
    """A list that was cut at the end of a line looks just like one whose last calls have closed."""

    calls = [
        call_in_brief(each.call.number, each.call.type, each.call.location, each.units or each.last_named)
        for each in picture.dropped
    ]
    text = f"Dropped off the list just now with units on, and not taken over: {some_calls(calls)}."
    return [Doubt(text, in_reply=True)] if calls else []


def read_again(picture: Picture, profile: Profile, told: Corrections | None = None) -> Export:
    """The picture's file, read with these answers, which are remembered for the feed. Raises `Refusal`."""
    from dispatch_tui.feeds.standby.reading import as_file  # late, for the console starts without the readers

    with as_file(picture.content) as path:
        export = read_export(path, profile, picture.as_of, told=told)
        not_kept = [remember(path, told, "calls")] if told is not None else []
    return structs.replace(export, name=NAME, path=Path(NAME), warnings=[*filter(None, not_kept), *export.warnings])


def line_up(desk: Desk, picture: Picture, within_s: int = SEEN_LATELY_S) -> list[str]:
    """The units seen lately that are on no call there, and not on duty here."""
    units = desk.board.units
    free = picture.free_units(within_s)
    return [name for name in free if is_call_sign(name) and not (name in units and units[name].on_duty)]


def put_line_up_on_duty(desk: Desk, names: Iterable[str]) -> list[Reply]:
    """But for any that the take-over has just put on a call."""
    off = [name for name in names if not (name in desk.board.units and desk.board.units[name].on_duty)]
    return [put_on_duty(desk, joined)] if (joined := ",".join(off)) else []
