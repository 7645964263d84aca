"""A slip in adding a verb, duty, panel or importer fails loudly, and replaces nothing that was there."""

from pathlib import Path

import pytest
from msgspec import structs

import dispatch_tui
import dispatch_tui.console.features
from dispatch_tui.console.registry import ACTIONS, SCREEN_VERBS, action, screen_verb
from dispatch_tui.core.duties import KINDS
from dispatch_tui.core.registry import VERBS, recorded_verb, traits_of, verb
from dispatch_tui.core.traits import DESK_WORK
from dispatch_tui.desk.desk import DESK_VERBS, all_verbs, desk_verb
from dispatch_tui.exchange.importers.registry import all_importers


def nothing(*_):
    return "Nothing."


@pytest.mark.parametrize(
    "define",
    [
        lambda: verb("HELP", "Screen", "Show the manual", traits=DESK_WORK)(nothing),
        lambda: recorded_verb("HELP", "Screen", "Load the manual", traits=DESK_WORK),
        lambda: desk_verb("HELP", "Screen", "Show the manual")(nothing),
        lambda: screen_verb("HELP", "Show the manual")(nothing),
    ],
)
def test_a_new_verb_cannot_replace_the_call_for_help(define):
    with pytest.raises(ValueError, match="HELP is already defined"):
        define()
    assert traits_of("HELP").safety_traffic and all_verbs()["HELP"].traits.safety_traffic


def test_a_new_desk_verb_panel_or_key_cannot_replace_another():
    with pytest.raises(ValueError, match="already defined"):
        desk_verb(next(iter(DESK_VERBS)), "Screen", "Again")(nothing)
    with pytest.raises(ValueError, match="already defined"):
        screen_verb(min(SCREEN_VERBS.keys() - all_verbs().keys()), "Again")(nothing)
    with pytest.raises(ValueError, match="already defined"):
        action(next(iter(ACTIONS)), "", "Again", "")(nothing)


def test_a_verb_that_nobody_could_type_is_refused():
    with pytest.raises(ValueError, match="capitals"):
        verb("down", "Emergency", "An officer is down", traits=DESK_WORK)(nothing)
    assert "down" not in VERBS


@pytest.mark.parametrize(("slip", "fault"), [({"name": "Wash"}, "lower case"), ({"category": "teling"}, "is one of")])
def test_a_duty_that_could_not_be_met_or_scored_is_refused(slip, fault):
    kind = KINDS["supervisor"]
    with pytest.raises(ValueError, match=fault):
        type(kind)(**structs.asdict(kind) | slip)


def test_no_two_importers_share_a_name():
    names = sorted(importer.name for importer in all_importers())
    assert names == sorted(set(names))


def test_every_folder_of_code_has_an_init_so_that_its_modules_are_found():
    folders = {path.parent for path in Path(dispatch_tui.__file__).parent.rglob("*.py")}
    assert [folder for folder in folders if not (folder / "__init__.py").exists()] == []


def test_no_desk_verb_hides_a_verb_of_the_core():
    assert not VERBS.keys() & DESK_VERBS.keys()
