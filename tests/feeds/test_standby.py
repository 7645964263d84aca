"""Following a feed: what is believed, what is put aside, and what reaches the journal."""

import json

import pytest

from dispatch_tui.exchange.importers.calls.takeover import take_over
from dispatch_tui.feeds.standby import sources
from dispatch_tui.feeds.standby.store import Store, StoreError, is_running, standby_path
from dispatch_tui.feeds.standby.taking import offer_picture, pictures_for
from tests.feeds.cad import FIGHT, HEADINGS, NOISE, THEFT, new_world, unit

WHOLE = HEADINGS + FIGHT + THEFT + NOISE
ALL = {"26-501": {"214": "AR"}, "26-502": {"215": "ER"}, "26-503": {}}


def as_json(*rows, **more):
    names = HEADINGS.strip().split(",")
    return json.dumps({"calls": [dict(zip(names, row.strip().split(","), strict=True)) for row in rows], **more})


def test_a_call_that_drops_off_goes_into_the_history_and_nothing_onto_the_board(cad):
    main = cad().write(WHOLE)
    assert main.open == ALL
    main.write(HEADINGS + FIGHT + NOISE).wait(180)
    desk = main.shift.desk
    assert (list(main.open), main.history) == (["26-501", "26-503"], ["26-502"])
    assert main.standby.picture.free_units() == ["215"]
    assert "12 Sample St" in desk.submit("FIND theft").text
    assert not (desk.board.calls or desk.board.units or main.shift.due())


BAD = {
    "empty": ("", "it is empty"),
    "cut in a row": (WHOLE[:-25], "half written"),
    "cut in the last cell": (WHOLE[:-3], "half written"),
    "cut in the headings": (HEADINGS[:-9], "half written"),
    "blank in part": (WHOLE[:120].encode() + bytes(90), "half written"),
    "encrypted": (bytes((place * 197 + 11) % 256 for place in range(900)), "nor text"),
    "a ransom note": ("Your files have been locked.\nPay us.\n", "was not used"),
    "an error page": ("<html><body>503</body></html>", "no table"),
    "another kind": (as_json(FIGHT), "it is JSON, and the feed has been CSV"),
    "an empty list of another kind": ("[]", "it is JSON"),
    "other columns": ("Event,Time,Nature,Address\n9,2026-03-02 13:55,GOAT,1 Myth Ln\n", "it lacks Call Number"),
    "other headings alone": ("Name,Badge,Rank\n", "it lacks"),
    "scrambled rows": (HEADINGS + FIGHT + "q,w,e,r,t,y,u\n" * 3, "was not used"),
}


@pytest.mark.parametrize("kind", BAD)
def test_a_bad_file_is_reported_and_never_replaces_the_picture(cad, kind):
    content, cause = BAD[kind]
    main = cad().write(WHOLE)
    good = main.standby.picture
    main.write(content).wait(180)
    assert (main.standby.picture, main.history) == (good, [])
    assert cause in main.standby.warnings()[0]
    assert main.write(WHOLE).standby.troubles == {}


@pytest.mark.parametrize("whole", [WHOLE, as_json(FIGHT, THEFT, NOISE)], ids=["csv", "json"])
def test_no_cut_but_one_at_a_line_end_changes_the_picture(cad, whole):
    main = cad().write(whole)
    for length in range(0, len(whole), 5):
        if whole[length - 1] != "\n":
            assert main.write(whole[:length]).open == ALL, length


def test_a_call_whose_row_cannot_be_read_stays_open(cad):
    main = cad().write(WHOLE).write(WHOLE.replace("26-502,2026-03-02 13:45", "26-502,"))
    assert main.open == ALL


def test_an_older_list_is_known_by_its_time_its_own_word_or_its_calls(cad):
    main = cad().write(as_json(FIGHT, THEFT)).write(as_json(THEFT, NOISE))
    for text, age_s in (
        (as_json(THEFT), 600),
        (as_json(THEFT, timestamp="2026-03-02T19:50:00Z"), 0),
        (as_json(FIGHT, THEFT), 0),
    ):
        assert list(main.write(text, age_s=age_s).open) == ["26-502", "26-503"]
        assert "older than the last" in main.standby.warnings()[0]


def test_a_newer_call_outranks_a_clock_that_was_set_back(cad):
    assert cad().write(HEADINGS + FIGHT).write(WHOLE, age_s=3600).open == ALL


@pytest.mark.parametrize("folder", [False, True])
def test_starting_again_believes_the_new_shape_as_the_warning_says(cad, folder):
    main = cad(folder).write(WHOLE, "a" * folder).write(as_json(FIGHT), "b" * folder)
    assert "--start-again" in main.standby.warnings()[0]
    main.start(again=True)
    assert (list(main.wait(1).open), main.standby.troubles) == (["26-501"], {})


@pytest.mark.parametrize(
    ("whole", "empty"), [(WHOLE, HEADINGS), (as_json(FIGHT, THEFT, NOISE), as_json(count=0))], ids=["csv", "json"]
)
def test_an_empty_list_is_believed_and_the_picture_before_it_is_kept(cad, whole, empty):
    main = cad().write(whole).write(empty).wait(7200).write(empty)
    assert [len(picture.calls) for picture in main.standby.pictures()] == [0, 3]
    assert len(main.write(whole).standby.pictures()) == 1


def test_a_list_written_again_unchanged_is_fresh_and_stores_nothing(cad):
    main = cad().write(WHOLE)
    size, seq = standby_path(main.shift.desk.journal.path).stat().st_size, main.shift.desk.board.seq
    for _ in range(30):
        main.wait(60).write(WHOLE)
    assert main.shift.now - main.standby.picture.as_of == 1
    assert (standby_path(main.shift.desk.journal.path).stat().st_size, main.shift.desk.board.seq) == (size, seq)
    assert not main.standby.is_quiet(main.shift.now + 590)
    assert main.standby.is_quiet(main.shift.now + 610)


def test_a_file_is_not_read_while_it_is_being_written(cad):
    main = cad().write(WHOLE)
    main.put(HEADINGS + FIGHT)
    assert main.wait(0.1).open == ALL


def test_a_file_for_each_change(cad):
    main = cad(folder=True)
    main.shift.at("14:30")
    sent, there = unit("F12", "20:01"), unit("F12", "20:01", arrived="20:05")
    main.put(new_world(1, 41, there), "41_2026030214050012.xml")
    main.put(new_world(1, 41, sent), "41_2026030214010012.xml")
    main.put(new_world(2, 42, unit("F21", "20:02", cleared="20:09"), closed="20:09"), "42_2026030214090012.xml")
    main.put(new_world(3, 41, received="20:10"), "41_2026030214100012.xml")
    main.write(new_world(4, 44)[:300], "44_2026030214110012.xml").wait(180)
    assert main.open == {"1-41": {"F12": "AR"}, "3-41": {}}
    assert (main.history, main.standby.picture.free_units()) == (["2-42"], ["F21"])
    assert main.standby.picture.as_of == main.shift.moment("14:10")

    main.write(new_world(1, 41, sent), "41_copy.xml").write(
        new_world(2, 42, unit("F21", "20:02")), "42_2026030214020012.xml"
    )
    assert main.open == {"1-41": {"F12": "AR"}, "3-41": {}}
    assert [text.partition("_")[0] for text in main.standby.warnings()] == ["42", "41", "44"]
    main.write(new_world(4, 44), "44_2026030214120012.xml")
    main.write(new_world(2, 42, unit("F21", "20:02", cleared="20:09")), "42_2026030214130012.xml")  # reopened
    assert list(main.open) == ["1-41", "3-41", "4-44", "2-42"]
    assert [text.partition("_")[0] for text in main.standby.warnings()] == ["41"]


def test_a_file_in_a_folder_that_is_written_again_is_read_again(cad):
    main = cad(folder=True).write(new_world(1, 41), "41.xml").wait(10).wait(10)
    assert main.write(new_world(1, 41, unit("F12", "20:00")), "41.xml").open == {"1-41": {"F12": "DP"}}


def test_one_call_to_a_file_is_doubted_until_it_is_called_a_change(cad):
    main = cad(folder=True)
    for serial in range(6):
        main.write(HEADINGS + FIGHT.replace("501", f"60{serial}"), f"{serial}.csv")
    assert "--each change" in main.standby.warnings()[0]
    main.start(each="change")
    assert (len(main.wait(1).open), main.wait(180).history) == (6, [])


def test_a_restart_reads_only_what_came_meanwhile_and_the_source_is_untouched(cad):
    main = cad(folder=True).write(WHOLE, "1.csv")
    main.put(HEADINGS + NOISE, "2.csv")
    main.put("half", "3.csv.part")
    before = {path: path.stat().st_mtime_ns for path in (main.source, *main.source.iterdir())}
    main.said.clear()
    main.start()
    main.wait(1).wait(180)
    assert (main.said, main.history) == (["2.csv: 1 open call."], ["26-501", "26-502"])
    assert before == {path: path.stat().st_mtime_ns for path in (main.source, *main.source.iterdir())}


def test_a_long_backlog_is_passed_over_with_a_word(cad, monkeypatch):
    monkeypatch.setattr(sources, "BACKLOG_FILES", 2)
    main = cad(folder=True)
    for serial in range(5):
        main.put(new_world(serial, serial), f"{serial}.xml", age_s=100 - serial)
    assert list(main.wait(1).open) == ["3-3", "4-4"]
    assert "not the 3 before them" in main.said[-1]


def test_a_source_that_goes_is_reported_once_and_picked_up_again(cad):
    main = cad().write(WHOLE)
    main.source.unlink()
    assert main.wait(1).wait(1).open == ALL
    assert sum("cannot be read" in text for text in main.said) == 1
    assert main.write(HEADINGS + NOISE).standby.troubles == {}


def test_only_one_runs_and_a_damaged_store_is_set_aside(cad):
    main = cad().write(WHOLE)
    path = main.shift.desk.journal.path
    with pytest.raises(StoreError, match="already running"):
        Store(path, wait_s=0)
    assert is_running(path)
    main.store.close()
    assert not is_running(path)
    standby_path(path).write_bytes(b"not a database" * 99)
    main.start()
    assert ("set aside" in main.store.notice, main.wait(1).open) == (True, ALL)


def take(main):
    desk = main.shift.desk
    offered = offer_picture(desk, pictures_for(desk, main.standby)[0])
    main.shift.do("OUTAGE START")
    assert take_over(desk, offered, offered.recent).ok
    return desk


def test_in_an_outage_the_feed_changes_nothing(cad):
    main = cad().write(WHOLE + "26-504,2026-03-02 13:51,ALARM,3,1 Myth Ln,,Pending\n").write(WHOLE)
    desk = take(main)
    assert main.wait(3).history == ["26-504"]  # it had closed before
    board = desk.board
    main.write(HEADINGS + NOISE.replace("503", "509")).write(HEADINGS).wait(600)
    assert desk.board is board
    assert list(pictures_for(desk, main.standby)[0].calls) == list(ALL)


def test_the_calls_that_appear_in_the_feed_afterwards_are_ticked_off(cad):
    main = cad().write(WHOLE)
    desk = take(main)
    main.shift.at("14:10", "NEW ALARM 7 Myth Lane", "NEW THEFT 3 Fable Dr", "NEW NOISE 5 Fable Dr", "NOTE #502 gone")
    main.shift.at("15:00", "OUTAGE END")

    def ticked():
        return {call.number: call.handed_back for call in desk.board.calls.values() if call.handed_back}

    main.wait(3)
    assert ticked() == {}  # the picture is from before the outage
    retyped = (
        "26-510,2026-03-02 14:10,Burglar alarm,3,7 MYTH LN,,Pending\n"
        "26-511,2026-03-02 14:59,GOAT,3,3 Fable Dr,,Pending\n"
    )
    main.write(WHOLE + retyped)
    assert ticked() == {"26-501": "26-501", "26-503": "26-503", "OUT26-000001": "26-510"}
    # One lacks the note made here, and the other has only its address in common.
    assert main.standby.likely == {"26-502": "26-502", "OUT26-000002": "26-511"}


def test_a_stray_file_does_not_decide_what_the_feed_is_like(cad):
    main = cad(folder=True).write("Exports, kept by IT, do not delete\n", "about.txt").write(new_world(1, 41), "41.xml")
    assert list(main.write(new_world(2, 42), "42.xml").open) == ["1-41", "2-42"]


def test_a_page_cut_off_between_its_tables_is_half_written(cad):
    def table(row):
        return "<table>" + "".join("<tr><td>" + line.replace(",", "<td>") for line in (HEADINGS, row)) + "</table>"

    main = cad().write(f"<html>{table(FIGHT)}{table(NOISE)}</html>").write(f"<html>{table(FIGHT)}")
    assert (list(main.open), "half written" in main.standby.warnings()[0]) == (["26-501", "26-503"], True)


def test_a_short_list_is_read_by_the_columns_that_a_long_one_showed(cad):
    rows = [
        f"26000{serial},03/02/2026 01:{serial}:00 PM,{serial} SAMPLE ST,{serial - 10},LOOSE GOAT\n"
        for serial in range(11, 20)
    ]
    main = cad().write("".join(rows))
    was = main.standby.picture.calls["2600011"].call
    assert (was.priority, [each.call for each in main.write(rows[0]).standby.picture.calls.values()]) == ("", [was])


def test_a_console_can_read_while_a_large_folder_is_being_noted(cad):
    main = cad().write(WHOLE)
    with main.store.writing():
        main.store.note_files((f"{serial:060}.xml", (1, 1)) for serial in range(50_000))
        assert main.open == ALL
