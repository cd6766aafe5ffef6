"""Listing chains, and the set-partitioning model that a list makes."""

import math
from collections.abc import Sequence
from fractions import Fraction
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from runcut_kernels import Columns, Search
from runcut_kernels.chains.caps import Side
from runcut_kernels.pricing.enumeration import enumerate_chains
from runcut_kernels.pricing.fixings import Fixings
from runcut_kernels.pricing.graph import Graph
from runcut_kernels.pricing.labelling import Labelling
from runcut_kernels.pricing.pool import Pool

_MOST_ARCS = 4_000_000

Run = list[int]
"""Items that follow each other and stay together. A lone item is a run of one."""


class SideRow(NamedTuple):
    """One side of a cap in whole numbers: per_count x a counter's total - per_chain x the chains <= limit."""

    counter: int
    per_count: int
    per_chain: int
    limit: int


def list_chains(labelling: Labelling, runs: Sequence[Run], search: Search, most: int) -> Pool | None:
    """Every legal chain that keeps the runs whole. None if there are over `most`, or the budget ran out.

    A run is a row of fixed links rather than one long item, so that the rules price it as it is.
    """
    items = sorted(item for run in runs for item in run)
    graph = Graph(labelling, items, _MOST_ARCS)
    if not graph.complete:
        return None
    row = {item: at for at, item in enumerate(items)}
    graph.restrict(Fixings(len(items), [(row[a], row[b]) for run in runs for a, b in pairwise(run)]))
    pool = Pool(labelling.rules, items)
    return pool if enumerate_chains(graph, pool, search, most=most + 1) else None


def as_columns(pools: Sequence[Pool], runs: Sequence[Run], sides: Sequence[SideRow]) -> Columns:
    """The pools' chains, one pool after another, with a row for each run that one of them holds."""
    leads = np.zeros(pools[0].rules.size, dtype=bool)
    leads[[run[0] for run in runs]] = True
    held = np.zeros_like(leads)
    lengths = []
    entries = []
    for pool in pools:
        starts, rows = pool.matrix()
        items = pool.items[rows]
        entries.append(items[leads[items]])
        lengths.append(np.add.reduceat(leads[items], starts[:-1], dtype=np.int32))
        held[entries[-1]] = True
    row = np.cumsum(held, dtype=np.int32) - 1
    counts = np.concatenate([pool.counts for pool in pools])
    return Columns(
        int(held.sum()),
        np.concatenate([pool.costs for pool in pools]),
        np.r_[0, np.cumsum(np.concatenate(lengths))],
        row[np.concatenate(entries)],
        partition=True,
        weights=[side.per_count * counts[:, side.counter] - side.per_chain for side in sides],
        limits=[side.limit for side in sides],
    )


def cap_row(side: Side, other_total: float, other_chains: int) -> SideRow:
    """A side as a row for some chains, beside others that stay. SCIP has no strict inequality."""
    share = as_fraction(side.per_chain)
    limit = share.denominator * (side.limit - side.sign * other_total) + share.numerator * other_chains
    return SideRow(side.counter, int(side.sign) * share.denominator, share.numerator, math.floor(limit))


def as_fraction(share: float) -> Fraction:
    """The nearest fraction with a denominator of up to 10,000."""
    return Fraction(share).limit_denominator(10_000)
