from dataclasses import replace
from pathlib import Path
from random import Random

import pytest

from runcut.errors import InputError
from runcut.problem import Source
from runcut_transit import load_timetable
from runcut_transit.plugin import runcut_commands
from runcut_transit.readers.load import resolve
from tests.runcut_transit.feeds import FREQUENCIES, load, write_feed

TOWN = Path("sample:town")
import_feed = runcut_commands()["import"]


@pytest.mark.parametrize(("date", "trips"), [(None, 174), ("2026-01-10", 84), ("2026-01-11", 50)])
def test_the_sample_town_has_workable_blocks(date, trips):
    timetable, _ = load(TOWN, date)
    assert sum(map(len, timetable.blocks())) == len(timetable.trips) == trips
    assert not timetable.overlaps()


def test_the_source_learns_its_folder_and_date():
    source = Source(TOWN)
    assert load_timetable(source).date == source.date
    assert (source.path / "trips.txt").is_file()
    with pytest.raises(InputError, match="Did you mean 'sample:town'"):
        load(Path("sample:twon"))


def test_the_written_folder_is_the_same_timetable_with_nothing_left_to_assume(tmp_path):
    headways = write_feed(tmp_path / "feed", frequencies=FREQUENCIES + "007,10:00:00,11:00:00,900\n")
    for feed in [TOWN, headways]:
        import_feed(feed, tmp_path / "out")
        written, notes = load(tmp_path / "out")
        assert (replace(written, measured={}), notes) == (load(feed)[0], "")


def test_routes_and_date(tmp_path, capsys):
    import_feed(TOWN, tmp_path, "2026-01-10", "1, 5")
    timetable, _ = load(tmp_path)
    assert ({trip.route for trip in timetable.trips}, str(timetable.date)) == ({"1", "5"}, "2026-01-10")
    assert "No depot is given" in capsys.readouterr().out


@pytest.mark.parametrize(
    ("options", "message"), [({"routes": "1,9"}, "has no route '9'"), ({"date": "soon"}, "is not a date")]
)
def test_bad_options_write_nothing(tmp_path, options, message):
    with pytest.raises(InputError, match=message):
        import_feed(TOWN, tmp_path, **options)
    assert not list(tmp_path.iterdir())


def test_an_edited_table_is_kept(tmp_path):
    import_feed(TOWN, tmp_path)
    (tmp_path / "deadheads.csv").write_text("measured")
    with pytest.raises(InputError, match=r"deadheads\.csv"):
        import_feed(TOWN, tmp_path)
    assert (tmp_path / "deadheads.csv").read_text() == "measured"


def test_shuffled_rows_give_the_same_files(tmp_path):
    town = resolve(TOWN)
    (tmp_path / "feed").mkdir()
    for file in town.glob("*.txt"):
        header, *lines = file.read_text(encoding="utf-8").splitlines()
        Random(1).shuffle(lines)
        (tmp_path / "feed" / file.name).write_text("\n".join([header, *lines]), encoding="utf-8")
    import_feed(town, tmp_path / "tidy")
    import_feed(tmp_path / "feed", tmp_path / "shuffled")
    for name in ["trips.csv", "places.csv", "deadheads.csv"]:
        assert (tmp_path / "tidy" / name).read_bytes() == (tmp_path / "shuffled" / name).read_bytes()
