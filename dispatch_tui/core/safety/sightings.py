"""Puts the car's position on the entry of each stop, emergency and missed check. It changes no row."""

from collections.abc import Iterator

from dispatch_tui.core.board import Unit
from dispatch_tui.core.car_words import car_sentence, miles_apart
from dispatch_tui.core.cars import AHEAD_S
from dispatch_tui.core.draft import Draft
from dispatch_tui.core.rows.fixes import Occasion, Sighting
from dispatch_tui.core.situation import Situation
from dispatch_tui.core.traits import Traits

_LOOKED_BACK = 50  # entries about a unit, for the misses that are recorded already


def sightings(draft: Draft, traits: Traits) -> tuple[Sighting, ...]:
    found = []
    for unit in _with_gps(draft):
        for occasion, at in dict.fromkeys([*_unlogged_misses(draft, unit), *_occasions(draft, traits, unit)]):
            fix = draft.cars.earlier(unit.gps, at) or draft.car_of(unit)
            if fix and fix.at <= at + AHEAD_S:
                found.append(Sighting(unit=unit.id, occasion=occasion, at=at, fix=fix, place=draft.cars.place(fix)))
    return tuple(found)


def car_news(draft: Draft, traits: Traits) -> str:
    """What the reply says of the car: always for an alarm, and for a stop only if the two are far apart."""
    if draft.backdated:
        return ""
    told = [
        unit
        for unit in _with_gps(draft)
        for occasion, _ in _occasions(draft, traits, unit)
        if occasion != "stop" or ((call := draft.call_of(unit)) and call.location and miles_apart(draft, unit))
    ]
    return " ".join(filter(None, (car_sentence(draft, unit) for unit in told)))


def _with_gps(draft: Draft) -> Iterator[Unit]:
    units = (draft.board.units.get(name) for name in dict.fromkeys([*draft.about, *draft.touched("units")]))
    return (unit for unit in units if unit and unit.gps)


def _occasions(draft: Draft, traits: Traits, unit: Unit) -> Iterator[tuple[Occasion, int]]:
    """What this command itself is, for this unit."""
    was = draft.before.units.get(unit.id) or unit
    if unit.id not in draft.about or draft.undoes:
        return
    if unit.emergency and (traits.declares_emergency or (traits.may_declare_emergency and not was.emergency)):
        yield "emergency", draft.now
    elif traits.effect == "opens stop":
        yield "stop", draft.now
    elif unit.watch and len(unit.watch.no_answers) > len(was.watch.no_answers if was.watch else ()):
        yield "missed check", draft.now


def _unlogged_misses(draft: Draft, unit: Unit) -> Iterator[tuple[Occasion, int]]:
    """An attempt that lapses by the clock has no entry, so the unit's next one says where the car was then."""
    was, present = draft.before.units.get(unit.id), Situation(draft.before, draft.recorded)
    if not (was and present.silent(was) and (climb := present.climb(was))):
        return
    entries = draft.records.entries_about(unit.id, _LOOKED_BACK)
    known = {seen.at for entry in entries for seen in entry.cars if seen.unit == unit.id}
    for rung in climb.rungs:
        if rung.missed <= draft.recorded and rung.missed not in known:
            yield "missed check", rung.missed
