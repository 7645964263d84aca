def test_a_match_opens_its_record_and_leads_back(seat):
    console = seat("ON 214,215", "TS 214 Hwy 0; WI XMP123", "NOTE 214 [armed] driver", "CLR 214 NFR", "EMER 215")
    screen = console.keys("FIND xmp 123<enter>").screen(80, 24)
    assert "2 matches" in screen
    assert "EMERGENCY 215" in screen
    console.wait(1)
    screen = console.keys("<enter>").screen(80, 24)
    assert "CALL #1" in screen
    assert "[armed] driver" in screen
    console.wait(1)
    assert "2 matches" in console.keys("<enter>").screen()
    assert "TS 214 Hwy 0; WI XMP123" in console.keys("<down><enter>").screen()
    assert "CALL #1" in console.keys("<down><enter>").screen()


def test_a_struck_out_entry_says_who_struck_it(seat):
    console = seat("ON 214", "NOTE 214 wrong unit", "UNDO")
    assert "(struck out)" in console.keys("FIND wrong<enter>").screen()
    assert "STRUCK OUT by D12" in console.keys("<down><enter>").screen()


def test_older_matches_are_a_row_away(seat):
    console = seat("ON 214", "NOTE 214 lap 1", "NOTE 214 lap 2")
    assert "Older matches" in console.keys("FIND lap; limit=1<enter>").screen()
    assert "2 matches" in console.keys("<down><enter>").screen()


def test_find_alone_opens_its_form(seat):
    console = seat("NEW FIGHT Elm")
    assert "No match" in console.keys("FIND<enter>oak<enter>").screen()
