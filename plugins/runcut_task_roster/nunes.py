"""Runs model 1 and then model 2 in SCIP, and reports what they prove."""

import math
from typing import NamedTuple

from runcut import Context, InputError
from runcut.exact import IntegerResult, Interrupted, Status
from runcut_kernels import Algorithm, Search
from runcut_task_roster.bounds import daily_needs, fewest_drivers, least_cost
from runcut_task_roster.model import Model, candidates
from runcut_task_roster.packing import packed_needs
from runcut_task_roster.reader import INSTEAD
from runcut_task_roster.roster import Roster
from runcut_task_roster.rules import DRIVER_COST

_EVALUATIONS_PER_NODE = 10_000


class ModelSettings(NamedTuple):
    """The settings of the part `nunes-models`, which describes them."""

    models: tuple[int, ...]
    slack: float
    warm_start: bool
    gap: float
    first_share: float
    most_variables: int
    optional: bool


class NunesSolver(Algorithm):
    """The two integer models of Nunes: the fewest drivers, and then the fewest unused paid minutes."""

    def __init__(self, settings: ModelSettings, context: Context) -> None:
        self._settings = settings
        self._context = context
        self._data = context.data
        data = self._data
        self._needs = daily_needs(data)
        self._fewest = fewest_drivers(data, self._needs)
        estimate = settings.slack * data.minutes[data.of_days(0, 7)].sum() / data.rules.normal_week  # (3.19)
        self._estimate = max(math.ceil(estimate), self._fewest)
        if not settings.optional and (excess := self._too_large(candidates(data, self._estimate, []))):
            raise InputError(f"{excess}. Or use --method anneal, which builds no model")

    def run(self, roster: Roster, search: Search) -> None:
        """Solve the models that are asked for, keeping each better roster."""
        self._needs = packed_needs(self._data, search.stopped)
        self._prove_drivers(fewest_drivers(self._data, self._needs), search)
        if 1 in self._settings.models and not (self._warm(roster) and len(roster.drivers) == self._fewest):
            self._minimise_drivers(roster, search)
        if 2 in self._settings.models and roster.legal:
            self._minimise_unused(roster, search)

    def _minimise_drivers(self, roster: Roster, search: Search) -> None:
        most = max(self._estimate, self._fewest, len(roster.drivers) if self._settings.warm_start else 0)
        share = self._settings.first_share if 2 in self._settings.models else 1
        result = self._solve(roster, search, most, None, share)
        if result.objective is not None:
            self._context.metrics["model_1_drivers"] = result.objective
        if result.status is Status.INFEASIBLE:
            remedy = "Raise `search.slack`." if most < self._data.pool else "These rules cannot all hold."
            most = min(most, self._data.pool)
            self._context.notes.append(f"Model 1 proves that no roster has up to {most} drivers. {remedy}")
            self._prove_drivers(most + 1, search)
        elif result.bound is not None:  # a roster that the candidates cannot work has more than `most`
            self._prove_drivers(min(math.ceil(result.bound - 1e-6), most + 1), search)

    def _minimise_unused(self, roster: Roster, search: Search) -> None:
        drivers = len(roster.drivers)
        result = self._solve(roster, search, drivers, drivers, 1)
        if result.objective is not None:
            self._context.metrics["model_2_unused_minutes"] = result.objective
        if result.bound is not None and drivers == self._fewest:
            here = DRIVER_COST * drivers + math.ceil(result.bound - 1e-4)
            search.prove(min(here, least_cost(self._data, drivers + 1)))

    def _solve(
        self, roster: Roster, search: Search, most: int, drivers: int | None, share: float
    ) -> IntegerResult:
        if search.stopped():
            return IntegerResult(Status.STOPPED)
        groups = candidates(self._data, most, roster.drivers.tolist())
        if excess := self._too_large(groups):
            self._context.notes.append(f"SCIP was not run: {excess}.")
            return IntegerResult(Status.STOPPED)
        model = Model(self._data, groups, self._needs, drivers)
        if self._warm(roster):
            model.warm_start(roster.owners)
        seconds = search.seconds_left
        left = search.evaluations_left
        nodes = None if left is None else max(int(share * left) // _EVALUATIONS_PER_NODE, 1)
        try:
            result = model.integer.solve(
                seconds=None if seconds is None else share * seconds,
                nodes=nodes,
                gap=self._settings.gap,
                seed=search.random.below(2**30),
                should_stop=search.stopped,
            )
        except Interrupted as interrupt:
            result = interrupt.result
            search.control.interrupted = True
        search.spend(_EVALUATIONS_PER_NODE * nodes if nodes and result.status is Status.NODE_LIMIT else 1)
        self._adopt(model, result, roster, search)
        if result.status not in (Status.OPTIMAL, Status.INFEASIBLE):
            found = "no roster of its own" if result.values is None else "no proof of the optimum"
            number = 2 if drivers else 1
            self._context.notes.append(f"Model {number} ended ({result.status.value}) with {found}.")
        return result

    def _adopt(self, model: Model, result: IntegerResult, roster: Roster, search: Search) -> None:
        if result.values is not None:
            found = roster.clone()
            found.give(model.owners(result.values))
            if search.prefers(found, roster):
                roster.assign(found)
                search.offer(roster)

    def _warm(self, roster: Roster) -> bool:
        return self._settings.warm_start and roster.legal

    def _prove_drivers(self, drivers: int, search: Search) -> None:
        self._fewest = self._context.metrics["drivers_bound"] = max(self._fewest, drivers)
        search.prove(least_cost(self._data, self._fewest))

    def _too_large(self, groups: list[list[int]]) -> str:
        tasks = len(self._data.tasks)
        drivers = sum(map(len, groups))
        limit = self._settings.most_variables
        if tasks * drivers <= limit:
            return ""
        return (
            f"the model is too large to build, as {tasks:,} tasks x {drivers:,} drivers make "
            f"{tasks * drivers:,} variables and most_variables is {limit:,}. {INSTEAD}"
        )
