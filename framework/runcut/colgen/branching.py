"""Branch and price: an exact LP over all legal chains at each node of a tree, for small problems."""

import heapq
import math
from collections import Counter
from dataclasses import dataclass, field, replace
from itertools import count, pairwise

import numpy as np

from runcut.algorithms.replacement import replace_if_better
from runcut.colgen.exact_master import ExactMaster, Limits, Solved
from runcut.colgen.model import improve_among, items_of
from runcut.colgen.pricing import Pricing, has_labels, pricing_of
from runcut.colgen.replay import broken_promise
from runcut.covering.rounding import rounded_up
from runcut.messages import GAVE_UP, Note
from runcut_kernels import Algorithm, Chains, Search

_MOST_ARCS = 4_000_000
_NODES_BEFORE_LISTING = 100
_FRACTION = 1e-5


class BranchAndPrice(Algorithm):
    """Ends with a proved optimum, or the proof that no solution is legal, or else says why not.

    Args:
        listed: Where at most so many chains are legal, or could be in a better solution, SCIP chooses among
            them.
        notes: Where it says why it gave up.
    """

    def __init__(self, listed: int, notes: list[str]) -> None:
        self._listed = listed
        self._notes = notes

    def run(self, solution: Chains, search: Search) -> None:
        """Improve the chains, and prove what the budget allows."""
        if not isinstance(solution, Chains):
            raise TypeError(f"branch and price works on Chains, not {type(solution).__name__}")
        if search.stopped() or not items_of(solution):
            return
        if why := self._settle(solution, search):
            self._notes.append(Note(f"{GAVE_UP}branch and price {why}.", kind="gave-up", weight=-1))
        elif not solution.legal:
            self._notes.append(Note("It is proved that no solution is legal.", kind="infeasible", weight=3))
            search.prove(math.inf)

    def _settle(self, chains: Chains, search: Search) -> str:
        rules = chains.rules
        if len(chains.free_ids) < len(chains) or rules.deviation_price or rules.is_restriction:
            return "proves nothing where chains are pinned, kept near a start, or only some of the solutions"
        if not has_labels(rules):
            return "needs chains in order, with declared rules or labels, and no pairs"
        pricing = pricing_of(rules, items_of(chains), _MOST_ARCS, search)
        if not pricing.complete:
            return "ran out of time" if search.stopped() else f"would need over {_MOST_ARCS:,} arcs"
        if not pricing.proves or broken_promise(chains):
            return "needs labels that keep every legal chain at its cost"
        return _Tree(chains, pricing, search, self._listed).search_all()


@dataclass(order=True)
class _Node:
    bound: float
    age: int
    limits: Limits = field(compare=False)


class _Tree:
    def __init__(self, chains: Chains, pricing: Pricing, search: Search, listed: int) -> None:
        self._chains = chains
        self._pricing = pricing
        self._search = search
        self._listed = listed
        self._master = ExactMaster(chains, pricing, search)
        self._step = getattr(chains.rules, "cost_step", 0) if chains.left_out is None else 0
        self._ages = count(0, -1)

    @property
    def _upper(self) -> float:
        return self._chains.cost if self._chains.legal else math.inf

    def search_all(self) -> str:
        """Best first, with a plunge from each node that it takes up. Returns why it gave up, if it did."""
        waiting: list[_Node] = []
        unsettled: list[float] = []
        node: _Node | None = _Node(-math.inf, 0, Limits(0, self._pricing.pool.size))
        solved_nodes = 0
        while node is not None:
            solved = self._master.solve(node.limits, self._cutoff())
            node.bound = max(node.bound, solved.bound)
            solved_nodes += 1
            if self._search.stopped():
                self._prove([node.bound, *unsettled, *(own.bound for own in waiting)])
                return f"ran out of time after {solved_nodes:,} nodes"
            if solved_nodes == 1:
                root = solved
                if not solved.is_feasible and node.bound < self._cutoff() and self._is_infeasible(root):
                    return ""
            if solved_nodes == _NODES_BEFORE_LISTING and self._close_by_listing(root):
                return ""
            below = [] if node.bound >= self._cutoff() else self._branches(node.limits, solved)
            if not below and node.bound < self._cutoff():
                unsettled.append(node.bound)
            children = [_Node(node.bound, next(self._ages), limits) for limits in below]
            for child in children[1:]:
                heapq.heappush(waiting, child)
            self._prove([*unsettled, *(own.bound for own in (*children[:1], *waiting[:1]))])
            is_done = not waiting or waiting[0].bound >= self._cutoff()
            node = children[0] if children else None if is_done else heapq.heappop(waiting)
        self._prove(unsettled)
        if any(bound < self._cutoff() for bound in unsettled) and not self._close_by_listing(root):
            return "met an LP that it could not settle, and had too many chains to list"
        return ""

    def _cutoff(self) -> float:
        """A node with this bound has no better solution, as far as pricing's precision can tell."""
        return self._upper - max(self._step * (1 - 1e-3), self._master.tolerance)

    def _prove(self, bounds: list[float]) -> None:
        lowest = min(bounds, default=math.inf)
        if lowest >= self._cutoff():
            lowest = self._upper
        if math.isfinite(lowest):
            self._search.prove(min(float(rounded_up(lowest, self._step)), self._upper))

    def _is_infeasible(self, root: Solved) -> bool:
        """Whether the bound is above what any solution could cost, by a list of all legal chains."""
        pool = self._pricing.list(root.duals, root.prices, math.inf, self._listed, self._search)
        if pool is None:
            return False
        optional = self._chains.rules.optional_groups
        prices = optional.prices[np.isfinite(optional.prices)].sum() if optional else 0
        dearest_item = (pool.costs / np.diff(pool.matrix()[0])).max(initial=0)
        return bool(root.bound > dearest_item * pool.size + prices)

    def _close_by_listing(self, root: Solved) -> bool:
        """List the chains that a better solution could have (Baldacci et al., 2008), and let SCIP choose."""
        self._master.lift_fixings()
        threshold = root.lowest + self._upper - root.bound + self._master.tolerance
        pool = self._pricing.list(root.duals, root.prices, threshold, self._listed, self._search)
        if pool is None:
            return False
        bound = improve_among(self._chains, pool, self._search, None)
        self._prove([max(bound, root.bound)])
        return bound >= self._cutoff()

    def _branches(self, limits: Limits, solved: Solved) -> list[Limits]:
        """Branch on the number of chains, then on an optional item, then on a link.

        The likelier comes first.
        """
        if not solved.is_feasible:
            return []
        total = sum(value for _, value in solved.chains)
        if abs(total - round(total)) > _FRACTION:
            sides = [replace(limits, most=math.floor(total)), replace(limits, least=math.ceil(total))]
            return sides if total % 1 < 0.5 else sides[::-1]
        outside = self._pricing.pool.size
        held = np.zeros(outside + 1)
        flows = Counter[tuple[int, int]]()
        for chain, value in solved.chains:
            rows = np.searchsorted(self._pricing.pool.items, chain).tolist()
            held[rows] += value
            flows.update(dict.fromkeys(pairwise([outside, *rows, outside]), value))
        doubt = np.minimum(held, 1 - held)
        if doubt.max() > _FRACTION:
            row = int(doubt.argmax())
            return [replace(limits, taken=(*limits.taken, row)), replace(limits, left=(*limits.left, row))]
        if fractional := [link for link, flow in flows.items() if _FRACTION < flow < 1 - _FRACTION]:
            link = min(fractional, key=lambda link: abs(flows[link] - 0.6))
            return [
                replace(limits, fixed=(*limits.fixed, link)),
                replace(limits, banned=(*limits.banned, link)),
            ]
        whole = [chain for chain, value in solved.chains if value > 0.5]
        if all(value > 1 - _FRACTION for _, value in solved.chains) and replace_if_better(
            self._chains, self._chains.ids, whole, self._search
        ):
            self._search.offer(self._chains)
        if solved.bound < self._cutoff() and limits.least < limits.most:
            # A cap with a share is exact only for one number of chains.
            middle = min(round(total), limits.most - 1)
            return [replace(limits, most=middle), replace(limits, least=middle + 1)]
        return []
