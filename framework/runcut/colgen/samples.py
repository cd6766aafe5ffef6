"""Legal chains to check labels against: a solution's own, pieces of them, and random ones."""

import math
from bisect import bisect_right
from typing import Any

from runcut_kernels import Chains, KindedChain, Random

_OWN = 60
_RANDOM = 60
_TRIES = 30  # for each next item
_LONGEST = 200


def cost_and_violation(score: Any) -> tuple[float, float]:
    """From any form that `cost` may return."""
    cost, broken = score if isinstance(score, tuple) else (score, 0)
    return cost, sum(broken) if hasattr(broken, "__len__") else broken


def legal_chains(chains: Chains, seed: int = 1) -> list[tuple[list[int], float]]:
    """Some legal chains of the solution's items, each with its cost under the rules."""
    rules = chains.rules
    random = Random(seed)
    items = sorted(item for chain in chains for item in chain)
    found: dict[tuple[int, ...], tuple[list[int], float]] = {}

    def keep(chain: list[int], kind: int) -> bool:
        chain = KindedChain(chain, kind) if rules.kinds > 1 else chain
        cost, broken = cost_and_violation(rules.cost(chain))
        if is_legal := broken < 1e-7 and cost < math.inf:
            found[kind, *chain] = chain, cost
        return is_legal

    for chain in random.shuffled(chains)[:_OWN]:
        keep(list(chain), kind := getattr(chain, "kind", 0))
        begin = random.below(len(chain))
        keep(chain[begin : begin + 1 + random.below(len(chain) - begin)], kind)
    own = len(found)
    for _ in range(_RANDOM if items else 0):
        chain = [items[random.below(1 + random.below(len(items)))]]
        kind = random.below(rules.kinds)
        failures = 0
        keep(chain, kind)
        while failures < _TRIES and len(chain) < _LONGEST and chain[-1] < items[-1]:
            first = bisect_right(items, chain[-1])
            after = items[first + int((len(items) - first) * random.uniform() ** 3)]
            if rules.follows(chain[-1], after) and keep([*chain, after], kind):
                chain = [*chain, after]
                failures = 0
            else:
                failures += 1
    chosen = list(found.values())
    return chosen[:own] + random.shuffled(chosen[own:])[: 3 * _RANDOM]
