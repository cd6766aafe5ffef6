"""Resuming and clusters see every file of an input."""

import json

import pytest

import runcut
from runcut.experiment.plan import _folders
from tests.runcut_transit.feeds import write_feed

DEPOT = "place,lat,lon,depot\nYARD,{},20,1\n"


@pytest.fixture
def study(tmp_path):
    write_feed(tmp_path / "data/city")
    (tmp_path / "data/city.network").mkdir()
    (tmp_path / "data/city.network/places.csv").write_text(DEPOT.format(10.2))
    (tmp_path / "study.yaml").write_text(json.dumps({"problem": "vehicles", "instances": ["data/city"]}))
    return tmp_path / "study.yaml"


def test_a_change_beside_the_feed_stops_a_resume(study, tmp_path):
    runcut.run_experiment(study, tmp_path / "out")
    (tmp_path / "data/city.network/places.csv").write_text(DEPOT.format(10.3))
    with pytest.raises(runcut.InputError, match="the input changed"):
        runcut.run_experiment(study, tmp_path / "out")


@pytest.mark.parametrize("problem", ["vehicles", "rostering"])
def test_a_cluster_gets_the_same_input(problem, study, tmp_path):
    pytest.importorskip("distributed")
    from runcut.experiment.cluster import ExperimentFiles
    from runcut.experiment.inputs import Found, read_input
    from runcut.experiment.setups import Setups
    from runcut.experiment.spec import Conditions, Instances

    (tmp_path / "data/city/weekday").mkdir()
    (tmp_path / "data/city/weekday/duties.csv").write_text("duty,start,end,worked\n1,6:00,14:00,7:20\n")
    here = read_input(
        Setups(Conditions(problem=problem, stop={"evaluations": 1}), tmp_path),
        Found("city", tmp_path / "data/city", None, Instances(path="city")),
    )
    shipment = ExperimentFiles([here], [])
    for place, content in shipment.files.items():
        (tmp_path / "worker" / place).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / "worker" / place).write_bytes(content)
    assert len(here.files) == (2 if problem == "vehicles" else 1)
    assert runcut.load(problem, tmp_path / "worker" / shipment.places["city"]).sha256 == here.sha256


def test_no_folder_has_the_name_of_a_windows_device():
    assert list(_folders(["con", "NUL.txt", "com1", "console"]).values()) == [
        "_con",
        "_NUL.txt",
        "_com1",
        "console",
    ]
