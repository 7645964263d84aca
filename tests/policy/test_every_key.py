"""Every key that `dispatch profile check` accepts changes what the console does.

Each is set in a profile of its own, and the same shift is worked with and without it.
"""

import re

import pytest
from msgspec import inspect

from dispatch_tui.core.duties import duties
from dispatch_tui.policy.card import card
from dispatch_tui.policy.checks import TIMERS_OPTIONAL
from dispatch_tui.policy.loader import idle_settings, load_profile
from dispatch_tui.policy.profile import BUILT_IN_PHRASES, Profile, Timer
from dispatch_tui.policy.toml_file import FILLED_IN
from tests.seat import Seat

STANDARD = load_profile("standard")


def worked(shift, profile, script):
    """All that the dispatcher is told. Steps are parted by |, and +N waits that many minutes."""
    s, told = shift(profile), []
    s.now = began = 1_772_460_000  # 14:00 in UTC
    s.do("ON 1; traits=k9", "ON 2; beat=B", "ON 3; beat=A")
    for step in script.split(" | "):
        if step.startswith("+"):
            s.now += int(step) * 60
        else:
            reply = s.desk.submit(step)
            told.append((reply.ok, re.sub(r"\((ours|standard) .*\)", "", reply.text)))
        for duty in duties(s.desk.situation(), scheduled=True):
            told.append((duty.kind, duty.target, duty.due - began, duty.how, duty.text, duty.detail, duty.say))
    return told


# Timers: every key in every timer.

ONTO = {
    "stop": "TS 1 Oak St",
    "suspicious": "SS 1 Oak St",
    "available": "TS 1 Oak St | CLR 1 NFR",
    "dispatched": "NEW NOISE 5 Oak St | DP 1 #1",
    "en_route": "NEW NOISE 5 Oak St | DP 1 #1 | ER 1",
    "on_scene": "NEW NOISE 5 Oak St | DP 1 #1 | AR 1",
    "high_risk": "NEW FIGHT 5 Oak St | DP 1 #1 | AR 1",
    "off_air": "OFFAIR 1 8",
    "emergency": "EMER 1 | ACK 1",
    "night": "OK 1",
    "transporting": "NEW NOISE 5 Oak St | DP 1 #1 | AR 1 | TR 1 Jail",
    "out_of_service": "OS 1 meal",
}
TIMER_VALUES = {
    "after": '"4 min"',
    "first": '"2 min"',
    "after_code4": '"25 min"',
    "ladder": '"off_air"',
    "grace": '"20 s"',
    "voice_only": "true",
    "longest": '"2 min"',
    "longest_for": '{ k9 = "20 h" }',
    "between": '["20:00", "23:00"]',
}
ON_A_TIMER = "+1 | MDC 1 fine | +1 | CODE4 1 | +200 | OK 1 | TIMER 1 900 | OFFAIR 1 900 | +1"


def test_the_walk_covers_every_timer_and_timer_key():
    assert set(ONTO) == {*STANDARD.timers, *TIMERS_OPTIONAL}
    assert set(TIMER_VALUES) == set(Timer.__struct_fields__) - {"rule", "reading", *FILLED_IN}


@pytest.mark.parametrize(
    ("name", "key"), [(name, key) for name in ONTO for key in TIMER_VALUES if key != "between" or name == "night"]
)
def test_a_timers_key_takes_effect_or_is_reported(shift, load, name, key):
    base = {} if name in STANDARD.timers else {"after": '"8 min"', "ladder": '"routine"'}
    base |= {"between": '["12:00", "23:00"]'} if name == "night" else {}
    other = {("off_air", "ladder"): '"routine"', ("suspicious", "voice_only"): "false"}
    changed = base | {key: other.get((name, key), TIMER_VALUES[key])}
    without, with_it = (
        load(f"zone = 'UTC'\n[timers.{name}]\n" + "".join(f"{k} = {v}\n" for k, v in each.items()))
        for each in (base, changed)
    )
    scripts = f"{ONTO[name]} | {ON_A_TIMER}", f"{ONTO[name]} | +200"
    differs = any(worked(shift, without, each) != worked(shift, with_it, each) for each in scripts)
    assert [each.key for each in idle_settings(with_it)] == ([] if differs else [f"timers.{name}.{key}"])


# Every other key: what it is set beside, the setting, and a shift that shows it.

RULE = 'calls.x.text = "Tell {whom}"\n'
NOTIFY = RULE + 'calls.x.owes = "notify"\n'
NOISE = "NEW NOISE 5 Oak St"
ALL_AWAY = "OS 1 meal | OS 2 meal | OS 3 meal"
SILENT = "TS 1 Oak St | +12 | +4 | +6 | NA 1 | +30"
HIT = "TS 1 Oak St | HIT 1 M | +2 | GO 1"
TOW = f"WRECKER Sample Towing; phone=555-0100 | {NOISE} | TOW #1; abandoned=yes"
KEYS = {
    "agency": ("", 'agency = "Ours"', "NEW SHOOTING 5 Oak St"),
    "center": ("", 'center = "Ours"', "EMER 1"),
    "zone": ('zone = "UTC"\n', 'zone = "Asia/Tokyo"', "ON 4 | +1 | ROLL"),
    "beats": ("", 'beats = ["A", "B"]', "ROLL"),
    "talk_groups": ("", 'talk_groups = ["OURS"]', "TG 1 OURS"),
    "plate_states": ("", 'plate_states = ["QQ"]', "TS 1 Oak St; QQ ABCDEF"),
    "plate_types": ("", 'plate_types = ["SLED"]', "TS 1 Oak St; WI ABCDEF SLED"),
    "weapon_priority": ("", "weapon_priority = 0", f"{NOISE}; weapon=yes"),
    "ladders.attempts.how": (
        "",
        'ladders.stop.attempts = [{}, { how = "phone" }, { owes = ["backup", "supervisor"] }]',
        SILENT,
    ),
    "ladders.attempts.owes": (
        "",
        'ladders.stop.attempts = [{ owes = ["backup"] }, {}, { owes = ["supervisor"] }]',
        SILENT,
    ),
    "ladders.spacing": ("", 'ladders.stop.spacing = "2 min"', SILENT),
    "ladders.back_to_back": ("", "ladders.stop.back_to_back = true", SILENT),
    "ladders.gap": ("ladders.stop.back_to_back = true\n", 'ladders.stop.gap = "2 min"', SILENT),
    "ladders.repeat": ("", 'ladders.stop.repeat = "2 min"', SILENT),
    "priorities.target": ("", 'priorities.7.target = "9 min"', NOISE),
    "priorities.when_available": ("", "priorities.7.when_available = true", NOISE),
    "priorities.urgent": ("", "priorities.3.urgent = true", "NEW ALARM 5 Oak St | +60"),
    "priorities.record_only": ("priorities.7.target = false\n", "priorities.7.record_only = true", NOISE),
    "priorities.timer": ("", 'priorities.7.timer = "high_risk"', f"{NOISE} | DP 1 #1 | AR 1"),
    "priorities.takes": ("", "priorities.6.takes = [7]", NOISE),
    "types.name": ("", 'types.NOISE.name = "Din"', NOISE),
    "types.priority": ("", "types.NOISE.priority = 4", NOISE),
    "types.timer": ("", 'types.NOISE.timer = "high_risk"', f"{NOISE} | DP 1 #1 | AR 1"),
    "types.tags": ("", 'types.NOISE.tags = ["ems"]', NOISE),
    "types.stop": ("", "types.NOISE.stop = true", f"{NOISE} | DP 1 #1 | AR 1 | OFFAIR 1 5"),
    "types.case": ("", "types.NOISE.case = true", NOISE),
    "types.quiet": ("", "types.NOISE.quiet = true", NOISE),
    "dispositions": ("", 'dispositions.BRIG = "To the brig"', "TS 1 Oak St | CLR 1 BRIG"),
    "calls.owes": ("", 'calls.roads.owes = "broadcast"', "NEW HAZARD 5 Oak St"),
    "calls.text": ("", 'calls.roads.text = "Ring them"', "NEW HAZARD 5 Oak St"),
    "calls.say": (NOTIFY, 'calls.x.say = "Hello"', NOISE),
    "calls.when": (NOTIFY, 'calls.x.when = "crowded"', NOISE),
    "calls.after": (NOTIFY, 'calls.x.after = "2 min"', NOISE),
    "calls.units": (NOTIFY + 'calls.x.when = "crowded"\n', "calls.x.units = 1", f"{NOISE} | DP 1 #1"),
    "calls.types": (NOTIFY, 'calls.x.types = ["THEFT"]', NOISE),
    "calls.tags": (NOTIFY, 'calls.x.tags = ["ems"]', NOISE),
    "calls.priorities": (NOTIFY, "calls.x.priorities = [1]", NOISE),
    "calls.unless_advised": (NOTIFY, "calls.x.unless_advised = true", f"{NOISE} | ADVISED 1 #1"),
    "calls.only_dropped": (NOTIFY, "calls.x.only_dropped = true", NOISE),
    "calls.once": (
        NOTIFY + 'calls.x.when = "no-unit-free"\n',
        "calls.x.once = true",
        f"{ALL_AWAY} | {NOISE} | NEW THEFT 9 Elm St",
    ),
    "calls.mutual_aid": (
        "",
        "calls.two_units.mutual_aid = true",
        "OS 2 meal | OS 3 meal | NEW FIGHT 5 Oak St | DP 1 #1",
    ),
    "weapon.priority": ("", "weapon.priority = 2", f"{NOISE}; weapon=yes"),
    "weapon.timer": ("", 'weapon.timer = "on_scene"', f"{NOISE}; weapon=yes | DP 1 #1 | AR 1"),
    "weapon.tags": ("", 'weapon.tags = ["ems"]', f"{NOISE}; weapon=yes"),
    "cover.supervisor_response": ("", "cover.fst.supervisor_response = true", "TS 1 Oak St | COVER 1 fst"),
    "calls.whom": (NOTIFY, 'calls.x.whom = ["the mayor"]', NOISE),
    "hit_flags.say": ("", 'hit_flags.M.say = "Mike"', HIT),
    "hit_flags.plain": ("", 'hit_flags.M.plain = "small warrant"', f"PLAIN ON | {HIT}"),
    "hit_flags.backup": ("", 'hit_flags.M.backup = "routine"', HIT),
    "hit_flags.backup_on": ("", 'hit_flags.M.backup_on.TS = "routine"', HIT),
    "cover.name": ("", 'cover.fst.name = "tests"', "TS 1 Oak St | COVER 1 fst"),
    "cover.backup": ("", 'cover.fst.backup = "urgent"', "TS 1 Oak St | COVER 1 fst"),
    "cover.only_alone": ("", "cover.fst.only_alone = false", "TS 1 Oak St | BK 2 1 | AR 2 | COVER 1 fst"),
    "cover.emergency": ("", "cover.yield.emergency = true", "TS 1 Oak St | COVER 1 yield"),
    "emergency.grace": ("", 'emergency.grace = "3 min"', "EMER 1 | +2"),
    "false_alarm.pin": ("", "false_alarm.pin = true", "EMER 1 | FALSE 1"),
    "hold.grace": ("", 'hold.grace = "1 min"', "TS 1 Oak St | HOLD | +12"),
    "inquiry.plates": ("", "inquiry.plates = false", "TS 1 Oak St; WI ABC123"),
    "inquiry.always": ("", 'inquiry.always = ["TS"]', "TS 1 Oak St"),
    "hit.grace": ("", 'hit.grace = "3 min"', HIT),
    "clearing.may_wait": ("", "clearing.may_wait = false", "TS 1 Oak St | CLR 1"),
    "callback.attempts": ("", "callback.attempts = 1", "NEW HANGUP 5 Oak St; phone=555-0101"),
    "callback.within": ("", 'callback.within = "2 min"', "NEW HANGUP 5 Oak St; phone=555-0101"),
    "callback.types": ("", 'callback.types = ["NOISE"]', f"{NOISE}; phone=555-0101"),
    "bolo.after": ("", 'bolo.after = "5 min"', "BOLO van; plate=ZZZ111 | +9 | TS 1 Oak St; WI ZZZ111"),
    "reminder.after": ("", 'reminder.after = "5 min"', "OS 1 meal | +9"),
    "tow_review.after": ("", 'tow_review.after = "1 h"', f"{TOW} | +90"),
    "tow_checklist": ("", 'tow_checklist.photo = "Take one"', f"{TOW} | TOWSTEP #1 photo"),
    "plain": ("", 'plain.10-75 = "are you well?"', "PLAIN ON"),
    "home_state": ("", 'home_state = "OR"', "TS 1 Oak St; xyz789"),
    "vocabulary.phrases": ("", 'vocabulary.phrases = { "pulling in" = "TS" }', "1 pulling in Oak St"),
    "vocabulary.types": ("", 'vocabulary.types = { racket = "NOISE" }', "NEW racket 5 Oak St"),
    "vocabulary.places": ("", 'vocabulary.places = ["zorbas"]', "TS 1 Oak St | OK 1 zorbas"),
    "vocabulary.streets": ("", 'vocabulary.streets = ["fable"]', "TS 1 Oak St | OK 1 fable and mock"),
    "aliases": ("", 'aliases.HALT = "TS"', "HALT 1 Oak St"),
}
# These show only on the screen, after the keys given.
ON_SCREEN = {
    "ask": ('ask = ["Any otters?"]', "<f2>NOISE<tab>"),
    "types.ask": ('types.NOISE.ask = ["Any otters?"]', "<f2>NOISE<tab>"),
    "priorities.name": ('priorities.0.name = "Any otters?"', "PRI #1 <tab>"),
    "keys": ('keys.BOLO = "Alt+B"', "<alt+b>"),
}


def paths(shape, above=""):
    """Each key, without the names of a table's entries."""
    if isinstance(shape, inspect.StructType):
        for field in shape.fields:
            if field.name not in (*FILLED_IN, "rule", "reading"):
                yield from paths(field.type, f"{above}.{field.name}".lstrip("."))
    elif inner := getattr(shape, "value_type", None) or getattr(shape, "item_type", None):
        yield from paths(inner, above)
    else:
        yield above


def test_the_walk_covers_every_key():
    walked = {*KEYS, *ON_SCREEN, *(f"timers.{key}" for key in TIMER_VALUES), "say", "name", "source"}
    # The last needs a terminal, and is in tests/console/test_sign_in.py.
    assert set(paths(inspect.type_info(Profile))) == walked | {"ask_for_account", "idle_lock"}


@pytest.mark.parametrize("key", KEYS)
def test_a_key_takes_effect(shift, load, key):
    beside, setting, script = KEYS[key]
    without = load(beside or 'extends = "standard"')
    with_it = load(setting if key == "zone" else beside + setting)
    assert not idle_settings(with_it)
    assert worked(shift, without, script) != worked(shift, with_it, script)


@pytest.mark.parametrize("key", ON_SCREEN)
def test_a_key_changes_the_screen(shift, load, key):
    setting, typed = ON_SCREEN[key]
    screens = set()
    for text in ('extends = "standard"', setting):
        s = shift(load(text))
        s.do(NOISE)
        screens.add(Seat(s).keys(typed).screen())
    assert len(screens) == 2


def test_labels_reach_the_card_and_the_citation(shift, load):
    profile = load('name = "lake"\nsource = "Order 9"\ntimers.stop = { rule = "9.1", reading = true }')
    s = shift(profile)
    s.do("TS 1 Oak St")
    assert s.duty("check", "1").rule == "lake 9.1"
    assert all(words in "\n".join(card(profile)) for words in ("Source: Order 9", "[lake 9.1; the agency's reading]"))


WHEN = ("received", "holding", "overdue", "crowded", "not-arrived", "officer-help", "no-unit-free")
RULE_KEYS = {
    "text": '"Other"',
    "say": '"Other"',
    "after": '"70 min"',
    "units": "1",
    "unless_advised": "true",
    "only_dropped": "true",
}


@pytest.mark.parametrize("key", RULE_KEYS)
@pytest.mark.parametrize(
    ("owes", "when"), [*(("notify", when) for when in WHEN), ("backup", "short-handed"), ("dispatch", "holding")]
)
def test_a_call_rules_key_takes_effect_or_is_reported_whenever_it_is_owed(shift, load, owes, when, key):
    base = {"owes": f'"{owes}"', "when": f'"{when}"', "after": '"1 min"', "text": '"This"'}
    without, with_it = (
        load("[calls.x]\n" + "".join(f"{k} = {v}\n" for k, v in each.items()))
        for each in (base, base | {key: RULE_KEYS[key]})
    )
    script = f"{NOISE} | ADVISED 1 #1 | {ALL_AWAY} | +65 | AV 1 | AV 2 | DP 1 #1 | +2 | DP 2 #1 | HELP 1 | +2"
    differs = worked(shift, without, script) != worked(shift, with_it, script)
    assert [each.key for each in idle_settings(with_it)] == ([] if differs else [f"calls.x.{key}"])


EVERY_PHRASE = (
    "TS 1 Oak St; WI ABC123 | +10 | NA 1 | NA 1 | NA 1 | NA 1 | OK 1 | CLICK 1 | HIT 1 F | GO 1 | COPY 1 | CLR 1 | +60",
    "SS 1 Oak St | HIT 1 M | SUPV 1 | TS 2 Elm St | COVER 2 | OS 3 meal | +130",
    "OS 2 meal | OS 3 meal | EMER 1 | ACK 1 | +2 | FALSE 1 | HOLD | RESUME",
    f"OS 2 meal | OS 3 meal | {NOISE} | DP 1 #1 | EDIT #1; type=FIGHT; loc=9 Elm St; weapon=yes"
    " | PREMISE 9 Elm St; dog; hazard=yes",
    f"{NOISE} | DP 1 #1 | AR 1 | EDIT #1; loc=9 Elm St | HELP 1 | SAFE 1 | TR 1 Jail; miles=10 | TA 1 12",
    "CLICK | ROLL | OK 3 | OK 2 | OK 1 | ROLL END",
    f"ON 4; role=supervisor | {NOISE} | DP 1 #1 | MODE 1 failed | SLOW #1 | IC #1 1 | DP 4 #1 | AR 4",
    "NEW HANGUP 5 Oak St; phone=555-0101; quiet=scanner | +20",
    "OS 2 meal | BOLO van; plate=ZZZ111 | BOLO secret; confidential=yes | AV 2 | TS 1 Oak St; WI ZZZ111",
)


def test_every_phrase_is_spoken(shift, load):
    hows = ", ".join(f'{{ how = "{how}" }}' for how in ("radio", "simulcast", "alert-tone", "phone"))
    ladder = f'ladders.stop = {{ back_to_back = true, attempts = [{hows}, {{ owes = ["supervisor"] }}] }}'
    phrases = STANDARD.say | BUILT_IN_PHRASES
    marked = (f'say.{name} = "<{name}> {words}"' for name, words in phrases.items())
    profile = load("\n".join([ladder, "calls.two_units.mutual_aid = true", *marked]))
    told = str([worked(shift, profile, script) for script in EVERY_PHRASE])
    assert [name for name in phrases if f"<{name}>" not in told] == []
