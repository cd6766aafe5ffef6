"""Column generation on a grid: an LP over each person's legal rows, a bound, and dives."""

import math

import numpy as np
from numpy.typing import NDArray

from runcut_kernels import Algorithm, Search, ShiftGrid, Solution
from runcut_kernels.grids.master import RowMaster
from runcut_kernels.grids.rows import ResolveRows

_SWEEPS = 20  # of the master, between two rounds of pricing
_ROOT_SHARE = 0.2  # of the budget
_DIVE_SHARE = 0.4  # of what is left, for the first dive
_WIDEST = 4096
_WHOLE = 0.98  # the share of a mixture from which a cell counts as settled
_PACE = 2  # A step fixes this many times its even share of the open cells.
_NOISE = 0.05  # on the shares, so that dives differ
_JUMP = 10  # typical prices. A step that costs more is tried again with other and fewer cells.
_RETRIES = 2
_MOST_STEPS = 100
_ROUNDS_A_STEP = 4


class RowGeneration(Algorithm):
    """Solves the LP and dives from it. Then it frees parts of the grid and dives again, until the budget
    ends.

    Args:
        width: The labels that pricing keeps for each day. For the bound it takes more.
        notes: Where it says why it gave up.
    """

    def __init__(self, width: int, notes: list[str]) -> None:
        self._width = width
        self._notes = notes
        self._master: RowMaster | None = None
        self._rules: object = None
        self._freed = 0.2
        """The share of the cells that a dive frees. It grows while dives end where they began."""

    def run(self, solution: Solution, search: Search) -> None:
        """A later run on the same rules goes on with the parts."""
        if not isinstance(solution, ShiftGrid):
            raise TypeError(f"row generation works on a ShiftGrid, not {type(solution).__name__}")
        for width in (self._width, _WIDEST):
            if not solution.legal:
                ResolveRows(width).run(solution, search)
        if not solution.legal:
            if not search.stopped():
                self._notes.append("There is no bound: some person has no legal row that pricing can find.")
            return
        if self._master is None or self._rules is not solution.rules:
            self._rules = solution.rules
            self._master = RowMaster(solution.rules, self._width)
            self._open(self._master, solution, search)
        while not search.stopped():
            self._dive_again(self._master, solution, search)

    def _open(self, master: RowMaster, grid: ShiftGrid, search: Search) -> None:
        began = search.progress
        master.start_from(grid, False)
        self._prove(master.price(search)[1], grid, search)
        rounds = self._solve_root(master, grid, search, began + _ROOT_SHARE * (1 - began))
        self._duals = master.duals
        round_share = max(search.progress - began, 1e-9) / rounds
        affordable = _DIVE_SHARE * (1 - search.progress) / round_share
        steps = int(min(max(affordable / _ROUNDS_A_STEP, 5), _MOST_STEPS))
        self._dive(master, grid, search, steps, math.inf, (1 + search.progress) / 2)

    def _solve_root(self, master: RowMaster, grid: ShiftGrid, search: Search, until: float) -> int:
        """Returns the number of rounds. The beam widens once it finds little and proves less."""
        unit = grid.rules.unit
        width = self._width
        rounds = 0
        while not rounds or (search.progress < until and not search.stopped()):
            rounds += 1
            cost = master.settle(_SWEEPS, search)
            gain, bound = master.price(search)
            self._prove(bound, grid, search)
            if cost - bound < 0.02 * unit + 1e-4 * abs(cost):
                break
            if (
                gain < 0.002 * unit * grid.size
                and cost - bound > 10 * gain
                and width < _WIDEST
                and rounds % 8 == 0
            ):
                width *= 4
                master.widen(width)
        master.widen(self._width)
        return rounds

    def _prove(self, bound: float, grid: ShiftGrid, search: Search) -> None:
        if bound > -math.inf:
            search.prove(math.ceil(bound - 1e-6) if grid.rules.is_whole else bound - 1e-9 * abs(bound))

    def _dive_again(self, master: RowMaster, grid: ShiftGrid, search: Search) -> None:
        before = grid.cost
        master.start_from(grid, ~self._free_cells(grid, search))
        master.take_duals(self._duals)
        can_gain = self._dive(master, grid, search, 12, before)
        self._freed = min(self._freed * (1 / 1.05 if can_gain and grid.cost >= before else 1.05), 1)

    def _free_cells(self, grid: ShiftGrid, search: Search) -> NDArray[np.bool_]:
        """Some people's days within a window, of any shape from tall to wide."""
        random = search.random
        tall = random.uniform()
        freed = min(self._freed * 4 ** random.uniform() ** 3, 1)
        people = min(max(round(grid.size * freed**tall), 2), grid.size)
        days = min(max(round(grid.days * freed ** (1 - tall)), 7), grid.days)
        first = max(random.below(grid.days - days // 2) - days // 4, 0)
        free = np.zeros((grid.size, grid.days), dtype=bool)
        free[random.shuffled(range(grid.size))[:people], first : first + days] = True
        return free

    def _dive(
        self, master: RowMaster, grid: ShiftGrid, search: Search, steps: int, upper: float, until: float = 1
    ) -> bool:
        """Fix the cells that the LP is surest of, in so many steps.

        Returns whether the LP promised a gain.
        """
        enough = upper - (1 - 1e-6 if grid.rules.is_whole else 0)
        cost = self._solve(master, grid, search, 4 * _ROUNDS_A_STEP, enough)
        if cost > enough:
            return False
        left = float(steps)
        failures = 0
        while not search.stopped():
            _, shares = master.heaviest()
            is_open = shares < _WHOLE
            if not is_open.any():
                break
            noise = np.random.default_rng(search.random.below(1 << 30)).random(shares.shape)
            sureness = shares + _NOISE * (1 + failures) * noise
            least = np.quantile(sureness[is_open], 1 - min(_PACE / left / 3**failures, 1))
            master.save()
            master.fix(is_open & (sureness >= least))
            new_cost = self._solve(master, grid, search, _ROUNDS_A_STEP, upper)
            is_dear = new_cost > min(upper, cost + _JUMP * grid.rules.unit + 0.002 * abs(cost))
            if is_dear and failures < _RETRIES and search.progress < until:
                master.restore()
                failures += 1
            elif new_cost > upper + _JUMP * grid.rules.unit:
                return True
            else:
                cost = new_cost
                left = max(left - (3**-failures if search.progress < until else 1), 1)
                failures = 0
        trial = grid.clone()
        trial.replace(master.heaviest()[0])
        ResolveRows(self._width).run(trial, search)
        if trial.legal and trial.cost <= grid.cost:
            grid.assign(trial)
            search.offer(grid)
        return True

    def _solve(self, master: RowMaster, grid: ShiftGrid, search: Search, rounds: int, enough: float) -> float:
        """About what the LP costs, or a bound on that if one is above `enough`."""
        for _ in range(rounds):
            master.settle(_SWEEPS, search)
            gain, bound = master.price(search)
            if bound > enough:
                return bound
            if gain < 0.01 * grid.rules.unit:
                break
        master.settle(_SWEEPS, search)
        return master.estimate
