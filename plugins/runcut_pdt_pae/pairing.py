"""From pieces to duties: a matching, with one variable for each legal pair."""

from bisect import bisect_left, bisect_right
from collections.abc import Sequence

import numpy as np

from runcut.exact import IntegerModel, Status
from runcut_kernels import Search
from runcut_pdt_pae.instance import Duty, Instance, Piece

Pair = tuple[int, int]

_LEAST_SECONDS = 1.0  # even past the deadline, since a greedy pairing wastes what the search found


def legal_pairs(instance: Instance, pieces: Sequence[Piece]) -> list[Pair]:
    """Positions in `pieces`, which are sorted."""
    rules = instance.rules
    leaving = dict[int, list[int]]()
    for at, piece in enumerate(pieces):
        leaving.setdefault(instance.origin[piece.trips[0]], []).append(at)
    starts = [piece.start for piece in pieces]
    pairs = []
    for at, first in enumerate(pieces):
        there = leaving.get(instance.destination[first.trips[-1]], [])
        low = bisect_left(there, first.end, key=starts.__getitem__)
        high = bisect_right(there, first.end + rules.max_break - first.waiting, key=starts.__getitem__)
        for other in there[low:high]:
            second = pieces[other]
            pause = second.end - first.start - first.driving - second.driving
            if rules.min_break <= pause <= rules.max_break and instance.connects(first, second):
                pairs.append((at, other))
    return pairs


def extra_costs(instance: Instance, pieces: Sequence[Piece], pairs: Sequence[Pair]) -> list[float]:
    """What each pair costs beyond its two pieces as duties of their own. Mostly negative."""
    alone = [instance.duty_cost((piece,)) for piece in pieces]
    ideal = instance.rules.ideal_duty
    return [
        instance.price(pieces[a].driving + pieces[b].driving, ideal) - alone[a] - alone[b] for a, b in pairs
    ]


def greedy_pairs(pairs: Sequence[Pair], costs: Sequence[float]) -> list[Pair]:
    """Disjoint pairs, those that save most first."""
    chosen = []
    taken = set[int]()
    for cost, pair in sorted(zip(costs, pairs, strict=True)):
        if cost < 0 and taken.isdisjoint(pair):
            chosen.append(pair)
            taken.update(pair)
    return chosen


def duties_of(pieces: Sequence[Piece], pairs: Sequence[Pair]) -> list[Duty]:
    """A duty for each pair, and one for each piece that is in none."""
    paired = {at for pair in pairs for at in pair}
    alone: list[Duty] = [(piece,) for at, piece in enumerate(pieces) if at not in paired]
    return sorted([*alone, *((pieces[a], pieces[b]) for a, b in pairs)])


def shortage_price(instance: Instance, pieces: Sequence[Piece]) -> float:
    """More than any pairing costs, so that a driver more outweighs every saving."""
    rules = instance.rules
    return 1 + rules.unused * rules.ideal_duty * len(pieces) + rules.overtime * sum(p.driving for p in pieces)


def match(
    instance: Instance, pieces: Sequence[Piece], fixed: Sequence[Duty], search: Search, notes: list[str]
) -> list[Duty]:
    """The cheapest duties among those that lack the fewest drivers. Only the clock or Ctrl-C stops it."""
    from scipy.sparse import coo_array

    if not (pairs := legal_pairs(instance, pieces)):
        return duties_of(pieces, [])
    costs = extra_costs(instance, pieces, pairs)
    model = IntegerModel()
    model.add_variables(costs)
    ends = (np.ravel(pairs), np.repeat(np.arange(len(pairs)), 2))
    model.add_rows(coo_array((np.ones(2 * len(pairs)), ends), (len(pieces), len(pairs))).tocsr(), upper=1)
    first = set(greedy_pairs(pairs, costs))
    start = [float(pair in first) for pair in pairs]
    if instance.ready is not None:
        _limit_starts(model, instance, pieces, pairs, fixed)
        start.append(instance.shortage([*fixed, *duties_of(pieces, list(first))])[0])
    model.warm_start(start)
    seconds = None if search.seconds_left is None else max(search.seconds_left, _LEAST_SECONDS)
    found = model.solve(seconds=seconds, should_stop=lambda: search.control.stopping)
    if found.status is not Status.OPTIMAL:
        notes.append("The matching was cut short, so cheaper duties may exist on the same pieces.")
    values = start if found.values is None else found.values
    return duties_of(pieces, [pair for at, pair in enumerate(pairs) if values[at] > 0.5])


def _limit_starts(
    model: IntegerModel,
    instance: Instance,
    pieces: Sequence[Piece],
    pairs: Sequence[Pair],
    fixed: Sequence[Duty],
) -> None:
    """Until each time that a driver gets ready, no more duties start than drivers were ready, or missing."""
    starts = np.sort([piece.start for piece in pieces] + [duty[0].start for duty in fixed])
    seconds = np.array([pieces[second].start for _, second in pairs])
    ready = np.sort(instance.ready or [])
    (missing,) = model.add_variables([shortage_price(instance, pieces)], upper=len(starts))
    for time in [*np.unique(ready), np.inf]:
        if (lacking := int(np.searchsorted(starts, time) - np.searchsorted(ready, time))) > 0:
            model.add_row([*np.flatnonzero(seconds < time), missing], lower=lacking)
