"""Whether a change to some chains is worth making."""

from runcut_kernels import Chains, Search

_TOLERANCE = 1e-7


def replace_if_better(chains: Chains, ids: list[int], new: list[list[int]], search: Search) -> float:
    """Legality decides first, and then the penalised cost. The gain is above 0 just if it was made."""
    cost, broken = chains.price(ids, new)
    legal = chains.violation + sum(broken) < _TOLERANCE
    rise = cost + sum(amount * weight for amount, weight in zip(broken, search.penalties, strict=True))
    better = legal if legal != chains.legal else rise < -_TOLERANCE
    if not better:
        return 0.0
    chains.replace(ids, new)
    return max(-rise, 1e-9)
