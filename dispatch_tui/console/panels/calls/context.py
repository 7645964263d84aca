"""The key that merges a likely duplicate, and the badge for a hazard at an open call."""

import math

from msgspec import structs

from dispatch_tui.console.call_context import ContextCache, of_call
from dispatch_tui.console.lines import Span
from dispatch_tui.console.registry import action, badge
from dispatch_tui.console.station import Station
from dispatch_tui.core.board import Call
from dispatch_tui.core.commands import Refusal
from dispatch_tui.desk import Desk, Reply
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
    station.answer(structs.replace(reply, message=f"{reply.message} UNDO separates them again.") if reply.ok else reply)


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
    """The tags of the open calls that have a hazard, kept while the calls, the notes and the places stay the same."""

    def __init__(self) -> None:
        self._setting: object = None
        self._since, self._until = 0, 0.0
        self._at: dict[str, bool | None] = {}  # by location: True if sure, False if possible
        self._calls: list[Call] = []
        self._tags: list[str] = []

    def tags(self, station: Station) -> list[str]:
        view, desk = station.view, station.desk
        if not view.board.premises:
            return []
        places = desk.places if view.board.street_files or view.board.place_edits else None
        if self._setting != (setting := (view.board.premises, places)) or not self._since <= view.now < self._until:
            expiries = (row.expires for row in view.board.premises.values() if row.expires and row.live(view.now))
            self._since, self._until = view.now, min(expiries, default=math.inf)
            self._setting, self._at, self._calls, self._tags = setting, {}, [], []
        if self._calls is not view.calls:
            found = [(call, self._sure(desk, call.location)) for call in view.calls if call.state != "cleared"]
            self._tags = [call.tag for call, sure in found if sure]
            self._tags += [f"{call.tag}?" for call, sure in found if sure is False]
            self._calls = view.calls
        return self._tags

    def _sure(self, desk: Desk, location: str) -> bool | None:
        if location not in self._at:
            sure = any(row.hazard for row in notes_for(desk, location))
            self._at[location] = sure if sure or possible_hazards(desk, location) else None
        return self._at[location]


@badge(order=70)
def hazard_badge(station: Station) -> Span | None:
    tags = station.memory(_Hazards).tags(station)
    more = f" +{len(tags) - 2}" if tags[2:] else ""
    return (f"HAZARD {' '.join(tags[:2])}{more}", "held") if tags else None
