"""`partition`, against brute force with the checker."""

import math

import pytest

from runcut.api.search import improve
from runcut.colgen.listing import cap_row
from runcut_kernels import Cap, Chains, Random
from runcut_transit import Trip
from runcut_vehicle_crew.model.instance import Instance
from runcut_vehicle_crew.papers.runs import merge_tasks
from runcut_vehicle_crew.problems import Crews
from tests.runcut_vehicle_crew.pieces.brute import partitions
from tests.runcut_vehicle_crew.towns import RULE_SETS, as_text, make_timetable, named_rules, random_timetable
from tests.seeds import seeds


def town(seed, rule_set, trips, **changes):
    instance = Instance(
        random_timetable(seed, trips, buses=2 + trips // 8), named_rules(rule_set, **changes), True
    )
    return instance, Crews().construct(instance, Random(1))


def solved(instance, duties, evaluations=10**7, **settings):
    outcome = improve(duties, {"use": "partition", **settings}, data=instance, evaluations=evaluations)
    return outcome, Crews().check(instance, as_text(Crews().tabulate(instance, outcome.best)))


def optimum(instance, rules, runs, pinned=()):
    costs = [math.inf]
    for groups in partitions(runs):
        duties = [*pinned, *([task for run in group for task in run] for group in groups)]
        tables = Crews().tabulate(instance, Chains(rules, map(sorted, duties)))
        if (verdict := Crews().check(instance, as_text(tables))).legal:
            costs.append(verdict.cost)
    return min(costs)


@pytest.mark.parametrize("rule_set", RULE_SETS)
@pytest.mark.parametrize("seed", seeds(3))
def test_without_merging_the_optimum_is_proved(seed, rule_set):
    instance, duties = town(seed, rule_set, 6)
    outcome, verdict = solved(instance, duties, merge_minutes=0)
    least = optimum(instance, duties.rules, [[task] for task in range(duties.rules.size)])
    assert verdict.legal == (least < math.inf)
    if verdict.legal:
        assert (verdict.cost, outcome.bound) == pytest.approx((least, least))
        assert not outcome.notes
    else:
        assert outcome.bound is None


@pytest.mark.parametrize("rule_set", RULE_SETS)
def test_pinned_duties_stay_and_the_rest_is_optimal(rule_set):
    instance, duties = town(2, rule_set, 7, route_change="any")
    duties.pin(first := duties.ids[0])
    outcome, verdict = solved(instance, duties, merge_minutes=0)
    free = [[task] for task in range(duties.rules.size) if task not in duties[first]]
    assert duties[first] in list(outcome.best)
    assert verdict.cost == pytest.approx(optimum(instance, duties.rules, free, [duties[first]]))


def test_merging_stops_at_its_length_and_before_a_break():
    starts = [360, 425, 490, 555, 620, 720, 785]
    trips = [Trip(f"t{at}", "r", at, at + 60, "a", "a", block="b") for at in starts]
    instance = Instance(make_timetable(trips), named_rules("bh-partition"), True)
    duties = Crews().construct(instance, Random(1))
    runs = merge_tasks(duties.rules, range(7), 180)
    assert runs == [[[0, 1, 2], [3], [4], [5, 6]]]
    outcome, verdict = solved(instance, duties)
    assert verdict.cost == pytest.approx(optimum(instance, duties.rules, runs[0]))
    assert outcome.bound is None
    assert "merged 7 tasks into 4" in outcome.notes[0]


@pytest.mark.parametrize("rule_set", RULE_SETS)
def test_a_reduced_list_gains_repeats_and_proves_nothing(rule_set):
    instance, duties = town(3, rule_set, 30, route_change="any")
    duties.replace(duties.ids, [[task] for task in range(duties.rules.size)])
    settings = {"merge_minutes": 0, "most_duties": 20, "bundle_duties": 100}
    (outcome, verdict), (_, again) = (solved(instance, duties, **settings) for _ in "12")
    assert verdict.legal
    assert verdict.cost == again.cost < duties.cost
    assert outcome.bound is None
    assert "not proved" in outcome.notes[0]


@pytest.mark.parametrize(("limit", "share"), [(0, 0.1), (0, 0.5), (0, 1 / 3), (2.4, 0), (3, 0)])
def test_the_cap_row_allows_just_what_the_cap_allows(limit, share):
    (side,) = (Cap(0, most_share=share, round_up=True) if share else Cap(0, most=math.ceil(limit))).sides()
    _, a, b, c = cap_row(side, 1, 4)
    for duties in range(40):
        for splits in range(duties + 1):
            assert (a * splits - b * duties <= c) == (
                splits + 1 <= math.ceil(limit + share * (duties + 4) - 1e-9)
            )
