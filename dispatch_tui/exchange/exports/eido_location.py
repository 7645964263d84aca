"""A call's place as PIDF-LO, the XML in which an EIDO must give one (RFC 4119, 5139 and 5491)."""

import html
import re

from dispatch_tui.core.board import Call
from dispatch_tui.core.reference.addresses import on_a_street, read_address, read_street, street_words

_PIDF = (
    '<presence xmlns="urn:ietf:params:xml:ns:pidf" xmlns:gp="urn:ietf:params:xml:ns:pidf:geopriv10" '
    'xmlns:gml="http://www.opengis.net/gml" entity="pres:incident@{agency}"><tuple id="scene"><status><gp:geopriv>'
    "<gp:location-info>{place}</gp:location-info><gp:usage-rules/></gp:geopriv></status></tuple></presence>"
)
_POINT = '<gml:Point srsName="urn:ogc:def:crs:EPSG::4326"><gml:pos>{} {}</gml:pos></gml:Point>'
_CIVIC = '<civicAddress xmlns="urn:ietf:params:xml:ns:pidf:geopriv10:civicAddr">{}</civicAddress>'
_NOT_XML = re.compile(r"[\x00-\x1f\ud800-\udfff\ufffe\uffff]")


def location_fields(call: Call, agency: str) -> dict[str, object]:
    """A point if one is known, and otherwise a civic address. Empty for a call with no place."""

    def civic(parts: dict[str, str]) -> str:
        texts = {name: html.escape(_NOT_XML.sub(" ", text), quote=False) for name, text in parts.items() if text}
        place = _CIVIC.format("".join(f"<{name}>{text}</{name}>" for name, text in texts.items()))
        return _PIDF.format(agency=agency, place=place)

    if call.latitude is not None and call.longitude is not None:
        return {"locationByValue": _PIDF.format(agency=agency, place=_POINT.format(call.latitude, call.longitude))}
    if not call.location:
        return {}
    address = read_address(call.location)
    parts = _street(address.street) if on_a_street(call.location) else {}
    if address.house.isdigit() and not address.block:
        parts["HNO"] = address.house
    # All that was typed, since "rear of", a milepost or an apartment may be what finds the place.
    fields: dict[str, object] = {"locationByValue": civic(parts | {"LOC": call.location})}
    if address.cross:
        fields["intersectingStreetByValue"] = [civic(_street(address.cross))]
    return fields


def _street(text: str) -> dict[str, str]:
    """In the order that the schema sets. A name whose parts are in doubt is given whole."""
    street, words = read_street(text), text.split()
    if street.direction and read_street(" ".join(words[1:])) == street._replace(direction=""):
        before, words = street.direction, words[1:]
    elif street.direction:
        return {"RD": text}
    else:
        before = ""
    suffixed = street.suffix and len(words) > 1 and len(street_words(words[-1])) == 1
    return {"PRD": before, "RD": " ".join(words[:-1] if suffixed else words), "STS": words[-1] if suffixed else ""}
