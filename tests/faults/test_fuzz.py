"""Whatever is typed or saved is either taken or refused with a reason. DISPATCH_FUZZ=50 runs 50 times as long."""

import os
import re
from contextlib import closing, suppress
from random import Random

import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

from dispatch_tui.console.registry import keymap
from dispatch_tui.core.commands import Refusal
from dispatch_tui.core.duties import duties
from dispatch_tui.desk.desk import all_verbs, read_profile
from dispatch_tui.language.completion import complete_line
from dispatch_tui.language.script import read_line
from dispatch_tui.policy.bundled import PROFILES, profile_names
from dispatch_tui.policy.mistake import Mistake
from dispatch_tui.training.injection import INJECTIONS, read_event
from dispatch_tui.training.scenarios.file import read_scenario
from tests.faults.commands import ODD, WORDS, line_for
from tests.shift import Shift

TIMES = int(os.environ.get("DISPATCH_FUZZ", 1))
BUSY = ("ON 11,12,13", "TS 11 Ridge Rd; OR 123ABC", "NEW FIGHT 9 Larch St", "BOLO Van", "WRECKER Acme; phone=555-0100")
EDITING = ("enter", "escape", "tab", "shift+tab", "up", "down", "left", "right", "pageup", "pagedown", "home", "end")
EDITING += ("backspace", "delete", "ctrl+w", "ctrl+u", "ctrl+left", "alt+x", "enter", "enter", "down", "tab")
TOML_VALUES = (
    *("0", "-1", "1.5", "nan", "1e999", "999999999", "0x" + "f" * 5000, "true", "false", "[]", "{}", "[[]]", "[{}]"),
    *("[1, 2]", '[""]', "[false]", "{ a = 1 }", "06:00:00", "2026-03-02", '""', '" "', '"none"', '"0 s"', '"999999 d"'),
    *('"{"', '"{0}"', '"{unit.x}"', '"{unit:9z}"', '"\\u0000"', '"²"', '"."', '"~x"', '"America"', f'"{"x" * 5000}"'),
)


def fuzzing(examples):
    return settings(
        max_examples=examples * TIMES,
        derandomize=True,
        database=None,
        deadline=None,
        suppress_health_check=list(HealthCheck),
    )


def joined(*pieces):
    return st.lists(st.sampled_from([*pieces, *ODD, " ", "; "]) | st.text(max_size=3), max_size=8).map("".join)


@pytest.fixture
def busy(shift):
    worked = shift()
    worked.do(*BUSY)
    return worked


def taken_or_refused(desk, line):
    before = desk.board
    reply = desk.submit(line)
    assert reply.ok or (reply.message and desk.board == before), line
    assert not re.search("[\0-\x08\x1b\ud800-\udfff]", reply.text), line
    duties(desk.situation(), scheduled=True)


@fuzzing(100)
@given(st.sampled_from(sorted(all_verbs())), joined("11", "#1", "pin=", "at=", "14:00", "p=", *WORDS))
def test_any_text_after_a_verb(busy, verb, rest):
    line = f"{verb} {rest}"
    assert 0 <= complete_line(busy.desk.language, busy.desk.situation(), line, lambda _: [])[0] <= len(line)
    taken_or_refused(busy.desk, line)


@pytest.mark.parametrize("seed", range(TIMES))
def test_odd_values_in_every_field(busy, seed):
    dice = Random(seed)
    for verb in dice.sample([*all_verbs().values()] * 5, len(all_verbs()) * 5):
        taken_or_refused(busy.desk, line_for(verb, busy.desk, dice, odd=0.3))


@fuzzing(100)
@given(
    st.sampled_from(["", "2026-03-08 ", "2026-11-01T", "2026-02-30 ", "1971-01-01T", "2999-12-31T", "20260302T"]),
    st.sampled_from(["", "02:30", "1:30:59", "24:00", "23:59:60", "12:00 am", "1400"]),
    joined("Z", "+23:59", "-99", "pm", ".5", " OK 11"),
    st.sampled_from([None, 31_536_000, 32_503_680_000]),
)
def test_any_script_line(busy, day, time, rest, previous):
    with suppress(Refusal):
        at, text = read_line(day + time + rest, previous, busy.now, busy.desk.profile.tz)
        assert at > 0 and len(text) <= len(day + time + rest)


@fuzzing(60)
@given(st.sampled_from(["", *INJECTIONS]), joined("11 ", "lasts=", "enter=", "hit=", "5 min"))
def test_anything_a_trainer_types(what, rest):
    with suppress(Refusal):
        assert read_event(f"{what} {rest}").what in INJECTIONS


@st.composite
def spoilt(draw, files):
    """One of these files, with a value or two replaced, or a line lost, doubled or overtyped."""
    lines = draw(st.sampled_from(files)).read_text("utf-8").splitlines()
    dice = Random(draw(st.integers(0, 2**32)))
    for _ in range(dice.choice([1, 1, 2])):
        place = dice.choice([place for place, line in enumerate(lines) if line and line[0] != "#"])
        line = lines[place]
        values = list(re.finditer(r'(?<== )("[^"]*"|\[[^]]*\]|[\w.]+)', line))
        if values and dice.random() < 0.8:
            value = dice.choice(values)
            lines[place] = line[: value.start()] + dice.choice(TOML_VALUES) + line[value.end() :]
        else:
            lines[place] = dice.choice(["", f"{line}\n{line}", line[: len(line) // 2] + dice.choice(ODD)])
    return "\n".join(lines).encode("utf-8", "replace")


@fuzzing(25)
@given(spoilt([PROFILES / f"{name}.toml" for name in profile_names()]))
def test_a_spoilt_profile_is_named_or_works(tmp_path, content):
    (file := tmp_path / "ours.toml").write_bytes(content)
    try:
        profile = read_profile(str(file))
    except Mistake as mistake:
        assert ".toml" in str(mistake)
        return
    worked = Shift(profile)
    with closing(worked.desk):
        worked.do("ON 11,12", "TS 11 Ridge Rd", "EMER 12")
        worked.now += 86400
        assert "acknowledge 12" in worked.due()


@fuzzing(25)
@given(spoilt(sorted((PROFILES.parent / "scenarios").glob("*.toml"))))
def test_a_spoilt_scenario_is_named_or_read(tmp_path, content):
    (file := tmp_path / "ours.toml").write_bytes(content)
    try:
        assert read_scenario(file).units
    except Mistake as mistake:
        assert "ours.toml" in str(mistake)


@pytest.mark.parametrize("seed", range(2 * TIMES))
def test_random_keys_at_random_sizes(seat, seed, tmp_path, monkeypatch, caplog):
    monkeypatch.chdir(tmp_path)  # for what the panels save
    monkeypatch.setattr("webbrowser.open", lambda *_, **__: True)
    dice, console = Random(seed), seat(*BUSY)
    station, desk = console.station, console.shift.desk
    verbs, bound = list(station.language.verbs.values()), list(keymap(desk.profile))
    for _ in range(200):
        match dice.randrange(8):
            case 0:
                console.keys(f"<{dice.choice(bound)}>")
            case 1:
                console.keys("<escape><escape>")
                station.paste(line_for(dice.choice(verbs), desk, dice, odd=0.1))
                console.keys("<enter>")
            case 2:
                console.keys(f"<escape><escape>{dice.choice(verbs).name}<enter>")
            case 3:
                station.paste(dice.choice([*ODD, *WORDS, "11", "#1"]))
            case 4:
                console.shift.now += dice.choice([0, 0, 60, 600])
            case _:
                console.keys(f"<{dice.choice(EDITING)}>")
        console.elapsed += 1
        width, height = dice.choice([(80, 24), (dice.randint(1, 220), dice.randint(1, 70))])
        assert console.screen(width, height).count("\n") < height
        assert not caplog.records


def test_no_minutes_off_the_air_is_refused(busy):
    assert "off the air from 1 to" in busy.refused("OFFAIR 12 0")
