"""Merging trips, and the dissertation's Algorithm 1."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from functools import reduce

from runcut_pdt_pae.instance import Instance, Piece


def merged(instance: Instance, trips: Iterable[int], longest: int, part: int) -> list[Piece]:
    """Back-to-back trips of one route and block as one. A run over `longest` is cut into `part`s at most."""
    runs: dict[tuple[str, str, int], list[list[Piece]]] = defaultdict(list)
    for trip in trips:
        piece = instance.piece([trip])
        row = instance.trips[trip]
        own = runs[row.day, row.route, instance.bus[trip]]
        if own and own[-1][-1].end == piece.start and instance.connects(own[-1][-1], piece):
            own[-1].append(piece)
        else:
            own.append([piece])
    most = instance.rules.max_piece
    tasks = []
    for run in (run for own in runs.values() for run in own):
        if (whole := reduce(Piece.then, run)).driving <= min(longest, most):
            tasks.append(whole)
            continue
        tasks.append(run[0])
        for piece in run[1:]:
            if tasks[-1].driving + piece.driving <= min(part, most):
                tasks[-1] = tasks[-1].then(piece)
            else:
                tasks.append(piece)
    return sorted(tasks)


def greedy_pieces(instance: Instance, tasks: Sequence[Piece]) -> list[Piece]:
    """Open a piece with the earliest free task, and add every later one that fits.

    Giving each task in turn to the oldest piece that it fits makes the same pieces in one pass.
    """
    rules = instance.rules
    pieces = list[Piece]()
    ending_at: dict[int, list[int]] = defaultdict(list)
    for task in tasks:
        here = ending_at[instance.origin[task.trips[0]]]
        here[:] = sorted(at for at in here if pieces[at].end + rules.max_gap >= task.start)
        for at in here:
            if instance.continues(pieces[at], task):
                grown = pieces[at].then(task)
                if grown.driving <= rules.max_piece and grown.waiting <= rules.max_waiting:
                    pieces[at] = grown
                    here.remove(at)
                    break
        else:
            at = len(pieces)
            pieces.append(task)
        ending_at[instance.destination[task.trips[-1]]].append(at)
    return pieces
