"""Two invented problems, written in Python as a plugin's author would: a tour, and jobs in chains."""

from collections.abc import Iterator, Sequence
from itertools import combinations, pairwise, permutations

from runcut_kernels import ChainRules, Chains, Neighborhood, Random, Solution


class Tour(Solution):
    def __init__(self, size: int, seed: int = 1) -> None:
        random = Random(seed)
        self.points = [(random.below(100), random.below(100)) for _ in range(size)]
        self.order = list(range(size))
        self.rescore()

    def gap(self, one: int, other: int) -> int:
        (x, y), (u, v) = self.points[one], self.points[other]
        return abs(x - u) + abs(y - v)

    def length(self, order: Sequence[int]) -> int:
        return sum(self.gap(one, other) for one, other in pairwise([*order, order[0]]))

    def evaluate(self) -> int:
        return self.length(self.order)

    def copy(self) -> "Tour":
        twin = Tour.__new__(Tour)
        twin.points, twin.order = self.points, list(self.order)
        return twin

    def optimum(self) -> int:
        return min(self.length([0, *rest]) for rest in permutations(range(1, len(self.order))))


class UnpricedTwoOpt(Neighborhood):
    def sample(self, tour, random):
        one, other = sorted([random.below(len(tour.order)), random.below(len(tour.order))])
        return (one, other) if one < other else None

    def moves(self, tour):
        size = len(tour.order)
        return [(one, other) for one, other in combinations(range(size), 2) if 1 < other - one < size - 1]

    def apply(self, tour, move):
        one, other = move
        tour.order[one + 1 : other + 1] = tour.order[other:one:-1]


class TwoOpt(UnpricedTwoOpt):
    def price(self, tour, move):
        a, b, c, d = (tour.order[(at + step) % len(tour.order)] for at in move for step in (0, 1))
        return tour.gap(a, c) + tour.gap(b, d) - tour.gap(a, b) - tour.gap(c, d)


class Jobs(ChainRules):
    """A chain pays for its span. Rule 0: overlaps. Rule 1: too much work. Rule 2: a cap on long waits."""

    def __init__(self, size: int, seed: int = 1, caps=((0, 0.3, 2),)) -> None:
        random = Random(seed)
        self.begin = sorted(random.below(300) for _ in range(size))
        self.finish = [begin + 10 + random.below(40) for begin in self.begin]
        super().__init__(self.begin, self.finish, caps=caps, unit=200, penalties=[20, 20, 300])

    def waits(self, items):
        return [self.begin[after] - self.finish[before] for before, after in pairwise(items)]

    def cost(self, items):
        work = sum(self.finish[item] - self.begin[item] for item in items)
        overlap = sum(-wait for wait in self.waits(items) if wait < 0)
        return 200 + self.finish[items[-1]] - self.begin[items[0]], [overlap, max(0, work - 120)]

    def tally(self, items):
        return int(any(wait > 50 for wait in self.waits(items)))

    def naive_score(self, chains) -> tuple[float, tuple[float, ...]]:
        chains = list(chains)
        scores = [self.cost(chain) for chain in chains]
        allowed = -(-3 * len(chains) // 10)
        excess = max(0, sum(map(self.tally, chains)) - allowed) if self.sides else 0
        broken = [sum(score[1][rule] for score in scores) for rule in (0, 1)]
        return sum(score[0] for score in scores), (*broken, excess, 0, 0, 0, 0)

    def optimum(self) -> float:
        scores = map(self.naive_score, partitions(self.size))
        return min(cost for cost, broken in scores if not any(broken))


def partitions(size: int) -> Iterator[list[list[int]]]:
    if size == 0:
        yield []
        return
    for rest in partitions(size - 1):
        yield [*rest, [size - 1]]
        for at, chain in enumerate(rest):
            yield [*rest[:at], [*chain, size - 1], *rest[at + 1 :]]


def singletons(size: int, seed: int = 1) -> Chains:
    return Chains(Jobs(size, seed), [[item] for item in range(size)])


def scattered(size: int, seed: int = 1) -> Chains:
    """Items dealt at random, so that most rules are broken."""
    random = Random(seed)
    owners = [random.below(max(2, size // 3)) for _ in range(size)]
    chains = [[item for item in range(size) if owners[item] == owner] for owner in sorted(set(owners))]
    return Chains(Jobs(size, seed), chains)


def assert_sound(chains: Chains) -> None:
    """Every item is in one chain, in order, and the kept score is the true one."""
    assert sorted(item for chain in chains for item in chain) == list(range(chains.rules.size))
    for chain in chains.ids:
        assert chains[chain] == sorted(chains[chain]) != []
        assert {chains.chain_of(item) for item in chains[chain]} == {chain}
    assert chains[chains.spare] == []
    assert (chains.cost, chains.violations) == chains.rules.naive_score(chains)
