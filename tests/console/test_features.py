"""Adding a panel or a badge, and the orders that must not follow the order of imports."""

import pytest

from dispatch_tui.console import registry
from dispatch_tui.console.panels.panel import Panel, PanelRow


def test_a_panel_needs_only_its_class_and_a_screen_verb(seat):
    class KennelPanel(Panel):
        title = "KENNEL"

        def rows(self, width):
            return [PanelRow((("Two dogs are in.", "text"),))]

    registry.screen_verb("KENNEL", "The dogs that are in")(lambda station, _: station.show(KennelPanel(station)))
    try:
        me = seat()
    finally:
        del registry.SCREEN_VERBS["KENNEL"]
    assert "Two dogs are in." in me.keys("KENN<tab><enter>").screen()
    assert "The dogs that are in" in me.keys("? dogs<enter>").screen()


def test_badges_keep_their_order(seat):
    order = "roll handover access recovered backup bolo hazard link takeover outage reentry position share settle"
    names = [each.__name__.removesuffix("_badge") for each in seat().station.badges]
    assert [name for name in names if name in order.split()] == order.split()


def test_two_badges_cannot_share_a_place(seat):
    seat()
    with pytest.raises(ValueError, match="already taken"):
        registry.badge(order=min(registry.BADGES))(lambda _: None)


@pytest.mark.parametrize(("typed", "first", "second"), [("LO", "LOGS", "LOCK"), ("RE", "REBOLO", "REOPEN")])
def test_tab_offers_equal_matches_in_a_fixed_order(seat, typed, first, second):
    offered = [choice.text for choice in seat().station.completions(typed)[1]]
    assert offered.index(first) < offered.index(second)


def test_the_form_menu_starts_with_the_same_verbs(seat):
    station = seat().station
    station.act("menu")
    assert [choice.text for choice in station.form.choices(station)[1][:3]] == ["BOLO", "REBOLO", "UNBOLO"]
