"""Algorithms that improve the lines."""

import numpy as np

from runcut.algorithms import best_assignment, group_size
from runcut_kernels import Algorithm, Search
from runcut_work_lines.instance import Instance, Numbers
from runcut_work_lines.lines import Lines
from runcut_work_lines.moves import relink_costs


def first_lines(data: Instance) -> Lines:
    """First lines, in which each trip has the same successor on every day."""
    days: list[Numbers] = [np.arange(data.size)]
    for _ in range(data.days - 1):
        days.append(data.successors[days[-1]])
    return Lines(data.line_rules, np.column_stack(days))


class LineReassignment(Algorithm):
    """For each stretch of days, deal out the lines' trips on those days by an optimal assignment."""

    def __init__(self, size: int, until_legal: bool = False) -> None:
        self._size = size
        self._until_legal = until_legal

    def run(self, solution: Lines, search: Search) -> None:
        """Go through all stretches again and again, until none gains."""
        days = solution.rules.days
        trial = solution.clone()
        stretches = [(begin, end) for begin in range(1, days) for end in range(begin + 1, days + 1)]
        gained = True
        while gained:
            gained = False
            for begin, end in search.random.shuffled(stretches):
                if search.stopped() or (self._until_legal and solution.legal):
                    return
                trial.replace(self._dealt(solution, search, begin, end))
                if search.prefers(trial, solution):
                    solution.assign(trial)
                    search.offer(solution)
                    gained = True

    def _dealt(self, lines: Lines, search: Search, begin: int, end: int) -> Numbers:
        trips = lines.trips
        group = np.array(search.random.shuffled(range(len(trips)))[: group_size(self._size, search)])
        donors = best_assignment(relink_costs(lines, group, begin, end, search.penalties), search)
        trips[group, begin:end] = trips[group[donors], begin:end]
        return trips


class RelaxedSearch(Algorithm):
    """Run an algorithm on a copy whose uneven lines have a weight that a search can vary."""

    def __init__(self, algorithm: Algorithm, weight: float) -> None:
        self._algorithm = algorithm
        self._weight = weight

    def run(self, solution: Lines, search: Search) -> None:
        """Keep the copy's best lines if they are better."""
        relaxed = Lines(solution.rules, solution.trips, self._weight)
        trial = solution.clone()
        trial.replace(search.subsearch(self._algorithm, relaxed, bound=0).best.trips)
        if search.prefers(trial, solution):
            solution.assign(trial)
        search.offer(solution)
