import pytest
import xlsxwriter

from runcut.errors import InputError
from runcut_transit import Place, Trip
from tests.runcut_transit.feeds import load

HEADER = "trip,route,start,end,from,to,block\n"
TRIPS = HEADER + "007,1,6:30,7:00,Centro,Porto,\nNO,1,7:10,24:40,Porto,Centro,\n"
PLACES = "place,lat,lon,depot\nCentro,10,20,\nPorto,10.1,20,\n"


def folder(path, **tables):
    path.mkdir(exist_ok=True)
    for name, text in ({"trips": TRIPS} | tables).items():
        (path / f"{name}.csv").write_text(text, encoding="utf-8")
    return path


def test_a_lone_file_has_a_depot_at_no_distance_and_no_deadheads(tmp_path):
    timetable, notes = load(folder(tmp_path) / "trips.csv")
    assert timetable.trips[0] == Trip("007", "1", 390, 420, "Centro", "Porto")
    assert list(timetable.places) == ["Centro", "DEPOT", "Porto"]
    assert timetable.deadhead_matrix().tolist() == [[0, 0, -1], [0, 0, 0], [-1, 0, 0]]
    assert timetable.deadhead("Centro", "Porto") is None
    assert "No depot" in notes


def test_without_a_network_nothing_is_assumed(tmp_path):
    timetable, notes = load(folder(tmp_path, trips=TRIPS.replace("24:40", "7:50")), network=False)
    assert (list(timetable.places), timetable.depot, notes) == (["Centro", "Porto"], "", "")


def test_portuguese_with_hours_and_loose_spelling(tmp_path):
    text = (
        "viagem;linha;início;fim;origem;destino\nNO;1;7h10;24h40;Porto;centro \n007;1;6h30;7h;Centro;Porto\n"
    )
    (tmp_path / "horários.csv").write_bytes(text.encode())
    assert load(tmp_path / "horários.csv") == load(folder(tmp_path / "clean"))


def test_a_workbook_is_the_folder(tmp_path):
    with xlsxwriter.Workbook(tmp_path / "book.xlsx") as book:
        for name, text in {"Places": PLACES, "Trips": TRIPS}.items():
            sheet = book.add_worksheet(name)
            for row, line in enumerate(text.splitlines()):
                sheet.write_row(row, 0, line.split(","))
        sheet.write(2, 3, 1480 / 1440, book.add_format({"num_format": "[h]:mm"}))
    assert load(tmp_path / "book.xlsx") == load(folder(tmp_path / "clean", places=PLACES))


def test_places_that_are_both_listed_stay_apart(tmp_path):
    trips = HEADER + "1,,6:00,7:00,Centro,centro,\n"
    timetable, _ = load(folder(tmp_path, trips=trips, places="place\nCentro\ncentro\n"))
    assert (timetable.trips[0].origin, timetable.trips[0].destination) == ("Centro", "centro")


def test_deadheads_are_given_or_estimated(tmp_path):
    timetable, notes = load(folder(tmp_path, places=PLACES, deadheads="from,to,minutes\ncentro,Porto,49.2\n"))
    assert timetable.deadhead("Centro", "Porto") == 50
    assert timetable.deadhead("Porto", "Centro") == 50
    assert timetable.places["DEPOT"].lat == 10.05
    assert "Estimated 5 deadhead times" in notes


@pytest.mark.parametrize(("given", "minutes"), [("", 12), ("Porto,Centro,20\n", 20)])
def test_the_inputs_blocks_cap_estimates_but_not_given_times(tmp_path, given, minutes):
    trips = HEADER + "1,,6:00,7:00:50,Centro,Porto,b\n2,,7:12:10,8:00,Centro,Porto,b\n"
    timetable, _ = load(folder(tmp_path, trips=trips, places=PLACES, deadheads="from,to,minutes\n" + given))
    assert timetable.deadhead("Porto", "Centro") == minutes


def test_options_of_places_and_routes(tmp_path):
    places = "place,group,relief,break,depot\nCentro,north,0,,0\nPorto,,,0,0\nYard,,,,1\n"
    timetable, notes = load(folder(tmp_path, places=places, routes="route,group\n1,east\n"))
    assert timetable.places["Centro"] == Place("Centro", "Centro", None, None, "north", False, True)
    assert timetable.places["Porto"] == Place("Porto", "Porto", None, None, "Porto", True, False)
    assert (timetable.depot, timetable.route_groups) == ("Yard", {"1": "east"})
    assert "no time to or from the depot Yard for Centro, Porto" in notes


def test_likely_slips_get_a_note(tmp_path):
    deadheads = "from,to,minutes\nPortu,Centro,5\nGaragem,Centro,9\n"
    timetable, notes = load(folder(tmp_path, deadheads=deadheads))
    assert timetable.deadhead(timetable.depot, "Centro") == 9
    assert "Deadheads at Portu are not needed" in notes


@pytest.mark.parametrize(
    ("tables", "message"),
    [
        ({"trips": HEADER}, "has no trips"),
        ({"trips": TRIPS + "3,1,23:35,0:20,a,b,\n"}, r"trips.csv, row 4: .*write 24:20"),
        ({"trips": TRIPS + "007,1,9:00,9:20,a,b,\n"}, "row 4: trip 007 is also on row 2"),
        ({"trips": TRIPS + "3,1,9:00,9:20,,b,\n"}, "row 4: column 'from' is empty"),
        ({"places": "place,depot\na,1\nb,1\n"}, "row 3: row 2 is the depot already"),
        ({"places": "place,lat,lon\na,120,10\n"}, "row 2: '120' in column 'lat' is above 90"),
        ({"places": "place\nPORTO\nporto\n"}, "row 2: 'Porto' in column 'to' could be"),
        ({"deadheads": "from,to,minutes\na,b,-3\n"}, "row 2: a deadhead takes from 0"),
        ({"deadheads": "from,to,minutes\na,b,3\na,b,4\n"}, "row 3: an earlier row gives 3"),
    ],
)
def test_faults(tmp_path, tables, message):
    with pytest.raises(InputError, match=message):
        load(folder(tmp_path, **tables))
