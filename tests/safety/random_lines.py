"""Makes up a shift's commands from a seed, going by the JSON board so that most of them are accepted."""

import re
from itertools import accumulate

from tests.safety import rule_book as book
from tests.safety.seen import PLACES

UNITS = ("1", "2", "3", "4", "5")
OPENING = ("ON 1,2,3; loc=64 Depot Ave", "ON 4; role=supervisor")
MOST_CALLS = 3  # so that the same few meet often
GAPS = (0,) * 14 + (5, 20, 20, 45, 61, 61, 130, 200, 310, 620)
LONG_GAPS = (1300, 3700)
CHOICES = {
    "place": PLACES,
    "words": ("one in custody", "shots fired", "subject is running"),
    "type": [code for code in book.PRIORITY if code not in ("COVER", "TS", "SS")],
    "gist": ("children inside", "door kicked in", "man shouting"),
    "hazard": ("threatens officers", "dog bites", "floor is rotten"),
    "plate": ("XMP132", "ZZZ777"),
    "reason": ("fst", "safety", "arrest", "stolen", "yield", "yield", *book.CALLS_FOR_HELP[:3]),
    "flags": ("V", "F", "M", "C"),
    "yes": ("yes", "yes", "yes", "no"),
    "minutes": ("2", "15", "45", "90"),
    "n": ("1", "1", "2", "3"),
}
# By how often each is tried. A part in brackets is there one time in three.
LINES = {
    40: ("AR {coming}", "DP {free} {call}", "BK {free} {needy}", "UNDO"),
    25: (
        "NEW {type} {place}[; {gist}][; weapon=yes][; plate={plate}]",
        "NA {unit}",
        "OK {unit}[ {place}]",
        "CLR {busy}[ {code}]",
        "CLR {busy} {code}",
        "DONE {duty}",
        "SAFE {alarmed}[ {place}]",
    ),
    12: (
        *("TS {unit} {place}[; WI {plate}]", "HELP {unit}[ {place}]", "ER {coming}", "CL {busy} {place}"),
        *(
            "TR {busy} {place}",
            "TA {busy}",
            "FREE {busy}",
            "CODE4 {busy}",
            "COVER {unit} {reason}",
            "BK {unit} {needy}",
        ),
        *("DUP {call} {call}", "EDIT {call}; type={type}", "EDIT {call}; weapon={yes}", "EDIT {call}; loc={place}"),
    ),
    6: (
        *(
            "SS {unit} {place}",
            "EMER {unit}[ {place}]",
            "ACK[ {alarmed}]",
            "HELP {unit}[;] {words}",
            "OK {unit}[;] {words}",
        ),
        *("HIT {unit} {flags}", "WAIVE {target}[; by=Sgt Sample]", "SUPV {target}", "AV {unit}[ {place}]", "ON {any}"),
        *(
            "PREMISE {place}; {hazard}; hazard={yes}",
            "DP {free},{free} {call}",
            "AR {busy}[,{busy}]",
            "BK {unit} {unit}",
        ),
        *("FALSE {alarmed} {place}; pin=4711", "STACK {busy} {call}", "DISP {call} {code}", "OFFAIR {unit} {minutes}"),
    ),
    3: (
        *("OS {unit} meal[; by=Sgt Sample][; loc={place}]", "PA {unit}", "OFF {unit}", "MDC {unit} all well"),
        *("TIMER {busy} {minutes}", "CLICK[ {unit}]", "GO {unit}", "COPY {unit}", "NOHIT {unit}", "ER {busy}"),
        *("CANCEL {call}", "CLOSE {call} {code}", "REOPEN #{n}", "PRI {call} {priority}", "IC {call} {unit}"),
        *("ONVIEW {unit} {type} {place}[; {gist}][; weapon=yes]", "SWAP {busy} {busy}", "AR {free} {call}"),
        *("DEFER {call} {minutes}[; for={unit}]", "TR {busy} {place}; miles=100", "TA {busy} 105"),
        *("ROLL", "ROLL END", "ROLL ABORT", "HOLD", "RESUME[; by=Sgt Sample]", "BOLO green van; plate={plate}"),
        *("REPREMISE {n}; hazard={yes}[; loc={place}]", "MODE {busy} failed", "ADVISED {unit} {call}", "TS {any}"),
        *("NEW {type} {place}; {gist}; quiet=scanner", "NEW HANGUP {place}; phone=555-0101", "HELP {any}"),
    ),
    1: (
        *(
            "FALSE {alarmed} {place}; pin=9999",
            "ON {unit}; loc={place}",
            "ON {alarmed}; pin=4711",
            "NEW {type} {place}; p={priority}",
        ),
        *("EDIT {call}; plate={plate}", "EDIT {call}; quiet=scanner", "EDIT {call}; caller=A. Example"),
        *("CALLBACK {call} reached", "CALLBACK {call} na", "CASE {call}", "NOTE {target} a remark", "SLOW {call}"),
        *("MODE {busy} code", "PLAIN ON", "PLAIN OFF", "PATCH Sample County", "TG {unit} {group}", "OD 7{n} {place}"),
        *("ROSTER {any}; beat={n}", "UNROSTER {any}", "UNBOLO {n}", "REBOLO {n}; extend=1 h", "UNPREMISE {n}"),
        *("CONTACT Sample Fire; phone=555-0102", "UNCONTACT Sample Fire", "SHIFTLOG a note", "SETTLED {n}"),
        *("OUTAGE start", "OUTAGE end", "RADIO down", "RADIO up", "STANDDOWN", "HANDBACK {call} X{n}"),
        *("CARD {type} {place}; received={earlier}[; units={free}]", "HANDOVER D2", "RELIEVE", "INTERP Spanish"),
        *(
            "RELAY A. Example",
            "TACTICAL SWAT standby",
            "CHRI A. Example; to=Sample County; purpose=case; ids=X1; signed=B. Sample",
        ),
        *(
            "WRECKER Fable Towing; phone=555-0103",
            "UNWRECKER Fable Towing",
            "TOW {call}; owner=Fable Towing[; abandoned=yes]",
            "PROFILE",
        ),
        *("PERSON {target} Example, Pat", "VEHICLE {target} green van", "PRIVATE {call} a remark", "MSG all a remark"),
        *("STRIKE {call} last; wrong call", "FIXTIME {call} received {earlier}; misheard", "SEEN {n}"),
        *("TOWINFO {call}; make=Ford", "TOWNO {call} busy", "TOWSTEP {call} checks", "UNTOW {call}"),
    ),
}
# What often comes straight after a verb, about the same unit or call, and is seldom accepted at any other time.
SEQUELS = {
    "HIT": ("GO {same}", "NA {same}", "BK {free} {same}"),
    "GO": ("COPY {same}",),
    "EMER": ("ACK {same}", "FALSE {same} {place}; pin=4711"),
    "BOLO": ("UNBOLO 1", "REBOLO 1; extend=1 h", "EDIT {call}; plate={plate}"),
    "PREMISE": ("UNPREMISE 1", "REPREMISE 1; hazard={yes}"),
    "TOW": ("TOWINFO {same}; make=Ford", "TOWNO {same} busy", "TOWSTEP {same} checks", "UNTOW {same}"),
    "OUTAGE": ("OUTAGE end", "HANDBACK {call} X{n}", "STANDDOWN"),
    "HANDBACK": ("HANDBACK {call} X{n}", "STANDDOWN"),
    "MSG": ("SEEN 1",),
    "CONTACT": ("UNCONTACT Sample Fire",),
    "WRECKER": ("UNWRECKER Fable Towing", "TOW {call}"),
}
TEMPLATES = [template for group in LINES.values() for template in group]
_ODDS = list(accumulate(weight for weight, group in LINES.items() for _ in group))
_DONE_BY_TELLING = ("mutual-aid", "supervisor", "broadcast", "bolo", "roll-call", "notify", "update")
_NO_TIME = ("NOTE", "MDC", "PRIVATE", "MSG", "STRIKE", "FIXTIME", "UNDO", "PROFILE")


def gap(dice):
    return dice.choice(LONG_GAPS if dice.random() < 0.01 else GAPS)


def next_line(dice, board, clock, last):
    """`clock` spells the time of day a number of seconds ago, and `last` is the last line accepted."""
    verb, same, *_ = *last.replace(";", " ").split(), ""
    template = dice.choices(TEMPLATES, cum_weights=_ODDS)[0]
    if verb in SEQUELS and dice.random() < 0.5:
        template = dice.choice(SEQUELS[verb]).replace("{same}", same)
    if template.startswith("NEW") and len(board.calls) >= MOST_CALLS:
        template = dice.choice(("DUP {call} {call}", "CLOSE {call} {code}", "CANCEL {call}"))
    template = re.sub(r"\[(.*?)\]", lambda part: part[1] if dice.random() < 1 / 3 else "", template)
    line = re.sub(r"\{(\w+)\}", lambda slot: dice.choice(_choices(slot[1], board, clock)), template)
    if dice.random() < 0.05 and not line.startswith(_NO_TIME):
        line += f"; at={clock(dice.choice((10, 70, 200, 700)))}"
    return line


def _choices(slot, board, clock):
    if slot in CHOICES:
        return CHOICES[slot]
    return _ON_THE_BOARD[slot](board, clock) or (["#1"] if slot == "call" else UNITS)


def _units(wanted):
    return lambda board, _: [name for name, unit in board.units.items() if wanted(unit)]


def _duties(board, _):
    told = (duty for duty in board.due if duty["kind"] in _DONE_BY_TELLING)
    return [f"{duty['kind']} {duty['unit'] or _tag(duty['call'])}".strip() for duty in told] or ["mutual-aid 1"]


def _tag(number):
    return f"#{int(number[-6:])}" if number else ""


_ON_THE_BOARD = {
    "any": lambda *_: UNITS,
    "unit": _units(bool),
    "free": _units(lambda unit: unit["status"] == "AV"),
    "busy": _units(lambda unit: unit["call"]),
    "coming": _units(lambda unit: unit["status"] in ("DP", "ER")),
    "alarmed": _units(lambda unit: unit["emergency"]),
    "needy": lambda board, _: [duty["unit"] for duty in board.due if duty["kind"] == "backup" and duty["unit"]],
    "call": lambda board, _: [f"#{key}" for key in board.calls],
    "target": lambda board, _: [*board.units, *(f"#{key}" for key in board.calls)],
    "duty": _duties,
    "code": lambda board, _: ["C10" if board.profile == "milwaukee" else "NFR"],
    "priority": lambda *_: ["1", "3", "4"],
    "group": lambda board, _: ["DIST_2" if board.profile == "milwaukee" else "TAC1"],
    "earlier": lambda _, clock: [clock(600)[:5]],
}
