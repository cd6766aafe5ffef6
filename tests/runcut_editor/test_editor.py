"""The editor from Python: its history, its saving, and its searches."""

import csv
import io
import sqlite3
import zipfile

import pytest

import runcut
import runcut_editor as editing
from benchmarks import invented
from runcut import InputError
from runcut_editor import Editor
from runcut_editor.store.cells import all_cells
from runcut_plan import check_plan
from runcut_vehicle_crew import edits


def with_a_new_bus(draft):
    trips = draft.days["weekday"].checked.stored.blocks["1"].trips
    return draft.edit("weekday", edits.move_trips, trips[-2:], None)


def files_of(folder):
    return {file: file.read_bytes() for file in folder.rglob("*") if file.is_file() and file.name[0] != "."}


def feed_table(plan, name):
    with zipfile.ZipFile(plan / "gtfs.zip") as feed:
        return list(csv.DictReader(io.StringIO(feed.read(name).decode("utf-8-sig"))))


def test_unsaved_edits_and_their_history_outlast_the_editor(plan):
    before = files_of(plan)
    with Editor(plan) as editor:
        editor.record(with_a_new_bus(editor.draft), "A new bus")
        cells = all_cells(editor.draft)
        with pytest.raises(InputError, match="open in another editor"):
            Editor(plan / "days" / "weekday")
    assert files_of(plan) == before
    with Editor(plan) as editor:
        assert (all_cells(editor.draft), editor.done) == (cells, ["A new bus"])
        editor.undo()
        assert not editor.has_unsaved


def test_a_scenario_holds_across_saves(plan):
    with Editor(plan) as editor:
        cost = editor.draft.cost
        editor.keep("As made")
        with pytest.raises(InputError, match="already"):
            editor.keep("As made")
        trip = editor.draft.days["weekday"].timetable.trips[5].id
        editor.record(editing.delete_trips(with_a_new_bus(editor.draft), "weekday", [trip]))
        editor.save()
        editor.record(editor.scenario("As made"))
        editor.save()
    verdict = check_plan(plan)
    assert verdict.legal
    assert verdict.cost == pytest.approx(cost)


def test_a_change_on_disk_is_not_overwritten_and_costs_no_edit(plan):
    with Editor(plan) as editor:
        editor.record(with_a_new_bus(editor.draft))
        cells = all_cells(editor.draft)
        roster = plan / "roster" / "roster.csv"
        roster.write_text("".join(roster.read_text().splitlines(keepends=True)[:-1]))
        changed = files_of(plan)
        with pytest.raises(InputError, match=r"has changed since it was opened, in roster/roster\.csv"):
            editor.save()
        assert files_of(plan) == changed
        editor.reload()
        assert editor.draft.roster_verdict.metrics["open_duties"] == 1
        assert all_cells(editor.scenario(*editor.scenarios)) == cells
        editor.save()
    assert [file.read_bytes() for file in (plan / "roster" / "replaced").iterdir()] == [changed[roster]]


def test_a_full_disk_refuses_the_step_and_keeps_the_work(plan):
    with Editor(plan) as editor:
        editor.record(with_a_new_bus(editor.draft))
        draft = editor.draft
        database: sqlite3.Connection = editor._journal._database
        database.execute("pragma max_page_count = 1")
        with pytest.raises(InputError, match="disk is full"):
            editor.keep("One too many")
        assert (editor.draft, editor.scenarios, len(editor.done)) == (draft, [], 1)


def test_edited_trips_reach_the_feed(plan):
    with Editor(plan) as editor:
        first, second, third = editor.draft.days["weekday"].timetable.trips[:3]
        draft = editing.copy_trip(editor.draft, "weekday", first.id, 12 * 60 + 7)
        draft = editing.retime_trip(draft, "weekday", second.id, 4 * 60 + 1, 4 * 60 + 40)
        editor.record(editing.delete_trips(draft, "weekday", [third.id]))
        editor.save()
    blocks = {row["trip_id"]: row["block_id"] for row in feed_table(plan, "trips.txt")}
    assert blocks["new-1"]
    assert third.id not in blocks
    calls = feed_table(plan, "stop_times.txt")
    starts = {row["trip_id"]: row["departure_time"] for row in reversed(calls)}
    assert (starts["new-1"], starts[second.id]) == ("12:07:00", "04:01:00")
    assert starts.keys() == blocks.keys()


def test_a_search_keeps_to_the_selection_and_the_pins(plan):
    with Editor(plan) as editor:
        draft = with_a_new_bus(editor.draft).pin("weekday", duties=["5"])
        day = draft.days["weekday"].checked
        chosen = ["1", max(day.buses, key=int)]
        better = editing.optimise_day(draft, "weekday", chosen, evaluations=100_000)
        found = better.days["weekday"].checked
        assert not found.violations
        assert found.cost < day.cost
        for name in day.buses.keys() - set(chosen):
            assert found.stored.blocks[name].trips == day.stored.blocks[name].trips
        assert found.stored.duties["5"] == day.stored.duties["5"]
        editor.record(editing.optimise_roster(better, evaluations=20_000))
        editor.save()
    assert check_plan(plan).legal
    with Editor(plan) as editor:
        assert editor.draft.days["weekday"].pinned_duties == {"5"}


def test_a_search_covers_leave_and_leaves_pinned_crews_alone(plan):
    with Editor(plan) as editor:
        away, pinned = list(editor.draft.roster.lines)[:2]
        draft = editing.pin_crews(editing.enter_leave(editor.draft, away, 0, 4), [pinned])
        assert {fault.rule for fault in draft.violations} == {"open_duty"}
        editor.record(editing.optimise_roster(draft, evaluations=20_000))
        editor.save()
        lines = editor.draft.roster.lines
        assert lines[pinned] == draft.roster.lines[pinned]
        assert not any(lines[away].duties[:5])
        back = editing.remove_leave(editor.draft, away, 1, 3)
        assert back.roster_input[0].data.crews[away].leave == {0, 4}
    assert check_plan(plan).legal


def test_a_roster_on_its_own_is_edited_too(tmp_path):
    runcut.solve("rostering", "sample:depot", evaluations=5000, out=tmp_path)
    with Editor(tmp_path) as editor:
        (crew, line), (other, _) = list(editor.draft.roster.lines.items())[:2]
        editor.record(editing.move_days(editor.draft, [(crew, 0, line.duties[0])], other, "tails"))
        cost = editor.draft.cost
        editor.save()
        assert editor.draft.roster.lines[other].duties == line.duties
    assert runcut.check("rostering", solution=tmp_path).cost == cost


def test_a_new_trip_on_a_new_way_is_as_long_as_that_way(plan_of):
    folder = plan_of("sample:electric-town")
    with Editor(folder) as editor:
        draft = editing.add_trip(editor.draft, "saturday", "3", 610, 637, "hospital", "university")
    timetable = draft.days["saturday"].timetable
    (added,) = [trip for trip in timetable.trips if trip.id == "new-1"]
    assert added.km == timetable.deadhead_km("hospital", "university") > 7


@pytest.mark.parametrize(
    ("edit", "cause"),
    [
        (lambda draft: draft.edit("monday", edits.move_trips, [], None), "no service day 'monday'"),
        (lambda draft: draft.edit("weekday", edits.move_trips, ["nil"], "1"), "no trip 'nil'"),
        (lambda draft: draft.pin("weekday", ["nil"]), "no block 'nil'"),
        (lambda draft: editing.add_trip(draft, "weekday", "nil", 1, 2, "a", "b"), "no route 'nil'"),
        (lambda draft: editing.enter_leave(draft, "1", 3, 9), "within the roster"),
        (lambda draft: editing.change_rules(draft, {"sign_onn": 5}), "sign_on"),
        (lambda draft: editing.change_rules(draft, {"roster.days": 14}), "cannot be changed"),
    ],
)
def test_a_wrong_edit_names_its_cause(plan, edit, cause):
    with Editor(plan) as editor, pytest.raises(InputError, match=cause):
        edit(editor.draft)


def test_a_solution_finds_its_input_from_any_working_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    feed = invented.zipped_town(tmp_path).relative_to(tmp_path)
    cost = runcut.solve("vehicles", feed, evaluations=0, out="out").cost
    monkeypatch.chdir(tmp_path / "out")
    with Editor(".") as editor:
        assert editor.draft.cost == cost
