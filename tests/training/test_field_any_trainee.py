"""Whatever is typed, the field goes on, and the same actions give the same shift."""

from random import Random

import msgspec
import pytest

from dispatch_tui.core.duties import duties
from dispatch_tui.training.bots import seat_at
from dispatch_tui.training.model import Model
from dispatch_tui.training.practice import Action, Practice
from tests.training.field_shift import PROFILES, FieldShift, event

LINES = """DP {u} {c}
BK {u} {v}|FREE {u}|UNDO|UNDO|DUP {c} {d}|CANCEL {c}|CLOSE {c} {code}|REOPEN {c}|STACK {u} {c}|OK {u}
NA {u}|ER {u}|AR {u},{v}|CLR {u} {code}|AV {u}|OFF {u}|ON {u}|OS {u} fuel|TS {u} Fable Dr; WI ZZ1|SS {u} Fable Dr|ACK
NEW HANGUP 1 Fable Dr; phone=1|NEW INFO here|HIT {u} F|NOHIT {u}|GO {u}|COPY {u}|EMER {u}|HELP {u}|SAFE {u}|FALSE {u}
ROLL|ROLL ABORT|CLICK|CLICK {u}|DONE mutual-aid|DONE supervisor|DONE notify {c}|WAIVE {u}|WAIVE {c}|IC {c} {u}|PRI {c} 1
CALLBACK {c} na|CALLBACK {c} reached|DISP {c} {code}|OUTAGE START|OUTAGE END|HANDBACK {c} 9|STANDDOWN|PLAIN ON|HOLD
EDIT {c}; type=FIGHT|SUPV {u}|SUPV {c}|NOTE {c} x|BOLO van|OFFAIR {u} 5|TR {u} jail|PROFILE netcom|OK {u}; at=14:00"""
EVENTS = ("silent", "emergency", "accidental", "duress", "help", "cover", "click", "off-air", "cad-down", "cad-up")


def muddle_through(under, seed, steps=250):
    dice, shift = Random(seed), FieldShift.of(under=under, load=60, lasts=None, seed=seed)
    model = Model(seat_at(shift))
    for _ in range(steps):
        shift.wait(dice.choice((0, 1, 3, 8, 30)))
        tags = [call.tag for call in shift.desk.board.calls.values()] + ["#1"]
        u, v, c, d = *dice.choices("1239", k=2), *dice.choices(tags, k=2)
        roll = dice.random()
        if roll < 0.03:
            shift.inject(event(dice.choice(EVENTS), unit=dice.choice(("", "1", "2"))))
        elif roll < 0.13:
            shift.say(dice.choice(("", u, c, "?")))
        elif roll < 0.55:
            model.act()
        else:
            line = dice.choice(LINES.replace("\n", "|").split("|"))
            shift.desk.submit(line.format(u=u, v=v, c=c, d=d, code=next(iter(shift.profile.dispositions))))
    return shift


@pytest.mark.parametrize("under", PROFILES)
def test_a_muddled_shift_resumes_exactly(under):
    shift = muddle_through(under, seed=PROFILES.index(under))
    actions = msgspec.json.decode(msgspec.json.encode(shift.actions), type=list[Action])
    again = Practice.resume(shift.scenario, shift.profile, shift.seed, actions, shift.now)
    for part in ("heard", "traffic", "unfounded", "perils", "actions"):
        assert getattr(again, part) == getattr(shift, part)
    assert duties(again.truth.situation()) == duties(shift.truth.situation())
    assert again.desk.board.calls == shift.desk.board.calls


def test_another_seed_is_another_shift():
    assert muddle_through("standard", 1, 20).heard != muddle_through("standard", 2, 20).heard
