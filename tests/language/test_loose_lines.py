"""Loose lines, each with the strict commands that it must be read as, or none where it must be asked about."""

import pytest

from dispatch_tui.core.commands import Refusal
from dispatch_tui.language.loose.line import read_line
from tests.shift import Shift

BOARD = [
    "ON 211,212,213,214,215,216,217",
    "OS 217 meal",
    *("NEW TROUBLE 7 Kiln Rd", "DP 214 #1", "AR 214"),
    *("NEW ALARM 88 Fable Ave", "DP 215 #2"),
    "TS 213 Elm St; WI ABC123",
    "NEW NOISE 5 Oak St",
    *("NEW THEFT 9 Mock Rd", "DP 216 #5", "AR 216", "TR 216 County Jail"),
]

UNDERSTOOD = """
214 is code 4                                  | CODE4 214
214 code 4 one in custody                      | CODE4 214; one in custody
214 code 4 but need another unit               | COVER 214; but need another unit
215 on scene code 4                            | AR 215, then CODE4 215
215 on scene shots fired                       | AR 215, then COVER 215 shots
215 on scene caller heard shots fired          | AR 215; caller heard shots fired
215 enroute to 88 fable ave                    | ER 215
211 responding to 5 oak st                     | DP 211 #4, then ER 211
214 en route to jail with one                  | TR 214 jail; with one
216 at jail                                    | TA 216
214 at 900 river rd                            | CL 214 900 river rd
215 out at 88 fable ave                        | AR 215
211 out of service for fuel at city garage     | OS 211 fuel; loc=city garage
217 clear                                      | AV 217
show me 215 on scene                           | AR 215
211 traffic main and 5th red honda wi abc123   | TS 211 main and 5th; state=WI; plate=ABC123; description=red honda
211 ts abc123 main st                          | TS 211 main st; plate=ABC123
ts 211 elm st; on foot                         | TS 211 elm st; description=on foot
ts 211 elm st; wi plates                       | TS 211 elm st; description=wi plates
ts 211 main st ford dealership                 | TS 211 main st ford dealership
ts 211 wi 29 at county rd x                    | TS 211 wi 29 at county rd x
hit 213 felony warrant, armed and dangerous    | HIT 213 F,C; armed and dangerous
213 10-8 nfr                                   | CLR 213 nfr
213 clear verbal warning                       | CLR 213 WARN
give 4 to 211                                  | DP 211 #4
start 211 to 214                               | BK 211 214
211 also                                       | DP 211 #5
213 subj neg warrants                          | NOHIT 213; subj
211 ts hwy 9 at mm 14 red f150 tx plate kd4492 | TS 211 hwy 9 at mm 14; state=TX; plate=KD4492; description=red f150
211 ss 7 oak st w 2 subjects                   | SS 211 7 oak st; w 2 subjects
214 says code 4                                | CODE4 214
217 back from lunch                            | AV 217
211 off duty for the night                     | OFF 211
221 and 222 on duty                            | ON 221,222
new alarm 55 fable dr rear door motion         | NEW ALARM 55 fable dr rear door; motion
213 clear no report                            | CLR 213 NFR
send 211 to 214                                | BK 211 214
211 cover 214                                  | BK 211 214
214 shots fired at 900 river rd suspect down   | COVER 214 shots; suspect down; loc=900 river rd
214 officer down                               | HELP 214; officer down
999 ts main st                                 | TS 999 main st
shots fired 400 elm st                         | NEW SHOTS 400 elm st
new domestic 7 oak st husband hitting wife     | NEW DOMESTIC 7 oak st; husband hitting wife
new theft at 9 mock rd priority=2 name=Al      | NEW THEFT 9 mock rd; caller=Al; p=2
new fight 1 main st; weapon=knife              | NEW FIGHT 1 main st; weapon: knife; weapon=yes
ok 214 900 river rd all quiet                  | OK 214 900 river rd; all quiet
ok 214 main and elm                            | OK 214 main and elm
ok 214 main st is closed                       | OK 214; main st is closed
ok 214 husband and wife separated              | OK 214; husband and wife separated
ok 214 leaving the station                     | OK 214; leaving the station
ok 214 blocking lane                           | OK 214; blocking lane
ok 214 100 percent                             | OK 214; 100 percent
ok 214 m/f arguing                             | OK 214; m/f arguing
214 off air 30 mins at hospital                | OFFAIR 214 30 hospital
mode 215 code 3                                | MODE 215 code
215 76                                         | ER 215
211 87 main and 5th abc123                     | TS 211 main and 5th; plate=ABC123
215 os                                         | AR 215
214 is clear 215 has it                        | CLR 214; 215 has it
214 enroute jail w one                         | TR 214 jail; w one
214 can i get another unit                     | COVER 214
214 ok send me another car                     | COVER 214
214 10-4 he has a gun                          | HELP 214; he has a gun
213 male is 10-99 felony warrant               | HIT 213 F; male is
211 respond to the noise                       | DP 211 #4
211 take oak                                   | DP 211 #4
211 212 head to 214                            | BK 211,212 214, then ER 211,212
215 disregard                                  | FREE 215
214 got him one in custody                     | OK 214; got him one in custody
214 correct address is 25 birch ln             | EDIT #1; loc=25 birch ln
214 done no report                             | CLR 214 NFR
214 goa 10-8                                   | CLR 214 GOA
214 status check no answer                     | NA 214
211 out at the station for reports             | OS 211 reports; loc=the station
hold #4 for 214                                | STACK 214 #4
214 made contact shes fine 10-8 nfr            | CLR 214 nfr; made contact shes fine
214 lost him code 4                            | CODE4 214; lost him
211 ts hwy 9 at mill rd red f150 tx 7kl992     | TS 211 hwy 9 at mill rd; state=TX; plate=7KL992; description=red f150
211 ts main st speeding                        | TS 211 main st; speeding
216 10-23 jail ending 30117                    | TA 216 30117
216 out at county 51885                        | TA 216 51885
214 to county with one 51877                   | TR 214 county; with one; miles=51877
215 er from the station                        | ER 215; from the station
disp 211,212                                   | DP 211,212 #4
211 back 214                                   | BK 211 214
#1 private victim is at a shelter              | PRIVATE #1 victim is at a shelter
onview 211 crash main and 5th 2 cars no injuries | ONVIEW 211 CRASH main and 5th; 2 cars no injuries
person 213 john smith w/m 6ft red hat          | PERSON 213 john smith; w/m 6ft red hat
ok 214 building is clear                       | OK 214; building is clear
#4 close to the school                         | NOTE #4 close to the school
"""

ASKED = """
214 code 4 negative
214 code 4 per 215
215 on scene in 5
216 on scene
hold on
214 says 215 is code 4
214 says caller heard shots fired
214 also has a witness
211 give me a minute
211 too far
hold #4
214 tow on scene
214 tell 213 to go 10-8
214 caller is not code 4
214 will be clear in 10
214 clear in 10
214 8 people here
214 23 oak st
211 out at 5 oak st
211 stop it
hit 213 not stolen
backup 214
#4 211
#4 cancel
cancel #4 #2
214 needs help with a lockout
214 neighbor heard shots fired
214 pursuit terminated
214 fight is over
214 shots fired last night
ok 214 clear
214 free
214 transport dr
ts 5th and main
safe 214 not yet
"""


@pytest.fixture(scope="module")
def scene():
    shift = Shift("standard")
    shift.do(*BOARD)
    with shift.desk:
        yield shift.desk.scene()


@pytest.mark.parametrize(
    ("line", "strict"), [tuple(map(str.strip, row.split("|"))) for row in UNDERSTOOD.strip().splitlines()]
)
def test_a_loose_line_is_read_as_its_strict_commands(scene, line, strict):
    assert read_line(scene, line).text == strict


@pytest.mark.parametrize("line", ASKED.strip().splitlines())
def test_a_doubtful_line_is_asked_about(scene, line):
    with pytest.raises(Refusal):
        read_line(scene, line)


def test_a_call_for_help_is_carried_out_though_the_phrase_before_it_is_refused(shift):
    desk = shift("standard")
    reply = desk.do("ON 214", "214 transport complete shots fired")
    assert desk.unit("214").emergency and "NOT DONE" in reply.message and reply.warned


def test_a_program_is_told_how_a_line_was_read_and_what_is_offered(shift):
    desk = shift("standard")
    assert desk.do("ON 214", "214 10-4").data["read_as"] == ["OK 214"]
    assert "read_as" not in desk.do("ok 214").data
    assert desk.desk.submit("214 free").data["offer"] == "AV 214"


def test_a_pin_in_a_loose_line_is_never_repeated(shift):
    desk = shift("florida")
    desk.do("ON 214; pin=73914628", "EMER 214")
    said = desk.refused("214 says main st pin 73914628") + desk.do("214 accidental main st pin 73914628").message
    assert "73914628" not in said + desk.stored() and not desk.unit("214").emergency


def test_a_dot_follows_a_merge_and_passes_over_what_was_undone(shift):
    desk = shift("standard")
    desk.do("NEW NOISE 5 Oak St", "NEW NOISE 5 Oak St", "DUP #2 #1", "NEW THEFT 9 Mock Rd", "UNDO", ". side door")
    assert desk.call("#1").notes[-1].text == "side door"


def test_an_agency_adds_its_own_words_and_turns_others_off(shift, tmp_path):
    path = tmp_path / "town.toml"
    path.write_text(
        'home_state = "wi"\n[vocabulary]\nplaces = ["Zorbas"]\nstreets = ["hoepker"]\n'
        '[vocabulary.phrases]\n"signal 4" = "CODE4"\nrolling = ""\n[vocabulary.types]\n"signal 7" = "DEATH"\n'
    )
    desk = shift(str(path))
    desk.do("ON 214", "214 ts elm st xyz789", "214 signal 4", "new signal 7 9 mock rd", "ok 214 zorbas")
    assert (desk.call("#1").plate_state, desk.call("#2").type, desk.unit("214").location) == ("WI", "DEATH", "zorbas")
    desk.do("ok 214 hoepker and fable")
    assert desk.unit("214").location == "hoepker and fable"
    desk.refused("214 rolling")


def test_a_bare_sentence_is_offered_as_a_note_on_the_call_at_hand(shift):
    desk = shift("standard")
    desk.do("NEW THEFT 9 Sample St")
    assert desk.desk.submit("caller says kids are inside").data["offer"] == "NOTE #1 caller says kids are inside"
