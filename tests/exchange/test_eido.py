"""What the text of NENA-STA-021.1b asks and its schema does not. The numbers are its sections."""

import json
import re
from xml.etree import ElementTree

import pytest
from msgspec import structs

from dispatch_tui.core.board import Call
from dispatch_tui.desk.period import Period
from dispatch_tui.exchange.exports.calls import export_text
from dispatch_tui.exchange.exports.eido_codes import CommonCodes
from dispatch_tui.exchange.exports.eido_location import location_fields
from dispatch_tui.policy.bundled import profile_names
from dispatch_tui.policy.loader import load_profile

AGENCY = "police.example.gov"


@pytest.fixture
def day(shift):
    day = shift("standard")
    day.at("14:00", "ON 214,215", "NEW FIGHT 12 N Example Ave; phone=(555) 555-0100", "NOTE #1 two men")
    day.at("14:02", "DP 214,215 #1", "AR 214", "CASE #1")
    return day


def exported(day):
    return json.loads("".join(export_text(day.desk, Period(), "eido", AGENCY)))


def parts(value):
    """Every object, however deep."""
    if isinstance(value, dict):
        yield value
    if isinstance(value, dict | list):
        for inner in value.values() if isinstance(value, dict) else value:
            yield from parts(inner)


def by_id(document):
    return {part["$id"]: part for part in parts(document) if "$id" in part}


def call_of(kind="FIGHT", location=""):
    return Call(number="1", type=kind, priority="1", location=location, received=0)


@pytest.mark.parametrize(
    ("own", "common"),
    [
        ("OFFICER", "HLP1"),
        ("KIDNAP", "ABDUCTNF"),
        ("AIRCRAFT", "AIR"),
        ("RIOT", "CU1"),
        ("HOLDUP", "ALMH"),
        ("FAMILY", "DVNA"),
        ("UNHEARDOF", "NCRNONE"),
    ],
)
def test_a_type_has_the_code_whose_description_fits(own, common):
    profiles = [load_profile(name) for name in profile_names()]
    profile = next((each for each in profiles if own in each.types), profiles[0])
    assert CommonCodes(profile).type(call_of(own)) == common


@pytest.mark.parametrize("name", profile_names())
def test_every_bundled_type_has_a_common_one(name):
    codes = CommonCodes(load_profile(name))
    assert not [own for own in codes.profile.types if codes.type(call_of(own)) == "NCRNONE"]


def test_an_id_names_the_same_thing_after_the_call_has_moved_on(day):  # 2.1
    before = by_id(exported(day)[0])
    day.at("14:05", "NOTE #1 one has left", "NOTE #1 one has left", "FREE 215", "ON 216", "DP 216 #1")
    after = by_id(exported(day)[0])
    assert before.keys() < after.keys()

    def opening_words(components):
        return {name: components[name].get("notesActionComments", "")[:7] for name in before}

    assert opening_words(before) == opening_words(after)
    assert sum(part.get("notesActionComments") == "one has left" for part in after.values()) == 2


def test_ids_have_the_standards_forms_and_every_reference_finds_one(day):  # 2.1, 2.20
    day.desk.seat = structs.replace(day.desk.seat, operator="214")
    day.at("14:05", "FREE 215", "DP 215 #1", "NOTE #1 from an operator with a unit's number")
    day.at("14:06", "ON 216", "TS 216 Sample Rd; WI FAKE123")
    documents = exported(day)
    own = rf"urn:emergency:uid:(eidodatacomponent|incidentid|callid):[a-z0-9]+:{AGENCY}|(\S+@)?{AGENCY}"
    for document in documents:
        ids = [part["$id"] for part in parts(document) if "$id" in part]
        assert len(ids) == len(set(ids)) and all(re.fullmatch(own, name) for name in ids)
        assert {part["$ref"] for part in parts(document) if "$ref" in part} <= set(ids)
        assert not [name for part in parts(document) for name, value in part.items() if value == []]
    assert [unit["$id"] for unit in documents[0]["emergencyResourceComponent"]] == [f"214@{AGENCY}", f"215@{AGENCY}"]
    assert documents[0]["updatedByAgentReference"] == {"$ref": f"operator.214@{AGENCY}"}
    assert documents[1]["vehicleComponent"][0]["vehicleRelationshipType"] == ["InvolvedVehicle"]


def test_the_call_its_caller_and_the_report_number_are_tied_together(day):  # 2.9, 2.10, 2.16
    (document,) = exported(day)
    (call,), (person,), (back,) = (document[f"{kind}Component"] for kind in ("call", "person", "callback"))
    assert call["callBackReference"] == person["callBackReference"] == {"$ref": back["$id"]}
    assert back["callBackInformationUri"] == ["tel:+15555550100"]
    assert person["callIdentifier"] == [call["$id"]]
    assert call["agentReference"] == [{"$ref": f"operator.{day.desk.seat.operator}@{AGENCY}"}]
    assert document["incidentComponent"]["reportNumberType"] == "New"
    assert "<HNO>12</HNO>" in document["locationComponent"][0]["locationByValue"]


def test_a_unit_that_left_for_another_call_is_not_offered_as_available(day):  # 2: an EIDO is the present state
    day.at("14:05", "FREE 215", "NEW NOISE 9 Sample Rd", "DP 215 #2")
    assert by_id(exported(day)[0])[f"215@{AGENCY}"]["primaryUnitStatusRegistryText"] == "NotAvailable"


def civic(text):
    address = ElementTree.fromstring(text).find(".//{*}civicAddress")
    return {element.tag.partition("}")[2]: element.text for element in address}


@pytest.mark.parametrize(
    ("typed", "found"),
    [
        ("12 N Example Ave", {"PRD": "N", "RD": "Example", "STS": "Ave", "HNO": "12"}),
        ("rear of 12 North Ave apt 3", {"RD": "North", "STS": "Ave", "HNO": "12"}),
        ("12 Example St NW", {"RD": "Example St NW", "HNO": "12"}),
        ("100 block of 5th St", {"RD": "5th", "STS": "St"}),
        ("Pat's <Fable> Cafe", {}),
    ],
)
def test_a_place_without_coordinates_is_a_civic_address(typed, found):  # 2.18
    assert civic(location_fields(call_of(location=typed), AGENCY)["locationByValue"]) == found | {"LOC": typed}


def test_the_second_street_of_a_corner_has_a_document_of_its_own():  # 2.18
    fields = location_fields(call_of(location="Example Ave & Sample Rd"), AGENCY)
    streets = [fields["locationByValue"], *fields["intersectingStreetByValue"]]
    assert [civic(each)["RD"] for each in streets] == ["Example", "Sample"]
