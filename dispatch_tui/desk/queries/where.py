"""WHERE looks a place up, and PLACE corrects the street file."""

from typing import TYPE_CHECKING, Any

from msgspec import structs

from dispatch_tui.core.commands import Command, Field, Refusal
from dispatch_tui.core.reference.addresses import listing_key, read_address
from dispatch_tui.core.rows.places import PlaceEdit
from dispatch_tui.core.verbs.reference.places import PLACE, editing, read_position
from dispatch_tui.desk.bearings import by_cross_streets
from dispatch_tui.desk.context import which_place
from dispatch_tui.desk.desk import DESK_VERBS, Desk, desk_verb
from dispatch_tui.desk.reply import Reply

if TYPE_CHECKING:
    from dispatch_tui.places.geometry import Place

MATCHES_SAID = 5
NO_STREET_FILE = "No street file is loaded. dispatch import streets FILE loads one, and PLACE adds a place."


def about(place: "Place") -> str:
    """What is worth knowing beside its name."""
    kind = {"unlisted": "not listed", "street": "street"}.get(place.kind, "")
    crosses = "" if place.kind == "intersection" else by_cross_streets(place)
    return ", ".join(filter(None, (kind, place.note, crosses, place.beat and f"beat {place.beat}")))


def described(place: "Place") -> str:
    return f"{place.name} ({facts})" if (facts := about(place)) else place.name


def nothing_like(desk: Desk, text: str) -> str:
    if desk.places.trouble:
        return f"The street file cannot be used just now. {desk.places.trouble}"
    if desk.places.loaded and desk.places.is_position(text):
        return f"Nothing in the street file is near {text}. Latitude comes first, and west is minus: 40.01, -100.02."
    return f"Nothing in the street file is like {text}." if desk.places.loaded else NO_STREET_FILE


@desk_verb("WHERE", "Places", "Look up a place, or the nearest to a latitude and longitude", Field("place", "place"))
def where(desk: Desk, command: Command) -> Reply:
    text = command["place"]
    found = (places := desk.places).suggest(text, MATCHES_SAID)
    if places.listing.damaged:  # asking for the places again remakes their index
        found = desk.places.suggest(text, MATCHES_SAID)
    data = {"verified": desk.places.locate(text) is not None, "places": [*map(_as_json, found)]}
    message = f"{'; '.join(map(described, found))}." if found else nothing_like(desk, text)
    which = which_place(desk, text)
    return Reply(True, f"{message} {which}".strip(), warned=bool(which) or not found, data=data)


def _as_json(place: "Place") -> dict[str, Any]:
    facts: dict[str, Any] = {"name": place.name, "kind": place.kind, "beat": place.beat, "note": place.note}
    facts["cross_streets"] = list(place.cross_streets)
    if point := place.point:
        facts |= {"x_feet": point.x, "y_feet": point.y} if point.planar else {"latitude": point.y, "longitude": point.x}
    return facts


def edit_place(desk: Desk, command: Command) -> Reply:
    if desk.places.trouble:
        raise Refusal(nothing_like(desk, ""))
    known = desk.places.locate(command["place"])
    name = known.name if known else read_address(command["place"]).text
    if elsewhere := desk.places.in_other_towns(command["place"]):  # the other town's place must be left as it is
        name = f"{name.partition(',')[0]}, {desk.places.towns.typed(command['place'], elsewhere[0])[0]}"
    key = listing_key(name)
    if command["remove"]:
        if not known:
            raise _not_listed(desk, name)
        return desk.record(command, editing({key: PlaceEdit(name=name, removed=True)}, f"Place removed: {name}."))
    if command["rename"] and not known:
        raise _not_listed(desk, name)
    if known and not any(command[each.name] for each in PLACE.slot("option")):
        raise Refusal(f"{described(known)} is already listed. Say what to change: PLACE {name}; beat=")
    edit = _changed(desk, command, _as_edit(known) if known else PlaceEdit(name=name, kind=read_address(name).kind))
    edits = {key: PlaceEdit(name=name, removed=True), listing_key(edit.name): edit}
    facts = (edit.kind, edit.address, edit.beat and f"beat {edit.beat}", "" if edit.point else "no position")
    was = f", was {name}" if edit.name != name else ""
    message = f"Place {'corrected' if known else 'added'}: {edit.name} ({', '.join(filter(None, facts))}){was}."
    return desk.record(command, editing(edits, message))


def _as_edit(place: "Place") -> PlaceEdit:
    point = place.point
    return PlaceEdit(
        name=place.name,
        kind="address" if place.kind == "block" else place.kind,
        beat=place.beat,
        point=(point.x, point.y) if point else None,
        planar=bool(point and point.planar),
        address=place.note if place.kind == "landmark" else "",
    )


def _changed(desk: Desk, command: Command, edit: PlaceEdit) -> PlaceEdit:
    if name := command["rename"]:
        edit = structs.replace(edit, name=name, kind=edit.kind if edit.kind == "landmark" else read_address(name).kind)
    if not read_address(edit.name).key:
        raise Refusal(f"{edit.name} is not the name of a place: it has no letter or digit.")
    if command["kind"] not in ("", "landmark", shape := read_address(edit.name).kind):
        raise Refusal(f"{edit.name} reads as {shape}. The forms are 12 Sample St, Sample St & Fable Dr, Hwy 0 MM 12.")
    edit.kind = command["kind"] or edit.kind
    if command["address"]:
        if not (site := desk.places.locate(command["address"])):
            raise _not_listed(desk, command["address"])
        there = _as_edit(site)
        edit = structs.replace(
            edit, address=site.name, beat=site.beat or edit.beat, point=there.point, planar=there.planar
        )
    if command["position"]:
        edit.point, edit.planar = read_position(command["position"], desk.board.street_files)
    edit.beat = command["beat"].upper() or edit.beat
    return edit


def _not_listed(desk: Desk, text: str) -> Refusal:
    like = [place.name for place in desk.places.suggest(text) if place.kind not in ("unlisted", "street")][:2]
    return Refusal(f"{text} is not in the street file." + (f" Did you mean {' or '.join(like)}?" if like else ""))


DESK_VERBS[PLACE.name] = PLACE, edit_place
