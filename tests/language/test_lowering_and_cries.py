"""Lines that could lower an officer's protection, calls for help that are cut short, and weapons in a call's words."""

import pytest

STOP = ("ON 214,215,216,217", "TS 214 100 main st")
HELP = (*STOP, "HELP 214")
MOVED = (*STOP, "HELP 214 900 river rd", "BK 215 214")
BUTTON = (*STOP, "EMER 214")


def cases(setup, table):
    return [(setup, *map(str.strip, row.split("|"))) for row in table.strip().splitlines()]


def only_a_note(setup, *lines):
    return [(setup, line, f"NOTE {line}") for line in lines]


@pytest.fixture
def after(shift):
    def make(setup):
        worked = shift("standard")
        worked.do(*setup)
        return worked

    return make


ASKED = [
    *only_a_note(HELP, "214 safe to approach from north", "214 safe route is from the north", "214 safe behind cover"),
    *only_a_note(HELP, "214 safe for ems", "214 safe distance", "214 safe route main st", "214 code 4 upstairs only"),
    *only_a_note(HELP, "214 safe by the garage", "214 upstairs code 4"),
    *only_a_note(BUTTON, "214 accidental discharge", "214 false name given"),
    *only_a_note(STOP, "214 clear shot", "214 clearing the house", "214 back in the house", "214 no backup available"),
    *only_a_note(STOP, "214 no record of insurance", "214 10-78", "214 10-75", "214 10-6", "214 status check"),
    *only_a_note(STOP, "214 cleer", "214 no gun", "214 caller saw a gun", "214 shots fired last night"),
    *only_a_note(MOVED, "215 os flat tire", "215 os meal", "215 on scene lunch", "215 10-23 wrong house"),
    (HELP, "safe for 214 to approach", None),
    (STOP, "214 hit", None),
    (MOVED, "215 on scene 100 main st", "OK 215 100 main st"),
    *cases(
        STOP,
        """
        217 os with a male at 9 elm st        | ONVIEW 217 TROUBLE 9 elm st; with a male
        215 busy 4 oak st suspicious car      | ONVIEW 215 SUSVEHICLE 4 oak st; busy suspicious car
        215 at 9 elm st checking an open door | ONVIEW 215 OPENDOOR 9 elm st; checking an open door
        215 checking an open door at 9 elm st | ONVIEW 215 OPENDOOR 9 elm st; checking an open door
        215 out at 100 main st                | AR 215 #1
        214 nothing heard                     | NA 214; nothing heard
        214 negative contact                  | NA 214; negative contact
        215 down main st                      | HELP 215; down main st
        214 halp                              | HELP 214
        214 hold the air                      | HOLD; for 214
        edit 1 110 oak st                     | EDIT #1; loc=110 oak st
        edit #1 oak st                        | EDIT #1; loc=oak st
        """,
    ),
]


@pytest.mark.parametrize(("setup", "line", "offer"), ASKED)
def test_a_doubtful_line_changes_nothing_and_its_offer_works(after, setup, line, offer):
    worked = after(setup)
    worked.refused(line)
    assert worked.desk.submit(line).data.get("offer") == offer
    if offer:
        worked.do(offer)


UNDERSTOOD = [
    *cases(
        HELP,
        """
        214 is safe one in custody   | SAFE 214; one in custody
        214 safe at 100 main st      | SAFE 214 100 main st
        214 shots fired 215 er       | COVER 214 shots; 215 er
        214 help 215 er              | HELP 214; 215 er
        216 help 215 er              | HELP 216; 215 er
        214 needs backup 215 er      | COVER 214; 215 er
        214 help 900 river rd 215 er | HELP 214 900 river rd; 215 er
        214 help 215 er main st      | HELP 214; 215 er main st
        214 help 215 clear lake rd   | HELP 214 215 clear lake rd
        """,
    ),
    *cases(
        MOVED,
        """
        214 at 100 main st       | OK 214 100 main st
        214 on scene 100 main st | OK 214 100 main st
        215 os 900 river rd      | AR 215
        215 os with 214          | AR 215; with 214
        """,
    ),
    *cases(
        STOP,
        """
        214 code 4 subject left       | CODE4 214; subject left
        214 no wants on driver        | NOHIT 214; on driver
        214 no wants valid dl         | NOHIT 214; valid dl
        214 ive been hit              | HELP 214; ive been hit
        215 lunch 4 oak st            | OS 215 lunch; loc=4 oak st
        215 os flat tire at 4 oak st  | OS 215 flat tire; loc=4 oak st
        215 at 9 elm st all quiet     | OK 215 9 elm st; all quiet
        215 ts elm st 216 er          | TS 215 elm st, then NOTE 215 216 er
        215 down                      | HELP 215; down
        215 is hit                    | HELP 215; is hit
        214 been shot 900 river rd    | HELP 214 900 river rd; been shot
        214 officer down 900 river rd | HELP 214 900 river rd; officer down
        214 gun                       | HELP 214; gun
        214 man with a gun            | HELP 214; man with a gun
        214 has a gun                 | HELP 214; has a gun
        214 has a gun in the glovebox | COVER 214 safety; has a gun in the glovebox
        216 hlep                      | HELP 216
        hlep 216                      | HELP 216
        214 shots fried               | COVER 214 shots
        215 10-33                     | HELP 215; 10-33
        10-33 215                     | HELP 215; 10-33
        """,
    ),
    (("ON 1A-12",), "ok 1A12", "OK 1A-12"),
    (("ON 1A-12,215", "NEW THEFT 1 Ash St"), "dp 215,1a12 1", "DP 215,1A-12 #1"),
]


@pytest.mark.parametrize(("setup", "line", "strict"), UNDERSTOOD)
def test_a_line_with_every_word_accounted_for_is_taken(after, setup, line, strict):
    assert ", then ".join(after(setup).do(line).data["read_as"]) == strict


def test_an_officer_who_is_back_at_the_stop_is_looked_for_there(after):
    worked = after((*STOP, "214 help 900 river rd", "214 at 100 main st"))
    assert worked.unit("214").emergency and "100 main st" in worked.do("BK 215 214").words


def test_another_unit_s_call_for_help_in_a_remark_is_pointed_out(after):
    assert "No emergency was raised for 215" in after(STOP).do("214 ok 215 down").message


def test_one_ten_code_is_never_suggested_for_another(after):
    assert "Did you mean" not in after(STOP).refused("10-78 214")


def test_a_script_is_told_that_a_verb_needs_the_console(after):
    assert "SHOW needs the console" in after(STOP).refused("SHOW #1")


@pytest.mark.parametrize(
    ("line", "tag"),
    [
        *((line, "#1") for line in ("#1 shots fired now", "#1 he just stabbed her", "#1 no injuries has a knife")),
        *((line, "#1") for line in ("#1 has a knife no injuries", "NOTE 214 knife on seat", "214 ok gun in car")),
        ("new dist 40 elm st man w/ knife", "#2"),
        ("domestic 12 sample st husband hitting her has a gun", "#2"),
        ("215 ss 9 elm st man w/knife", "#2"),
        *((line, "") for line in ("#1 no weapons", "#1 weapons: none", "#1 doesnt have a gun", "#1 no guns or knives")),
        *((line, "") for line in ("new noise 12 gun club rd", "NEW FIGHT 1 Elm St; knife; weapon=yes")),
    ],
)
def test_a_weapon_in_any_words_on_a_call_brings_the_offer_to_mark_it(after, line, tag):
    assert after(STOP).do(line).data.get("offer", "") == (tag and f"EDIT {tag}; weapon=yes")
