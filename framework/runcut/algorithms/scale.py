"""The size of the costs that a search on chains can change."""

from runcut_kernels import Chains

_SAMPLE = 50
_LEAST_SHARE = 0.03  # of a chain's mean cost


def split_cost(chains: Chains, least_share: float = _LEAST_SHARE) -> tuple[float, float]:
    """A chain's mean cost as (what varies, what is fixed). The fixed part is 0 unless it dwarfs the rest.

    What varies is taken to be at least `least_share` of the whole.
    """
    mean = max(abs(chains.cost) / max(len(chains), 1), 1e-6)
    alone = (chains.rules.cost(chains[chain][:1]) for chain in chains.ids[:_SAMPLE])
    fixed = min((rated[0] if isinstance(rated, tuple) else rated for rated in alone), default=0)
    return (max(mean - fixed, least_share * mean), fixed) if 0.8 * mean < fixed < 0.999 * mean else (mean, 0)
