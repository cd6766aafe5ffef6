"""The caps on what chains count together, as rows of a model over some of the chains."""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from runcut_kernels import Chains
from runcut_kernels.chains.caps import Side


class CapRow(NamedTuple):
    """One side of a cap for a part. With n chains, the side's `sign` x their total is at most `rooms[n]`."""

    side: Side
    rooms: NDArray[np.float64]


def cap_rows(part: Chains, most_chains: int) -> list[CapRow]:
    """A row for each side of the rules' caps, less what the chains outside the part take of it."""
    counts = np.arange(most_chains + 1) + part.outside_count
    outside = part.outside_counts
    return [CapRow(side, side.room(counts) - side.sign * outside[side.counter]) for side in part.rules.sides]


def reserves(chains: Chains, parts: int) -> list[NDArray[np.float64]]:
    """For each of several parts that are searched at once, the counts that it must leave to the others.

    Each gets an equal share of the room under a cap's upper limit, and only the first may round a cap up.
    """
    count = len(chains) + chains.outside_count
    totals = chains.counts + chains.outside_counts
    kept = np.zeros((parts, len(totals)))
    for counter in {side.counter for side in chains.rules.sides if side.sign > 0}:
        sides = [side for side in chains.rules.sides if side.counter == counter and side.sign > 0]
        room = min(math.floor(side.limit) + side.per_chain * count for side in sides) - totals[counter]
        kept[:, counter] = math.ceil(room * (parts - 1) / parts)
        kept[1:, counter] += any(side.per_chain for side in sides)
    return list(kept)
