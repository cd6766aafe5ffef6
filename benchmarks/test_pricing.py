"""The pricers: one round at fixed duals for each labelling, listing, the master, and links between trips."""

import numpy as np
import pytest

import runcut
from benchmarks import invented
from runcut_kernels import Chains, Random, Search
from runcut_kernels.lp.master import Master
from runcut_kernels.pricing.enumeration import enumerate_chains
from runcut_kernels.pricing.graph import Graph
from runcut_kernels.pricing.pool import Pool
from runcut_kernels.pricing.pricer import Pricer
from runcut_pdt_pae.work import WorkRules

pytestmark = pytest.mark.benchmark(group="pricing")

LABELLED = ["crews", "pdt-pae", "bdsp"]


def first_chains(instance):
    if instance.problem.name == "pdt-pae":
        return Chains(
            WorkRules(instance.data, paired=True), [[trip] for trip in range(len(instance.data.trips))]
        )
    return instance.problem.construct(instance.data, Random(1))


class Pricing:
    """A problem's chains, with duals that share their cost out by time."""

    def __init__(self, instance):
        self.chains = first_chains(instance)
        self.rules, self.items = self.chains.rules, sorted(item for chain in self.chains for item in chain)
        self.graph = self.build_graph()
        lengths = (self.rules.ends - self.rules.starts)[self.items]
        self.duals = self.chains.cost * lengths / lengths.sum()

    def build_graph(self):
        return Graph(self.rules.labelling(), self.items)

    def price(self, width):
        pool = Pool(self.rules, self.items)
        prices = np.zeros(self.rules.counters + 1)
        Pricer(self.graph, pool).price(self.duals, prices, 0, width, Search(self.chains, Random(1)))
        return pool

    def list_chains(self):
        pool = Pool(self.rules, self.items)
        enumerate_chains(self.graph, pool, Search(self.chains, Random(1)), most=20_000)
        return pool


@pytest.mark.parametrize("problem", LABELLED)
def test_graph(timed, instance_of, problem):
    assert timed(Pricing(instance_of(problem)).build_graph).arc_count > 0


@pytest.mark.parametrize("width", [4, 64])
@pytest.mark.parametrize("problem", LABELLED)
def test_pricer(timed, instance_of, problem, width):
    assert len(timed(Pricing(instance_of(problem)).price, width)) > 0


@pytest.mark.parametrize("problem", LABELLED)
def test_listing(timed, instance_of, problem):
    assert len(timed(Pricing(instance_of(problem)).list_chains)) > 0


def test_master(timed, instance_of):
    pricing = Pricing(instance_of("crews"))
    unit = pricing.chains.unit

    def fill():
        pool = pricing.price(64)
        for chain in pricing.chains:
            pool.add(chain, 1)
        return pool

    def solve():
        master = Master(fill(), pricing.duals, 0.002 * unit, 20 * unit, Random(1), 0)
        master.solve(500)
        return master.objective

    assert np.isfinite(timed(solve))


def test_links(timed, tmp_path):
    """The exact blocks, whose time goes to pricing links and to the flow."""
    instance = runcut.load("vehicles", invented.timetable(tmp_path, buses=120))
    first = instance.problem.construct(instance.data, Random(1))
    found = timed(runcut.improve, first, {"search": "exact-blocks"}, data=instance.data, workers=1)
    assert found.bound == pytest.approx(found.best.cost)
