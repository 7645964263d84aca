"""G1 to G6, by the routes that the conformance cases leave out."""

import pytest


@pytest.fixture
def night(shift):
    desk = shift("standard")
    desk.do("ON 41,42,43")
    return desk


@pytest.mark.parametrize("report", ["HIT 41 M", "COVER 41", "EMER 41"])
@pytest.mark.parametrize(
    "before", [["OS 41 meal"], ["OFFAIR 41 240"], ["NEW NOISE 9 Larch St", "DP 41 #1", "TR 41 Jail", "TA 41"]]
)
def test_a_unit_that_reports_danger_is_checked_whatever_its_status(night, before, report):
    night.do(*before, report, *(["FALSE 41"] if report.startswith("EMER") else []))
    assert night.duty("check", "41").due <= night.moment("15:00")


def test_clearing_ends_the_closer_checks(night):
    night.do("COVER 41 fst", "AV 41")
    assert night.duty("check", "41").due == night.moment("15:00")
    assert night.due() == []


@pytest.mark.parametrize("move", ["CL 41 900 River Rd", "TS 41 900 River Rd", "OK 41 900 River Rd"])
@pytest.mark.parametrize("help_sent", ["BK 42 41", "DONE mutual-aid 41"])
def test_help_that_went_to_the_old_place_is_no_help(night, help_sent, move):
    night.do("TS 41 9 Larch St", "HELP 41", help_sent)
    assert "backup 41" not in night.due()
    night.at("14:02", move)
    owed = night.duty("backup", "41")
    assert owed.due == night.moment("14:02") and "900 River Rd" in owed.say
    assert "900 River Rd" in night.do("BK 42 41").words
    assert "backup 41" not in night.due()


def test_the_same_place_spelt_another_way_keeps_its_help(night):
    night.do("TS 41 9 Larch St", "HELP 41", "BK 42 41", "HELP 41 9 larch street apt 2")
    assert "backup 41" not in night.due()


def test_a_silent_backup_counts_again_once_it_is_heard(night):
    night.do("HELP 41 9 Larch St", "BK 42 41")
    night.at("14:09")
    assert night.duty("backup", "41").due == night.moment("14:08")
    night.do("ER 42")
    assert "backup 41" not in night.due()


def test_undo_brings_help_back_and_takes_it_away(night):
    night.do("HELP 41 9 Larch St", "BK 42 41", "AR 42", "CLR 42", "UNDO")
    assert "backup 41" not in night.due()
    night.do("UNDO", "UNDO")
    assert "backup 41" in night.due()


@pytest.mark.parametrize(
    "busy",
    [
        ["TS 42 Mill Rd"],
        ["NEW SHOOTING 9 Larch St", "DP 42 #1"],
        ["NEW NOISE 9 Larch St", "DP 42,43 #1", "AR 43", "EMER 43"],
    ],
)
def test_urgent_backup_takes_nobody_off_a_stop_or_a_graver_call(night, busy):
    night.do(*busy, "HELP 41 900 River Rd")
    assert "FREE 42" in night.refused("BK 42 41")


def test_routine_backup_takes_nobody_off_a_call(night):
    night.do("NEW NOISE 9 Larch St", "DP 42 #1", "TS 41 Mill Rd", "COVER 41 fst")
    assert "FREE 42" in night.refused("BK 42 41")


def test_a_lesser_type_takes_nothing_away_but_undo_does(night):
    night.do("NEW NOISE 9 Larch St", "EDIT #1; type=SHOOTING", "EDIT #1; type=NOISE")
    assert "notify #1" in night.due()
    assert "Shooting" in night.duty("dispatch", "#1").say
    night.do("UNDO", "UNDO")
    assert night.due() == []


def test_an_ambulance_called_for_a_shooting_is_not_owed_again_after_a_merge(night):
    night.do("NEW NOISE 9 Larch St", "NEW SHOOTING 9 Larch St", "DONE notify #2", "DUP #2 #1")
    assert "notify #1" not in night.due()
    assert "supervisor #1" in night.due()


def test_a_weapon_cuts_short_an_interval_that_the_officer_lengthened(night):
    night.do("NEW NOISE 9 Larch St", "DP 41 #1", "AR 41", "TIMER 41 45", "EDIT #1; weapon=yes", "OK 41")
    assert night.duty("check", "41").due == night.moment("14:05")


@pytest.mark.parametrize(("profile", "priority"), [("standard", "4"), ("bothell", "1")])
def test_a_priority_typed_with_a_weapon_stands_unless_the_policy_forbids_it(shift, profile, priority):
    desk = shift(profile)
    desk.do("NEW TROUBLE 9 Larch St; weapon=yes; p=4")
    assert desk.call("#1").priority == priority


def test_a_stop_with_no_location_keeps_the_last_place_until_it_is_given(night):
    night.do("OK 41 900 River Rd", "TS 41", "HELP 41")
    assert "last at 900 River Rd" in night.duty("backup", "41").say
    night.do("OK 41 9 Larch St")
    assert night.call("#1").location == "9 Larch St"
    assert "update 41" not in night.due()


def test_a_back_yard_is_given_with_its_address(night):
    night.do("NEW NOISE 9 Larch St", "DP 41 #1", "AR 41", "CL 41 back yard", "HELP 41")
    assert "back yard, from 9 Larch St" in night.duty("backup", "41").say


def test_a_wrong_pin_is_never_in_the_words_to_say(shift):
    desk = shift("florida")
    desk.do("ON 41,42; pin=1234", "EMER 41", "FALSE 41 9 Larch St; pin=9999")
    assert "verified" not in desk.duty("backup", "41").say + desk.do("BK 42 41").words


@pytest.mark.parametrize("sending", [["DP 42 #1"], ["DP 41 #1", "BK 42 41"], ["TS 42 Mill Rd", "STACK 42 #1", "AV 42"]])
def test_every_way_of_sending_a_unit_says_the_weapon_the_hazard_and_the_gist(night, sending):
    night.do("PREMISE 9 Larch St; dog bites; hazard=yes", "NEW TROUBLE 9 Larch St; man at door; weapon=yes")
    words = night.do("NOTE #1 children inside", *sending).words
    assert all(each in words for each in ("weapon", "dog bites", "man at door", "children inside"))
    assert "update 42" not in night.due()


def test_a_quiet_call_s_news_is_shown_and_not_said(night):
    night.do("NEW TROUBLE 9 Larch St; quiet=informant", "DP 41 #1", "EDIT #1; loc=90 Larch St; weapon=yes")
    owed = night.duty("update", "41")
    assert "90 Larch St" in owed.detail and "Larch" not in owed.say and "weapon" not in owed.say


@pytest.mark.parametrize("back", ["UNDO", "EDIT #1; loc=9 larch street"])
def test_news_that_is_taken_back_before_it_was_told_is_not_owed(night, back):
    night.do("NEW NOISE 9 Larch St", "DP 41 #1", "EDIT #1; loc=90 Larch St", back)
    assert night.due() == []


def test_an_address_put_back_after_it_was_told_is_news_again(night):
    night.do("NEW NOISE 9 Larch St", "DP 41 #1", "EDIT #1; loc=90 Larch St", "DONE update 41")
    night.do("EDIT #1; loc=9 Larch St")
    assert "now 9 Larch St" in night.duty("update", "41").say


def test_a_bolo_match_is_owed_once_to_each_unit_and_gives_nothing_away(night):
    night.do("TS 41 Mill Rd; WI XMP132", "NOHIT 41", "BK 42 41", "BOLO armed robbery, tag WI XMP 132")
    assert sorted(night.due()) == ["bolo 41", "broadcast", "update 42"]
    assert "robbery" not in night.duty("update", "42").say
    night.do("DONE bolo 41", "DONE update 42")
    assert night.due() == ["broadcast"]


@pytest.mark.parametrize("shared", ["I94", "HWY12", "F150", "15TH", "APT4B", "400 Oak St", "no plate visible", "1A12"])
def test_a_word_in_both_a_bolo_and_a_call_is_no_match_unless_it_is_a_plate(night, shared):
    night.do(f"BOLO red truck, {shared}", f"NEW NOISE 9 Larch St; {shared}", "DP 41 #1")
    assert night.due() == ["broadcast"]


def test_the_shift_commander_is_told_once_until_a_unit_is_free_again(shift):
    desk = shift("milwaukee")
    desk.do("ON 41", "TS 41 Mill Rd", "NEW NOISE 9 Larch St", "NEW NOISE 2 Pier Rd")
    desk.at("14:01")
    assert desk.due() == ["supervisor #2"]
    desk.at("14:02", "DONE supervisor #2")
    assert desk.due() == []
    desk.at("14:03", "CLR 41 C10", "DP 41 #2")
    assert desk.due() == ["supervisor #3"]


@pytest.mark.parametrize("lines", [["NEW HANGUP 9 Larch St"], ["ON 41", "NEW THEFT 9 Larch St", "DP 41 #1"]])
def test_asking_another_agency_meets_a_call_s_mutual_aid(shift, lines):
    desk = shift("florida")
    desk.do(*lines)
    desk.at("14:01", "DONE mutual-aid #1")
    assert not {"mutual-aid #1", "backup #1"} & set(desk.due())


def test_backup_is_told_both_addresses_until_the_officer_has_heard_of_the_correction(night):
    night.do("NEW NOISE 9 Larch St", "DP 41 #1", "AR 41", "EDIT #1; loc=900 River Rd", "HELP 41")
    assert all(place in night.duty("backup", "41").say for place in ("900 River Rd", "May be at 9 Larch St"))
    assert "Larch" not in night.do("DONE update 41", "BK 42 41").words


def test_a_unit_dispatched_to_a_call_is_warned_of_an_emergency_elsewhere_on_it(night):
    night.do("NEW NOISE 9 Larch St", "DP 41 #1", "AR 41", "CL 41 900 River Rd", "EMER 41")
    assert "BK 42 41 sends help there" in night.do("DP 42 #1").message


def test_backup_on_its_way_to_a_pursuit_is_owed_again_when_the_officer_moves(night):
    night.do("TS 41 main and 5th", "41 foot pursuit nb on grand", "BK 42 41", "41 now at 9th and elm")
    assert "9th and elm" in night.duty("backup", "41").say


@pytest.mark.parametrize("start", [["HELP 41"], ["TS 41 9 Larch St", "HELP 41"]])
def test_backup_that_was_sent_before_the_address_was_put_right_is_owed_again(night, start):
    night.do(*start, "BK 42 41", "EDIT #1; loc=900 River Rd")
    assert "backup 41" in night.due()
    night.do("BK 42 41")
    assert "backup 41" not in night.due()


def test_backup_for_a_unit_that_has_not_heard_of_a_new_address_goes_to_the_one_it_was_given(night):
    night.do("NEW NOISE 9 Larch St", "DP 41 #1", "ER 41", "EDIT #1; loc=900 River Rd", "HELP 41", "DP 42 #1")
    assert "9 Larch St" in night.duty("backup", "41").say


@pytest.mark.parametrize("naming", ["EDIT #1; loc=9 Mock Rd", "DUP #1 #2", "DUP #2 #1"])
def test_units_at_a_scene_that_had_no_address_are_at_the_one_it_is_given(night, naming):
    night.do("OK 42 64 Depot Ave", "BK 42 41", "AR 42", "NEW NOISE 9 Mock Rd", naming, "HELP 42")
    words = night.duty("backup", "42").say
    assert "9 Mock Rd" in words and "Depot" not in words


def test_backup_for_a_unit_that_never_heard_of_a_new_address_is_told_both(night):
    night.do("NEW NOISE 9 Larch St", "DP 41 #1", "EDIT #1; loc=9 Mock Rd", "HELP 41")
    assert "on the way to 9 Mock Rd. May be at 9 Larch St" in night.duty("backup", "41").say


def test_a_partners_word_entered_late_does_not_end_a_silence(night):
    night.do("SS 41 9 Larch St", "BK 42 41", "AR 42")
    night.at("14:08", "OK 42; at=14:04")
    assert "backup 41" in night.due()


def test_a_longer_interval_leaves_with_the_officer_who_asked_for_it(night):
    night.do("NEW FIGHT 9 Larch St", "DP 41,42 #1", "AR 41,42", "TIMER 41 15", "FREE 41")
    assert night.duty("check", "42").due == night.moment("14:05")


def test_a_bolo_match_is_still_owed_to_a_unit_whose_call_is_merged_into_anothers(night):
    night.do("NEW NOISE 9 Larch St; plate=XMP132", "DP 41 #1", "BOLO green van; plate=XMP132")
    night.do("NEW NOISE 9 Larch St", "DP 42 #2", "DUP #1 #2")
    assert {"bolo 42", "update 41"} <= set(night.due())


def test_a_unit_sent_to_the_scene_is_no_help_to_an_officer_who_left_it_with_a_prisoner(night):
    night.do("NEW NOISE 9 Larch St", "DP 41 #1", "AR 41", "TR 41 Jail", "HELP 41", "DP 42 #1")
    assert "backup 41" in night.due()
    night.do("BK 42 41")
    assert "backup 41" not in night.due()


def test_a_transport_begun_before_arriving_may_have_begun_at_either_place(night):
    night.do("OK 42 64 Depot Ave", "NEW NOISE 9 Larch St", "DP 41,42 #1", "TR 42 Jail", "HELP 42")
    assert "between 64 Depot Ave or 9 Larch St and Jail" in night.duty("backup", "42").say


def test_an_address_corrected_late_moves_those_who_have_arrived_since(night):
    night.do("NEW NOISE 9 Larch St", "DP 41 #1")
    night.at("14:03", "AR 41", "EDIT #1; loc=9 Mock Rd; at=14:01", "HELP 41")
    assert "9 Mock Rd" in night.duty("backup", "41").say


def test_a_roll_call_abandoned_late_does_not_put_off_a_silent_units_next_attempt(night):
    night.do("TS 41 9 Larch St", "ROLL")
    night.at("14:04", "NA 41")
    due = night.duty("check", "41").due
    night.at("14:05", "ROLL ABORT; at=14:01")
    assert night.duty("check", "41").due == due


def test_a_place_with_no_street_is_given_from_the_officers_last_address(night):
    night.do("TS 41 9 Larch St", "HELP 41", "CL 41 300 Cedar St", "OK 41 behind the store", "CL 41 in the alley")
    assert "in the alley, from 300 Cedar St" in night.duty("backup", "41").say


def test_a_unit_sent_to_a_call_is_told_of_an_officer_who_needs_help_there(night):
    night.do("TS 41 9 Larch St", "HELP 41 300 Cedar St; driver is fighting")
    assert "Backup for 41, 10-39, 300 Cedar St. driver is fighting" in night.do("DP 42 #1").words


def test_backup_is_told_of_a_hit_only_once_the_officer_has_been(night):
    night.do("TS 41 9 Larch St", "HIT 41 F,C")
    assert "10-99" not in night.duty("backup", "41").say
    night.do("GO 41", "COPY 41")
    assert "10-99 F, 10-0" in night.do("BK 42 41").words
    night.do("CLR 41 NFR", "COVER 41")
    assert "10-99" not in night.duty("backup", "41").say


def test_the_dispatcher_is_told_to_redirect_a_hits_backup_when_the_officer_moves(night):
    night.do("TS 41 9 Larch St", "HIT 41 F", "BK 42 41")
    assert "42 is still on the way to 9 Larch St. BK 42 41" in night.do("CL 41 300 Cedar St").message
    assert "300 Cedar St" in night.do("BK 42 41").words


def test_cover_is_owed_again_if_the_unit_on_scene_leaves_before_the_officer_gets_there(night):
    night.do("NEW NOISE 9 Larch St", "DP 41,42 #1", "AR 41", "COVER 42 safety")
    assert "backup 42" not in night.due()
    night.do("CLR 41 NFR")
    assert "backup 42" in night.due()


def test_a_shooting_is_dispatched_before_an_earlier_one_is_given_a_commander(night):
    night.do("NEW SHOOTING 9 Larch St", "DP 41,42 #1")
    night.at("14:01", "NEW SHOOTING 9 Mock Rd")
    assert night.due().index("dispatch #2") < night.due().index("command #1")


def test_a_silent_unit_that_is_redirected_may_still_be_going_where_it_was(night):
    night.do("NEW NOISE 9 Larch St", "DP 41 #1", "AR 41", "CL 41 300 Cedar St", "BK 42 41", "NA 42", "DP 42 #1")
    night.do("HELP 42")
    assert "on the way to 300 Cedar St and then 9 Larch St" in night.duty("backup", "42").say


def test_backup_that_never_reached_an_unnamed_place_is_owed_again_when_it_turns_away(night):
    night.do("HIT 41 F", "BK 42 41", "PA 42", "SS 42 9 Mock Rd")
    assert "backup 41" in night.due()


def test_the_dispatcher_is_told_that_a_weapon_cannot_be_edited_away(night):
    night.do("NEW ALARM 9 Larch St; weapon=yes")
    assert "A weapon stays on #1" in night.refused("EDIT #1; weapon=no; at=13:59")
    assert "A weapon stays on #1" in night.do("EDIT #1; weapon=no; caller=Pat").message
    assert night.call("#1").weapon


def test_a_unit_sent_to_a_silent_officers_call_is_told_that_it_is_backup(night):
    night.do("TS 41 9 Larch St")
    assert "Backup for 41, 10-39" in night.at("14:22", "DP 42 #1").words


def test_a_merge_says_which_address_it_kept_and_airs_the_worse_calls_too(night):
    night.do("NEW NOISE 7 Oak St", "NEW SHOOTING 70 Oak St; man shot")
    assert "It stays at 7 Oak St. EDIT #1; loc=70 Oak St moves it." in night.do("DUP #2 #1").message
    assert night.duty("notify", "#1").detail == "SHOOTING"
    assert "man shot. Also reported at 70 Oak St" in night.do("DP 41 #1").words


@pytest.mark.parametrize("sending", ["DP 42 #1", "BK 42 41"])
def test_a_weapon_that_is_only_in_a_note_is_brought_up_again_when_a_unit_is_sent(night, sending):
    night.do("NEW THEFT 9 Larch St", "DP 41 #1", "NOTE #1 he has a rifle")
    reply = night.do(sending)
    assert reply.words.endswith("he has a rifle") and reply.data["offer"] == "EDIT #1; weapon=yes"


def test_a_private_note_of_a_weapon_is_offered_but_not_put_on_the_air(night):
    night.do("NEW THEFT 9 Larch St", "DP 41 #1", "PRIVATE #1 her son says he has a rifle")
    reply = night.do("DP 42 #1")
    assert "rifle" not in reply.words and reply.data["offer"] == "EDIT #1; weapon=yes"


def test_closing_a_call_late_does_not_take_back_a_silent_units_backup(night):
    night.at("15:14", "BK 42 41")
    night.at("15:30", "CLOSE #1 NFR; at=15:16")
    assert {"backup 41", "backup 42"} <= set(night.due())
