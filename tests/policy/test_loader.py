import pytest

from dispatch_tui.policy.bundled import PROFILES
from dispatch_tui.policy.loader import load_profile
from dispatch_tui.policy.mistake import Mistake


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "cp1252"])
def test_a_file_reads_the_same_however_notepad_saved_it(load, encoding):
    profile = load('agency = "Cañon"\r\n[timers.stop]\r\nafter\u00a0= "5 mins"\r\n'.encode(encoding))
    assert (profile.agency, profile.timers["stop"].after) == ("Cañon", 300)


def test_a_stray_byte_spoils_only_itself(load):
    assert load('agency = "Cañon"\n# '.encode() + b"\x92").agency == "Cañon"


@pytest.mark.parametrize(("text", "seconds"), [("5 Mins.", 300), ("90s", 90), ("1 h 30 min", 5400), ("1.5 min", 90)])
def test_durations(load, text, seconds):
    assert load(f'timers.stop.after = "{text}"').timers["stop"].after == seconds


def test_names_and_lists_are_read_as_people_write_them(load):
    profile = load(
        'Extends = "Florida"\nbeats = "N1, N2"\n[Timers.On-Scene]\nAfter = "9 min"\nladder = "High risk"\n'
        '[Timers.Night]\nbetween = ["2200", "24:00"]\n[types.boat]\nname = "Boat"\npriority = 3\ntags = "EMS"'
    )
    assert (profile.lineage, profile.beats) == (("florida", "standard"), ("N1", "N2"))
    assert (profile.timers["on_scene"].after, profile.timers["on_scene"].ladder) == (540, "high_risk")
    assert profile.timers["night"].between == (22 * 3600, 0)
    assert profile.types["BOAT"].tags == ("ems",)


@pytest.mark.parametrize(
    ("text", "key", "fix"),
    [
        ("", "", "no settings"),
        ("{\\rtf1 agency}", "", "plain text"),
        ("agency = “Ours”", "", "straight quotes"),
        ("\n[timers.stop]\nafter = 5 min", "", "line 3"),
        ("[false_alarm]\npin = Yes", "", "true or false"),
        ('[timers]\nstop = {\nafter = "5 min" }', "", "on one line"),
        ('extend = "netcom"', "extend", "Did you mean extends?"),
        ('extends = "wisconson"', "extends", "Did you mean wisconsin?"),
        ('extends = "ours.toml"', "extends", "extends itself"),
        ('include = "gone.toml"', "include", "no file 'gone.toml'"),
        ('after = "5 min"', "after", "heading"),
        ('[dispositions]\nzone = "America/Chicago"', "dispositions.zone", "top of the file"),
        ('zone = "EST"', "zone", "America/New_York"),
        ('zone = "america/chicag"', "zone", "America/Chicago"),
        ('center = ""', "center", "cannot be empty"),
        ('timers.stop.aftr = "5 min"', "timers.stop.aftr", "Did you mean after?"),
        ("timers.stop.after = 5", "timers.stop.after", '"5 min"'),
        ('timers.stop.after = "0 min"', "timers.stop.after", "between"),
        ('timers.stop.stated_by = "x"', "timers.stop.stated_by", "Unknown key"),
        ('timers.stop.between = ["01:00", "02:00"]', "timers.stop.between", "timers.night"),
        ('timers.stops.after = "5 min"', "timers.stops.ladder", "Did you mean stop?"),
        ('timers.stops = { after = "5 min", ladder = "stop" }', "timers.stops", "Did you mean stop?"),
        ("timers.emergency = false", "timers.emergency", "cannot be removed"),
        ("ladders.stop.attempts = [{}, {}]", "ladders.stop.attempts", "never escalates"),
        ("ladders.stop.attempts = 3", "ladders.stop.attempts.1", "each attempt in braces"),
        ('ladders.off_air.spacing = "1 min"', "ladders.off_air.spacing", "back_to_back = false"),
        ('ladders.stop.gap = "1 min"', "ladders.stop.gap", "back_to_back = true"),
        ('extends = "florida"\nladders.stop.spacing = "1 min"', "ladders.stop", "No timer uses"),
        ('priorities.E = { target = "0", urgent = true }', "priorities.E", "queue behind 9"),
        ('replace = "priorities"\npriorities.A.target = "0"', "types.ATTACK.priority", "takes"),
        ("types.THEFTT = false", "types.THEFTT", "Did you mean THEFT?"),
        ('[dispositions]\ngoa = "a"\nGOA = "b"', "dispositions.GOA", "twice"),
        ('callback.types = ["HANGUPP"]', "callback.types", "Did you mean HANGUP?"),
        ('say.check = "{units, status"', "say.check", "brace"),
        ('say.check = "{unti}"', "say.check", "Did you mean unit?"),
        ('say.check = "{unit}, 10-101"', "say.check", "[plain]"),
        ('aliases.STOP = "ST"', "aliases.STOP", "TS"),
    ],
)
def test_a_mistake_names_file_key_and_fix(mistake, text, key, fix):
    found = mistake(text)
    assert found.key == key
    assert fix in found.fix


@pytest.mark.parametrize("name", ["~nobody-at-all/x", "a" * 300, "a\0b", ""])
def test_an_impossible_path_is_a_mistake(name):
    with pytest.raises(Mistake, match="neither a bundled profile nor a file"):
        load_profile(name)


def test_a_changed_rule_no_longer_cites_its_parent_as_the_source(load):
    profile = load('extends = "wisconsin"\ntimers.stop.after = "8 min"', name="wisconsin.toml")
    assert profile.timers["stop"].cite == "wisconsin-local (changes wisconsin V.B.2)"
    assert profile.timers["suspicious"].cite == "wisconsin VI.B.2"


def test_a_copy_of_a_bundled_file_loads_from_anywhere(load):
    assert load((PROFILES / "bothell.toml").read_bytes()).types == load_profile("bothell").types
