"""Random declarations, and a naive twin that follows the same rules on plain numbers, way by way."""

import math
from collections import defaultdict
from itertools import combinations, pairwise, permutations, product
from random import Random
from types import SimpleNamespace

import numpy as np

import runcut_kernels as k

SIZE = 7
TRACED = SimpleNamespace(table=k.Table, where=k.where, maximum=k.maximum)
PLAIN = SimpleNamespace(table=np.asarray, where=lambda test, a, b: a if test else b, maximum=max)


class Spec:
    """Rules that are drawn from a seed. Its methods run on expressions and on numbers alike."""

    def __init__(self, seed, ordered=True, additive=False):
        draw, numbers = Random(seed), np.random.default_rng(seed)
        self.seed, self.ordered, self.additive = seed, ordered, additive
        self.kinds, self.ways = (1, 1) if additive else (draw.choice([1, 1, 2, 3]), draw.choice([1, 1, 2, 3]))
        self.resources = [
            k.Resource(f"r{at}", draw.choice([None, 20, 30, 45]), draw.choice([None, 0]), draw.random() < 0.8)
            for at in range(draw.randint(0, 4))
        ]
        self.habits = [
            set(draw.sample(["refill", "wait", "reset", "check", "state"], draw.randint(0, 3)))
            for _ in self.resources
        ]
        self.endings = [
            draw.choice(["none", "price", "overtime", "step", "least", "excess", "reward"])
            for _ in self.resources
        ]
        self.endings = ["none"] * len(self.endings) if additive else self.endings
        if {"least", "reward"} & set(
            self.endings
        ):  # little dominates then, and a rating keeps 24 alternatives
            self.ways = min(self.ways, 2)
        self.automaton = None
        if not additive and draw.random() < 0.6:
            self.transitions = [
                [draw.choice([0, 1, 2, 0, 1, 2, 0, None]) for _ in range(2)] for _ in range(3)
            ]
            self.transitions[0] = [draw.randrange(3), draw.randrange(3)]
            self.automaton = k.Automaton("pattern", self.transitions)
        self.links = numbers.integers(0, 10, (12, SIZE + 1, SIZE + 1))
        self.items = numbers.integers(0, 10, (12, SIZE + 1))
        self.aside = k.Automaton("aside", 2) if not additive and seed % 3 == 0 else None
        self.fixed = draw.choice([0, 15, 15, 1000])
        self.caps = draw.sample(
            [
                k.Cap("first", most=2),
                k.Cap("first", least=1),
                k.Cap("odd", most_share=0.5),
                k.Cap("odd", least_share=0.3),
            ],
            0 if additive else draw.randint(0, 2),
        )

    def link(self, tools, step, before, after):
        a, b = (SIZE if item is None else item for item in (before, after))
        cell = [tools.table(table)[a, b] for table in self.links]
        if before is not None and after is not None:
            step.allow(cell[step.way] > 1)
        step.pay(
            cell[3 + step.way] + self.fixed * (before is None) + tools.where(step.kind == 1, cell[6] - 4, 0)
        )
        for at, (resource, habits) in enumerate(zip(self.resources, self.habits, strict=True)):
            step.add(
                resource,
                cell[7 + at] - (4 + 2 * step.way) * ("refill" in habits) - step.way * (cell[7 + at] > 3),
            )
            if "reset" in habits:
                step.reset(resource, cell[11] // 3, when=cell[at] > 6)

    def visit(self, tools, step, item):
        cell = [tools.table(row)[item] for row in self.items]
        if self.automaton:
            step.read(self.automaton, cell[11] > 4)
            step.pay(step.state(self.automaton))
        if self.aside:  # only resources depend on it, so graphs leave it out
            step.go(self.aside, (cell[10] > 4) != step.state(self.aside))
        for at, (resource, habits) in enumerate(zip(self.resources, self.habits, strict=True)):
            if self.aside and at == 1:
                step.add(resource, 3 * step.state(self.aside))
            if "wait" in habits:
                step.wait(resource, 2 * cell[at])
            if "check" in habits:
                step.check(resource, 18 + 2 * cell[4 + at], when=cell[8] > 2)
            step.add(
                resource,
                cell[at] + (2 * step.state(self.automaton) if self.automaton and "state" in habits else 0),
            )

    def finish(self, tools, chain):
        for resource, ending in zip(self.resources, self.endings, strict=True):
            value = chain.value(resource)
            if ending == "least":
                chain.forbid("least", 2 - value)
            prices = {
                "price": value / 2,
                "overtime": 3 * tools.maximum(value - 12, 0),
                "step": tools.where(value > 15, 9, 0),
                "excess": tools.maximum(chain.excess(resource) + 3, 0),
                "reward": tools.maximum(14 - value, 0),
            }
            chain.pay(prices.get(ending, 0))
        chain.count("first", chain.kind == 0)
        chain.count("odd", chain.state(self.automaton) == 1 if self.automaton else chain.kind == 1)

    def ratings(self, items, kind):
        """(cost, violation, counts) for each choice of ways."""
        links = list(pairwise([None, *items, None]))
        return [self._follow(links, kind, ways) for ways in product(range(self.ways), repeat=len(links))]

    def _follow(self, links, kind, ways):
        naive = Naive(self, kind)
        for (before, after), naive.way in zip(links, ways, strict=True):
            self.link(PLAIN, naive, before, after)
            if after is not None:
                self.visit(PLAIN, naive, after)
        naive.broken += sum(max(naive.excess(resource), 0) for resource in self.resources if resource.hard)
        self.finish(PLAIN, naive)
        return naive.cost, naive.broken, dict(naive.counts)

    def legal_chains(self, longest=4):
        """By (items, kind), the least cost and the counts."""
        arrange = combinations if self.ordered else permutations
        found = {}
        for length, kind in product(range(1, longest + 1), range(self.kinds)):
            for items in arrange(range(SIZE), length):
                if legal := [
                    (cost, counts) for cost, broken, counts in self.ratings(items, kind) if not broken
                ]:
                    found[items, kind] = min(legal, key=lambda pair: pair[0])
        return found


class Naive:
    """What the documentation says of steps and endings."""

    aside = 0

    def __init__(self, spec, kind):
        self.spec, self.kind, self.cost, self.broken, self.at = spec, kind, 0, 0, 0
        self.values, self.excesses, self.counts = (
            defaultdict(int),
            defaultdict(lambda: -1e15),
            defaultdict(int),
        )

    def allow(self, test):
        self.broken += not test

    def pay(self, amount):
        self.cost += amount

    def forbid(self, name, amount):
        self.broken += max(amount, 0)

    def add(self, resource, amount):
        self.values[resource] += amount
        self.check(resource, resource.limit)
        if resource.floor is not None:
            self.values[resource] = max(self.values[resource], resource.floor)

    def wait(self, resource, until):
        self.values[resource] = max(self.values[resource], until)
        self.check(resource, resource.limit)

    def reset(self, resource, to, when):
        if when:
            self.values[resource] = to

    def check(self, resource, limit, when=True):
        if when and limit is not None:
            self.excesses[resource] = max(self.excesses[resource], self.values[resource] - limit)

    def read(self, automaton, symbol):
        to = self.spec.transitions[self.at][int(symbol)]
        self.broken, self.at = self.broken + (to is None), self.at if to is None else to

    def go(self, automaton, to):
        self.aside = int(to)

    def state(self, automaton):
        return self.aside if automaton is self.spec.aside else self.at

    def value(self, resource):
        return self.values[resource]

    def excess(self, resource):
        return self.excesses[resource]

    def count(self, name, amount):
        self.counts[name] += int(amount)


class Drawn(k.Declaration):
    """A spec for the engine. A chain holds up to four items, which keeps brute force quick."""

    def __init__(self, spec, longest=4):
        self.spec, self.ways, self.length = spec, spec.ways, k.Resource("length", limit=longest)
        super().__init__(SIZE, ordered=spec.ordered, kinds=spec.kinds, caps=spec.caps)

    def link(self, step, before, after):
        self.spec.link(TRACED, step, before, after)

    def visit(self, step, item):
        self.spec.visit(TRACED, step, item)
        step.add(self.length, 1)

    def finish(self, chain):
        self.spec.finish(TRACED, chain)


def optimum(spec):
    """The least cost of a legal partition that keeps the caps, or infinity."""
    by_first = defaultdict(list)
    for (items, _), (cost, counts) in spec.legal_chains().items():
        by_first[min(items)].append((sum(1 << item for item in items), cost, counts))
    best = [{} for _ in range(1 << SIZE)]
    best[0][0, 0, 0] = 0
    for held, states in enumerate(best[:-1]):
        for mask, cost, counts in by_first[(~held & (held + 1)).bit_length() - 1]:
            for (chains, first, odd), so_far in states.items() if not mask & held else ():
                key = chains + 1, first + counts["first"], odd + counts["odd"]
                best[held | mask][key] = min(best[held | mask].get(key, math.inf), so_far + cost)

    def keeps(cap, chains, first, odd):
        total = first if cap.counter == "first" else odd
        least = max(cap.least or 0, (cap.least_share or 0) * chains)
        return least - 1e-9 <= total <= min(cap.most or math.inf, (cap.most_share or math.inf) * chains)

    return min(
        (cost for key, cost in best[-1].items() if all(keeps(cap, *key) for cap in spec.caps)),
        default=math.inf,
    )
