import pytest

CRASH = "NEW INJURY 1 Sample St"


def test_a_notify_duty_gives_the_numbers_but_never_says_them(shift):
    worked = shift("florida")
    worked.do(CRASH, "CONTACT Station 9; category=Fire; phone=555-0101", "CONTACT Sample EMS; phone=555-0102")
    duty = next(each for each in worked.do("BOARD").data["board"]["duties"] if each["kind"] == "notify")
    assert duty["detail"].startswith("Station 9 555-0101; Sample EMS 555-0102")
    assert "555" not in duty["say"]
    worked.do("CONTACT station 9; phone=555-0199", "UNCONTACT Sample")
    assert worked.duty("notify", "#1").phones == ("Station 9 555-0199",)
    worked.do("UNDO")
    assert len(worked.duty("notify", "#1").phones) == 2


@pytest.mark.parametrize(
    ("call", "entry", "shown"),
    [
        ("INJURY", "Sample Rescue Squad", True),
        ("INJURY", "Medic One; category=Emergency Medical Services", True),
        ("INJURY", "Road Rescue; category=towing", False),
        ("INJURY", "Sample Search & Rescue", False),
        ("INJURY", "Firestone Tires", False),
        ("INJURY", "State Fire Marshal", False),
        ("HAZARD", "Sample D.O.T.", True),
        ("HAZARD", "City yard; category=Public Works", True),
        ("HAZARD", "Sgt Fable; category=Watch Supervisor", True),
        ("HAZARD", "Supervisor of Elections", False),
    ],
)
def test_who_counts_as_the_agency_to_tell(shift, call, entry, shown):
    worked = shift("florida")
    worked.do(f"NEW {call} 1 Sample St", f"CONTACT {entry}; phone=555-0101")
    assert ("555-0101" in worked.duty("notify", "#1").detail) == shown


def test_mutual_aid_and_the_supervisor_have_numbers(shift):
    worked = shift()
    worked.do(
        "CONTACT Fable Police; phone=555-0101",
        "CONTACT Sheriff's Records; phone=555-0102",
        "CONTACT Sample County; category=Mutual aid; phone=555-0103",
        "CONTACT Desk; category=supervisor; phone=555-0104",
        *("ON 214", "HELP 214 Sample St"),
    )
    assert worked.duty("mutual-aid", "214").phones == ("Sample County 555-0103", "Fable Police 555-0101")
    assert worked.duty("supervisor", "214").phones == ("Desk 555-0104",)


def test_search_finds_any_part_and_other_names_for_a_service(shift):
    worked = shift()
    worked.do("CONTACT Sample EMS; phone=(555) 555-0102; note=gate code", "CONTACT Peña Clinic; phone=555-0177")
    for words, name in (
        ("ambulance", "Sample EMS"),
        ("gate sam", "Sample EMS"),
        ("5550177", "Peña Clinic"),
        ("pena", "Peña Clinic"),
    ):
        assert [each["name"] for each in worked.do(f"DIR {words}").data["contacts"]] == [name]
    assert worked.do("CONTACT Sample EMS; note=-", "DIR gate").data["contacts"] == []
    assert "already" in worked.refused("CONTACT Sample EMS; rename=pena clinic")
