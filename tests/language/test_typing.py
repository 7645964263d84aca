import pytest

from dispatch_tui.language.completion import complete_line
from dispatch_tui.language.line_editor import LineEditor


@pytest.mark.parametrize(
    ("line", "completed"),
    [
        ("offa", "OFFAIR"),
        ("DP 2", "DP 221"),
        ("ER 221,21", "ER 221,214"),
        ("DP 221 2", "DP 221 #2"),
        ("NEW burglary", "NEW BURGLARY"),
        ("CLR 214 further", "CLR 214 NFR"),
        ("ON 9; ro", "ON 9; role="),
        ("ON 9; role=s", "ON 9; role=supervisor"),
    ],
)
def test_the_best_completion(shift, line, completed):
    s = shift()
    s.do("ON 214,221", "TS 214 Main", "NEW NOISE Elm")
    start, choices = complete_line(s.desk.language, s.desk.situation(), line, lambda _: [])
    assert line[:start] + choices[0].text == completed


@pytest.mark.parametrize(
    ("keys", "shown"),
    [
        ("backspace", "OK 214 Mai|"),
        ("ctrl+w ctrl+w", "OK |"),
        ("home backspace left delete", "|K 214 Main"),
        ("ctrl+left ctrl+u", "|Main"),
        ("ctrl+a ctrl+right ctrl+k right", "OK|"),
    ],
)
def test_editing_keys(keys, shown):
    editor = LineEditor()
    editor.insert("OK 214\r\nMain")
    assert all(editor.edit(key) for key in keys.split())
    assert f"{editor.text[: editor.cursor]}|{editor.text[editor.cursor :]}" == shown
