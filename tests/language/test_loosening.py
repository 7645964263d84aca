"""Any strict command, loosened by any of the rules, reads back as itself or is asked about.

`python -m tests.language.test_loosening SECONDS` also feeds the grammar jumbled words for that long.
"""

import random
import sys
import time

import pytest

from dispatch_tui.core.commands import Refusal
from dispatch_tui.core.verbs.units.stops import read_vehicle
from dispatch_tui.language.loose.line import read_line
from dispatch_tui.policy.bundled import profile_names
from tests.shift import Shift

SIGNS = [("214", "215", "216"), ("1P1", "1P2", "K9"), ("2-2", "2-3", "A12"), ("1", "2", "3"), ("CHIEF", "7", "400")]
PLACES = [
    *(
        "400 Elm St",
        "I-94 EB MM 250",
        "Grove Ave at 5th St",
        "12 N Sample St Apt 2",
        "Hwy 9 & Larch Ct",
        "2 Clear Lake Rd",
    ),
    *("40 Custody Rd", "Fire Station 3", "SR 522 at 96th Ave NE", "215 Traffic Cir", "9 Help Dr", "County Rd N at I94"),
]
REMARKS = ["verbal warning", "dog in the yard", "2 in custody", "driver and passenger detained", "owner is on her way"]
PLATES = [("ABC", "123"), ("123", "XMP"), ("KLM", "4821")]


def board(profile, signs):
    shift = Shift(profile)
    on_scene, sent, _ = signs
    shift.do(f"ON {','.join(signs)}", "NEW TROUBLE 7 Kiln Rd", f"DP {on_scene},{sent} #1", f"AR {on_scene}")
    shift.do("NEW ALARM 88 Fable Ave", "NEW THEFT 9 Mock Rd")
    return shift


def phrases_for(scene, command):
    found = [phrase for phrase, meaning in scene.words.radio.meanings.items() if meaning.command == command]
    return found or [command]


def about_a_unit(pick, scene, signs):
    """The strict line, and its unit, its verb with the words that a phrase may stand for, and the rest."""
    on_scene, sent, free = signs
    place, remark, code = pick(PLACES), pick(REMARKS), pick(list(scene.profile.dispositions))
    state, (one, other), reason = pick(["WI", "IL", "TX"]), pick(PLATES), pick(list(scene.profile.cover))
    plate = pick([f"{one}{other}", f"{one} {other}", f"{one}-{other}"])
    vehicle = pick([f"; {state} {plate}", f", {state} {plate}", f" {state} {plate}", f" plate {state} {plate}"])
    stop, hit = pick(["TS", "SS"]), pick(list(scene.profile.hit_flags))
    return pick(
        [
            (f"OK {on_scene}", on_scene, "OK", ""),
            (f"OK {on_scene} {place}", on_scene, "OK", place),
            (f"OK {on_scene}; {remark}", on_scene, "OK", remark),
            (f"CODE4 {on_scene}", on_scene, "CODE4", ""),
            (f"NA {on_scene}", on_scene, "NA", ""),
            (f"ER {sent}", sent, "ER", ""),
            (f"AR {on_scene},{sent}", f"{on_scene}{pick([',', ' ', ', '])}{sent}", "AR", ""),
            (f"CLR {on_scene} {code}", on_scene, "CLR", code),
            (f"CLR {on_scene} {code}; {remark}", on_scene, "CLR", f"{code} {remark}"),
            (f"TR {on_scene} {place}", on_scene, "TR", place),
            (f"DP {free} #3", free, "DP", pick(["#3", "3", "to #3"])),
            (f"BK {free} {on_scene}", free, "BK", on_scene),
            (f"HELP {on_scene} {place}", on_scene, "HELP", place),
            (f"HELP {on_scene}; {remark}", on_scene, "HELP", remark),
            (f"COVER {on_scene} {reason}", on_scene, f"COVER {reason}", ""),
            (f"HIT {on_scene} {hit}", on_scene, "HIT", pick([hit, scene.profile.hit_flags[hit].plain])),
            (f"{stop} {free} {place}", free, stop, place),
            (f"{stop} {free} {place}; {state} {one}{other}", free, stop, place + vehicle),
        ]
    )


def loosened(chance, scene, signs):
    pick = chance.choice
    if chance.random() < 0.25:
        code, place = pick([code for code, kind in scene.profile.types.items() if not kind.stop]), pick(PLACES)
        names = [
            code,
            *(
                name
                for name, meant in scene.words.types.items()
                if meant == code and name.upper() not in scene.profile.types
            ),
        ]
        option = pick(["p", "priority", "pri"])
        return f"NEW {code} {place}; p=1", f"new {pick(names)} {place}{pick(['; ', ' '])}{option}=1"
    strict, units, command, rest = about_a_unit(pick, scene, signs)
    verb, *given = command.split()
    # Where 2 is a call sign, "2 at gunpoint" is that unit's own word.
    phrases = [each for each in phrases_for(scene, command) if not set(each.upper().split()) & set(signs)]
    if chance.random() < 0.6 and (phrase := pick(phrases or [command])) != command:
        verb, given = phrase, []
    words = [units, verb] if chance.random() < 0.5 else [verb, units]
    return strict, pick([str.lower, str.upper, str])(" ".join([*words, *given, rest]))


def meaning(scene, order):
    values = {name: value.upper() for name, value in order.values.items()}
    if order.verb.traits.effect == "opens stop":
        state, plate, _, _ = read_vehicle(scene.profile, values.pop("vehicle", ""), values.pop("plate", ""))
        values |= {"state": values.get("state") or state, "plate": plate.replace("-", "")}
    return order.verb.name, {name: value.replace(" ", "") for name, value in values.items()}


def check_loosening(scene, signs, chance, count):
    """Returns how many were understood."""
    understood = 0
    for _ in range(count):
        strict, loose = loosened(chance, scene, signs)
        try:
            reading = read_line(scene, loose)
        except Refusal:
            continue
        wanted = meaning(scene, scene.language.parse(strict))
        assert [meaning(scene, order) for order in reading.orders] == [wanted], f"{loose!r} was read as {reading.text}"
        understood += 1
    return understood


def check_jumble(scene, signs, chance, count):
    """Whatever is typed is read or refused, and puts no word on duty unless the line is the strict ON."""
    words = [*scene.words.radio.meanings, *scene.language.verbs, *scene.words.types, *PLACES, *REMARKS]
    small = [
        *signs * 4,
        *[
            ";",
            ",",
            ".",
            "#",
            "#1",
            "2",
            "?",
            "=",
            "loc=",
            "p=1",
            "at=",
            "pin=",
            "and",
            "at",
            "to",
            "no",
            "not",
            "wi",
            "abc123",
            "plate",
            "-",
            "é",
            "٣",
            "²",
            "\\",
            "'",
            "(",
            "{x}",
        ],
    ]
    for _ in range(count):
        parts = [chance.choice(chance.choice([words, small, small])) for _ in range(chance.randint(1, 7))]
        line = "".join(part + chance.choice("     ,;") * chance.choice([1, 1, 1, 1, 0]) for part in parts)
        try:
            reading = read_line(scene, line)
        except Refusal:
            continue
        except Exception as error:
            raise AssertionError(f"{line!r} raised {error!r}") from error
        for order in reading.orders if reading.loose else ():
            if order.verb.traits.may_declare_emergency or order.verb.traits.effect == "opens stop":
                assert order["unit"].upper() in signs or any(map(str.isdigit, order["unit"])), line


@pytest.mark.parametrize("signs", SIGNS, ids=lambda signs: signs[0])
@pytest.mark.parametrize("profile", profile_names())
def test_a_loosened_command_is_never_read_as_another(profile, signs):
    shift = board(profile, signs)
    with shift.desk:
        scene, chance = shift.desk.scene(), random.Random(f"{profile} {signs}")
        assert check_loosening(scene, signs, chance, 150) > 110
        check_jumble(scene, signs, chance, 60)


if __name__ == "__main__":
    ends, rounds = time.monotonic() + float(sys.argv[1]), 0
    while time.monotonic() < ends:
        chance = random.Random(rounds)
        signs = chance.choice(SIGNS)
        scene = board(chance.choice(profile_names()), signs).desk.scene()
        scene.suggests = False
        check_loosening(scene, signs, chance, 500)
        check_jumble(scene, signs, chance, 1500)
        rounds += 1
    print(f"{rounds * 500} loosened commands and {rounds * 1500} jumbled lines, with no fault.")
