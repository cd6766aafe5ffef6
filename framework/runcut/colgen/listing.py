"""Listing chains, and the set-partitioning model that a list makes."""

import math
from collections.abc import Sequence
from fractions import Fraction
from itertools import pairwise

import numpy as np

from runcut_kernels import Columns, Search
from runcut_kernels.pricing.enumeration import enumerate_chains
from runcut_kernels.pricing.fixings import Fixings
from runcut_kernels.pricing.graph import Graph
from runcut_kernels.pricing.labelling import Labelling
from runcut_kernels.pricing.pool import Pool

_MOST_ARCS = 4_000_000

Run = list[int]
"""Items that follow each other and stay together. A lone item is a run of one."""
SideRow = tuple[int, int, int]
"""(a, b, c): a x tallies - b x chains <= c."""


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
    held, lengths, entries = np.zeros_like(leads), [], []
    for pool in pools:
        starts, rows = pool.matrix()
        items = pool.items[rows]
        entries.append(items[leads[items]])
        lengths.append(np.add.reduceat(leads[items], starts[:-1], dtype=np.int32))
        held[entries[-1]] = True
    row = np.cumsum(held, dtype=np.int32) - 1
    tallies = np.concatenate([pool.tallies for pool in pools])
    return Columns(
        int(held.sum()),
        np.concatenate([pool.costs for pool in pools]),
        np.r_[0, np.cumsum(np.concatenate(lengths))],
        row[np.concatenate(entries)],
        partition=True,
        weights=[a * tallies - b for a, b, _ in sides],
        limits=[c for *_, c in sides],
    )


def cap_row(limit: float, per_chain: float, other_tally: int, other_chains: int) -> SideRow:
    """tallies <= ceil(limit + per_chain x chains) in whole numbers, since SCIP has no strict inequality."""
    share = as_fraction(per_chain)
    a, b = share.denominator, share.numerator
    return a, b, math.ceil(a * (limit + 1 - 1e-9)) - 1 - a * other_tally + b * other_chains


def as_fraction(share: float) -> Fraction:
    """The nearest fraction with a denominator of up to 10,000."""
    return Fraction(share).limit_denominator(10_000)
