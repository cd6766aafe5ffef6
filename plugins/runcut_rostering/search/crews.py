"""Single attempts to change how many crews there are, in all or in each group."""

import numpy as np

from runcut.algorithms import Shrinking
from runcut_kernels import Algorithm, Random, Search
from runcut_rostering.encoding import OFF, EncodedInstance, Ints
from runcut_rostering.native.placement import release
from runcut_rostering.native.roster import BALANCING, MENDING, Roster
from runcut_rostering.search.construction import completed
from runcut_rostering.search.trials import cells, keep_if_better, run_briefly, spares, without

_CREWS_PER_MOVED_SPARE = 200
_EFFORT_GROWTH = 1.2
_MOST_EFFORT = 16


class CrewRemoval(Shrinking):
    """One attempt to dismiss crews. Their duties are forced on the others, and a search mends the faults.

    Crews are hired again for the duties whose faults stay. If that makes as many as before, the next
    attempt starts from the new roster, whose spare crews are in the groups that lacked them.
    A failure halves the number dismissed next time, and once that is one, raises the effort.
    """

    def __init__(self, instance: EncodedInstance, mend: Algorithm, per_cell: float) -> None:
        super().__init__(mend)
        self._step = 1 << 30
        self._effort = 1.0
        self._instance = instance
        self._per_cell = per_cell
        self._latest: Roster | None = None

    def run(self, solution: Roster, search: Search) -> None:
        """Make one attempt, unless the roster has the fewest crews already."""
        if self._latest is None or self._latest.size != solution.size:
            self._latest = solution.aiming(MENDING)
        surplus = self._latest.size - self._instance.encoding.fewest
        if not solution.legal and self._instance.rules.cycle == "rotate" and not search.stopped():
            self._solution = solution
            self._effort *= 1 if self.attempt(self._latest, 0, self._effort, search) else _EFFORT_GROWTH
            surplus = self._latest.size - self._instance.encoding.fewest
        if surplus > 0 and not search.stopped():
            self._solution = solution
            self._step = min(self._step, surplus)
            if not self.attempt(self._latest, self._step, self._effort, search):
                self._effort = min(self._effort * (_EFFORT_GROWTH if self._step == 1 else 1), _MOST_EFFORT)
                self._step = max(self._step // 2, 1)

    def without(self, start: Roster, count: int, random: Random) -> Roster:
        """A roster to mend, without the crews that can best be spared."""
        leaving = spares(self._instance, start, random)[:count]
        after = start.after_among(~np.isin(np.arange(start.size), leaving))
        return without(self._instance, start.grid, start.who, leaving, random, after)

    def evaluations(self, trial: Roster, effort: float) -> int:
        """So many for each cell of the grid."""
        return int(self._per_cell * cells(trial) * effort) + 1

    def repaired(self, trial: Roster) -> float:
        """A roster that is being mended costs nothing."""
        return 0

    def conclude(self, start: Roster, trial: Roster, search: Search) -> bool:
        """Hire for the faults that are left, and say whether there are fewer crews all the same."""
        release(trial)
        completed(self._instance.encoding, trial)
        if trial.size <= start.size:
            self._latest = trial
        keep_if_better(self._solution, trial, search)
        return trial.size < start.size


class SpareTransfer(Algorithm):
    """Moves spare crews to the shift and kind of a crew whose balance is large, and keeps that if it pays.

    Exchanging days cannot do this, since a crew keeps its shift and kind. The more crews share a group's
    overtime or idle time, the smaller each one's balance is.
    """

    def __init__(
        self,
        instance: EncodedInstance,
        mend: Algorithm,
        effort: float,
        settle: Algorithm,
        settle_effort: float,
    ) -> None:
        self._instance = instance
        self._mend = mend
        self._effort = effort
        self._settle = settle
        self._settle_effort = settle_effort

    def run(self, solution: Roster, search: Search) -> None:
        """Make one attempt."""
        instance = self._instance
        random = search.random
        if (
            instance.rules.same_shift != "horizon"
            or instance.rules.cycle
            or solution.open
            or search.stopped()
        ):
            return
        groups = instance.encoding.groups_of(solution.grid)
        target = groups[self._needy(solution, random)]
        most = 1 + random.below(1 + solution.size // _CREWS_PER_MOVED_SPARE)
        leaving = [crew for crew in spares(instance, solution, random) if groups[crew] != target][:most]
        if not leaving or target < 0:
            return
        grid = solution.grid.copy()
        seeded = [self._seed(grid, np.flatnonzero(groups == target), random) for _ in leaving]
        who = np.append(solution.who, solution.who[leaving])
        trial = without(instance, np.vstack([grid, *seeded]), who, leaving, random)
        run_briefly(self._mend, trial, search, self._effort)
        if trial.legal:
            trial = trial.aiming(BALANCING)
            run_briefly(self._settle, trial, search, self._settle_effort)
            keep_if_better(solution, trial, search)

    def _needy(self, roster: Roster, random: Random) -> int:
        """The crew furthest against the total's sign, which raises the cost, or else the furthest of all."""
        against = roster.balances * (1 if roster.balances.sum() < 0 else -1)
        helps_cost = against.max() > 0 and random.below(3)
        return int((against if helps_cost else abs(against)).argmax())

    def _seed(self, grid: Ints, members: np.ndarray, random: Random) -> Ints:
        """A new row, with the duties of a member in each week's weekdays."""
        coded = self._instance.encoding
        row = np.full(grid.shape[1], OFF, dtype=np.int32)
        for week in np.unique(coded.week):
            days = coded.weekday & (coded.week == week)
            member = members[random.below(len(members))]
            row[days] = grid[member, days]
            grid[member, days] = OFF
        return row
