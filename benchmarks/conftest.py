"""What the suites share: an instance of each problem, and one way to time a call."""

from functools import cache

import pytest

import runcut
from benchmarks import invented

INPUTS = {
    "vehicles": invented.town,
    "crews": invented.timetable,
    "vehicle-crew": invented.town,
    "pdt-pae": invented.timetable,
    "task-roster": invented.tasks,
    "rostering": invented.duties,
    "work-lines": invented.coaches,
    "set-cover": invented.cover,
    "bdsp": invented.legs,
    "mdvsp": invented.multi_depot,
    "evsp": invented.electric,
}
ROUNDS = 5


@pytest.fixture(scope="session")
def instance_of(tmp_path_factory):
    @cache
    def load(problem):
        if problem == "rota":
            return runcut.load("rostering", "sample:depot", rules={"days": 7, "cycle": "rotate"})
        if problem == "shifting":
            return runcut.load("vehicle-crew", "sample:town", rules={"trip_shift": 3})
        if problem == "electric":
            return runcut.load("vehicle-crew", "sample:electric-town", rules="city")
        return runcut.load(problem, INPUTS[problem](tmp_path_factory.mktemp(problem)))

    return load


@pytest.fixture
def timed(benchmark):
    """Times a call and returns its result. A fixed number of rounds keeps the suites short."""

    def call(function, *arguments, **options):
        return benchmark.pedantic(function, arguments, options, rounds=ROUNDS, warmup_rounds=1)

    return call
