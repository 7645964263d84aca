import pytest

from dispatch_tui.policy.keys import key_name
from dispatch_tui.policy.loader import load_profile


@pytest.mark.parametrize(
    ("name", "spellings"),
    [
        ("f5", ["F5", " f 5 ", "F-5"]),
        ("ctrl+t", ["Ctrl+T", "^T", "CTRL-t", "Control + T", "ctrl t"]),
        ("ctrl+f", ["Ctrl+F", "^f"]),
        ("ctrl+shift+f2", ["Shift+Ctrl+F2"]),
        ("alt+b", ["Alt+B", "Option-B"]),
    ],
)
def test_keys_are_read_as_people_write_them(name, spellings):
    assert {key_name(each) for each in spellings} == {name}


@pytest.mark.parametrize(
    "key",
    [
        *("a", "?", "+", "^", "Shift+A", "Space", "Enter", "Return", "Tab", "Shift+Tab", "Esc", "Up Arrow"),
        *("Ctrl+Left", "Backspace", "Del", "Home", "Page Up", *(f"^{letter}" for letter in "AHIJMKUW[")),
    ],
)
def test_keys_that_type_or_edit_are_refused(key):
    with pytest.raises(ValueError, match="typing and editing"):
        key_name(key)


@pytest.mark.parametrize("key", ["", "F25", "Ctrl+1", "Cmd+T", "Ctrl+Shift+T", "Ctrl+", "banana"])
def test_keys_that_never_arrive_are_refused(key):
    with pytest.raises(ValueError, match="not a key"):
        key_name(key)


def test_an_assigned_key_is_taken_from_the_action_that_had_it(load):
    keys = load('[keys]\n"New call" = "F11, ^V"\nBOLO = "F3"\nHELP = "Alt+H"\nwhy = false').keys
    assert (keys["new_call"], keys["acknowledge"]) == (("f11", "ctrl+v"), ("ctrl+e",))
    assert (keys["BOLO"], keys["send"], keys["why"]) == (("f3",), ("ctrl+d",), ())
    assert (keys["HELP"], keys["help"]) == (("alt+h",), ("f1", "ctrl+g"))
    assert load_profile("standard").keys["acknowledge"] == ("f11", "ctrl+e")


@pytest.mark.parametrize(
    ("table", "key", "fix"),
    [
        ('send = "Enter"', "send", "typing and editing"),
        ('send = "^V"\nclear = "Ctrl+V"', "clear", "also given to send"),
        ('send = ["F11", "Ctrl+E"]', "acknowledge", "must have a key"),
        ("acknowledge = []", "acknowledge", "must have a key"),
        ("acknowledge = false", "acknowledge", "must have a key"),
        ('newcall = "F2"', "newcall", "Did you mean new_call?"),
        ('bolo = "F2"', "bolo", "in capitals"),
        ('BOOL = "F2"', "BOOL", "Did you mean BOLO"),
        ('SEND = "F2"', "SEND", "Write the action as send"),
    ],
)
def test_mistakes(mistake, table, key, fix):
    found = mistake(f"[keys]\n{table}")
    assert found.key == f"keys.{key}"
    assert fix in found.fix
