"""With too few buses or drivers, the summary says which work to leave open. The timetables are invented."""

from itertools import combinations
from random import Random

import pytest

import runcut
from runcut.messages import Note


def shuttles(seed, count):
    draw = Random(seed)
    starts = sorted(draw.sample(range(360, 560), count))
    return [(f"t{number}", start, start + draw.randrange(20, 90)) for number, start in enumerate(starts)]


def tables(trips, buses=None):
    rows = [
        {"trip": name, "start": clock(start), "end": clock(end), "from": "yard", "to": "yard", "block": name}
        for name, start, end in trips
    ]
    fleet = {"fleet": [{"bus": "any", "depot": "yard", "count": buses}]} if buses else {}
    return {"trips": rows, "places": [{"place": "yard", "depot": 1}], **fleet}


def clock(minutes):
    return f"{minutes // 60}:{minutes % 60:02}"


def least_open(trips, most_at_once, gap=0):
    def fits(kept):
        return all(
            sum(start <= at < end + gap for _, start, end in kept) <= most_at_once for _, at, _ in kept
        )

    kept = (own for size in range(len(trips) + 1) for own in combinations(trips, size) if fits(own))
    return length(trips) - max(map(length, kept))


def length(trips):
    return sum(end - start for _, start, end in trips)


def open_trips(result):
    (note,) = [own for own in result.notes if Note.kind_of(own) == "open-work"]
    return note.details["trips"]


@pytest.mark.parametrize("seed", range(6))
def test_too_few_buses_leave_the_fewest_minutes_open(seed):
    trips = shuttles(seed, 10)
    result = runcut.solve("vehicles", tables(trips, buses=2), rules="standard", evaluations=2000)
    names = open_trips(result)
    assert not result.legal
    assert length([own for own in trips if own[0] in names]) == least_open(trips, 2)
    rest = tables([own for own in trips if own[0] not in names], buses=2)
    assert runcut.solve("vehicles", rest, rules="standard", evaluations=2000).legal


@pytest.mark.parametrize("seed", range(6))
def test_too_few_drivers_leave_the_fewest_minutes_open(seed):
    trips = shuttles(seed, 10)
    rules = {"extends": "standard", "change": 5, "quotas": [{"most": 2}]}
    result = runcut.solve("crews", tables(trips), rules=rules, method="annealing", evaluations=20_000)
    names = open_trips(result)
    assert not result.legal
    assert length([own for own in trips if own[0] in names]) == least_open(trips, 2, gap=5)
