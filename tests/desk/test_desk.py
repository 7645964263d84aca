import pytest


def test_undo_works_after_a_restart_and_only_on_ones_own_entries(shift, tmp_path):
    db = tmp_path / "live.db"
    first = shift(path=db)
    first.do("ON 214", "TS 214 Main")
    first.desk.close()
    assert "nothing to undo" in shift(path=db, operator="D9").refused("UNDO")
    again = shift(path=db)
    assert again.do("UNDO").message == "Undone: TS 214 Main"
    assert again.unit("214").status == "AV"
    assert [entry.verb for entry in again.desk.records.entries_after(1)] == ["ON", "TS", "UNDO"]


def test_a_console_hears_of_anothers_entries_once(shift, tmp_path):
    ours, theirs, heard = shift(path=tmp_path / "live.db"), shift(path=tmp_path / "live.db"), []
    ours.desk.listeners.append(lambda entry: heard.append(entry.verb))
    theirs.do("EMER 214")
    ours.do("ACK")
    assert (heard, ours.desk.catch_up()) == (["EMER", "ACK"], False)


@pytest.mark.parametrize("profile", ["florida", "standard"])
def test_a_misplaced_pin_is_never_stored_or_repeated(shift, profile):
    pin = "73914628"
    lines = """FALSE 214 Main; pin=@ | FLASE 214 Main; pin=@ | pin=@ | @ | FALSE 214 Main; @ | FALSE 214 Main pni=@
        | FALSE 214 Mainpin=@ | FALSE 214 Main; pin=1; pin=@ | SAFE 214 Main; pin=@ | OK 214 pin @ | TS pin @
        | NOTE 214 PIN: @ | DP 214 pin @ | WHY pin @ | PROFILE pin=@ | ON 217 @ | ON 217; officers=Al pni=@"""
    s = shift(profile)
    s.do(f"ON 214; pin={pin}")
    for line in lines.replace("@", pin).split("|"):
        s.do("EMER 214")
        assert pin not in s.desk.submit(line).text, line
    assert pin not in s.stored()


def test_a_misspelt_option_is_kept_as_text_with_a_warning(shift):
    s = shift()
    reply = s.do("NEW THEFT Elm; wepon=yes; colour=red")
    assert reply.warned
    assert reply.message.startswith("wepon= was kept as text. Did you mean weapon=? colour= was kept as text. #1")
    assert s.call("#1").notes[0].text == "wepon=yes; colour=red"


def test_a_question_mark_lists_the_commands(shift):
    assert "DP units call" in shift().do("?").text


def test_why_gives_the_rule_and_the_attempts(shift):
    s = shift()
    s.do("TS 214 Main")
    s.at("14:10:20", "NA 214")
    text = s.do("why 214 check").text
    assert "[wisconsin V.B.2; the agency's]" in text
    assert "14:10:00  attempt 1 by radio: called 14:10:20, no answer" in text
    assert "Did you mean check" in s.refused("WHY chek 214")
