"""Nothing that a user gave is passed over in silence, and what would be misread is refused."""

import zipfile

import pytest

import runcut
from runcut import InputError
from runcut.cli import main
from runcut.tables import Sheet, text
from runcut.tables.sheets import workbook_bytes

TRIPS = "trip,start,end,from,to\nT1,7:00,7:40,A,B\n"
DUTIES = "duty,day,start,end,worked\nE1,weekday,6:00,14:00,7:20\n"
WEEK = {"set": {"days": 7}, "date": "2026-06-01"}


def folder(path, **tables):
    for name, content in tables.items():
        (path / (name if "." in name else f"{name}.csv")).write_text(content, encoding="utf-8")
    return path


def notes(problem, path, **options):
    return "\n".join(runcut.load(problem, path, **options).notes)


def days_of(result, crew):
    return [row["day"] for row in result.tables["roster"] if row["crew"] == crew]


@pytest.mark.parametrize("problem", ["vehicles", "pdt-pae", "task-roster", "work-lines"])
def test_columns_and_files_that_are_not_read_are_named(problem, tmp_path):
    trips = "trip,start,end,from,to,colour,empty,\nT1,7:00,7:40,A,B,red,,x\n"
    said = notes(problem, folder(tmp_path, trips=trips, fares="a\n1\n"))
    assert "the columns 'colour', 'number 8'" in said and "'empty'" not in said
    assert "fares.csv" in said
    with pytest.raises(InputError, match=r"'blok' would not be read. Rename it if it is 'block'"):
        notes(problem, folder(tmp_path, trips=trips.replace("colour", "blok")))
    with pytest.raises(InputError, match=r"place.csv: would not be read. Rename it if it is places"):
        notes(problem, folder(tmp_path, trips=trips, place="place\nA\n"))


def test_a_sheet_with_a_near_name_is_named(tmp_path):
    trip = {"trip": "T1", "start": "7:00", "end": "7:40", "from": "A", "to": "B"}
    sheets = {"trips": Sheet([trip]), "Deadhead": Sheet([{"from": "B", "to": "A", "minutes": 5}])}
    (tmp_path / "in.xlsx").write_bytes(workbook_bytes(sheets))
    with pytest.raises(InputError, match=r"sheet Deadhead: would not be read. Rename it if it is deadheads"):
        notes("vehicles", tmp_path / "in.xlsx")


@pytest.mark.parametrize(
    ("column", "values", "choice"),
    [
        ("day", ["weekday", "saturday", "sunday"], {"date": "2026-06-06"}),
        ("service_id", ["WK", "SA", "SU"], {"options": {"day": "sa"}}),
        ("date", ["2026-06-05", "2026-06-06", "2026-06-07"], {"date": "2026-06-06"}),
    ],
)
@pytest.mark.parametrize("problem", ["vehicles", "vehicle-crew", "work-lines"])
def test_days_are_never_merged(problem, column, values, choice, tmp_path):
    rows = "".join(f"T{at},7:00,7:40,A,A,{value}\n" for at, value in enumerate(values))
    folder(tmp_path, trips=f"trip,start,end,from,to,{column}\n{rows}")
    with pytest.raises(InputError, match=f"3 values .{', '.join(values)}.*--day"):
        runcut.load(problem, tmp_path)
    assert [trip.id for trip in runcut.load(problem, tmp_path, **choice).data.timetable.trips] == ["T1"]


def test_routes_choose_alike_from_a_feed_and_from_its_tables(tmp_path):
    assert main(["import", "sample:town", "--out", str(tmp_path / "town")]) == 0
    for input in ("sample:town", tmp_path / "town"):
        trips = runcut.load("vehicles", input, options={"routes": "1,6"}).data.timetable.trips
        assert (len(trips), {trip.route for trip in trips}) == (50, {"1", "6"})
        with pytest.raises(InputError, match="route '9'"):
            runcut.load("vehicles", input, options={"routes": "1,9"})


@pytest.mark.parametrize("place", ["out", "out/solution.xlsx"])
def test_check_reads_the_input_with_the_solutions_options(place, tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    rows = "T1,7:00,7:40,A,B,a\nT2,7:00,7:40,A,B,b\nT3,7:10,7:50,A,B,b\n"
    folder(tmp_path, trips="trip,start,end,from,to,day\n" + rows)
    assert (
        main(["solve", "vehicles", "trips.csv", "--out", "out", "--day", "b", "--without-trips", "T3"]) == 0
    )
    assert main(["check", "vehicles", "trips.csv", place]) == 0
    assert capsys.readouterr().out.count("Legal. Cost 1,000") == 2
    assert (
        main(["solve", "vehicles", "trips.csv", "--out", "out", "--day", "b", "--without-trips", "T9"]) == 2
    )
    assert main(["solve", "rostering", "sample:depot", "--out", "out", "--day", "b"]) == 2


@pytest.mark.parametrize("heading", ["to", "last day", "until", "To date"])
def test_leave_ends_under_any_usual_heading(heading, tmp_path):
    folder(
        tmp_path,
        duties=DUTIES,
        crews="crew\nC1\nC2\n",
        leave=f"crew,from,{heading}\nC1,2026-06-01,2026-06-05\n",
    )
    assert days_of(runcut.solve("rostering", tmp_path, evaluations=50, **WEEK), "C2") == [1, 2, 3, 4, 5]


@pytest.mark.parametrize(
    ("tables", "cause"),
    [
        ({"leaves": "crew,from\nC1,1\n"}, "leaves.csv: looks like leave"),
        ({"leave.txt": "crew,from\nC1,1\n"}, "leave.txt: looks like leave"),
        ({"Férias 2026": "crew,from\nC1,1\n"}, "looks like leave"),
        ({"leave": "crew,from,back on\nC1,1,2026-06-05\n"}, "row 2: .* column 'back on'"),
        ({"leave": "crew,from,days\nC1,1,5\n"}, "column 'days'"),
        ({"crews": "crew,day off\nC1,Mon\n"}, "column 'day off' .* 'days_off'"),
    ],
)
def test_leave_that_would_be_missed_is_refused(tables, cause, tmp_path):
    with pytest.raises(InputError, match=cause):
        runcut.load(
            "rostering", folder(tmp_path, **{"duties": DUTIES, "crews": "crew\nC1\n"} | tables), **WEEK
        )


@pytest.mark.parametrize("problem", ["pdt-pae", "task-roster"])
def test_problems_that_know_no_leave_refuse_it_for_named_drivers(problem, tmp_path):
    folder(tmp_path, trips=TRIPS, drivers="driver,previous_end\nAna,\n", leave="crew,from\nAna,1\n")
    with pytest.raises(InputError, match="looks like leave"):
        runcut.load(problem, tmp_path)


def test_a_night_duty_stops_short_of_leave(tmp_path):
    duties, leave = (
        "duty,day,start,end,worked\nN1,weekday,22:00,30:00,7:20\n",
        "crew,from,to\nC1,3,7\nC2,1,2\n",
    )
    folder(tmp_path, duties=duties, crews="crew\nC1\nC2\nC3\n", leave=leave)
    result = runcut.solve("rostering", tmp_path, evaluations=500, **WEEK)
    assert result.legal and 2 not in days_of(result, "C1")
    roster = [{"crew": "C1" if day < 3 else "C2", "day": day, "duty": "N1"} for day in range(1, 6)]
    verdict = runcut.check("rostering", tmp_path, {"roster": roster}, **WEEK)
    assert [(fault.rule, fault.item) for fault in verdict.violations] == [("leave", "crew C1")]


@pytest.mark.parametrize(
    ("problem", "key", "value", "advice"),
    [
        ("rostering", "rest", "11", "11 would be minutes. Write 11:00 for hours"),
        ("rostering", "night_from", "22", "Write 22:00"),
        ("vehicle-crew", "normal", "8", "Write 8:00"),
        ("vehicle-crew", "split_gap", "2", "Write 2:00"),
        ("vehicle-crew", "peaks", "[[6, 9]]", "Write 6:00"),
        ("vehicle-crew", "sign_on", "10:00", "Write 10 for minutes"),
        ("task-roster", "normal_week", "44", "Write 44:00"),
        ("task-roster", "weekly_unused", "8", "Write 8:00"),
        ("work-lines", "ideal", "80", "Write 80:00"),
        ("pdt-pae", "max_piece", "5", "Write 5:00"),
    ],
)
def test_a_length_in_the_wrong_unit_is_refused(problem, key, value, advice, tmp_path):
    folder(tmp_path, **({"duties": DUTIES} if problem == "rostering" else {"trips": TRIPS}))
    with pytest.raises(InputError, match=advice):
        notes(problem, tmp_path, set={key: value})


def test_cells_in_the_wrong_unit_are_refused(tmp_path):
    with pytest.raises(InputError, match="Write 8:00 for hours"):
        notes("rostering", folder(tmp_path, duties=DUTIES.replace("7:20", "8")))
    folder(
        tmp_path,
        trips=TRIPS,
        places="place,lat,lon\nA,10,20\nB,10.1,20\n",
        deadheads="from,to,minutes\nB,A,1800\n",
    )
    with pytest.raises(InputError, match="seconds"):
        notes("vehicles", tmp_path)


@pytest.mark.parametrize("end", ["\r\n", "\n\n", "\r"])
def test_an_empty_sep_line_declares_nothing(end):
    assert text.separators(f"sep={end}a,b") == text.SEPARATORS


@pytest.mark.parametrize(
    ("name", "member", "content"),
    [
        (
            "trips.ods",
            "content.xml",
            '<d><table:table><table:table-row table:number-rows-repeated="90000"/><table:table-row>'
            '<table:table-cell table:number-columns-repeated="1000"/>'
            '<table:table-cell office:value-type="string"/>'
            "</table:table-row></table:table></d>",
        ),
        ("trips.xlsx", "xl/worksheets/a.xml", '<dimension ref="A1:ALM90001"/><c r="ALM90001"><v>1</v></c>'),
    ],
)
def test_a_far_cell_is_refused_before_the_sheet_is_loaded(name, member, content, tmp_path):
    with zipfile.ZipFile(tmp_path / name, "w") as book:
        book.writestr(member, content)
    with pytest.raises(InputError, match="cell ALM90001, which is over the limit of 20,000,000"):
        runcut.load("vehicles", tmp_path / name)
