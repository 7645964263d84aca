"""The key that merges a likely duplicate, and the badge for a hazard at an open call."""

from msgspec import structs

from dispatch_tui.console.call_context import ContextCache, of_call
from dispatch_tui.console.lines import Span
from dispatch_tui.console.registry import action, badge
from dispatch_tui.console.station import Station
from dispatch_tui.core.commands import Refusal
from dispatch_tui.desk import Reply
from dispatch_tui.desk.context import notes_for, possible_hazards
from dispatch_tui.desk.duplicates import Offered, merge, merge_order


@action("merge", "", "Merge the likely duplicate that is shown", "DUP")
def merge_duplicate(station: Station) -> None:
    """Acts at once only on a pair that is on the screen."""
    if station.repeated:
        return
    if station.form:
        _send_and_merge(station)
    elif offer := station.reply.data.get("merge"):
        _merge(station, Offered(**offer["call"]), Offered(**offer["into"]))
    else:
        _offer_again(station)


def _merge(station: Station, extra: Offered, keep: Offered) -> None:
    reply = merge(station.desk, extra, keep)
    station.answer(structs.replace(reply, message=f"{reply.message} UNDO parts them again.") if reply.ok else reply)


def _send_and_merge(station: Station) -> None:
    form, offered = station.form, station.memory(ContextCache).offered
    if not form or not offered or offered[:2] != (form.values.get("type", ""), form.values.get("location", "")):
        raise Refusal("No likely duplicate is shown beside this form. Enter sends it.")
    station.press("enter")
    offer = station.reply.data.get("merge") if station.form is None else None
    # If the board has moved on, the call is entered all the same, and the reply offers what fits now.
    if offer and offered[2] in (pair := (Offered(**offer["call"]), Offered(**offer["into"]))):
        _merge(station, *pair)
        if not station.reply.ok:
            station.say(Reply(False, f"The call was entered. {station.reply.message}"))


def _offer_again(station: Station) -> None:
    """The reply has gone, so the pair is put on the line to be read first."""
    view = station.view
    picked = station.panel.subject() if station.panel else station.selection.subject(view)
    calls = [call for call in view.calls if not picked or call.number == picked.call]
    for call in sorted(calls, key=lambda call: call.received, reverse=True):
        if twin := of_call(station, call).duplicate:
            extra, keep = merge_order(view.profile, call, twin)
            station.suggest(f"DUP {extra.number} {keep.number}")
            both = (f"{each.tag} {each.type}, {each.location}" for each in (extra, keep))
            station.say(Reply(True, f"Enter merges {' into '.join(both)}.", warned=True))
            return
    raise Refusal("There is no likely duplicate. DUP merges any two calls.")


class _Hazards:
    """The tags of the open calls that have a hazard, kept for one view."""

    view: object = None
    tags: tuple[str, ...] = ()


@badge(order=70)
def hazard_badge(station: Station) -> Span | None:
    kept, view = station.memory(_Hazards), station.view
    if kept.view is not view:
        sure, possible = [], []
        for call in (call for call in view.calls if call.state != "cleared"):
            if any(row.hazard for row in notes_for(station.desk, call.location)):
                sure.append(call.tag)
            elif possible_hazards(station.desk, call.location):
                possible.append(f"{call.tag}?")
        kept.view, kept.tags = view, (*sure, *possible)
    more = f" +{len(kept.tags) - 2}" if kept.tags[2:] else ""
    return (f"HAZARD {' '.join(kept.tags[:2])}{more}", "held") if kept.tags else None
