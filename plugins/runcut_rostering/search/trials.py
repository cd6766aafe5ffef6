"""Trying a roster with other crews."""

import math
from collections import defaultdict
from collections.abc import Sequence

import numpy as np

from runcut_kernels import Algorithm, Random, Search
from runcut_rostering.encoding import OFF, EncodedInstance, Ints
from runcut_rostering.native.roster import MENDING, Roster
from runcut_rostering.search.construction import force

_FEWEST_CELLS = 2000  # a tiny roster still needs some thousand moves


def spares(instance: EncodedInstance, roster: Roster, random: Random) -> list[int]:
    """The crews that might go, from the groups with the most to spare first. Unnamed crews go first."""
    coded = instance.encoding
    needs = coded.bounds.by_team
    groups = coded.teams_of(roster.grid).tolist() if needs else [-1] * roster.size
    pinned = (coded.needs[roster.who].max(axis=1) >= 0).tolist()
    load = ((roster.grid != OFF).sum(axis=1) + 1).tolist()
    named = (roster.who < coded.named).tolist()
    order = sorted(range(roster.size), key=lambda c: (pinned[c], named[c], load[c] * (1 + random.uniform())))
    members = defaultdict(list)
    for crew in order:
        members[groups[crew]].append(crew)
    ranked = []
    for group, crews in members.items():
        need = needs.get(group, 0)
        luck = 0.3 + random.uniform()
        for place, crew in enumerate(crews):
            plenty = (len(crews) - place - need - 0.5) / (need + 0.5) * luck
            if plenty > 0 and not pinned[crew]:
                ranked.append((-plenty, crew))
    return [crew for _, crew in sorted(ranked)]


def without(
    instance: EncodedInstance,
    grid: Ints,
    who: Ints,
    leaving: Sequence[int],
    random: Random,
    after: Ints | None = None,
) -> Roster:
    """A roster to mend, in which the duties of the leaving crews are forced on the others."""
    coded = instance.encoding
    staying = np.delete(who, leaving)
    freed = who[list(leaving)]
    freed = np.setdiff1d(freed, staying)
    # A named crew that was dismissed takes over the line of an unnamed one, if there is any.
    for row, crew in zip(np.flatnonzero(staying == coded.named), freed[freed < coded.named], strict=False):
        staying[row] = crew
    trial = Roster(coded.row_rules, np.delete(grid, leaving, 0), staying, MENDING, after)
    forced = [
        (day, duty) for row in grid[list(leaving)].tolist() for day, duty in enumerate(row) if duty != OFF
    ]
    force(trial, forced, random.shuffled(range(trial.size)))
    return trial


def cells(roster: Roster) -> int:
    """The size that efforts are counted by."""
    return max(roster.grid.size, _FEWEST_CELLS)


def run_briefly(algorithm: Algorithm, trial: Roster, search: Search, effort: float) -> None:
    """Spend up to `effort` evaluations a cell. Mending ends with the last fault."""
    bound = 0 if trial.aim == MENDING else -math.inf
    search.subsearch(algorithm, trial, evaluations=int(effort * cells(trial)) + 1, bound=bound, workers=1)


def keep_if_better(solution: Roster, trial: Roster, search: Search) -> None:
    """Give the solution the trial's rows if it is then better."""
    found = solution.clone()
    found.replace(trial.grid, trial.who, trial.after)
    if search.prefers(found, solution):
        solution.assign(found)
    search.offer(solution)
