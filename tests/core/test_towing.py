import pytest

from dispatch_tui.core.reference.rotation import rotation, several

LIST = (
    "WRECKER Zed Towing; phone=555-0101; zone=1; class=A,B",
    "WRECKER Ace Hook; phone=555-0102; zone=1,2; class=A",
    "WRECKER Mid Haul; phone=555-0103; zone=1; class=A",
)
TOW = "TOW #1; zone=1; class=A"
DAY_S = 86400


@pytest.fixture
def towing(shift):
    def make(**options):
        made = shift("florida", **options)
        made.do(*LIST, "NEW DISABLED 1 Sample St", "NEW DISABLED 9 Fable Dr; beat=2")
        return made

    return make


def order(worked, zone="1", tow_class="A"):
    return " ".join(each.company[:3] for each in rotation(worked.desk.board, zone, tow_class))


def log(worked, words=""):
    return worked.do(f"TOWS {words}").data["tows"]


def test_each_tow_names_one_company_and_sends_it_to_the_bottom_of_that_list(towing):
    worked = towing()
    replies = [worked.do(TOW).text for _ in range(4)]
    assert [[name for name in ("Zed", "Ace", "Mid") if name in text] for text in replies] == [
        ["Zed"], ["Ace"], ["Mid"], ["Zed"],
    ]  # fmt: skip
    assert (order(worked), order(worked, "1", "B"), order(worked, "2")) == ("Ace Mid Zed", "Zed", "Ace")
    assert {tow["case"] for tow in log(worked)} == {worked.call("#1").case} == {"C26-00001"}


@pytest.mark.parametrize(
    ("command", "named"),
    [
        (f"{TOW}; abandoned=yes", "Zed Towing, 555-0101"),
        ("TOW #1; owner=mid", "Mid Haul, 555-0103"),
        ("TOW #1; owner=Uncle Bo", "Uncle Bo"),
    ],
)
def test_these_leave_the_order_alone(towing, command, named):
    worked = towing()
    assert named in worked.do(command).message
    assert order(worked) == "Zed Ace Mid"


def test_the_zone_and_class_are_asked_for_only_where_there_is_a_choice(towing):
    worked = towing()
    assert "one of: 1, 2" in worked.refused("TOW #1")
    assert "one of: A, B" in worked.refused("TOW #1; zone=Zone 01")
    assert "No wrecker serves class B in zone 2" in worked.refused("TOW #2; class=B")
    assert "Ace Hook" in worked.do("TOW #2").message


def test_with_no_list_only_an_owners_request_goes(shift):
    worked = shift()
    worked.do("NEW DISABLED 1 Sample St")
    assert "no wrecker list" in worked.refused("TOW #1")
    worked.do("TOW #1; owner=Uncle Bo")
    assert "NO WRECKER IS COMING" in worked.do("TOWNO #1 no truck").message


def test_refusals_are_logged_and_each_company_is_offered_once(towing):
    worked = towing()
    assert "Next: call Ace Hook, 555-0102" in worked.do(f"{TOW}; spoke=Jo", "TOWNO #1 no driver").message
    assert order(worked) == "Mid Zed Ace"
    assert "ALL HAVE REFUSED" in worked.do("TOWNO #1 too far", "TOWNO #1 no answer").message
    worked.do("TOW #1; class=A; owner=Uncle Bo")
    (tow,) = log(worked)
    assert [(no["company"][:3], no["reason"]) for no in tow["refusals"]] == [
        ("Zed", "no driver"), ("Ace", "too far"), ("Mid", "no answer"),
    ]  # fmt: skip
    assert tow["company"] == "Uncle Bo" and "spoke" in tow["missing"]


def test_the_order_survives_a_restart_and_undo_restores_it(towing, shift, tmp_path):
    towing(path=tmp_path / "a.db").do(TOW, "TOWNO #1 busy")
    again = shift(path=tmp_path / "a.db")
    assert order(again) == "Mid Zed Ace"
    again.do("UNDO")
    assert order(again) == "Ace Mid Zed"
    again.do("UNDO")
    assert (order(again), log(again)) == ("Zed Ace Mid", [])


def test_a_cancelled_tow_gives_the_turn_back_and_stays_in_the_log(towing):
    worked = towing()
    worked.do(TOW, TOW)
    assert "vehicle=1 (Zed Towing) or vehicle=2 (Ace Hook)" in worked.refused("UNTOW #1")
    worked.do("UNTOW #1; it started; vehicle=1")
    assert order(worked) == "Zed Mid Ace"
    assert [tow["cancelled"] for tow in log(worked)] == [None, "it started"]


def test_finished_tows_leave_the_board_and_can_still_be_completed(towing):
    worked = towing()
    worked.do(TOW, "TOWINFO #1; year=2014; make=Ford; plate=none", "CANCEL #1")
    worked.now += DAY_S
    worked.do("TOW #2")
    assert list(worked.desk.board.tows) == ["26-000002/1"]
    reply = worked.do("TOWINFO #1; vin=1ftzz00000z000001; spoke=Jo")
    assert not reply.warned
    (tow,) = log(worked, "1FTZZ")
    assert (tow["make"], tow["vin"], tow["missing"]) == ("Ford", "1FTZZ00000Z000001", [])
    worked.do("UNDO")
    assert log(worked, "#1")[0]["missing"] == ["vin", "spoke"]
    assert worked.do("TOWINFO #1; vin=123").warned


def test_a_late_entry_is_logged_in_the_order_it_was_typed(towing):
    worked = towing()
    worked.do(TOW, "TOWINFO #1; make=Ford; at=13:00", "CANCEL #1")
    worked.now += DAY_S
    worked.do("TOW #2")
    assert log(worked, "#1")[0]["make"] == "Ford"


def test_an_abandoned_vehicle_comes_up_for_review_after_90_days(towing):
    worked = towing()
    worked.do(f"{TOW}; abandoned=yes", "CANCEL #1", "TOWSTEP #1 checks, letters")
    assert "already done" in worked.refused("TOWSTEP #1 checks")
    assert log(worked)[0]["steps_left"] == ["worksheet", "entry", "verify", "file", "audit", "review"]
    worked.now += 90 * DAY_S - 1
    worked.do("TOW #2", "CANCEL #2")
    assert worked.due() == []
    worked.now += 1
    review = worked.duty("notify")
    assert "C26-00001" in review.text and not review.say
    assert review.command in worked.refused("DONE notify")
    worked.do("NEW HAZARD 2 Sample St", "DONE notify")
    assert worked.duty("notify") and not worked.duty("notify", "#3")
    worked.do(review.command)
    assert not worked.duty("notify")


def test_an_agency_writes_its_own_checklist_for_later_tows(towing, tmp_path):
    own = tmp_path / "ours.toml"
    own.write_text('replace = "tow_checklist"\n[tow_checklist]\nPhoto = "Take one"\n[tow_review]\nafter = "30 days"')
    worked = towing()
    worked.do(f"{TOW}; abandoned=yes", f"PROFILE {own}", "TOW #2; abandoned=yes", "CANCEL #1", "CANCEL #2")
    assert "letters" in log(worked, "#1")[0]["steps_left"]
    assert log(worked, "#2")[0]["steps_left"] == ["photo", "review"]
    worked.now += 30 * DAY_S
    assert worked.duty("notify").text.endswith("C26-00002") and worked.duty("notify").rule.startswith("ours")


def test_editing_the_list_keeps_the_order(towing):
    worked = towing()
    worked.do(
        TOW, "WRECKER ace hook; rename=Top Hook; phone=555-0199", "WRECKER New Co; phone=555-0104; zone=1; class=A"
    )
    assert (order(worked), order(worked, "2")) == ("Top Mid Zed New", "Top")
    worked.do("WRECKER Zed Towing; zone=1; class=A; move=top", "UNWRECKER Top; zone=1")
    assert (order(worked), order(worked, "2")) == ("Zed Mid New", "Top")
    assert "Did you mean Mid Haul" in worked.refused("WRECKER Mid Hual; move=top")
    assert "Which zone?" in worked.refused("WRECKER Other; phone=555-0105")
    assert "changes nothing" in worked.refused("WRECKER Mid Haul; phone=555-0103")


@pytest.mark.parametrize(
    ("text", "names"),
    [
        ("A/B", ["A", "B"]),
        ("Class A, Class B", ["A", "B"]),
        ("zones 1 and 2", ["1", "2"]),
        ("A B C", ["A", "B", "C"]),
        ("North Shore", ["North Shore"]),
        ("All zones", [""]),
        (" , ", [""]),
    ],
)
def test_a_cell_may_name_several(text, names):
    assert several(text) == names


def test_the_zone_is_where_the_vehicle_is_whatever_its_unit_s_beat(towing):
    worked = towing()
    worked.do("PLACE 5 Riddle St; beat=2", "ON 214; beat=1", "TS 214 5 Riddle St", "NEW DISABLED 5 Riddle St; beat=1")
    assert "zone 2" in worked.do("TOW #3; class=A").message
    assert "zone 1" in worked.do("TOW #4; class=A").message
