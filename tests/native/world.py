"""Sound objects of every native class, for the fuzzer to start from."""

from functools import cache
from itertools import pairwise

import runcut
from runcut.colgen.pricing import pricing_of
from runcut.parts import Context, NeighborhoodPart, PerturbationPart
from runcut_kernels import Assignment, ChainRules, Chains, Labelling, Network, Permutation, Random
from runcut_kernels.chains.moves import Tails
from runcut_kernels.genetic.operators import Population
from runcut_kernels.lp.master import Master
from runcut_kernels.pricing.fixings import Fixings
from runcut_vehicle_crew.blocks.flow.links import Links
from runcut_vehicle_crew.bounds.given import OnBlocks
from tests.inputs.cases import TABLES

INPUTS = [
    ("crews", "standard", {}),
    ("vehicles", "standard", {}),
    ("vehicle-crew", "standard", {}),
    ("vehicle-crew", "city", {}),
    ("pdt-pae", "standard", {}),
    ("task-roster", "standard", {}),
    ("rostering", "standard", {}),
    ("work-lines", "standard", {}),
]


class Spans(ChainRules):
    def cost(self, items):
        return 10 + items[-1] - items[0], max(len(items) - 3, 0)

    def labelling(self):
        return SpanLabels(self, [3], proves=True)


class SpanLabels(Labelling):
    def steps(self, before, after, phase):
        return [(10 if before is None else 0 if after is None else after - before, after is not None, 0, 0)]


def rows(text):
    header, *lines = (line.split(",") for line in text.splitlines())
    return [dict(zip(header, line, strict=True)) for line in lines]


@cache
def instances():
    found = [
        runcut.load(
            problem, {name: rows(text) for name, text in TABLES[problem].items()}, rules=rules, set=more
        )
        for problem, rules, more in INPUTS
    ]
    found.append(runcut.load("rostering", "sample:depot", rules="city", set={"cycle": "rotate", "days": 7}))
    found.append(runcut.load("vehicles", "sample:electric-town"))
    samples = {"set-cover": "cover", "bdsp": "legs", "mdvsp": "depots", "evsp": "electric"}
    return found + [runcut.load(problem, f"sample:{name}") for problem, name in samples.items()]


def objects():
    """New each time, since the fuzzer changes them."""
    found = [instance.data for instance in instances()]
    solutions = [instance.problem.construct(instance.data, Random(1)) for instance in instances()]
    solutions += [
        Chains(Spans(range(8), range(1, 9), caps=[(2, 0, 1)]), [[0, 1], [2, 5], [3, 4, 6], [7]]),
        Chains(Spans([0] * 6, [0] * 6, ordered=False, kinds=2), [[3, 1], [0, 2, 5], [4]]),
        Permutation(6, lambda order: sum(abs(a - b) for a, b in pairwise(order)), partial=True),
        Assignment(5, 3, sum, delta=lambda values, item, value: value - values[item]),
    ]
    found += [*solutions, *(solution.clone() for solution in solutions), Population(solutions[:2], [1, 2])]
    for own in list(found):
        names = ("blocks", "duties", "legs", "layout", "columns", "rules", "encoding")
        found += [getattr(own, name) for name in names if getattr(own, name, None) is not None]
    found += [own.rules for own in found if isinstance(own, Chains)]
    found += [own.row_rules for own in found if hasattr(own, "row_rules")]
    for chains in (solutions[0], solutions[-5], solutions[-4]):
        pricing = pricing_of(chains.rules, sorted(item for chain in chains for item in chain))
        for chain in chains:
            pricing.pool.add(chain, 1)
        found += [pricing.pool, *pricing.graphs, *(pricer for _, pricer in pricing._pricers)]
        found += [Fixings(pricing.pool.size), Master(pricing.pool, 1, 1, 100, Random(1), 2), chains.links]
    found += [solutions[0].rules.labelling(), Network([1, -1, 0], 5), Tails(), Links(instances()[1].data)]
    model = OnBlocks(instances()[0].data, solutions[0].cost, 8, Random(1))
    model.round()
    (relaxed,) = model._pricings
    found += [*relaxed._graphs, *relaxed._parts.values(), relaxed._joining, model.master._pool]
    found += [own for end in relaxed._ends.values() for own in end[:2] if own]
    return found + list(parts())


def parts():
    for kind in (NeighborhoodPart, PerturbationPart):
        for part in kind.known().values():
            for instance in instances():
                try:
                    settings = {"move": "tails"} if "move" in part.model_fields else {}
                    built = part.model_validate(settings).build(Context(instance.data))
                except (ValueError, AttributeError, runcut.InputError):
                    continue
                yield built
                if not settings:
                    break
