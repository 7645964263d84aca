import pytest

from dispatch_tui.exchange.importers.directory import load_directory
from dispatch_tui.exchange.importers.wreckers import load_wreckers
from dispatch_tui.policy.bundled import DATA


@pytest.fixture
def town(seat):
    made = seat("ON 214", "NEW DISABLED 1 Sample St", profile="florida")
    for load, name in ((load_wreckers, "wreckers"), (load_directory, "directory")):
        reply = load(made.shift.desk, DATA / "town" / f"{name}.csv")
        assert reply.ok and not reply.lines
    return made


def test_the_directory_narrows_as_you_type_and_commands_still_go_in(town):
    screen = town.keys("DIR<enter>rail").screen(80, 24)
    assert "555-0113" in screen and "Sample EMS" not in screen
    town.keys("<escape>OK 214<enter>")
    assert town.entered()[-1] == "OK 214" and "Sample EMS" in town.screen(80, 24)


def test_an_entry_is_changed_erased_and_removed_from_the_panel(town):
    town.keys("DIR<enter>rail<down><enter>555-0199<tab><tab><tab><tab><ctrl+u><enter>")
    assert town.entered()[-1] == "CONTACT Pretend Valley Railroad; phone=555-0199; note=-"
    town.wait(1)
    town.keys("<down><enter>").wait(1)
    assert 'Nothing has "rail"' in town.keys("<enter>").screen()


def test_a_tow_by_form_then_its_details_and_a_refusal_from_the_log(town):
    town.keys("TOW<enter>#1<tab><down><tab>a<enter>")
    assert "Sample Towing, 555-0141" in town.screen(80, 24)
    assert "6 to do" in town.keys("TOWS<enter>").screen(80, 24)
    town.keys("<down><down><enter>2014<tab>Ford<enter><down><enter>no driver<enter>")
    assert town.entered()[-2:] == ["TOWINFO #1; year=2014; make=Ford; vehicle=1", "TOWNO #1 no driver; vehicle=1"]
    assert "next Mockley Auto Rescue" in town.keys("WRECKERS 1 a<enter>").screen(80, 24)
    town.keys("<down><enter>555-0199<enter>")
    assert "555-0199" in town.screen(80, 24)


def test_entering_a_word_searches_tows_of_any_date(town):
    town.shift.do("TOW #1; owner=Uncle Bo", "CANCEL #1", "OFF 214")
    town.shift.now += 40 * 86400
    town.shift.do("NEW DISABLED 2 Sample St", "TOW #2; owner=Aunt Jo")
    assert "Uncle Bo" not in town.keys("TOWS<enter>").screen()
    assert "Uncle Bo" in town.keys("TOWS uncle<enter>").screen()


def test_a_bolo_is_found_extended_and_cancelled(town):
    town.shift.do("BOLO green van; confidential=yes; expires=1 h", "BOLO red coupe")
    town.keys("BOLOS van<enter><down><enter>2 h<enter>")
    assert town.entered()[-1] == "REBOLO 1; extend=2 h" and "3h00 left" in town.screen(80, 24)
    town.keys("<down><enter>found<enter>")
    assert town.entered()[-1] == "UNBOLO 1; found"
