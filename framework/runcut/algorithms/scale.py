"""The size of the costs that a search on chains can change."""

from collections.abc import Sequence

from runcut_kernels import Chains

_SAMPLE = 50
_LEAST_SHARE = 0.03  # of a chain's mean cost


def split_cost(chains: Chains, least_share: float = _LEAST_SHARE) -> tuple[float, float]:
    """A chain's mean cost as (what varies, what is fixed). The fixed part is 0 unless it dwarfs the rest.

    What varies is taken to be at least `least_share` of the whole.
    """
    mean = max(abs(chains.cost) / max(len(chains), 1), 1e-6)
    fixed = min((_cost(chains, chains[chain][:1]) for chain in chains.ids[:_SAMPLE]), default=0)
    return (max(mean - fixed, least_share * mean), fixed) if 0.8 * mean < fixed < 0.999 * mean else (mean, 0)


def mean_saving(chains: Chains) -> float:
    """What a chain saves in the mean by losing one item, over a sample. It is 0 if no chain has two."""
    savings = []
    for items in (list(chains[chain]) for chain in chains.ids[:_SAMPLE] if len(chains[chain]) > 1):
        whole = _cost(chains, items)
        places = range(0, len(items), 1 + len(items) // _SAMPLE)
        savings += [whole - _cost(chains, items[:at] + items[at + 1 :]) for at in places]
    return sum(savings) / max(len(savings), 1)


def _cost(chains: Chains, items: Sequence[int]) -> float:
    rated = chains.rules.cost(items)
    return float(rated[0] if isinstance(rated, tuple) else rated)
