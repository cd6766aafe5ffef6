"""Column generation as an algorithm: the LP, a bound, and dives."""

import math
from collections.abc import Callable

from runcut.colgen.bound import prove
from runcut.colgen.closing import close_gap
from runcut.colgen.link_dive import LinkDive
from runcut.colgen.pricing import pricing_of
from runcut.colgen.relaxation import Priced
from runcut.colgen.replay import broken_promise, order_note
from runcut.covering.rounding import rounded_up
from runcut.messages import GAVE_UP
from runcut_kernels import Algorithm, Chains, Random, Search
from runcut_kernels.pricing.pool import Pool

_ROOT_ROUNDS = 40
_ROOT_TOLERANCE = 0.001
_WIDEST_GAP = 0.15  # beyond it, an unfinished bound says more about the clock than about the solution


class ColumnGeneration(Algorithm):
    """Solves the LP over all legal chains, proves a bound and dives for whole chains.

    `used_columns`, if given, gets the columns that the dives used.
    """

    def __init__(
        self,
        width: int,
        dives: int,
        failures: int,
        prove: bool,
        most_arcs: int,
        notes: list[str],
        listed: int = 0,
        used_columns: Callable[[Pool], None] | None = None,
    ) -> None:
        self._width = width
        self._dives = dives
        self._failures = failures
        self._prove = prove
        self._listed = listed
        self._too_many = math.inf  # items, which once needed too many arcs
        self._most_arcs = most_arcs
        self._notes = notes
        self._used_columns = used_columns

    def run(self, solution: Chains, search: Search) -> None:
        """Work on the chains that are not pinned. The bound is reported only if none is."""
        if not isinstance(solution, Chains):
            raise TypeError(f"column generation works on Chains, not {type(solution).__name__}")
        free = solution.free_ids
        if not free or search.stopped():
            return
        whole = len(free) == len(solution) and solution.left_out is None
        part = solution if whole else solution.part(free)
        items = sorted(item for chain in part for item in chain)
        if len(items) >= self._too_many:
            return
        pricing = pricing_of(part.rules, items, self._most_arcs, search)
        if not pricing.complete:
            self._too_many = math.inf if search.stopped() or not whole else len(items)
            if self._prove and search.stopped():
                self._notes.append("There is no bound: column generation needs a longer time limit.")
            elif self._prove:
                self._notes.append(f"There is no bound: pricing would need over {self._most_arcs:,} arcs.")
            return
        # Pins and prices on deviations make another problem, whose bound says nothing of the true one.
        is_other_problem = not whole or part.rules.deviation_price or part.rules.is_restriction
        proves = self._prove and pricing.proves and not is_other_problem
        if proves and (fault := broken_promise(part)):
            self._notes.append(f"There is no bound, since the labels are wrong: {fault}.")
            return
        relaxation = Priced(part, pricing, search)
        upper = part.cost if part.legal else math.inf
        relaxation.open(self._width, upper)
        relaxation.solve(self._width, _ROOT_ROUNDS, _ROOT_TOLERANCE, upper)
        step = getattr(part.rules, "cost_step", 0)
        if proves:
            bound = float(rounded_up(prove(relaxation, self._width, upper, self._most_arcs), step))
            if not search.stopped() or bound > (1 - _WIDEST_GAP) * part.cost:
                search.prove(bound)
                self._notes += filter(None, [order_note(part)])
            elif search.bound == -math.inf:
                self._notes.append("There is no bound: column generation needs a longer time limit.")
        dive = LinkDive(relaxation, self._width, upper)
        for _ in range(self._dives):
            dive.run(self._failures * _patience(search.random))
            if not search.spend():  # A dive that ends at its root costs something too.
                break
        if self._dives and search.stopped():
            dive.round_off()
        if self._used_columns:
            self._used_columns(dive.used)
        if dive.best:
            solution.replace(free, dive.best)
            search.offer(solution)
        if not (dive.best or solution.legal or search.stopped()) and self._dives and self._prove:
            self._notes.append(
                f"{GAVE_UP}column generation's dives met no legal solution. branch-and-price goes on "
                "until it does."
            )
        if (
            proves
            and self._listed
            and solution.legal
            and not search.stopped()
            and search.bound < solution.cost
        ):
            closed = close_gap(relaxation, solution, self._listed)
            if closed is not None:
                search.prove(min(float(rounded_up(closed, step)), solution.cost))
            elif not search.stopped():
                self._notes.append(
                    f"{GAVE_UP}a better solution could have any of over {self._listed:,} chains, so "
                    "they were not listed."
                )


def _patience(random: Random) -> int:
    """Mostly 1, and each doubling half as often: no one length of search suits all subproblems."""
    return min(int(1 / (1 - random.uniform())), 16)
